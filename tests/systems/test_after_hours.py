"""The blueprint "Lights off after hours" without a sign, run against a CC500."""

import asyncio
from datetime import timedelta

import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from homeassistant.const import MATCH_ALL
from homeassistant.core import callback
from homeassistant.helpers import area_registry as ar, entity_registry as er, script
from homeassistant.util import dt as dt_util

from .common import call, entity_ids, record_writes, set_points, until_state
from .every_system import install
from .test_blueprints import automate  # noqa: F401 - a fixture
from custom_components.facility_bus.protocols.cc500 import settling
from tests.common import until

DARK, NOTICE, EXTRA = 1, 300, 1800
# The fifth output has no area.
ROOMS = {"Office": ["do1", "do2", "di3"], "Hall": ["do3", "do4", "ao1"]}
LIGHTS = ["do1", "do2", "do3", "do4", "do5", "ao1"]


class Building:
    """One module's lights. The blueprint's waits end only when a test says so."""

    def __init__(self, hass, entry, gateway):
        self.hass, self.entry, self.gateway = hass, entry, gateway
        self.module = gateway.modules[2]
        self.ids = {
            name.removeprefix("lt2_"): entity_id
            for name, entity_id in entity_ids(hass, entry).items()
        }
        self.waits = asyncio.Queue()

    async def wall(self, output, *, on):
        self.module.switch(output, on)
        await until_state(self.hass, self.ids[f"do{output}"], "on" if on else "off")

    async def waiting(self, seconds):
        """Wait until the blueprint waits, and return the function that ends that."""
        async with asyncio.timeout(30):
            length, end = await self.waits.get()
        assert length == seconds
        await self.entry.runtime_data.async_read()
        return end

    async def sit_out(self, *waits):
        for seconds in waits:
            (await self.waiting(seconds))()

    async def finished(self):
        state = self.hass.states.get
        await until(lambda: not state("automation.test").attributes["current"])


@pytest.fixture
async def building(hass, serve, monkeypatch):
    monkeypatch.setattr(settling, "SETTLE_TIME", 0)
    entry, port, _ = await install(hass, serve, "cc500", module_2="lt4514")
    await set_points(hass, entry, "lt2_di3", kind="button")
    await set_points(hass, entry, "lt2_ao1", kind="dimmer")
    building = Building(hass, entry, port.simulator.gateways[0])
    for name, points in ROOMS.items():
        area = ar.async_get(hass).async_create(name)
        for point in points:
            er.async_get(hass).async_update_entity(building.ids[point], area_id=area.id)

    def held(run, seconds):
        over = hass.loop.create_future()
        building.waits.put_nowait((seconds, lambda: over.set_result(None)))
        return [run._stop, over], hass.loop.call_later(0, int), over  # noqa: SLF001

    monkeypatch.setattr(script._ScriptRun, "_async_futures_with_timeout", held)  # noqa: SLF001
    return building


@pytest.fixture
def close(hass, automate, building):  # noqa: F811
    """Return a function that lets closing time come, with these outputs on."""

    async def start(*lit, lights=LIGHTS, **inputs):
        for output in lit:
            await building.wall(output, on=True)
        closing = dt_util.now() + timedelta(minutes=10)
        await automate(
            "lights_off_after_hours",
            lights=[building.ids[each] for each in lights],
            closing_time=f"{closing:%T}",
            **inputs,
        )
        async_fire_time_changed(hass, closing)

    return start


async def test_by_default_nothing_blinks_and_a_press_buys_nothing(building, close):
    await close(1)
    end = await building.waiting(NOTICE)
    assert not building.gateway.writes
    await building.wall(2, on=True)
    end()
    await building.finished()
    assert not building.module.outputs


