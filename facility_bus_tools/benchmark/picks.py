"""What one press costs, with ten picks on the list and with a thousand."""

import asyncio
from collections.abc import Mapping
from functools import partial
from statistics import fmean

from ..simulators.ablepick import AblePickSimulator
from .figures import Figure, Target, Unit
from .rig import Rig, progress
from .sites import tags

_FEW = 10
_MANY = 1000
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

    progress("Presses on short and long lists")
    costs: dict[int, list[float]] = {_FEW: [], _MANY: []}
    for _ in range(rig.size.tag_rounds):
        for listed, samples in costs.items():
            samples.append(await _cost_of_a_press(rig, port.simulator, ids, listed))

    # The kernel counts in ticks of 10 ms, so only the mean of many rounds is exact.
    few, many = fmean(costs[_FEW]), fmean(costs[_MANY])
    return [
        Figure(f"A press with {_FEW} picks listed, CPU", [few], Unit.FINE_MILLISECONDS),
        Figure(f"with {_MANY:,}", [many], Unit.FINE_MILLISECONDS),
        Figure("one over the other", [many / few], Unit.TIMES, Target("at most", 1.5)),
    ]


async def _cost_of_a_press(
    rig: Rig, controller: AblePickSimulator, ids: Mapping[str, str], listed: int
) -> float:
    """Start an order, press nine of its picks, and clear the list again."""
    api, addresses = rig.home.api, list(controller.tags)
    pressed, idle = addresses[: _FEW - 1], addresses[_FEW - 1 :]
    others = [idle[number % len(idle)] for number in range(listed - len(pressed))]
    lines = [{"item": f"ABLEPick tag {address}"} for address in (*pressed, *others)]
    await api.call("facility_bus.start_pick", order="measured", lines=lines)
    await rig.states.reach([ids[f"tag{n}_display"] for n in {*pressed, *others}], "1")
    await asyncio.sleep(rig.size.settling / 10)

    before = rig.cpu_time()
    for address in pressed:
        await rig.states.delay(ids["pick_list"], partial(controller.press, address))
        await asyncio.sleep(_AFTERMATH)
    spent = rig.cpu_time() - before

    await api.call("facility_bus.cancel_order", order="measured")
    await api.call("todo.remove_completed_items", entity_id=ids["pick_list"])
    return spent / len(pressed)
