"""Brings what an earlier release stored into today's form."""

from dataclasses import asdict
from typing import Any

from ...protocols.bestlink.codes import ADDRESSES
from ...protocols.bestlink.content import PACE, Style
from .const import ALL_SIGNS

type Json = dict[str, Any]


def from_1_1(data: Json) -> Json:
    """Convert version 1.1: one program for each sign, and no record for `ALL_SIGNS`."""
    records = [_with_slots(each) for each in data["signs"]]
    unlisted = set(ADDRESSES).difference(data["listed"])
    if unlisted:
        # A sign without a device got only what was sent to all.
        common = next(each for each in records if max(unlisted) in each["addresses"])
        common["addresses"] = [*common["addresses"], ALL_SIGNS]
    else:
        records.append(_shared_by(records))
    return data | {"signs": records}


def _with_slots(old: Json) -> Json:
    """Convert one sign's record. Its program was a slot, a file or a blank."""
    program = old["program"]
    in_a_slot = program is not None and program["slot"] is not None
    contents = [*(each["frames"] for each in old["messages"]), *old["files"].values()]
    frames = [frame for content in contents for frame in content]
    return old | {
        "messages": [each | {"duration": None} for each in old["messages"]],
        "slots": [program] if in_a_slot else [],
        "settings": [],
        "clock_set": False,
        "changed_pace": [each for each in PACE if any(frame[each] for frame in frames)],
    }


def _shared_by(records: list[Json]) -> Json:
    """Return a record for all signs, of what every one of them holds."""
    first = records[0]

    def agreed(*keys: str) -> bool:
        """Tell whether every sign has the same under these keys."""
        return all(each[key] == first[key] for each in records for key in keys)

    record = first | {
        "addresses": [ALL_SIGNS],
        "messages": [
            message
            for message in first["messages"]
            if all(message in each["messages"] for each in records)
        ],
    }
    if not agreed("style"):
        record["style"] = asdict(Style())
    if not agreed("program", "slots", "files", "graphics"):
        record |= {"program": None, "slots": [], "files": {}, "graphics": {}}
    return record
