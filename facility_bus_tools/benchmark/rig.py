"""One Home Assistant with its simulators, and their times on one clock."""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Collection, Iterable, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import datetime
from functools import partial
from itertools import count, pairwise
from pathlib import Path
from random import Random
import sys
import time
from typing import Any

import psutil

from ..demo.site import Site
from ..home_assistant.api import Api
from ..home_assistant.flows import add_entry, connection_fields
from ..home_assistant.process import HomeAssistantProcess
from ..simulators.ports import Port, SerialPort, TcpPort
from .sizes import Size

_PATIENCE = 120.0
_BITS_PER_BYTE = 10

now = time.monotonic
"""The clock of the event loop, and so of the simulators' wires."""


class MeasurementError(Exception):
    """What was to be measured did not happen."""


def progress(text: str) -> None:
    """Say what comes next."""
    print(f"    {text}", file=sys.stderr, flush=True)


def require(condition: object, failure: str) -> None:
    """Refuse to report the time of something that went wrong."""
    if not condition:
        raise MeasurementError(failure)


def wire_time(size: int, baudrate: int = 9600) -> float:
    """Return the seconds that so many bytes take."""
    return size * _BITS_PER_BYTE / baudrate


def on_our_clock(timestamp: str) -> float:
    """Return the moment that one of Home Assistant's timestamps names."""
    return datetime.fromisoformat(timestamp).timestamp() - time.time() + now()


def heard(port: Port, since: float) -> list[tuple[float, bytes]]:
    """Return what has reached a wire, each piece with the time at which it began."""
    return [(moment, data) for moment, data in port.wire.heard if moment >= since]


def repeat_times(frames: Iterable[tuple[float, bytes]]) -> list[float]:
    """Return the times from each frame to the next that equals it."""
    moments: defaultdict[bytes, list[float]] = defaultdict(list)
    for moment, frame in frames:
        moments[frame].append(moment)
    return [b - a for each in moments.values() for a, b in pairwise(each)]


@asynccontextmanager
async def patiently(what: str) -> AsyncIterator[None]:
    """Give up on a wait that takes far longer than any measure."""
    try:
        async with asyncio.timeout(_PATIENCE):
            yield
    except TimeoutError:
        raise MeasurementError(f"Waited {_PATIENCE:.0f} s for {what}") from None


async def until[T](read: Callable[[], T], what: str) -> T:
    """Wait until a function returns something true, and return that."""
    async with patiently(what):
        while True:
            if result := read():
                return result
            await asyncio.sleep(0.05)


class States:
    """Follows Home Assistant's states, as an open dashboard does."""

    def __init__(self) -> None:
        """Start knowing none."""
        self._states: dict[str, str] = {}
        self._awaited: dict[str, asyncio.Future[float]] = {}

    async def follow(self, api: Api) -> None:
        """Read all states, and hear of each change."""
        await api.subscribe("state_changed", self._note)
        for state in await api.send("get_states"):
            self._states.setdefault(state["entity_id"], state["state"])

    async def reach(self, entity_ids: Collection[str], state: str) -> None:
        """Wait until all these entities have a state."""
        await until(
            lambda: all(self._states.get(each) == state for each in entity_ids),
            f"{next(iter(entity_ids))} and others to be {state}",
        )

    async def delay(self, entity_id: str, cause: Callable[[], object]) -> float:
        """Do something, and return the time until Home Assistant stamps a change."""
        changed = self._awaited[entity_id] = asyncio.Future[float]()
        start = now()
        cause()
        async with patiently(f"{entity_id} to change"):
            return await changed - start

    def _note(self, event: Any) -> None:
        if (new := event["data"]["new_state"]) is None:
            return
        entity_id = new["entity_id"]
        before, self._states[entity_id] = self._states.get(entity_id), new["state"]
        if new["state"] in (before, "unavailable", "unknown"):
            return
        changed = self._awaited.pop(entity_id, None)
        if changed is not None and not changed.done():
            changed.set_result(on_our_clock(event["time_fired"]))


class Rig(AsyncExitStack):
    """What one group of measures runs on. Leaving it stops everything."""

    home: HomeAssistantProcess

    def __init__(self, folder: Path, size: Size, random: Random) -> None:
        """Work in a new folder."""
        super().__init__()
        self.size = size
        self.random = random
        self.states = States()
        folder.mkdir()
        self.folder = folder
        self._terminals = count()
        self._ports = AsyncExitStack()
        # Home Assistant comes later, so it stops before its devices vanish.
        self.push_async_exit(self._ports)

    async def serve(self, site: Site) -> Port:
        """Build a site's simulator, on a wire that takes its time."""
        port: Port
        if site.connection == "serial":
            path = self.folder / f"tty{next(self._terminals)}"
            port = SerialPort(site.build(), path, timed=True)
        else:
            port = TcpPort(site.build(), timed=True)
        return await self._ports.enter_async_context(port)

    async def start(self, extra_yaml: str = "") -> None:
        """Start Home Assistant."""
        progress("Starting Home Assistant")
        home = HomeAssistantProcess(self.folder / "config", extra_yaml=extra_yaml)
        self.home = await self.enter_async_context(home)

    async def add(self, site: Site, port: Port) -> dict[str, str]:
        """Add a site through the set-up flow, and return its entity ids by point."""
        answers = {**connection_fields(port), **site.answers}
        api = self.home.api
        entry_id = await add_entry(api, (site.system, site.connection), answers)
        return await api.entity_ids(entry_id)

    def cpu_time(self) -> float:
        """Return the seconds of processor time that Home Assistant has used."""
        times = psutil.Process(self.home.pid).cpu_times()
        return times.user + times.system

    async def timed_call(self, action: str, **data: object) -> tuple[float, float]:
        """Run an action, and return when it was sent and when it had ended."""
        start = now()
        async with patiently(action):
            await self.home.api.call(action, respond=False, **data)
        return start, now()

    async def scattered_delays(
        self, changes: Iterable[Mapping[str, Callable[[], object]]], window: float
    ) -> dict[str, float]:
        """Make each set of changes at a random moment; return each entity's delay."""

        async def change(
            entity_id: str, cause: Callable[[], object], wait: float
        ) -> tuple[str, float]:
            await asyncio.sleep(wait)
            return entity_id, await self.states.delay(entity_id, cause)

        moment = partial(self.random.uniform, 0, window)
        planned = [(together, moment()) for together in changes]
        return dict(
            await asyncio.gather(
                *(
                    change(entity_id, cause, wait)
                    for together, wait in planned
                    for entity_id, cause in together.items()
                )
            )
        )
