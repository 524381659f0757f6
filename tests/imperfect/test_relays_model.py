"""Seeded commands, lost frames, outages and crashes, thrown at a blind and a door.

Whatever comes: the blind's outputs are never on together or without their rest, the
strike is only on under a timer and while somebody has asked for it, and in the end
everything is off.
"""

import asyncio
from contextlib import suppress
import math
import os
import random

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError

from .relays import TRAVEL, WIRINGS, add_blind
from custom_components.facility_bus.controls import motor, release
from custom_components.facility_bus.core.timed_outputs import TimedOutputs
from custom_components.facility_bus.protocols.errors import BusError
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.soak.clock import now

SEEDS = range(int(os.environ.get("RELAY_SEEDS", "1")))
STEPS = 200
STRIKE = "board1_relay3"
RELEASE = 5
# Beside a long pulse, a timer counts in steps of up to a second.
TIMER_SLACK = 3
PAUSES = (0, 0.02, 0.1, 0.3, 0.6, 1, 2, 6)
DAMAGE = (Fault.DROPPED, Fault.DROPPED, Fault.CORRUPT, Fault.DEAF, Fault.LATE)


class Trial:
    def __init__(self, blind, seed):
        self.blind, self.site = blind, blind.relays
        self.random = random.Random(seed)
        self.calls = set()
        self.leaves = []
        """From when to when somebody has asked for the strike to be on."""
        self.steps = [self.move] * 6 + [self.damage, self.ignore_writes] * 2
        self.steps += [self.outage, self.crash, self.reload, self.give_up]
        if self.site.gateway:
            self.site.gateway.lag = self.random.choice((0, 0.4, 2))
        else:
            self.steps += [self.unlock, self.unlock, self.hold_open, self.lock]

    async def run(self):
        for _ in range(STEPS):
            await self.random.choice(self.steps)()
            await asyncio.sleep(self.random.choice(PAUSES))
            self.check()
        self.site.port.faults.clear()
        await self.await_entry()
        await asyncio.sleep(3 * TRAVEL)
        self.check()
        assert self.site.spans(self.blind.up), "the trial has moved nothing"
        assert not self.blind.is_powered, "the motor was left on"

    def check(self):
        self.blind.check_interlock()
        for on, off in self.site.spans(STRIKE):
            assert off < now() + release.LEASE_SECONDS + TIMER_SLACK, "no timer runs"
            covered = on
            for begin, end in sorted(self.leaves):
                if begin <= covered:
                    covered = max(covered, end + TIMER_SLACK)
            assert min(off, now()) <= covered, "the strike was left released"

    def start(self, work):
        """Run a call beside the next steps. It may fail, as long as it says so."""

        async def attempt():
            with suppress(HomeAssistantError):
                await work

        task = asyncio.create_task(attempt())
        self.calls.add(task)
        task.add_done_callback(self.calls.discard)
        task.add_done_callback(lambda _: work.close())

    async def move(self):
        action = self.random.choice(("open_cover", "close_cover") * 2 + ("stop_cover",))
        if self.random.random() < 0.3:
            position = self.random.randrange(101)
            self.start(self.blind.call("set_cover_position", position=position))
        else:
            self.start(self.blind.call(action))

    async def unlock(self):
        self.start(self._ask_leave(RELEASE, "lock.unlock"))

    async def hold_open(self):
        seconds = self.random.choice((10, 45, 1000))
        self.start(self._ask_leave(seconds, "facility_bus.hold_open", duration=seconds))

    async def lock(self):
        self.start(self._lock())

    async def _ask_leave(self, seconds, action, **data):
        leave = [now(), math.inf]
        self.leaves.append(leave)
        try:
            await self.site.call(action, STRIKE, **data)
        finally:
            # A cancelled call may still have its turn on the wire.
            leave[1] = now() + seconds + 2

    async def _lock(self):
        """Lock. If that works, all leave that was asked for before is over."""
        earlier = [leave for leave in self.leaves if leave[1] != math.inf]
        # Home Assistant passes over an entity that is unavailable, without an error.
        was_available = self.site.state(STRIKE) != "unavailable"
        await self.site.call("lock.lock", STRIKE)
        if was_available:
            for leave in earlier:
                leave[1] = min(leave[1], now())

    async def damage(self):
        self.site.port.faults.add(
            self.random.choice(DAMAGE),
            after=self.random.randrange(12),
            times=self.random.choice((1, 1, 2, 3, 6)),
        )

    async def ignore_writes(self):
        """Have a unit confirm its commands for a moment, and not obey them."""

        def set_stuck(stuck):
            unit.stuck = unit.ignores_writes = stuck

        unit = self.site.units[1]
        set_stuck(True)
        seconds = self.random.choice((0.3, 1, 4))
        asyncio.get_running_loop().call_later(seconds, set_stuck, False)
        await self.move()

    async def give_up(self):
        """Cancel the calls under way, as a script in restart mode does."""
        for task in self.calls:
            task.cancel()

    async def outage(self):
        await self.site.port.unplug()
        await asyncio.sleep(self.random.choice((0.1, 1, 8)))
        await self.site.port.plug()

    async def crash(self):
        await self.give_up()
        await self.site.crash(down=self.random.choice((0, 30)))
        await self.await_entry()

    async def reload(self):
        await self.site.hass.config_entries.async_reload(self.site.entry.entry_id)
        await self.await_entry()

    async def await_entry(self):
        loaded = ConfigEntryState.LOADED
        await until(lambda: self.site.entry.state is loaded, patience=120)


@pytest.fixture
def trial(install, hass_storage):
    async def run(wiring, seed):
        blind = await add_blind(install, hass_storage, wiring)
        if not blind.relays.gateway:
            await blind.relays.make(STRIKE, "lock")
        trial = Trial(blind, f"{wiring} {seed}")
        try:
            await trial.run()
        finally:
            await trial.give_up()
            await blind.relays.hass.config_entries.async_remove(
                blind.relays.entry.entry_id
            )

    return run


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wiring", WIRINGS)
async def test_no_sequence_closes_both_relays_or_leaves_a_strike_on(
    trial, wiring, seed
):
    await trial(wiring, seed)


def skip_the_rest(monkeypatch):
    monkeypatch.setattr(motor, "REST_SECONDS", 0)


def trust_an_unconfirmed_off(monkeypatch):
    async def rest(self, direction):
        with suppress(BusError):
            await self._timed.async_confirm_off(self._outputs[direction])
        await asyncio.sleep(motor.REST_SECONDS)

    monkeypatch.setattr(motor.Motor, "_async_rest", rest)


def release_without_a_timer(monkeypatch):
    async def pulse(self, point, seconds):
        await point.type.switch(self._owner, point, True)
        self.async_end_after(point, seconds)

    monkeypatch.setattr(TimedOutputs, "async_pulse", pulse)


def lease_beyond_the_end(monkeypatch):
    monkeypatch.setattr(release, "_lease_until", lambda _: release.LEASE_SECONDS)


@pytest.mark.parametrize(
    ("sabotage", "complaint"),
    [
        (skip_the_rest, "rested for only"),
        (trust_an_unconfirmed_off, "both outputs were on"),
        (release_without_a_timer, "no timer runs"),
        (lease_beyond_the_end, "left released"),
    ],
)
async def test_the_trial_notices(trial, monkeypatch, sabotage, complaint):
    sabotage(monkeypatch)

    async def run_several():
        for seed in range(10):
            await trial("no timers", seed)

    with pytest.raises(AssertionError, match=complaint):
        await run_several()
