"""Reports the points that somebody operates in the building.

| What | Counts when |
| --- | --- |
| An output with an entity | The activity log says "changed outside Home Assistant" |
| Any other point | Its value changes, and no command of ours explains that |
| A tag | Any of its keys is pressed |
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ...core.causes import ATTR_CAUSE, ATTR_ENTITY, EVENT_CHANGED, Reason
from ...core.coordinator import BusCoordinator
from ...core.partners import driven_outputs
from ...core.points import Point
from ...core.push_buttons import PUSH_BUTTON
from ...core.settings import Role
from ...protocols.tags import Press
from ...systems.cc500.points import ANALOG_INPUT, INPUT, LATCH, PATTERN
from ...systems.picking.ablepick.coordinator import AblePickCoordinator
from ...systems.picking.const import tag_name
from ...systems.picking.tag_coordinator import TagCoordinator
from .entries import EntryChanges, running_coordinator
from .listing import is_main

# What a device reports so soon after its return may have happened long before.
CATCH_UP_SECONDS = 3.0


class WalkTest:
    """Watches every running entry for one browser."""

    def __init__(self, hass: HomeAssistant, send: Callable[[object], None]) -> None:
        """Begin now."""
        self._hass = hass
        self._send = send
        self._watchers: dict[str, _EntryWatcher] = {}
        self._stop_listening = hass.bus.async_listen(EVENT_CHANGED, self._on_change)
        self._changes = EntryChanges(hass, self._watch_entries)

    @callback
    def async_stop(self) -> None:
        """Leave the polling as it was before."""
        self._changes.async_stop()
        self._stop_listening()
        for watcher in self._watchers.values():
            watcher.stop()

    def _watch_entries(self, entry_ids: Iterable[str]) -> None:
        """Follow these entries through a reload, or to their new units."""
        for entry_id in entry_ids:
            coordinator = running_coordinator(self._hass, entry_id)
            watcher = self._watchers.get(entry_id)
            if watcher is not None and watcher.coordinator is not coordinator:
                self._watchers.pop(entry_id).stop()
            if coordinator is not None:
                if entry_id not in self._watchers:
                    self._watchers[entry_id] = _EntryWatcher(coordinator, self._send)
                self._watchers[entry_id].follow_points()

    @callback
    def _on_change(self, event: Event[dict[str, Any]]) -> None:
        """Pass on an entity's change that no action explains."""
        entity = er.async_get(self._hass).async_get(event.data.get(ATTR_ENTITY, ""))
        if entity is None or event.data.get(ATTR_CAUSE) != Reason.OUTSIDE:
            return
        entry_id, _, point = entity.unique_id.partition("_")
        if watcher := self._watchers.get(entry_id):
            watcher.report(point)


class _EntryWatcher:
    """Has one entry's points polled, also those without an enabled entity."""

    def __init__(
        self, coordinator: BusCoordinator, send: Callable[[object], None]
    ) -> None:
        """Follow nothing yet."""
        self.coordinator = coordinator
        self._send = send
        self._now = coordinator.hass.loop.time
        self._following = ExitStack()
        self._points: dict[str, Point] = {}
        self._values: dict[str, object] = {}
        self._quiet_until: dict[str | None, float] = {}
        """By point or unit, or under None for the whole entry."""

    def follow_points(self) -> None:
        """Follow the points that the entry has now."""
        # The old ones end last, so that no point's polling is interrupted.
        with self._following:
            following = ExitStack()
            for stop in self._subscribe():
                following.callback(stop)
        self._following = following

    def stop(self) -> None:
        """Follow nothing any more."""
        self._following.close()

    def report(self, name: str) -> None:
        """Tell the browser of a point, unless its device is only catching up."""
        point = self._points.get(name)
        if point is None or not self.coordinator.is_reachable(point):
            return
        quiet = (self._quiet_until.get(key, 0) for key in (None, point.unit, name))
        if self._now() < max(quiet):
            return
        if point.type is LATCH:
            # It has caught a press that was too short for its input's polls.
            name = INPUT.point_name(point.unit, point.number)
        self._send_point(name)

    def _subscribe(self) -> Iterator[CALLBACK_TYPE]:
        """Start each subscription, and yield what ends it."""
        coordinator, settings = self.coordinator, self.coordinator.settings
        # A close output's change is told as its cover's.
        driven = driven_outputs(coordinator.system.unit_points, settings)
        self._points = {
            name: point
            for name, point in coordinator.all_points(settings).items()
            if _can_be_operated(point) and name not in driven
        }
        yield coordinator.async_add_listener(partial(self._keep_quiet, None))
        for name, point in self._points.items():
            self._values[name] = coordinator.data.get(name)
            if name in coordinator.data and not coordinator.is_watched(name):
                # Nobody has had it read since this value.
                self._keep_quiet(name)
            yield coordinator.async_follow(
                point,
                partial(self._on_value, point),
                partial(self._keep_quiet, point.unit),
            )
        if isinstance(coordinator, TagCoordinator):
            for address in coordinator.tags:
                yield coordinator.on_press[address].add(self._on_press)
        if isinstance(coordinator, AblePickCoordinator):
            yield coordinator.dark_keys.borrow()

    def _keep_quiet(self, name: str | None) -> None:
        """Pass over the next changes of a point, a unit or the whole entry."""
        self._quiet_until[name] = self._now() + CATCH_UP_SECONDS

    def _on_value(self, point: Point) -> None:
        """Report a value, unless it is the first, ours, or its entity's to tell."""
        coordinator, name = self.coordinator, point.name
        old, new = self._values[name], coordinator.data.get(name)
        self._values[name] = new
        if point.type is PATTERN:
            is_operated = coordinator.credits.writer(name, new) is None
        elif point.type.role is Role.INPUT and point.kind == PUSH_BUTTON:
            is_operated = True
        elif old is None or new is None:
            is_operated = False
        elif point.type is LATCH:
            is_operated = bool(new)
        elif point.type.role is Role.INPUT:
            is_operated = True
        else:
            has_entity = name in coordinator.entities
            is_operated = not has_entity and coordinator.present_cause is None
        if is_operated:
            self.report(name)

    def _on_press(self, press: Press) -> None:
        """Report a tag, whose name is that of its bin."""
        self._send_point(tag_name(press.address))

    def _send_point(self, name: str) -> None:
        """Send the name of a point or unit."""
        self._send({"entry_id": self.coordinator.config_entry.entry_id, "point": name})


def _can_be_operated(point: Point) -> bool:
    """Tell whether a person can change a point. An analog input drifts by itself."""
    return point.type is LATCH or (is_main(point) and point.type is not ANALOG_INPUT)
