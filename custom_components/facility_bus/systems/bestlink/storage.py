"""What survives a restart, and its stored form."""

import asyncio
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, override

from homeassistant.core import HomeAssistant, callback

from ...const import LOGGER
from ...core.storage import PromptStore, seconds_until, to_calendar
from ...protocols.bestlink.content import Frame, Frames, Kind, Part, Style
from .migration import Json, from_1_1
from .state import Message, Program, SignState, States

MINOR_VERSION = 2
SAVE_DELAY = 1.0


@dataclass(frozen=True)
class Snapshot:
    """All that is remembered of one line."""

    signs: States = field(default_factory=dict)
    occupied: Collection[int] = ()
    """The signs that may show something other than their stored program."""
    listed: Collection[int] = ()
    """The signs that had a device."""
    clock_period: str | None = None
    """Names the day and the offset from UTC for which the clocks were set."""


class _MigratingStore(PromptStore):
    """A store that converts an earlier release's file as it loads."""

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Json
    ) -> Json:
        return from_1_1(old_data) if old_minor_version == 1 else old_data


class LineStore:
    """Keeps one entry's snapshot on disk."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        """Bind to an entry."""
        self._hass = hass
        self._store = _MigratingStore(hass, entry_id, "signs", MINOR_VERSION)
        self._newest = Snapshot()
        self._written = Snapshot()

    async def async_load(self) -> Snapshot | None:
        """Return what an earlier run saved."""
        data = await self._store.async_load()
        return _load(data) if data else None

    @callback
    def async_save_soon(self, snapshot: Snapshot) -> None:
        """Save a change. Further ones join it, and do not put it off."""
        self._newest = snapshot
        if snapshot != self._written:
            self._store.async_save_soon(self._take_newest, SAVE_DELAY)

    async def async_save(
        self, snapshot: Snapshot, *, even_if_unchanged: bool = False
    ) -> None:
        """Return once the snapshot is on disk, or the log says why it is not."""
        self._newest = snapshot
        if even_if_unchanged or snapshot != self._written:
            # A write that was cancelled could land after the next one.
            await asyncio.shield(self._hass.async_create_task(self._async_write()))

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    async def _async_write(self) -> None:
        try:
            await self._store.async_save_now(self._take_newest())
        except OSError as error:
            # An alarm must show, also when the disk has failed.
            LOGGER.error("Cannot save the signs' messages: %s", error)

    def _take_newest(self) -> Json:
        """Return the stored form of the newest snapshot, and count it as written."""
        self._written = self._newest
        return _dump(self._newest)


def _dump(snapshot: Snapshot) -> Json:
    """Return the stored form. Signs that share a state share its record."""
    sharing: dict[int, list[int]] = {}
    for address, state in snapshot.signs.items():
        sharing.setdefault(id(state), []).append(address)
    return {
        "signs": [
            {"addresses": addresses, **_dump_state(snapshot.signs[addresses[0]])}
            for addresses in sharing.values()
        ],
        "occupied": sorted(snapshot.occupied),
        "listed": sorted(snapshot.listed),
        "clock_period": snapshot.clock_period,
    }


def _load(data: Json) -> Snapshot:
    signs: States = {}
    for record in data["signs"]:
        signs |= dict.fromkeys(record["addresses"], _load_state(record))
    return Snapshot(signs, data["occupied"], data["listed"], data["clock_period"])


def _dump_state(state: SignState) -> Json:
    """Return one state's record. Its `program` is None for a sign not taken over."""
    slots: list[Json] = [
        {"files": each.files, "slot": slot, "group": each.group.hex()}
        for slot, each in state.slots.items()
    ]
    return {
        "messages": [_dump_message(each) for each in state.messages],
        "style": asdict(state.style),
        "program": _dump_newest_program(state, slots) if state.taken_over else None,
        "slots": slots,
        "files": {
            str(number): [asdict(frame) for frame in frames]
            for number, frames in state.files.items()
        },
        "graphics": dict(state.graphics),
        "settings": [group.hex() for group in state.settings.values()],
        "clock_set": state.clock_set,
        "changed_pace": sorted(state.changed_pace),
    }


def _dump_newest_program(state: SignState, slots: list[Json]) -> Json:
    """Return what was set last: a stored file, a slot, or else a blank."""
    if state.shown_file is not None:
        return {"files": [state.shown_file], "slot": None, "group": ""}
    if slots:
        return slots[-1]
    return {"files": [], "slot": None, "group": ""}


def _load_state(record: Json) -> SignState:
    newest = record["program"]
    shown_file = None
    if newest and newest["slot"] is None and newest["files"]:
        shown_file = newest["files"][0]
    return SignState(
        messages=tuple(map(_load_message, record["messages"])),
        style=Style(**record["style"]),
        taken_over=newest is not None,
        shown_file=shown_file,
        slots={
            each["slot"]: Program(tuple(each["files"]), bytes.fromhex(each["group"]))
            for each in record["slots"]
        },
        files={
            int(number): _load_frames(frames)
            for number, frames in record["files"].items()
        },
        graphics={name: tuple(dots) for name, dots in record["graphics"].items()},
        clock_set=record["clock_set"],
        changed_pace=frozenset(record["changed_pace"]),
    ).with_settings(*map(bytes.fromhex, record["settings"]))


def _dump_message(message: Message) -> Json:
    """Give a message's end by the wall clock, since only that outlasts a restart."""
    ends = message.ends
    if ends is None and message.duration is not None:
        ends = asyncio.get_running_loop().time() + message.duration
    return {
        "key": message.key,
        "frames": [asdict(frame) for frame in message.frames],
        "priority": message.priority,
        "duration": message.duration,
        "expires": None if ends is None else to_calendar(ends),
    }


def _load_message(record: Json) -> Message:
    """Return a stored message, with its end on the loop's clock again."""
    duration = record["duration"]
    ends = None
    if expires := record["expires"]:
        seconds_left = seconds_until(expires)
        # A clock that was set back meanwhile cannot give it more than it ever had.
        if duration:
            seconds_left = min(seconds_left, duration)
        ends = asyncio.get_running_loop().time() + seconds_left
    frames = _load_frames(record["frames"])
    return Message(record["key"], frames, record["priority"], duration, ends)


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
