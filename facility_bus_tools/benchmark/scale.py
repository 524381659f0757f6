"""What a site costs Home Assistant, as it grows from nothing to small to large."""

import asyncio
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
import math
from statistics import median
import time

import psutil

from ..home_assistant.flows import DOMAIN, wait_until_loaded
from ..home_assistant.process import HomeAssistantProcess
from ..simulators.ports import Port
from . import bare
from .ablepick import Stockroom
from .figures import Figure, Target, Unit
from .rig import Rig, now, on_our_clock, patiently, progress, require

# Unlike an event, this also shows a state that was written again unchanged.
_WRITTEN_SINCE = """
{{ states | selectattr('last_reported', 'gt', as_datetime(since)) | list | count }}
"""
# Two runs of the same site differ by about this much.
_NOISE = 1.2


@dataclass
class _Costs:
    """One size of site. The lists have a sample for each start."""

    entities: int = 0
    start: list[float] = field(default_factory=list)
    set_up: list[float] = field(default_factory=list)
    memory: float = 0.0
    idle_load: float = 0.0
    written: int = 0
    change: float = 0.0


async def measure(rig: Rig) -> list[Figure]:
    """Measure an empty Home Assistant, then the same with each site."""
    await rig.start()
    ports: list[Port] = []
    rooms: list[Stockroom] = []
    entity_ids: set[str] = set()
    costs = []
    for sites in ((), rig.size.small_site, rig.size.extension):
        for site in sites:
            progress(f"Adding {site.title}")
            ports.append(port := await rig.serve(site))
            ids = await rig.add(site, port)
            entity_ids.update(ids.values())
            if site.system == "ablepick":
                rooms.append(Stockroom(rig, port, ids))
        cost = await _start_and_idle(rig, ports, entity_ids)
        if rooms:
            cost.change = await _cost_of_change(rooms[0], cost.idle_load)
        costs.append(cost)
    empty, small, large = costs
    devices = await bare.devices_of(rig.home.api, entity_ids)
    await rig.home.stop()
    floor = await _bare_memory(rig, devices, large.entities) - empty.memory
    return [
        *_empty_figures(empty),
        *_site_figures(small, empty, judged=False),
        *_site_figures(large, empty, judged=True),
        Figure("the same, bare entities and devices", [floor], Unit.MEGABYTES),
        Figure(
            "memory against those",
            [(large.memory - empty.memory) / floor if floor else math.inf],
            Unit.TIMES,
            Target("at most", 1.25),
        ),
        *_growth_figures(empty, small, large),
    ]


def _memory(home: HomeAssistantProcess) -> int:
    return psutil.Process(home.pid).memory_info().rss


async def _bare_memory(rig: Rig, devices: Sequence[bare.Device], count: int) -> int:
    """Return the memory of a Home Assistant with bare entities on these devices."""
    progress("As many bare entities on the same devices, for comparison")
    folder = rig.folder / "bare"
    bare.install(folder, devices)
    home = HomeAssistantProcess(folder)
    # The first start registers them, as adding a site does.
    async with home:
        await bare.add(home.api)
    async with home:
        await asyncio.sleep(rig.size.settling)
        memory = _memory(home)
        states = await home.api.send("get_states")
        require(len(states) >= count, "The bare entities were not added")
        return memory


async def _start_and_idle(
    rig: Rig, ports: Sequence[Port], entity_ids: set[str]
) -> _Costs:
    size, costs = rig.size, _Costs()
    for number in range(1, size.starts + 1):
        progress(f"Restart {number} of {size.starts}")
        await rig.home.stop()
        for port in ports:
            port.wire.heard.clear()
        launched = now()
        await rig.home.start()
        running = now()
        for entry in await rig.home.api.send("config_entries/get", domain=DOMAIN):
            await wait_until_loaded(rig.home.api, entry["entry_id"])
        first_byte = min(
            (port.wire.heard[0][0] for port in ports if port.wire.heard),
            default=running,
        )
        if number == size.starts:
            # Before the states are fetched, which takes memory of its own.
            await _idle(rig, costs)
        ready = await _ready_times(rig, entity_ids)
        costs.entities = len(ready)
        costs.start.append(max([running, *ready]) - launched)
        costs.set_up.append(max(ready, default=first_byte) - first_byte)
    return costs


async def _ready_times(rig: Rig, entity_ids: set[str]) -> list[float]:
    """Return when each enabled entity got its present state, once all are available."""
    async with patiently("every entity to be available"):
        while True:
            states = await rig.home.api.send("get_states")
            ours = [each for each in states if each["entity_id"] in entity_ids]
            if all(each["state"] != "unavailable" for each in ours):
                return [on_our_clock(each["last_changed"]) for each in ours]
            await asyncio.sleep(1)


async def _idle(rig: Rig, costs: _Costs) -> None:
    progress("Idling")
    await asyncio.sleep(rig.size.settling)
    since, used = time.time(), rig.cpu_time()
    await asyncio.sleep(rig.size.idle_window)
    costs.idle_load = (rig.cpu_time() - used) / (time.time() - since)
    costs.memory = _memory(rig.home)
    question = {"template": _WRITTEN_SINCE, "variables": {"since": since}}
    async with rig.home.api.session.post("/api/template", json=question) as answer:
        require(answer.ok, f"A template failed: {await answer.text()}")
        costs.written = int(await answer.text())


async def _cost_of_change(room: Stockroom, idle_load: float) -> float:
    """Return the CPU time, beyond idling, to light one tag and hear it confirmed."""
    progress("Changes")
    rig, addresses = room.rig, list(room.controller.tags)
    await rig.states.follow(rig.home.api)
    since, used = now(), rig.cpu_time()
    for turn in range(rig.size.change_rounds):
        await room.light_all(turn)
        for address in addresses:
            await room.press(address)
    spent = rig.cpu_time() - used - idle_load * (now() - since)
    return spent / (rig.size.change_rounds * len(addresses))


def _empty_figures(empty: _Costs) -> list[Figure]:
    return [
        Figure("Empty Home Assistant: start", empty.start, Unit.SECONDS),
        Figure("idle CPU", [empty.idle_load], Unit.PERCENT),
        Figure("memory", [empty.memory], Unit.MEGABYTES),
    ]


def _site_figures(site: _Costs, empty: _Costs, *, judged: bool) -> list[Figure]:
    def most(bound: float) -> Target | None:
        return Target("at most", bound) if judged else None

    longer = [each - median(empty.start) for each in site.start]
    memory = site.memory - empty.memory
    return [
        Figure(
            f"{site.entities:,} entities: set-up", site.set_up, Unit.SECONDS, most(5)
        ),
        Figure("start, above empty", longer, Unit.SECONDS),
        Figure("idle CPU", [site.idle_load], Unit.PERCENT, most(0.1)),
        Figure("states written while idle", [site.written], Unit.COUNT, most(0)),
        Figure("processor time of one change", [site.change], Unit.FINE_MILLISECONDS),
        Figure("memory, above empty", [memory], Unit.MEGABYTES),
    ]


def _growth_figures(empty: _Costs, small: _Costs, large: _Costs) -> Iterable[Figure]:
    linear = Target("at most", large.entities / small.entities, "linear")
    for name, before, after, target in (
        (
            "Growth from small to large: set-up",
            median(small.set_up),
            median(large.set_up),
            linear,
        ),
        ("memory", small.memory - empty.memory, large.memory - empty.memory, linear),
        (
            "processor time of one change",
            small.change,
            large.change,
            Target("at most", _NOISE, "noise"),
        ),
    ):
        growth = after / before if before else math.inf
        yield Figure(name, [growth], Unit.TIMES, target)
