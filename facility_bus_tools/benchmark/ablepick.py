"""A full ABLEPick controller: lighting all its tags, and hearing their keys."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ..simulators.ablepick import AblePickSimulator
from ..simulators.ports import Port
from .figures import Figure, Target, Unit
from .rig import Rig, heard, progress, require
from .sites import tags

_STATUS_REQUEST_SIZE = 7
_COLORS = ("red", "green", "blue")
_SLOW_BLOCK_TIME = 0.01
# Clear, colour, message and lamp.
_FEWEST_BLOCKS_PER_TAG = 4


@dataclass(frozen=True)
class Stockroom:
    """A controller that is set up, with its entity ids by point."""

    rig: Rig
    port: Port
    ids: Mapping[str, str]

    @property
    def controller(self) -> AblePickSimulator:
        """Return the simulator."""
        assert isinstance(self.port.simulator, AblePickSimulator)
        return self.port.simulator

    async def light_all(self, turn: int) -> tuple[float, float]:
        """Give all tags a new number and colour; return the action's start and end."""
        quantity, color = turn + 1, _COLORS[turn % len(_COLORS)]
        fitted = self.controller.tags
        times = await self.rig.timed_call(
            "facility_bus.display",
            entity_id=[self.ids[f"tag{address}_display"] for address in fitted],
            quantity=quantity,
            color=color,
        )
        shown = {(tag.text, tag.color) for tag in fitted.values()}
        require(shown == {(str(quantity), color)}, f"The tags show {shown}")
        return times

    async def press(self, address: int) -> float:
        """Confirm on a lit tag, and return the time until its event."""
        return await self.rig.states.delay(
            self.ids[f"tag{address}_button"], partial(self.controller.press, address)
        )


async def measure(rig: Rig) -> list[Figure]:
    """Measure one action on all tags, and single presses."""
    size = rig.size
    site = tags(size.tags)
    port = await rig.serve(site)
    await rig.start()
    room = Stockroom(rig, port, await rig.add(site, port))
    await rig.states.follow(rig.home.api)
    # The recorder's first commit after the set-up takes half a second.
    await asyncio.sleep(size.settling)

    progress("Lighting all tags")
    lit, ended = [], []
    for turn in range(size.tag_rounds):
        await asyncio.sleep(rig.random.uniform(0.1, 0.4))
        start, end = await room.light_all(turn)
        pieces = heard(port, start)
        last = max(at for at, data in pieces if len(data) > _STATUS_REQUEST_SIZE)
        lit.append(last - start)
        ended.append(end - start)

    progress("Presses")
    presses = []
    for turn in range(size.press_rounds):
        await room.light_all(turn)
        for address in room.controller.tags:
            await asyncio.sleep(rig.random.uniform(0.01, 0.05))
            presses.append(await room.press(address))

    return [
        Figure(
            f"ABLEPick, {size.tags} tags lit by one action",
            lit,
            target=Target("at most", 0.25, on_percentile=True),
        ),
        Figure("the same, until the action has ended", ended),
        Figure(
            "ABLEPick tag press to event",
            presses,
            Unit.FINE_MILLISECONDS,
            Target("at most", 0.02, on_percentile=True),
        ),
        *await _measure_slow_controller(room),
    ]


async def _measure_slow_controller(room: Stockroom) -> list[Figure]:
    """Light all tags behind a controller that takes its time for each block."""
    progress("A slow controller")
    controller = room.controller
    controller.readings.block_time = _SLOW_BLOCK_TIME
    blocks, times = [], []
    for turn in range(room.rig.size.slow_tag_rounds):
        controller.blocks.clear()
        start, end = await room.light_all(turn)
        blocks.append(len(controller.blocks))
        times.append(end - start)
    fewest = _FEWEST_BLOCKS_PER_TAG * len(controller.tags)
    reason = f"1.15 x the {fewest} that are safe"
    return [
        Figure(
            f"ABLEPick, {len(controller.tags)} tags at 10 ms a block: blocks",
            blocks,
            Unit.COUNT,
            Target("at most", 1.15 * fewest, reason),
        ),
        Figure(
            "the same, until the action has ended",
            times,
            Unit.SECONDS,
            Target("at most", 1.15 * fewest * _SLOW_BLOCK_TIME, reason),
        ),
    ]
