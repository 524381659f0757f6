"""Push buttons on every system's inputs, with default timing on a simulated clock."""

import asyncio
from functools import partial

import pytest

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er

from .site import add_gateway
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.cc500 import Module
from tests.systems.common import change_options

SHORT = ["press_start", "press_end"]
LONG = ["press_start", "long_press_start", "press_end", "long_press_end"]
WITH_HOLDS = [*SHORT, "long_press_start", "long_press_end"]
WITH_CLICKS = [*WITH_HOLDS, "single_press", "multi_press"]

each_system = pytest.mark.parametrize("system", ["cc500", "at1616l", "ablepick"])
each_wiring = pytest.mark.parametrize("invert", [False, True])


class Button:
    """A simulated button, and the events that its entity has fired."""

    def __init__(self, site, point, set_contact, set_power, invert):
        self.site, self.point, self.set_power = site, point, set_power
        self.set_down = lambda down: set_contact(down != invert)
        self.events = []

    @property
    def attributes(self):
        return self.site.hass.states.get(self.site[self.point]).attributes

    def listen(self):
        entity_id, seen = self.site[self.point], {"unknown", "unavailable"}

        @callback
        def note(event):
            state = event.data["new_state"]
            if state and state.entity_id == entity_id and state.state not in seen:
                seen.add(state.state)
                self.events.append(state.attributes["event_type"])

        self.site.hass.bus.async_listen(EVENT_STATE_CHANGED, note)

    async def press(self, seconds, pause=3.0):
        self.set_down(True)
        if seconds:
            await asyncio.sleep(seconds)
        self.set_down(False)
        await asyncio.sleep(pause)


@pytest.fixture
def add_button(install):
    async def add(system, *, invert=False, long_press=True):
        settings = {"kind": "button", "invert": invert}
        if system == "cc500":
            device = Module("LT3100")
            site, point = await add_gateway(install, {1: device}), "lt1_di3"
            set_power = partial(setattr, device, "alive")
            settings["long_press"] = long_press
        elif system == "at1616l":
            site, point = await install(system), "board15_input3"
            device = site.sim.boards[15]
            set_power = device.set_power
        else:
            site = await install(system, AblePickSimulator({4: "AT520"}))
            point, device = "tag4_input3", site.sim.tags[4]
            set_power = partial(site.sim.set_alive, 4)
        button = Button(site, point, partial(device.set_input, 3), set_power, invert)
        button.set_down(False)
        await site.set(point, **settings)
        button.listen()
        await asyncio.sleep(3)
        return button

    return add


@each_system
@each_wiring
async def test_short_and_long_presses(add_button, system, invert):
    button = await add_button(system, invert=invert)
    tells_clicks = system == "at1616l"
    declared = WITH_CLICKS if tells_clicks else WITH_HOLDS
    assert button.attributes["event_types"] == declared
    short = [*SHORT, "single_press"] if tells_clicks else SHORT

    # The pauses differ, so that the presses meet every part of a round.
    for number in range(8):
        await button.press(0.35, pause=3 + number / 15)
        await button.press(3)

    assert button.events == (short + LONG) * 8
    assert button.site.entry.runtime_data.data[button.point] == 16


@pytest.mark.parametrize("count", [2, 3])
async def test_quick_presses_are_counted(add_button, count):
    button = await add_button("at1616l")
    for _ in range(count):
        await button.press(0.15, pause=0.15)
    await asyncio.sleep(1)
    assert button.events == [*SHORT * count, "multi_press"]
    assert button.attributes["press_count"] == count


@each_wiring
async def test_a_press_that_only_the_latch_saw_is_whole(add_button, invert):
    button = await add_button("cc500", invert=invert)
    for number in range(5):
        await button.press(0, pause=2 + number / 10)
    assert button.events == SHORT * 5


