"""The options' form for points and devices."""

from homeassistant.helpers import area_registry as ar, entity_registry as er

from .common import change_options, entity_ids, set_points
from .every_system import install


async def test_a_point_that_changes_platform_keeps_what_the_user_gave_it(hass, serve):
    entry, _, ids = await install(hass, serve, "cc500")
    registry = er.async_get(hass)
    area = ar.async_get(hass).async_create("Kitchen")
    registry.async_update_entity(
        ids["lt2_do5"], name="Fan", area_id=area.id, aliases=["hood"]
    )

    await set_points(hass, entry, "lt2_do5", kind="switch")

    new = registry.async_get(entity_ids(hass, entry)["lt2_do5"])
    assert new.entity_id == ids["lt2_do5"].replace("light.", "switch.")
    assert (new.name, new.area_id, new.aliases) == ("Fan", area.id, ["hood"])
    assert hass.states.get(new.entity_id).state == "off"
    assert hass.states.get(ids["lt2_do5"]) is None


async def test_a_field_on_which_the_points_differ_stays_empty_and_unchanged(
    hass, serve
):
    entry, _, _ = await install(hass, serve, "at1616l")
    await set_points(hass, entry, "board15_input1", kind="door")
    both = {"points": ["board15_input1", "board15_input2"]}

    form = await change_options(hass, entry, "points", both)
    shown = {str(key): key.description for key in form["data_schema"].schema}
    assert shown == {"kind": None, "invert": {"suggested_value": False}}

    await change_options(hass, entry, "points", both, {"invert": True})
    assert entry.options["points"] == {
        "board15_input1": {"kind": "door", "invert": True},
        "board15_input2": {"invert": True},
    }


async def test_points_with_nothing_in_common_are_refused(hass, serve):
    entry, _, _ = await install(hass, serve, "at1616l")
    for points in (["board15", "board15_input1"], []):
        step = await change_options(hass, entry, "points", {"points": points})
        assert step["errors"] == {"points": "mixed_points"}


async def test_an_entry_that_is_not_running_offers_no_points(hass, serve):
    entry, _, _ = await install(hass, serve, "mipick")
    flows = hass.config_entries.options
    menu = await flows.async_init(entry.entry_id)
    await hass.config_entries.async_unload(entry.entry_id)

    step = await flows.async_configure(menu["flow_id"], {"next_step_id": "points"})
    assert step["reason"] == "not_loaded"
    assert (await flows.async_init(entry.entry_id))["reason"] == "no_options"
