"""Entity IDs that match the imported names."""

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.setup import async_setup_component

from custom_components.facility_bus.point_list.entity_ids import (
    CONF_WAITING_IDS,
    IdPlan,
    KeptId,
    NewId,
    plan_entity_ids,
)
from tests.systems.common import call, entity_ids, set_points
from tests.systems.every_system import install

OLD = "light.cc500_group_1"
YARD = "Point,Name\ngroup1,Yard\n"
EVENT = {"trigger": "event", "event_type": "go"}


def plan_for(building, **labels):
    coordinator = building.entry.runtime_data
    return plan_entity_ids(coordinator, coordinator.settings, labels, list(labels))


def new_ids(plan):
    return {each.point: each.new for each in plan.changed}


async def test_ids_change_only_on_request_and_also_by_a_second_import(building):
    assert plan_for(building, group1={"name": "Yard"}) == IdPlan(
        changed=[NewId("group1", OLD, "light.yard")]
    )
    await building.import_list(YARD + "group2,Shed\n")
    assert building["group1"] == OLD

    await building.import_list(YARD, match_ids=True)
    assert (building["group1"], building.shown_name("group1")) == ("light.yard", "Yard")
    assert building["group2"] == "light.cc500_group_2"
    assert plan_for(building, group1={}) == IdPlan()


async def test_entities_that_the_reload_creates_get_theirs(hass, building):
    await building.import_list(
        "Point,Name,Kind\nlt2,,LT4514\nlt2_ao1,Stage,dimmer\n"
        "lt2_do1,Fan,switch\nlt2_do2,Aisle,\nlt2_do3,Spare,unused\n",
        match_ids=True,
    )

    ids = [building[point] for point in ("lt2_ao1", "lt2_do1", "lt2_do2")]
    assert ids == ["light.stage", "switch.fan", "light.aisle"]
    assert [hass.states.get(each).state for each in ids] == ["off"] * 3
    assert await building.switched_by("fan") == {1}
    assert CONF_WAITING_IDS not in building.entry.options


async def test_an_id_outlasts_a_gateway_that_is_away_and_being_taken(hass, building):
    await building.port.unplug()
    await building.import_list("Point,Name,Kind\nlt2_do1,Fan,switch\n", match_ids=True)
    hass.states.async_set("switch.fan", "on")
    await building.port.plug()
    await building.reload()

    assert building["lt2_do1"] == "switch.fan_2"


async def test_a_units_entities_take_its_name(hass, serve, open_building):
    entry, port, before = await install(hass, serve, "bestlink")
    signs = await open_building(entry, port)
    await signs.import_list(
        "Point,Name\nsign0,Lobby sign\nsign0_resend,Again\n", match_ids=True
    )

    ids = entity_ids(hass, entry)
    assert ids["sign0"] == "notify.lobby_sign"
    assert ids["sign0_preview"] == "image.lobby_sign_preview"
    assert ids["sign0_resend"] == "button.again"
    others = {point for point in ids if not point.startswith("sign0")}
    assert {ids[point] for point in others} == {before[point] for point in others}


async def test_same_names_are_told_apart_by_area_then_by_number(hass, building):
    hass.states.async_set("light.porch", "on")
    plan = plan_for(
        building,
        lt2_do1={"name": "Ceiling", "area": "Hall"},
        lt2_do2={"name": "Ceiling", "area": "Lobby"},
        lt2_do3={"name": "ceiling!", "area": "Lobby"},
        lt2_do4={"name": "Porch", "area": "Yard"},
        lt2_do5={"name": "Porch"},
    )

    assert list(new_ids(plan).values()) == [
        "light.hall_ceiling",
        "light.lobby_ceiling",
        "light.lobby_ceiling_2",
        "light.yard_porch",
        "light.porch_2",
    ]


