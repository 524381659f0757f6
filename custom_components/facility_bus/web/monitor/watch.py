"""One entry's line as the monitor sees it, whether the entry is loaded or not."""

from dataclasses import dataclass
import math
from typing import Any

from homeassistant.config_entries import ConfigEntryState

from ...const import CONF_CONNECTION, CONF_SYSTEM
from ...core.coordinator import FacilityBusEntry
from ...core.lines import LineInUseError, endpoint_of
from ...protocols.errors import BusError
from ...protocols.link import Activity, Link
from ...protocols.trace import Counters
from ...protocols.traffic.records import Outcome, Record, say
from ...systems import SYSTEMS
from .decoders import decoder_for

# The most that is decoded at once, so that a flood cannot hold up the loop.
MAX_WAITING_BYTES = 32768
# What an activity counts for besides its bytes.
_ACTIVITY_BYTES = 16
_COUNTS = ("requests", "timeouts", "bad_frames", "reconnects")
_FAILED_STATES = (
    ConfigEntryState.SETUP_RETRY,
    ConfigEntryState.SETUP_ERROR,
    ConfigEntryState.MIGRATION_ERROR,
)


@dataclass(frozen=True, slots=True)
class _Noted:
    """An activity that waits to be decoded."""

    time: float
    activity: Activity


class Watch:
    """Follows an entry from link to link: each try of a failing set-up has its own."""

    def __init__(self, entry: FacilityBusEntry) -> None:
        """Start with the entry's link, if it has one now."""
        self._entry = entry
        self._data = entry.data
        self._address = endpoint_of(entry.data).address
        self._decoder = decoder_for(entry)
        self._link: Link | None = None
        self._earlier_counts = dict.fromkeys(_COUNTS, 0)
        """Those of the links before this one."""
        self._waiting: list[_Noted] = []
        self._waiting_bytes = 0
        self._lost = 0
        self._follow_entry()

    def note(self, link: Link, activity: Activity, now: float) -> None:
        """Keep an activity of any link, if it is this entry's and there is room."""
        if link is not self._link:
            if not self._may_be_ours(link):
                return
            self._change_link(link)
        _, detail = activity
        size = len(detail) if isinstance(detail, bytes) else 0
        self._waiting_bytes += _ACTIVITY_BYTES + size
        if self._waiting_bytes > MAX_WAITING_BYTES:
            self._lost += 1
        else:
            self._waiting.append(_Noted(now, activity))

    def decode(self, now: float) -> tuple[list[Record], int]:
        """Return the records since the last call, and how many frames were lost."""
        waiting, lost = self._waiting, self._lost
        self._waiting, self._waiting_bytes, self._lost = [], 0, 0
        records = [record for noted in waiting for record in self._decode(noted)]
        if lost:
            # What waits for an answer may have had one among the lost frames.
            self._decoder = decoder_for(self._entry)
        self._follow_entry()
        return records + self._decoder.expire(now), lost

    def health(self) -> dict[str, Any]:
        """Return how the line fares. Only the title can hold a host or a port."""
        entry = self._entry
        counters = self._link.counters if self._link else Counters()
        round_trip = counters.round_trip
        state, cause = self._state_and_cause()
        return {
            "entry_id": entry.entry_id,
            "title": entry.title,
            "system": SYSTEMS[entry.data[CONF_SYSTEM]].name,
            "connection": entry.data[CONF_CONNECTION],
            "baudrate": endpoint_of(entry.data).baudrate,
            "state": state,
            "cause": cause,
            "silent_units": self._silent_units(),
            "round_trip_ms": None if round_trip is None else round(round_trip * 1000),
            **{
                name: earlier + getattr(counters, name)
                for name, earlier in self._earlier_counts.items()
            },
        }

    @property
    def _is_loaded(self) -> bool:
        """Tell whether the entry has a coordinator."""
        return self._entry.state is ConfigEntryState.LOADED

    def _may_be_ours(self, link: Link) -> bool:
        """Tell whether a link that is new to us leads where the entry points."""
        entry = self._entry
        is_refused = entry.error_reason_translation_key == LineInUseError.key
        if entry.disabled_by or is_refused:
            return False
        self._follow_entry()
        if self._is_loaded:
            return link is self._link
        return link.endpoint.address == self._address

    def _follow_entry(self) -> None:
        """Take up new settings, and a shared link that has another spelling."""
        entry = self._entry
        if entry.data is not self._data:
            self._data = entry.data
            self._address = endpoint_of(entry.data).address
        if self._is_loaded and entry.runtime_data.line.link is not self._link:
            self._change_link(entry.runtime_data.line.link)

    def _change_link(self, link: Link) -> None:
        """Go on with another link, and keep the counts of the last."""
        if self._link is not None:
            for name in _COUNTS:
                self._earlier_counts[name] += getattr(self._link.counters, name)
        self._link = link

    def _decode(self, noted: _Noted) -> list[Record]:
        """Return the records that one activity completes."""
        now, decoder = noted.time, self._decoder
        match noted.activity:
            case "sent", bytes(data):
                return decoder.expire(now) + decoder.sent(data, now)
            case "received", bytes(data):
                return decoder.expire(now) + decoder.received(data, now)
            case "failed", BusError() as error:
                phrase = say("link_failed", cause=say(error.key))
                return [Record(now, Outcome.TROUBLE, [phrase])]
            case "opened", _:
                # The options may have changed, and a stream starts afresh.
                self._decoder = decoder_for(self._entry)
                return [Record(now, Outcome.CONNECTED, [say("link_opened")])]
            case "lost", _:
                loss = Record(now, Outcome.TROUBLE, [say("link_lost")])
                return [*decoder.expire(math.inf), loss]
        return decoder.expire(math.inf)

    def _state_and_cause(self) -> tuple[str, dict[str, Any] | None]:
        """Return one word for the line, and the translated error behind it, if any."""
        entry = self._entry
        if entry.disabled_by:
            return "disabled", None
        if not self._is_loaded:
            has_failed = entry.state in _FAILED_STATES
            key = entry.error_reason_translation_key
            cause = _cause(key, entry.error_reason_translation_placeholders)
            return ("failed", cause) if has_failed else ("starting", None)
        coordinator = entry.runtime_data
        if outage := coordinator.line.link.outage:
            return "down", _cause(outage.key, outage.details)
        return "up" if coordinator.last_update_success else "silent", None

    def _silent_units(self) -> list[str]:
        """Return the units that do not answer."""
        return sorted(self._entry.runtime_data.lost_units) if self._is_loaded else []


def _cause(key: str | None, values: dict[str, Any] | None) -> dict[str, Any] | None:
    """Return an error as the browser translates it."""
    return {"key": key, "values": values or {}} if key else None
