"""An entry's push buttons: takes their readings, and hands out their events."""

import asyncio
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from typing import Final

from ..protocols.listeners import Listeners
from .points import Point
from .presses import ButtonEvent, EventType, PressReader, Sensing
from .settings import KIND, PointSettings

PUSH_BUTTON: Final = "button"
"""The kind of an input whose value is its count of presses, from the first on."""


def is_push_button(settings: PointSettings, name: str) -> bool:
    """Tell whether the user has made a push button of an input."""
    return settings.get(name, {}).get(KIND) == PUSH_BUTTON


class PushButtons:
    """Follows the buttons that an entity needs, be it their own or another."""

    def __init__(
        self,
        is_available: Callable[[Point], bool],
        publish: Callable[[Mapping[str, object]], None],
    ) -> None:
        """Work for the coordinator that these two belong to."""
        self.on_event: defaultdict[str, Listeners[[ButtonEvent]]] = defaultdict(
            Listeners
        )
        """By the name of a point."""
        self._is_available = is_available
        self._publish = publish
        self._now = asyncio.get_running_loop().time
        self._followed: dict[str, tuple[Point, PressReader]] = {}
        self._presses: Counter[str] = Counter()

    def follow(self, point: Point, sensing: Sensing) -> None:
        """Make events of a button's readings from now on."""
        self._followed.setdefault(point.name, (point, PressReader(sensing)))

    def unfollow(self, point: Point) -> None:
        """Ignore a point's readings from now on."""
        self._followed.pop(point.name, None)

    def read_contact(self, name: str, *, closed: bool) -> None:
        """Take a reading of an input, changed or not."""
        if name in self._followed:
            point, reader = self._followed[name]
            self._report(point, reader, reader.read_contact(self._now(), closed=closed))

    def read_latch(self, name: str) -> None:
        """Take the news that an input's contact has closed once more."""
        if name in self._followed:
            point, reader = self._followed[name]
            self._report(point, reader, reader.read_latch(self._now()))

    def note_gap(self, unit: str | None = None) -> None:
        """Note that a unit, or every one, was out of reach for a moment."""
        for reader in self._readers_of(unit):
            reader.note_gap()

    def forget(self, unit: str | None = None) -> None:
        """Drop what is under way on a unit that has left or returned, or on all."""
        for reader in self._readers_of(unit):
            reader.forget()

    def _readers_of(self, unit: str | None) -> list[PressReader]:
        """Return the readers of a unit's buttons, or of all."""
        return [
            reader
            for point, reader in self._followed.values()
            if unit in (None, point.unit)
        ]

    def _report(
        self, point: Point, reader: PressReader, events: list[ButtonEvent]
    ) -> None:
        """Pass events on, and count the presses, since only a change wakes others."""
        # A unit that returns may bring a press from long ago.
        if not self._is_available(point):
            reader.forget()
            return
        for event in events:
            self.on_event[point.name].notify(event)
            if event.type is EventType.PRESS_START:
                self._presses[point.name] += 1
                self._publish({point.name: self._presses[point.name]})
