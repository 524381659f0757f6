"""Push buttons, pattern flags, latches, and writes that something else undoes."""

import asyncio

import pytest

from .site import add_gateway, seconds_until
from facility_bus_tools.simulators.cc500 import Gateway, Module
from tests.common import until
from tests.systems.common import change_options, logged


@pytest.fixture
async def site(install):
    gateway = Gateway(
        {1: Module("LT3100"), 2: Module("LT3506")},
        groups={1: [(1, 1), (1, 2)], 2: [(1, 1)]},
        patterns={7: {(1, 1): False}},
    )
    site = await add_gateway(install, gateway)
    await site.set("lt1_di3", kind="button")
    return site


class Flag:
    """A push button or a wall panel, which counts what the gateway latches."""

    def __init__(self, site, point):
        self.gateway, self.point = site.gateway, point
        # On the simulated clock, two activations can have the same time.
        self.events = site.record(point, repeats=True)
        self.latched = 0

    def is_set(self):
        if self.point == "pattern7":
            return 7 in self.gateway.pattern_flags
        return 3 in self.gateway.modules[1].latches

    def press(self):
        self.latched += not self.is_set()
        if self.point == "pattern7":
            self.gateway.activate_pattern(7)
        else:
            self.gateway.modules[1].press(3)


@pytest.fixture(params=["lt1_di3", "pattern7"])
def flag(request, site):
    return Flag(site, request.param)


@pytest.mark.parametrize("presses", [2, 3])
@pytest.mark.parametrize("lag", [0, 0.3])
async def test_a_flag_that_is_set_right_after_its_clear_is_an_event(flag, lag, presses):
    flag.gateway.lag = lag
    for _ in range(presses):
        flag.press()
        await until(lambda: not flag.is_set())
    await asyncio.sleep(5)
    assert len(flag.events) == presses


@pytest.mark.parametrize("lag", [0, 0.3])
@pytest.mark.parametrize("gap", [0.3, 0.5, 0.8])
async def test_whatever_the_gateway_latches_is_an_event(flag, gap, lag):
    flag.gateway.lag = lag
    for number in range(10):
        flag.press()
        await asyncio.sleep(gap)
        flag.press()
        await asyncio.sleep(3 + number / 20)
    assert len(flag.events) == flag.latched >= 10


async def test_a_flag_is_cleared_at_once_during_a_large_command(site, flag):
    async def keep_the_line_busy():
        await site.call("light.turn_on", *(f"lt2_do{n}" for n in range(1, 9)))
        for _ in range(20):
            await site.call("light.toggle", *(f"lt2_do{n}" for n in range(1, 9)))

    command = asyncio.create_task(keep_the_line_busy())
    flag.press()
    await until(lambda: flag.events)
    assert await seconds_until(lambda: not flag.is_set()) < 0.1
    flag.press()
    assert not command.done()

    await command
    await asyncio.sleep(3)
    assert len(flag.events) == 2


@pytest.mark.parametrize("lag", [0.1, 0.3, 0.4, 2.0])
async def test_a_late_clear_doubles_nothing(flag, lag):
    flag.gateway.lag = lag
    for number in range(10):
        flag.press()
        await asyncio.sleep(6 + number / 20)
    assert len(flag.events) == 10


async def test_the_clearing_time_covers_a_slower_gateway(hass, site):
    await change_options(hass, site.entry, "cc500_timing", {"clear_time": 1000})
    flag = Flag(site, "lt1_di3")
    flag.gateway.lag = 0.9
    for number in range(10):
        flag.press()
        await asyncio.sleep(3 + number / 20)
    assert len(flag.events) == 10


async def test_a_latch_that_cannot_be_cleared_is_one_event(site):
    flag = Flag(site, "lt1_di3")
    site.gateway.modules[1].stuck = True
    flag.press()
    await asyncio.sleep(30)
    site.gateway.modules[1].stuck = False
    await asyncio.sleep(5)
    assert not flag.is_set()
    assert len(flag.events) == 1


