"""What survives a restart, and its stored form."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ...const import DOMAIN
from ...protocols.bestlink.content import Frame, Frames, Kind, Part, Style
from .state import Message, Program, SignState

VERSION = 1
SAVE_DELAY = 1.0

type Json = dict[str, Any]


@dataclass(frozen=True)
class Memory:
    """All that is remembered of one line."""

    signs: dict[int, SignState] = field(default_factory=dict)
    occupied: Collection[int] = ()
    """The signs that a live message may be showing on."""
    listed: Collection[int] = ()
    """The signs that had a device."""
    clock_period: str | None = None


class LineStore:
    """Keeps one entry's memory on disk."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        """Bind to an entry."""
        key = f"{DOMAIN}.{entry_id}.signs"
        self._store: Store[Json] = Store(hass, VERSION, key, atomic_writes=True)
        self._newest = Memory()
        self._save_due = False

    async def async_load(self) -> Memory | None:
        """Return what an earlier run saved."""
        data = await self._store.async_load()
        return _load(data) if data else None

    @callback
    def async_save_soon(self, memory: Memory) -> None:
        """Save a change. Further ones join it, and do not put it off."""
        changed, self._newest = memory != self._newest, memory
        if changed and not self._save_due:
            self._save_due = True
            self._store.async_delay_save(self._take_newest, SAVE_DELAY)

    async def async_save(self, memory: Memory) -> None:
        """Save now."""
        await self._store.async_save(_dump(memory))

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    def _take_newest(self) -> Json:
        self._save_due = False
        return _dump(self._newest)


def _dump(memory: Memory) -> Json:
    """Return the stored form. Signs that share a state share its record."""
    sharing: dict[int, list[int]] = {}
    for address, state in memory.signs.items():
        sharing.setdefault(id(state), []).append(address)
    return {
        "signs": [
            {"addresses": addresses, **_dump_state(memory.signs[addresses[0]])}
            for addresses in sharing.values()
        ],
        "occupied": sorted(memory.occupied),
        "listed": sorted(memory.listed),
        "clock_period": memory.clock_period,
    }


def _load(data: Json) -> Memory:
    signs: dict[int, SignState] = {}
    for record in data["signs"]:
        signs |= dict.fromkeys(record["addresses"], _load_state(record))
    return Memory(signs, data["occupied"], data["listed"], data["clock_period"])


def _dump_state(state: SignState) -> Json:
    program = state.program
    return {
        "messages": [
            asdict(each) | {"expires": each.expires and each.expires.isoformat()}
            for each in state.messages
        ],
        "style": asdict(state.style),
        "program": program and asdict(program) | {"group": program.group.hex()},
        "files": {
            str(number): [asdict(frame) for frame in frames]
            for number, frames in state.files.items()
        },
        "graphics": dict(state.graphics),
    }


def _load_state(record: Json) -> SignState:
    program = record["program"]
    return SignState(
        messages=tuple(
            Message(
                each["key"],
                _load_frames(each["frames"]),
                each["priority"],
                each["expires"] and datetime.fromisoformat(each["expires"]),
            )
            for each in record["messages"]
        ),
        style=Style(**record["style"]),
        program=program
        and Program(
            tuple(program["files"]), program["slot"], bytes.fromhex(program["group"])
        ),
        files={
            int(number): _load_frames(frames)
            for number, frames in record["files"].items()
        },
        graphics={name: tuple(dots) for name, dots in record["graphics"].items()},
    )


def _load_frames(frames: list[Json]) -> Frames:
    return tuple(
        Frame(
            tuple(map(_load_part, each["parts"])),
            each["mode"],
            each["speed"],
            each["pause"],
            each["beep"],
        )
        for each in frames
    )


def _load_part(part: Mapping[str, Any]) -> Part:
    return Part(part["value"], Kind(part["kind"]), part["color"], part["font"])
