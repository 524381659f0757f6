"""The coordinator that every system builds on."""

from abc import ABC, abstractmethod
import asyncio
from asyncio import Task
from collections import defaultdict
from collections.abc import Coroutine, Iterable, Mapping
from contextlib import AsyncExitStack
from typing import TYPE_CHECKING, Any, override

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import CALLBACK_TYPE, Context, HomeAssistant, callback
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator, UpdateFailed

from .const import LOGGER
from .errors import translate
from .inventory import Inventory
from .issues import Issues
from .lines import Line
from .protocols.errors import BusError, LinkError
from .protocols.listeners import Listeners
from .settings import Catalog, PointSettings, point_settings

if TYPE_CHECKING:
    from .system import System

type FacilityBusEntry = ConfigEntry[BusCoordinator]

_MISSING = object()


class BusCoordinator(DataUpdateCoordinator[dict[str, Any]], ABC):
    """Holds an immutable value for each point, and who can be reached.

    The base class's schedule counts in whole seconds, so a system polls from a
    task of its own and pushes here. A change wakes only its point's entities.
    """

    config_entry: FacilityBusEntry

    def __init__(
        self, hass: HomeAssistant, entry: FacilityBusEntry, system: System, line: Line
    ) -> None:
        """Prepare on a line that may not be open yet."""
        super().__init__(
            hass, LOGGER, config_entry=entry, name=entry.title, always_update=False
        )
        self.data = {}
        self.system = system
        self.line = line
        self.inventory = Inventory(hass, entry, system)
        self.issues = Issues(hass, entry)
        self.lost_units: set[str] = set()
        self.entities: dict[str, Entity] = {}
        """The enabled ones, by point."""
        self.resources = AsyncExitStack()
        self._closed = False
        self._tasks: set[Task[None]] = set()
        self._by_name: defaultdict[str, Listeners[[]]] = defaultdict(Listeners)
        self._stop_following = line.link.on_outage.add(self.issues.async_follow_link)

    @abstractmethod
    async def async_read(self) -> None:
        """Read the present state and publish it, or raise a `BusError`.

        It runs once at set-up, and again for `homeassistant.update_entity`.
        """

    @abstractmethod
    async def async_start(self) -> None:
        """Fill the inventory and start the background work, after the first read."""

    @abstractmethod
    def catalog(self, points: PointSettings) -> Catalog:
        """Return each unit and point that exists with these settings, and its own."""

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
        """Raise a `BusError` unless the system answers on the open line."""

    @classmethod
    async def async_leave(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Finish what a removed entry still owes its devices. Its line is closed."""

    @classmethod
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        """Delete what the system stored for an entry that is removed."""

    @property
    def points(self) -> PointSettings:
        """Return the user's settings for points and units."""
        return point_settings(self.config_entry.options)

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
        for task in self._tasks:
            task.cancel()
        if self._tasks:
            await asyncio.wait(self._tasks)
        await self.async_stop()

    @callback
    def async_watch(self, name: str, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call back when a point's value or a unit's availability changes."""
        return self._by_name[name].add(listener)

    @callback
    def async_credit(self, context: Context, points: Iterable[str]) -> None:
        """Have the activity log name who caused these points' next changes."""
        for point in points:
            if entity := self.entities.get(point):
                entity.async_set_context(context)

    def is_watched(self, name: str) -> bool:
        """Tell whether an enabled entity needs this point or unit."""
        return bool(self._by_name.get(name))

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
            self._wake(point)

    @callback
    def async_mark_reachable(self) -> None:
        """Note that the gateway, controller or line works. Publish its values first."""
        self.issues.async_follow_link(None)
        if not self.last_update_success:
            LOGGER.info("%s is back", self.name)
            self.last_update_success = True
            self.async_update_listeners()

    @callback
    def async_mark_unreachable(self, error: BusError) -> None:
        """Make everything unavailable, with one line in the log."""
        if self._closed:
            return
        if isinstance(error, LinkError):
            error = self.line.link.cause_of(error)
        self.issues.async_follow_link(error)
        if self.last_update_success:
            LOGGER.warning("%s is unavailable: %s", self.name, error)
            self.last_update_success = False
            self.async_update_listeners()

    @callback
    def async_mark_unit(self, unit: str, *, present: bool) -> None:
        """Make one unit available or not, with one line in the log each way."""
        if present == (unit not in self.lost_units):
            return
        self.lost_units ^= {unit}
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

    def _update_failed(self, error: BusError) -> UpdateFailed:
        """Raise the repair issue that an error calls for, and translate it."""
        self.issues.async_follow_link(error)
        return translate(UpdateFailed, error, self.name)

    def _wake(self, name: str) -> None:
        if listeners := self._by_name.get(name):
            listeners.notify()