async def test_the_blink_restores_what_was_on_and_is_no_press(hass, building, close):
    module, ids = building.module, building.ids
    building.gateway.groups[3] = [(2, 1), (2, 2)]
    building.gateway.group_is_on = "any member"
    module.analog_outputs[1] = 37
    writes = record_writes(hass)
    await close(1, 3, lights=[*LIGHTS, "group3"], blink=True, press_buys_time=True)

    while_dark = []
    for _ in ROOMS:
        end = await building.waiting(DARK)
        while_dark.append((module.analog_outputs[1], module.outputs))
        end()
    assert sorted(while_dark) == [(0, {1}), (37, {3})]
    end = await building.waiting(NOTICE)
    assert (module.outputs, module.analog_outputs[1]) == ({1, 3}, 37)
    assert ids["do2"] not in [each.entity_id for each in writes if each.state == "on"]

    end()
    await building.finished()
    assert (module.outputs, module.analog_outputs[1]) == (set(), 0)


@pytest.mark.parametrize(
    ("how", "lit"), [("wall", {2}), ("action", {2}), ("area", set())]
)
async def test_the_blink_leaves_off_what_was_turned_off(
    hass, building, close, how, lit
):
    await close(1, 2, blink=True)
    end = await building.waiting(DARK)
    if how == "wall":
        await building.wall(1, on=True)
        await building.wall(1, on=False)
        end()
    elif how == "action":
        await call(hass, "light.turn_off", building.ids["do1"])
    else:
        await call(hass, "light.turn_off", area_id="office")
    await building.waiting(NOTICE)
    assert building.module.outputs == lit


async def test_a_room_buys_time_again_and_again(hass, building, close):
    module = building.module
    await close(1, 2, 3, 4, 5, blink=True, press_buys_time=True)
    await building.sit_out(DARK, DARK, DARK)
    end = await building.waiting(NOTICE)
    await building.wall(1, on=False)
    await building.wall(1, on=True)
    # In the hall, somebody leaves, and an action is no press.
    await building.wall(3, on=False)
    await call(hass, "light.turn_on", building.ids["ao1"])
    end()
    end = await building.waiting(EXTRA)
    assert (module.outputs, module.analog_outputs[1]) == ({1, 2}, 0)

    end()
    await building.sit_out(DARK)
    end = await building.waiting(NOTICE)
    module.press(3)
    await until(lambda: hass.states.get(building.ids["di3"]).state != "unknown")
    end()
    end = await building.waiting(EXTRA)
    assert module.outputs == {1, 2}

    end()
    await building.sit_out(DARK, NOTICE)
    await building.finished()
    assert not module.outputs


async def test_a_light_without_an_area_is_its_own_room(building, close):
    await close(6, lights=["do5", "do6"], press_buys_time=True)
    end = await building.waiting(NOTICE)
    await building.wall(5, on=True)
    end()
    await building.waiting(EXTRA)
    assert building.module.outputs == {5}


async def test_dimming_at_the_wall_is_a_press(building, close):
    building.module.analog_outputs[1] = 37
    await close(1, 3, press_buys_time=True)
    end = await building.waiting(NOTICE)
    building.module.analog_outputs[1] = 80
    await building.entry.runtime_data.async_read()
    end()
    await building.waiting(EXTRA)
    assert building.module.outputs == {3}


@pytest.mark.parametrize(("before", "lit"), [("off", {1}), ("unavailable", set())])
async def test_another_integrations_light_can_be_the_press(
    hass, building, close, before, lit
):
    # The recorder listens like this.
    hass.bus.async_listen(MATCH_ALL, callback(lambda _: None))
    lamp = er.async_get(hass).async_get_or_create("light", "other", "1").entity_id
    er.async_get(hass).async_update_entity(lamp, area_id="office")
    hass.states.async_set(lamp, before)
    await close(1, press_buys_time=True)
    end = await building.waiting(NOTICE)
    hass.states.async_set(lamp, "on")
    end()
    await (building.waiting(EXTRA) if lit else building.finished())
    assert building.module.outputs == lit