async def test_our_own_pattern_right_after_a_panel_s_is_recorded_once(site):
    flag = Flag(site, "pattern7")
    flag.press()
    await until(lambda: not flag.is_set())
    await site.call("scene.turn_on", "pattern7")
    await asyncio.sleep(5)
    assert len(flag.events) == 2


async def test_a_press_while_the_server_hangs_up_is_an_event(site, flag):
    site.port.hang_up()
    flag.press()
    await asyncio.sleep(3)
    assert len(flag.events) == 1


async def test_a_latch_that_is_set_again_shows_at_the_next_read(site):
    module = site.gateway.modules[1]
    module.press(4)
    await site.until("lt1_di4_latched", "on")
    await site.call("facility_bus.clear_latch", "lt1_di4_latched")
    assert site.state("lt1_di4_latched") == "off"

    module.press(4)
    await site.until("lt1_di4_latched", "on", within=0.6)


async def test_a_latch_that_is_cleared_late_does_not_bounce(site):
    site.gateway.lag = 0.3
    site.gateway.modules[1].press(4)
    await site.until("lt1_di4_latched", "on")
    states = site.record("lt1_di4_latched")
    await site.call("facility_bus.clear_latch", "lt1_di4_latched")
    await asyncio.sleep(5)
    assert states == ["off"]


@pytest.mark.parametrize(
    ("shown", "action", "undoing"),
    [
        ("lt1_do1", "light.turn_off", "group1"),
        ("lt1_do1", "scene.turn_on", "pattern7"),
        ("lt2_do1", "button.press", "lt2_do1_pulse"),
        ("lt2_do2", "button.press", "lt2_do1_do2_pulse"),
        ("group2", "light.turn_off", "group1"),
        ("group2", "light.turn_off", "lt1_do1"),
    ],
)
async def test_a_write_that_the_next_undoes_is_not_held(
    site, caplog, shown, action, undoing
):
    site.gateway.group_is_on = "any member"
    await site.overlap(0, ("light.turn_on", shown, {}), (action, undoing, {}))
    await site.until(shown, "off", within=0.6)
    assert not logged(caplog)


@pytest.mark.parametrize("lag", [0.1, 0.5, 1, 2])
@pytest.mark.parametrize("gap", [0, 0.1])
@pytest.mark.parametrize(
    ("shown", "unrelated"), [("lt2_do6", "group1"), ("group1", "lt2_do8")]
)
async def test_an_unrelated_command_bounces_no_lagging_lamp(
    site, shown, unrelated, gap, lag
):
    site.gateway.lag = lag
    states = site.record(shown)
    for action, other in [("turn_on", "turn_off"), ("turn_off", "turn_on")] * 2:
        await site.overlap(
            gap, (f"light.{action}", shown, {}), (f"light.{other}", unrelated, {})
        )
        await asyncio.sleep(5)
    assert states == ["on", "off"] * 2


@pytest.mark.parametrize("lag", [0.1, 1])
async def test_a_lagging_lamp_that_its_group_darkens_changes_twice(site, lag):
    site.gateway.lag = lag
    await site.call("light.turn_on", "lt2_do6")
    await asyncio.sleep(4)
    states = site.record("lt1_do1")
    await site.overlap(
        0, ("light.turn_on", "lt1_do1", {}), ("light.turn_off", "group1", {})
    )
    await site.until("lt1_do1", "off", within=lag + 1)
    await asyncio.sleep(4)
    assert states == ["on", "off"]


@pytest.mark.parametrize("at_the_wall", ["group", "pattern"])
async def test_a_wall_panel_ends_the_hold_too(site, at_the_wall):
    site.gateway.groups_on = {1}
    await site.until("group1", "on")
    await site.call("light.turn_on", "lt1_do1")
    if at_the_wall == "group":
        site.gateway.switch_group(1, False)
    else:
        site.gateway.activate_pattern(7)
    await site.until("lt1_do1", "off", within=1)
