"""What one press costs, with ten picks on the list and with a thousand."""

import asyncio
from collections.abc import Mapping
from functools import partial
import json
from statistics import fmean

from ..simulators.ablepick import AblePickSimulator
from .figures import Figure, Target, Unit
from .rig import Rig, progress
from .sites import tags

_FEW = 10
_MANY = 1000
_PRESSED = _FEW - 1
"""So the order stays open, and no press pays for its event."""
_ORDER = "measured"
# The write and the events of the last press come within this time.
_AFTERMATH = 0.05


async def measure(rig: Rig) -> list[Figure]:
    """Measure both in turns, so that a drift of the machine hits them alike."""
    site = tags(max(rig.size.tags, _FEW))
    port = await rig.serve(site)
    await rig.start()
    ids = await rig.add(site, port)
    await rig.states.follow(rig.home.api)
    assert isinstance(port.simulator, AblePickSimulator)

    card: list[object] = []
    await rig.home.api.follow("facility_bus/picks/subscribe", card.append)

    progress("Presses on short and long lists")
    costs: dict[int, list[float]] = {_FEW: [], _MANY: []}
    sizes = []
    for _ in range(rig.size.tag_rounds):
        for listed, samples in costs.items():
            await _start_order(rig, port.simulator, ids, listed)
            card.clear()
            samples.append(await _cost_of_a_press(rig, port.simulator, ids))
            if listed == _MANY:
                sizes.append(len(json.dumps(card)) / _PRESSED)
            await rig.home.api.call("facility_bus.cancel_order", order=_ORDER)
            await rig.home.api.call(
                "todo.remove_completed_items", entity_id=ids["pick_list"]
            )

    # The kernel counts in ticks of 10 ms, so only the mean of many rounds is exact.
    few, many = fmean(costs[_FEW]), fmean(costs[_MANY])
    return [
        Figure(f"A press with {_FEW} picks listed, CPU", [few], Unit.FINE_MILLISECONDS),
        Figure(f"with {_MANY:,}", [many], Unit.FINE_MILLISECONDS),
        Figure("one over the other", [many / few], Unit.TIMES, Target("at most", 1.5)),
        Figure("bytes to the pick card", sizes, Unit.COUNT, Target("at most", 2000)),
    ]


async def _start_order(
    rig: Rig, controller: AblePickSimulator, ids: Mapping[str, str], listed: int
) -> None:
    """Put one pick on each tag that will be pressed, and the rest on the others."""
    addresses = list(controller.tags)
    pressed, idle = addresses[:_PRESSED], addresses[_PRESSED:]
    others = [idle[number % len(idle)] for number in range(listed - _PRESSED)]
    lines = [{"item": f"ABLEPick tag {address}"} for address in (*pressed, *others)]
    await rig.home.api.call("facility_bus.start_pick", order=_ORDER, lines=lines)
    await rig.states.reach([ids[f"tag{n}_display"] for n in {*pressed, *others}], "1")
    await asyncio.sleep(rig.size.settling / 10)


async def _cost_of_a_press(
    rig: Rig, controller: AblePickSimulator, ids: Mapping[str, str]
) -> float:
    """Press the first tags in turn, and return the processor time for each."""
    before = rig.cpu_time()
    for address in list(controller.tags)[:_PRESSED]:
        await rig.states.delay(ids["pick_list"], partial(controller.press, address))
        await asyncio.sleep(_AFTERMATH)
    return (rig.cpu_time() - before) / _PRESSED