async def test_chinese_is_transliterated_and_no_name_gives_no_id(building):
    plan = plan_for(
        building,
        lt2_do1={"name": "東燈"},
        lt2_do2={"name": "冬燈"},
        lt2_do3={"name": "***"},
        lt2_do4={"name": "Output 4"},
        group1={"area": "Hall"},
    )

    assert new_ids(plan) == {
        "lt2_do1": "light.dong_deng",
        "lt2_do2": "light.dong_deng_2",
    }


async def test_swapped_names_do_not_swap_ids(building):
    await building.import_list("Point,Name\ngroup1,A\ngroup2,B\n", match_ids=True)
    await building.import_list("Point,Name\ngroup1,B\ngroup2,A\n", match_ids=True)

    assert (building["group1"], building["group2"]) == ("light.b_2", "light.a_2")


def automation(**parts):
    return {"automation": {"alias": "User", "triggers": EVENT, "actions": []} | parts}


@pytest.mark.parametrize(
    "config",
    [
        automation(actions={"action": "light.toggle", "target": {"entity_id": OLD}}),
        automation(triggers={"trigger": "state", "entity_id": OLD.upper()}),
        automation(conditions="{{ states." + OLD + ".state == 'on' }}"),
        automation(variables={"lights": f"light.other,\n{OLD}"}, initial_state=False),
        {"script": {"a": {"alias": "User", "sequence": {"variables": {"a": OLD}}}}},
        {"group": {"user": {"name": "User", "entities": [OLD]}}},
    ],
    ids=["target", "trigger", "template", "variable", "script", "group"],
)
async def test_an_id_in_use_is_kept_and_listed(hass, building, config):
    (domain,) = config
    assert await async_setup_component(hass, domain, config)
    await hass.async_block_till_done()

    plan = plan_for(building, group1={"name": "Yard"}, group2={"name": "Shed"})
    assert plan.kept == [KeptId("group1", OLD, ("User",))]
    await building.import_list(YARD + "group2,Shed\n", match_ids=True)
    assert (building["group1"], building["group2"]) == (OLD, "light.shed")


async def test_blueprints_device_triggers_helpers_and_scenes_are_uses(
    hass, building, tmp_path
):
    hass.config.config_dir = str(tmp_path)
    (folder := tmp_path / "blueprints/automation").mkdir(parents=True)
    (folder / "any.yaml").write_text(
        "blueprint: {name: Any, domain: automation, input: {light: }}\n"
        "variables: {light: !input light}\ntriggers: []\nactions: []\n"
    )
    group2 = building.entity("group2")
    trigger = {"trigger": "device", "domain": "light", "type": "turned_on"}
    automations = [
        {"alias": "A", "use_blueprint": {"path": "any.yaml", "input": {"light": OLD}}},
        {
            "alias": "B",
            "triggers": trigger
            | {"device_id": group2.device_id, "entity_id": group2.id},
            "actions": [],
        },
    ]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    state = {"state": "{{ states('light.cc500_group_3') }}"}
    MockConfigEntry(domain="template", title="C", options=state).add_to_hass(hass)
    await call(hass, "scene.create", scene_id="d", entities={building["lt2_do1"]: "on"})

    points = ("group1", "group2", "group3", "lt2_do1")
    plan = plan_for(building, **{point: {"name": f"My {point}"} for point in points})
    assert [each.users for each in plan.kept] == [("A",), ("B",), ("C",), ("d",)]
    assert plan.changed == []


async def test_a_longer_id_is_no_use(hass, building):
    config = automation(variables={"light": f"{OLD}0"})
    assert await async_setup_component(hass, "automation", config)

    assert new_ids(plan_for(building, group1={"name": "A"})) == {"group1": "light.a"}


async def test_a_point_that_comes_back_keeps_an_id_in_use(hass, building):
    config = automation(variables={"light": OLD})
    assert await async_setup_component(hass, "automation", config)
    await set_points(hass, building.entry, "group1", kind="unused")
    await building.import_list("Point,Name,Kind\ngroup1,Yard,light\n", match_ids=True)

    assert building["group1"] == OLD
