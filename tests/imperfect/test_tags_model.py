"""Random histories, after each step of which the tags must match a plain model.

`TAG_SEEDS=100` runs more of them.
"""

import asyncio
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import cycle
import math
import os
import random

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.exceptions import HomeAssistantError

from .site import open_stockroom
from custom_components.facility_bus.core.storage import PromptStore
from custom_components.facility_bus.protocols.ablepick.screen import Screen
from custom_components.facility_bus.protocols.tags import state
from custom_components.facility_bus.protocols.tags.state import TagState
from facility_bus_tools.simulators.ablepick import AblePickSimulator, Readings
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.soak.clock import now
from tests.systems.picking.stockroom import BINS

SEEDS = range(int(os.environ.get("TAG_SEEDS", "3")))
STEPS = 60
ADDRESSES = (1, 2)
# A line waits for a second of darkness, and a busy tag is tried for two.
SETTLE = 3.5
BLINKING = "blinking"


@dataclass
class Bin:
    """What the docs say that a tag shows."""

    lines: list = field(default_factory=list)
    display: int | None = None
    display_ends: float = math.inf
    locate_ends: float = -math.inf

    @property
    def shown(self):
        if self.locate_ends > now():
            return BLINKING
        if self.display is not None and self.display_ends > now():
            return self.display
        return self.lines[0] if self.lines else None

    def show(self, quantity, seconds=None):
        self.display, self.display_ends = quantity, now() + (seconds or math.inf)
        self.locate_ends = -math.inf

    def press(self):
        """End what shows, and return the line that this completes, if any."""
        if self.shown == BLINKING:
            self.locate_ends = -math.inf
        elif self.shown is not None and self.shown == self.display:
            self.display = None
        elif self.lines:
            return self.lines.pop(0)
        return None


class History:
    """Does the same to the tags and to their models."""

    def __init__(self, room, disk, chance):
        self.room, self.disk, self.chance = room, disk, chance
        self.bins = {address: Bin() for address in ADDRESSES}
        self.picked = []
        self.events = async_capture_events(room.hass, "facility_bus_line_picked")
        # Each is new, so that the display tells what it stands for.
        self.quantities = cycle(range(1, 100))

    async def run(self):
        steps = [
            *[self.display, self.add_line, self.add_line, self.press] * 2,
            self.clear,
            self.locate,
            self.delete_line,
            self.press_before_a_command,
            self.press_during_a_command,
            self.be_refused,
            self.wait,
            self.cut_power,
            self.hang_up,
            self.have_outage,
            self.reload,
            self.crash,
        ]
        journal = []
        for _ in range(STEPS):
            step, address = self.chance.choice(steps), self.chance.choice(ADDRESSES)
            journal.append(f"{step.__name__}({address})")
            await step(address)
            await self.settle()
            picked = [each.data["quantity"] for each in self.events]
            expected = [each.shown for each in self.bins.values()], self.picked
            assert ([*map(self.seen, ADDRESSES)], picked) == expected, (
                f"it differs after {' '.join(journal[-8:])}"
            )

    async def settle(self):
        """Wait until all is sent, and no duration is about to end."""
        await asyncio.sleep(SETTLE)
        pairs = [(each.display_ends, each.locate_ends) for each in self.bins.values()]
        for end in sorted(end for pair in pairs for end in pair):
            if abs(end - now()) < SETTLE:
                await asyncio.sleep(end + SETTLE - now())

    def seen(self, address):
        tag = self.room.sim.tags[address]
        if tag.blinking:
            return BLINKING
        if bool(tag.text) != bool(tag.color) or len(getattr(tag, "messages", "")) > 1:
            return f"{tag.text!r} in {tag.color}, or several"
        return int(tag.text) if tag.text else None

    async def display(self, address):
        quantity = next(self.quantities)
        seconds = self.chance.choice((None, None, 2, 20))
        timed = {"duration": seconds} if seconds else {}
        await self.room.display(address, quantity=quantity, **timed)
        self.bins[address].show(quantity, seconds)

    async def clear(self, address):
        await self.room.clear(address)
        self.bins[address].show(None)

    async def locate(self, address):
        seconds = self.chance.choice((2, 15))
        await self.room.locate(BINS[address], duration=seconds)
        self.bins[address].locate_ends = now() + seconds

    async def add_line(self, address):
        self.bins[address].lines.append(quantity := next(self.quantities))
        await self.room.add(f"{quantity} {BINS[address]}")

    async def delete_line(self, address):
        if lines := self.bins[address].lines:
            quantity = lines.pop(self.chance.randrange(len(lines)))
            await self.room.todo("remove_item", f"{quantity} {BINS[address]}")

    async def press(self, address):
        self.room.sim.press(address)
        if line := self.bins[address].press():
            self.picked.append(line)

    async def press_before_a_command(self, address):
        await self.press(address)
        await self.chance.choice((self.display, self.locate, self.clear))(address)

    async def press_during_a_command(self, address):
        model, quantity = self.bins[address], next(self.quantities)
        showing = asyncio.create_task(self.room.display(address, quantity=quantity))
        await asyncio.sleep(self.chance.choice((0, 0.002, 0.01, 0.03, 0.07, 0.12)))
        text = self.room.sim.tags[address].text
        if text == str(quantity):
            model.show(quantity)
            await self.press(address)
        else:
            if text:
                await self.press(address)
            model.show(quantity)
        await showing

    async def be_refused(self, address):
        tag = self.room.sim.tags[address]
        with pytest.MonkeyPatch.context() as fault:
            if self.room.make == "mipick":
                fault.setattr(tag, "execute", lambda _: None)
            else:
                fault.setattr(tag, "key_held", True)
            with pytest.raises(HomeAssistantError):
                await self.room.display(address, quantity=next(self.quantities))
        await asyncio.sleep(SETTLE)

    async def wait(self, _):
        await asyncio.sleep(10)

    async def cut_power(self, _):
        self.room.sim.power_cycle()
        # A mipick tag with no quantity cannot tell, and is sent its display every 10 s.
        await asyncio.sleep(10)

    async def hang_up(self, _):
        self.room.port.hang_up()

    async def have_outage(self, address):
        await self.room.port.unplug()
        with pytest.raises(HomeAssistantError):
            await self.room.display(address, quantity=next(self.quantities))
        await asyncio.sleep(5)
        await self.room.port.plug()
        await asyncio.sleep(5)

    async def reload(self, _):
        await self.room.hass.config_entries.async_reload(self.room.entry.entry_id)

    async def crash(self, address):
        await self.chance.choice((self.display, self.add_line))(address)
        await asyncio.sleep(0.2)
        saved = deepcopy(self.disk)
        async with self.room.unloaded():
            self.disk.clear()
            self.disk.update(saved)
            await asyncio.sleep(self.chance.choice((0, 30)))


