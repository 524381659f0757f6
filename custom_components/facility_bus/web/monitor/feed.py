"""What one browser gets of the traffic, at the pace at which it takes it."""

from collections import deque
from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime, timedelta
from itertools import count
from operator import itemgetter
import time
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval

from ...const import DOMAIN
from ...protocols.link import Activity, Link, on_any_activity
from ...protocols.traffic.records import Record, say
from .watch import Watch

INTERVAL = timedelta(seconds=0.25)
# So many rows wait for a browser, and as many unchanged polls besides.
MAX_WAITING_ROWS = 1000
_MAX_PHRASES = 16
_MAX_SHOWN_BYTES = 512


class Feed:
    """Sends one batch, and the next only once that is acknowledged.

    So Home Assistant's queue for a browser never holds more than one, and it has no
    reason to close a slow browser's connection. Rows that wait push out the oldest.
    """

    def __init__(
        self, hass: HomeAssistant, send: Callable[[dict[str, Any]], None]
    ) -> None:
        """Prepare, without listening yet."""
        self._hass = hass
        self._send = send
        self._stops = ExitStack()
        self._watches: dict[str, Watch] = {}
        self._numbers = count()
        # Apart, so that polls never push out what matters.
        self._polls: deque[dict[str, Any]] = deque(maxlen=MAX_WAITING_ROWS)
        self._others: deque[dict[str, Any]] = deque(maxlen=MAX_WAITING_ROWS)
        self._lost = 0
        self._sent_health: list[dict[str, Any]] | None = None
        self._awaits_acknowledgement = False

    def __call__(self) -> None:
        """Stop. Home Assistant ends a subscription by calling it."""
        self._stops.close()

    @callback
    def async_start(self) -> None:
        """Listen to the links, and send the first batch."""
        self._stops.callback(on_any_activity.add(self._note))
        self._stops.callback(
            async_track_time_interval(
                self._hass, self._async_work, INTERVAL, cancel_on_shutdown=True
            )
        )
        self._async_work()

    @callback
    def async_acknowledge(self) -> None:
        """Note that the browser is ready for more."""
        self._awaits_acknowledgement = False

    def _note(self, link: Link, activity: Activity) -> None:
        """Keep an activity for later. This is all that the bus waits for."""
        now = self._hass.loop.time()
        for watch in self._watches.values():
            watch.note(link, activity, now)

    @callback
    def _async_work(self, _: datetime | None = None) -> None:
        """Decode what has passed, and send it if the browser is ready."""
        self._follow_entries()
        now = self._hass.loop.time()
        to_wall_clock = time.time() - now
        for entry_id, watch in self._watches.items():
            records, lost = watch.decode(now)
            self._lost += lost
            for record in records:
                self._keep(record, entry_id, to_wall_clock)
        if not self._awaits_acknowledgement:
            self._send_news()

    def _follow_entries(self) -> None:
        """Have one watch for each entry, as entries come and go."""
        entries = self._hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        self._watches = {
            entry.entry_id: self._watches.get(entry.entry_id) or Watch(entry)
            for entry in entries
        }

    def _keep(self, record: Record, entry_id: str, to_wall_clock: float) -> None:
        """Add a record to the rows that wait, and count one that it pushes out."""
        rows = self._polls if record.is_routine else self._others
        if len(rows) == rows.maxlen:
            self._lost += 1
        phrases = list(record.phrases[:_MAX_PHRASES])
        if left_out := len(record.phrases) - len(phrases):
            phrases.append(say("more", count=left_out))
        seconds = record.seconds
        rows.append(
            {
                "number": next(self._numbers),
                "entry_id": entry_id,
                "time": record.time + to_wall_clock,
                "outcome": record.outcome,
                "phrases": phrases,
                "sent": _as_hex(record.sent),
                "received": _as_hex(record.received),
                "ms": None if seconds is None else round(seconds * 1000),
                "is_routine": record.is_routine,
            }
        )

    def _send_news(self) -> None:
        """Send the waiting rows and each line's health, unless nothing is new."""
        health = [watch.health() for watch in self._watches.values()]
        rows = sorted((*self._polls, *self._others), key=itemgetter("time", "number"))
        if not rows and not self._lost and health == self._sent_health:
            return
        self._send({"lines": health, "rows": rows, "lost": self._lost})
        self._polls.clear()
        self._others.clear()
        self._lost = 0
        self._sent_health = health
        self._awaits_acknowledgement = True


def _as_hex(data: bytes) -> str:
    """Return bytes for people to read, cut off where they are very many."""
    shown = data[:_MAX_SHOWN_BYTES].hex(" ").upper()
    return f"{shown} …" if len(data) > _MAX_SHOWN_BYTES else shown