@each_wiring
async def test_a_plain_cc500_button_changes_once_when_its_contact_closes(
    add_button, invert
):
    button = await add_button("cc500", invert=invert, long_press=False)
    changes = button.site.record(button.point, repeats=True)

    button.set_down(True)
    await asyncio.sleep(3)
    assert len(changes) == (0 if invert else 1)
    await button.press(0)

    assert len(changes) == 1
    assert button.events == button.attributes["event_types"] == ["press_start"]


@each_system
@each_wiring
@pytest.mark.parametrize("gap", ["reload", "outage", "power cut"])
async def test_a_button_found_down_is_no_press(hass, add_button, system, invert, gap):
    button = await add_button(system, invert=invert)
    site = button.site
    if gap == "reload":
        await hass.config_entries.async_unload(site.entry.entry_id)
    elif gap == "outage":
        await site.port.unplug()
    else:
        button.set_power(False)
    await site.until(button.point, "unavailable", within=30)

    button.set_down(True)
    if gap == "reload":
        await hass.config_entries.async_setup(site.entry.entry_id)
    elif gap == "outage":
        await site.port.plug()
    else:
        button.set_power(True)
    await site.until(button.point, "unknown", within=30)
    await button.press(3)

    assert not button.events
    assert button.point not in site.entry.runtime_data.data
    await button.press(3)
    assert button.events == LONG


@pytest.mark.parametrize("system", ["at1616l", "ablepick"])
async def test_a_button_found_down_after_a_hang_up_is_no_press(add_button, system):
    button = await add_button(system)
    changes = button.site.record(button.point)
    button.site.port.hang_up()
    await button.press(3)
    assert not changes


@each_system
async def test_a_hang_up_does_not_lose_the_end_of_a_hold(add_button, system):
    button = await add_button(system)
    button.set_down(True)
    await asyncio.sleep(3)
    button.site.port.hang_up()
    await button.press(3)
    assert button.events == LONG


@each_system
async def test_a_press_that_an_outage_cuts_gives_nothing_more(add_button, system):
    button = await add_button(system)
    button.set_down(True)
    await asyncio.sleep(3)
    await button.site.port.unplug()
    await button.press(5)
    await button.site.port.plug()
    await asyncio.sleep(30)
    assert button.site.state(button.point) != "unavailable"
    assert button.events == ["press_start", "long_press_start"]


async def test_two_presses_around_a_stall_are_no_long_press(hass, add_button):
    button = await add_button("at1616l")
    await change_options(hass, button.site.entry, "at1616l_timing", {"timeout": 2000})
    await asyncio.sleep(1)
    button.set_down(True)
    await asyncio.sleep(0.3)

    # One poll goes unanswered, and the next comes only after its time-out.
    button.set_power(False)
    await button.press(0, pause=1)
    button.set_power(True)
    await button.press(1.7)

    assert button.events == SHORT


@pytest.mark.parametrize(
    ("boards", "declared"), [(5, WITH_CLICKS), (6, WITH_HOLDS), (36, SHORT)]
)
async def test_a_longer_line_declares_less(hass, install, boards, declared):
    line = At1616lLine(*range(1, boards + 1))
    site = await install("at1616l", line, addresses=f"1-{boards}")
    await site.set("board1_input1", kind="button")
    assert hass.states.get(site["board1_input1"]).attributes["event_types"] == declared


@each_system
async def test_presses_are_counted_for_another_entity(hass, add_button, system):
    button = await add_button(system)
    er.async_get(hass).async_update_entity(
        button.site[button.point], disabled_by=er.RegistryEntryDisabler.USER
    )
    await asyncio.sleep(40)
    coordinator, values = button.site.entry.runtime_data, []
    stop = coordinator.async_follow(
        coordinator.find_point(button.point),
        lambda: values.append(coordinator.data[button.point]),
        lambda: None,
    )
    await asyncio.sleep(3)
    await button.press(0.4)
    await button.press(3)
    stop()
    assert values == [1, 2]
