"""The coordinator that every system builds on."""

from abc import ABC, abstractmethod
import asyncio
from asyncio import Task
from collections import Counter
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Mapping, Sequence
from contextlib import AsyncExitStack
from functools import partial
from typing import Any, override

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import CALLBACK_TYPE, Context, HomeAssistant, callback
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator, UpdateFailed

from ..const import LOGGER
from ..protocols.errors import BusError, LinkError
from .causes import Cause, Credits
from .errors import translate
from .inventory import Inventory
from .issues import Issues
from .lines import Line
from .output_file import OutputFile
from .partners import driven_outputs, find_faults
from .points import Fault, Point, Unit
from .presses import Sensing
from .push_buttons import PUSH_BUTTON, PushButtons
from .settings import AnySetting, Catalog, PointSettings, Role, point_settings
from .system_info import SystemInfo
from .timed_outputs import TimedOutputs
from .watchers import Watchers

type FacilityBusEntry = ConfigEntry[BusCoordinator]

_MISSING = object()


class BusCoordinator(DataUpdateCoordinator[dict[str, Any]], ABC):
    """Holds an immutable value for each point, and who can be reached.

    The base class's schedule counts in whole seconds, so a system polls from a
    task of its own and pushes here. A change wakes only its point's entities.

    Set-up calls `async_read`, then `async_start`. An unload calls `async_close`.
    """

    config_entry: FacilityBusEntry

    def __init__(
        self,
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        system: SystemInfo,
        line: Line,
    ) -> None:
        """Prepare on a line that may not be open yet."""
        super().__init__(
            hass, LOGGER, config_entry=entry, name=entry.title, always_update=False
        )
        self.data = {}
        self.system = system
        self.line = line
        self.inventory = Inventory(
            hass,
            entry,
            system,
            lambda point: point.as_kind.entity(self, point),
            self._closes_a_way_in,
        )
        self.issues = Issues(hass, entry)
        self.lost_units: set[str] = set()
        self.entities: dict[str, Entity] = {}
        """The enabled ones, by point."""
        self.credits = Credits()
        self.present_cause: Cause | None = None
        """What `explain_change` said of the change that is waking entities now."""
        self.resources = AsyncExitStack()
        """Closing this ends the entry's work and frees its line."""
        self.output_file = OutputFile(hass, entry.entry_id)
        self.timed_outputs = TimedOutputs(self, self.output_file)
        self.before_close: set[Callable[[], Awaitable[None]]] = set()
        """What entities must finish on the open line, since a shutdown removes none."""
        self._closed = False
        self._tasks: set[Task[None]] = set()
        self._watchers = Watchers()
        """By the name of a point or a unit."""
        self._followers: Counter[str] = Counter()
        """How many entities need each point."""
        self._stop_following = line.link.on_outage.add(self.issues.async_follow_link)
        self.push_buttons = PushButtons(self.is_available, self.async_publish)
        self._stop_noting_gaps = line.link.on_connected.add(self.push_buttons.note_gap)

    @abstractmethod
    async def async_read(self) -> None:
        """Read the present state and publish it, or raise a `BusError`.

        It runs once at set-up, and again for `homeassistant.update_entity`.
        """

    @abstractmethod
    async def async_start(self) -> None:
        """Set the gateway and its units, and start the background work."""

    @abstractmethod
    def units(self, settings: PointSettings) -> Iterable[Unit]:
        """Return the units as they would be with these settings."""

    def has_value(self, point: Point) -> bool:
        """Tell whether a point has been read. Its entity is unavailable until then."""
        return True

    @callback
    def async_start_polling(self, point: Point) -> None:
        """Have a point read, because an enabled entity needs it."""

    @callback
    def async_stop_polling(self, point: Point) -> None:
        """Note that no entity needs a point any more."""

    def button_sensing(self, point: Point) -> Sensing:
        """Return how a push button is read, in a system that has any."""
        raise NotImplementedError

    def explain_change(self, point: str, value: Any) -> Cause | None:
        """Take each change of a value, and return its cause if the system knows one.

        That is for what no command on the point itself explains, as a pulse's end.
        """
        return None

    def main_point(self, unit: str) -> str:
        """Return the point whose entity takes the aliases that a unit is given."""
        return unit

    @callback
    def async_forget_unit(self, unit: str) -> bool:
        """Drop a unit that the user deletes, unless it would only come back."""
        return unit in self.lost_units or unit not in self.inventory.units

    async def async_stop(self) -> None:
        """Save and finish what must not wait, while the line is still open.

        The background work has ended by now. This also follows a failed set-up.
        """

    @classmethod
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        """Raise a `BusError` unless the system answers on the open line.

        While set-up fails, this tells when to try it again. Only a system that never
        answers leaves it out.
        """

    @classmethod
    async def async_leave(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Finish what a removed entry still owes its devices. Its line is closed."""

    @classmethod
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        """Delete what the system stored for an entry that is removed."""

    @property
    def settings(self) -> PointSettings:
        """Return the user's settings for points and units."""
        return point_settings(self.config_entry.options)

    def points_of(self, unit: Unit | None, settings: PointSettings) -> list[Point]:
        """Return the points that a unit has with these settings, or the gateway."""
        point_types = self.system.unit_points if unit else self.system.gateway_points
        hardware = unit.hardware if unit else self
        return [
            point
            for point_type in point_types
            for point in point_type.points(unit, hardware, settings)
        ]

    def catalog(self, settings: PointSettings) -> Catalog:
        """Return what can be set for each unit and point that these settings bring."""
        catalog: dict[str, Sequence[AnySetting]] = {}
        for unit in (None, *self.units(settings)):
            if unit is not None:
                catalog[unit.name] = unit.settings
            for point in self.points_of(unit, settings):
                catalog[point.name] = point.all_settings
        return catalog

    def all_points(self, settings: PointSettings) -> dict[str, Point]:
        """Return every point that these settings bring, by name."""
        return {
            point.name: point
            for unit in (None, *self.units(settings))
            for point in self.points_of(unit, settings)
        }

    def find_point(self, name: str) -> Point | None:
        """Return the point of this name, if its unit has it now."""
        settings = self.settings
        for unit in self.units(settings):
            if name.startswith(f"{unit.name}_"):
                points = self.points_of(unit, settings)
                return next((point for point in points if point.name == name), None)
        return None

    def with_entities(
        self, points: Iterable[Point], settings: PointSettings | None = None
    ) -> list[Point]:
        """Leave out the points that are unused, or that another's entity drives."""
        if settings is None:
            settings = self.settings
        driven = driven_outputs(self.system.unit_points, settings)
        return [each for each in points if each.is_used and each.name not in driven]

    def new_faults(self, settings: PointSettings) -> list[Fault]:
        """Return what these settings would break.

        What is broken already, as when a partner's unit has gone, blocks nothing else.
        """
        present = list(find_faults(self, self.all_points(self.settings), self.settings))
        faults = find_faults(self, self.all_points(settings), settings)
        return [fault for fault in faults if fault not in present]

    def is_available(self, point: Point) -> bool:
        """Tell whether a point's value is current."""
        return self.is_reachable(point) and self.has_value(point)

    def is_reachable(self, point: Point) -> bool:
        """Tell whether a point's device answers."""
        return self.last_update_success and point.unit not in self.lost_units

    @callback
    def async_set_gateway(self) -> None:
        """Give the gateway its device, and the entities that it should have now."""
        points = self.points_of(None, self.settings)
        for point_type in self.system.link_points:
            points += point_type.points(None, self, self.settings)
        self.inventory.async_set(None, self.with_entities(points))

    @callback
    def async_set_unit(self, unit: Unit) -> None:
        """Give a unit its device, and the entities that it should have now."""
        points = self.points_of(unit, self.settings)
        self.inventory.async_set(unit, self.with_entities(points))

    @callback
    def async_update_options(self, changes: Mapping[str, Any]) -> None:
        """Store these options beside the others, without a reload."""
        self.hass.config_entries.async_update_entry(
            self.config_entry, options={**self.config_entry.options, **changes}
        )

    @callback
    def async_run(self, work: Coroutine[Any, Any, None], name: str) -> Task[None]:
        """Run work in the background until the entry unloads."""
        task = self.config_entry.async_create_background_task(
            self.hass, work, f"{self.name} {name}"
        )
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def async_close(self) -> None:
        """End the background work, before the line closes under it."""
        self._closed = True
        self._stop_following()
        self._stop_noting_gaps()
        await asyncio.gather(*(finish() for finish in self.before_close))
        for task in self._tasks:
            task.cancel()
        if self._tasks:
            await asyncio.wait(self._tasks)
        await self.timed_outputs.async_stop()
        await self.output_file.async_save()
        await self.async_stop()

    @callback
    def async_watch(self, name: str, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call back when a point's value or a unit's availability changes."""
        self._watchers.add(name, listener)
        return partial(self._watchers.remove, name, listener)

    @callback
    def async_follow(
        self, point: Point, on_value: CALLBACK_TYPE, on_presence: CALLBACK_TYPE
    ) -> CALLBACK_TYPE:
        """Have a point polled, and call back on its changes and on its unit's."""
        self._watchers.add(point.name, on_value)
        if point.unit is not None:
            self._watchers.add(point.unit, on_presence)
        self._followers[point.name] += 1
        self.async_start_polling(point)
        if point.kind == PUSH_BUTTON and point.type.role is Role.INPUT:
            self.push_buttons.follow(point, self.button_sensing(point))
        return partial(self._async_unfollow, point, on_value, on_presence)

    @callback
    def _async_unfollow(
        self, point: Point, on_value: CALLBACK_TYPE, on_presence: CALLBACK_TYPE
    ) -> None:
        """Undo `async_follow`, and stop polling a point that nobody else needs."""
        self._watchers.remove(point.name, on_value)
        if point.unit is not None:
            self._watchers.remove(point.unit, on_presence)
        self._followers[point.name] -= 1
        if not self._followers[point.name]:
            del self._followers[point.name]
            self.async_stop_polling(point)
            self.push_buttons.unfollow(point)

    @callback
    def async_credit(self, context: Context, points: Iterable[str]) -> None:
        """Have the activity log name who caused these points' next changes."""
        for point in points:
            if entity := self.entities.get(point):
                entity.async_set_context(context)

    def is_watched(self, name: str) -> bool:
        """Tell whether an enabled entity needs this point or unit."""
        return name in self._watchers

    @callback
    def async_publish(self, values: Mapping[str, object]) -> None:
        """Store points' values, and wake the entities of those that changed."""
        changed = [
            point
            for point, value in values.items()
            if self.data.get(point, _MISSING) != value
        ]
        self.data.update(values)
        for point in changed:
            self.present_cause = self.explain_change(point, values[point])
            self._wake(point)
        self.present_cause = None

    @callback
    def async_mark_reachable(self) -> None:
        """Note that the gateway, controller or line works. Publish its values first."""
        self.issues.async_follow_link(None)
        if not self.last_update_success:
            LOGGER.info("%s is back", self.name)
            self.last_update_success = True
            self.push_buttons.forget()
            self.async_update_listeners()

    @callback
    def async_mark_unreachable(self, error: BusError) -> None:
        """Make everything unavailable, with one line in the log.

        A poll that meets a `LinkError` calls this only if `line.link.outage` is set.
        Otherwise the link may be back in a moment.
        """
        if self._closed:
            return
        if isinstance(error, LinkError):
            error = self.line.link.cause_of(error)
        self.issues.async_follow_link(error)
        if self.last_update_success:
            LOGGER.warning("%s is unavailable: %s", self.name, error)
            self.last_update_success = False
            self.push_buttons.forget()
            self.async_update_listeners()

    @callback
    def async_mark_unit(self, unit: str, *, present: bool) -> None:
        """Make one unit available or not, with one line in the log each way."""
        was_present = unit not in self.lost_units
        if present == was_present:
            return
        if present:
            self.lost_units.discard(unit)
        else:
            self.lost_units.add(unit)
        self.push_buttons.forget(unit)
        # In an outage the gateway's own line says it all.
        if self.last_update_success:
            if present:
                LOGGER.info("%s: %s is back", self.name, unit)
            else:
                LOGGER.warning("%s: %s does not answer", self.name, unit)
        self._wake(unit)

    @override
    async def _async_setup(self) -> None:
        try:
            await self.line.link.open()
        except LinkError as error:
            raise self._update_failed(error) from error

    @override
    async def _async_update_data(self) -> dict[str, Any]:
        try:
            await self.async_read()
        except LinkError as error:
            running = self.config_entry.state is ConfigEntryState.LOADED
            if running and self.last_update_success and not self.line.link.outage:
                # The link may be back in a moment.
                return self.data
            raise self._update_failed(self.line.link.cause_of(error)) from error
        except BusError as error:
            raise self._update_failed(error) from error
        self.issues.async_follow_link(None)
        return self.data

    def _closes_a_way_in(self, name: str) -> bool:
        """Tell whether a point is the close output of a gate, a door or a garage."""
        driver = driven_outputs(self.system.unit_points, self.settings).get(name)
        point = self.find_point(driver) if driver else None
        return point is not None and point.as_kind.guards_access

    def _update_failed(self, error: BusError) -> UpdateFailed:
        """Raise the repair issue that an error calls for, and translate it."""
        self.issues.async_follow_link(error)
        return translate(UpdateFailed, error, self.name)

    def _wake(self, name: str) -> None:
        """Tell the entities of a point or a unit that it has changed."""
        self._watchers.wake(name)