def ablepick(chance):
    switches = (
        "message_lights_lamp",
        "press_darkens_lamp",
        "held_key_drops_commands",
        "text_press_removes_message",
    )
    readings = Readings(
        block_time=chance.choice((0, 0.002, 0.02)),
        poll_time=chance.choice((0, 0.02, 0.3)),
        **{switch: chance.random() < 0.5 for switch in switches},
    )
    # The first has ten buffers, and says that it has one.
    other = chance.choice(("AT705", "AT503A", "AT50C"))
    return AblePickSimulator({1: "AT706-24-3K", 2: other}, readings=readings)


def mipick(chance, unit=MipickSimulator):
    simulator = unit(ADDRESSES)
    simulator.cycle_time = chance.choice((0.001, 0.02))
    simulator.readings.blank_value = chance.choice((0, 0xFF))
    simulator.readings.held_input_keeps_clearing = chance.random() < 0.5
    return simulator


def profibus(chance):
    return mipick(chance, MipickProfibusSimulator)


async def run_history(install, disk, build, seed):
    chance = random.Random(seed)
    await History(await open_stockroom(install, build(chance)), disk, chance).run()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("build", [ablepick, mipick])
async def test_the_tags_match_the_model(install, hass_storage, build, seed):
    await run_history(install, hass_storage, build, seed)


@pytest.mark.parametrize("seed", SEEDS[::10])
async def test_tags_on_profibus_match_the_model(install, hass_storage, seed):
    await run_history(install, hass_storage, profibus, seed)


def keep_refused_commands(monkeypatch):
    fail = TagState.fail

    def fail_and_keep(tag):
        tag.requests = state._applied(tag.requests, tag.commands, now())  # noqa: SLF001
        return fail(tag)

    monkeypatch.setattr(TagState, "fail", fail_and_keep)


def never_doubt(monkeypatch):
    monkeypatch.setattr(TagState, "doubt", lambda *_, **__: None)


def lose_presses_on_busy_tags(monkeypatch):
    identify = TagState.identify
    monkeypatch.setattr(
        TagState,
        "identify",
        lambda tag, *args, **how: None if tag.commands else identify(tag, *args, **how),
    )


def never_end_durations(monkeypatch):
    pass_time = TagState.pass_time

    def end_only_rests(tag, time):
        requests = tag.requests.items()
        tag.requests = {layer: state.Request(each.messages) for layer, each in requests}
        pass_time(tag, time)

    monkeypatch.setattr(TagState, "pass_time", end_only_rests)


def send_no_clear(monkeypatch):
    blocks = Screen.blocks
    monkeypatch.setattr(
        Screen,
        "blocks",
        lambda screen, update: [
            each
            for each in blocks(screen, update)
            if each.sub != 0x01 or not update.contents
        ],
    )


def save_only_on_unload(monkeypatch):
    monkeypatch.setattr(PromptStore, "async_save_soon", lambda *_: None)


@pytest.mark.parametrize(
    ("sabotage", "build", "seed"),
    [
        (keep_refused_commands, mipick, 0),
        (never_doubt, ablepick, 0),
        (lose_presses_on_busy_tags, ablepick, 0),
        (never_end_durations, mipick, 0),
        (send_no_clear, ablepick, 0),
        (save_only_on_unload, mipick, 0),
    ],
)
async def test_the_model_notices(
    install, hass_storage, monkeypatch, sabotage, build, seed
):
    sabotage(monkeypatch)
    with pytest.raises(AssertionError, match="differs after"):
        await run_history(install, hass_storage, build, seed)
