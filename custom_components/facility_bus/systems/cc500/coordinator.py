"""Joins one gateway's poller to its devices and entities."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ...const import CONF_POINTS, LOGGER
from ...core.causes import Cause
from ...core.coordinator import BusCoordinator, FacilityBusEntry
from ...core.lines import Line
from ...core.partners import driven_outputs
from ...core.points import Point, Unit
from ...core.presses import Sensing
from ...core.push_buttons import PUSH_BUTTON
from ...core.settings import INVERT, PointSettings
from ...core.system_info import SystemInfo
from ...protocols.cc500.blocks import SIGN_OF_LIFE
from ...protocols.cc500.client import Client
from ...protocols.cc500.mirror import Polled
from ...protocols.cc500.poller import Poller
from ...protocols.cc500.tables import (
    ANALOG_OUTPUTS,
    GROUPS,
    LATCHES,
    OUTPUTS,
    PATTERNS,
    Cell,
)
from ...protocols.errors import BusError
from .config import CONF_MODULES, answers_reads, intervals_of, settings_of, traits_of
from .effects import Effects
from .modules import Module, module_address, unit_name
from .wiring import DIMMER, Shows, Wiring

_SWITCHED = (OUTPUTS, GROUPS, ANALOG_OUTPUTS)
# The alive map, outputs, inputs and latches, each with the manual's latency.
_SHORTEST_BUTTON_ROUND = 0.5


class CC500Coordinator(BusCoordinator):
    """A point's value is a number, None while unreadable, or its count of events."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        system: SystemInfo,
        line: Line,
    ) -> None:
        """Prepare to read the modules that are known from earlier runs."""
        super().__init__(hass, entry, system, line)
        self.client = Client(
            line.bus, settings_of(entry.data, entry.options), traits_of(entry.data)
        )
        intervals = intervals_of(entry.options)
        self._effects = Effects(self.credits, intervals, self.value_of)
        # Ahead of the poller's listeners, which publish what was written.
        self.client.on_written.add(self._note_write)
        self.client.on_pulsed.add(self._note_pulse)
        self.poller = Poller(self.client, intervals)
        self.limits_lock = asyncio.Lock()
        self.readable = answers_reads(entry.data)
        self._value_points: dict[Cell, str] = {}
        self._event_points: dict[Cell, str] = {}
        self._button_contacts: dict[str, Cell] = {}
        """The live inputs that are polled for push buttons, by point."""
        self._unreadable_latches: set[Cell] = set()
        self._switched_cells: dict[str, Cell] = {}
        self._module_points: dict[int, list[Point[Wiring]]] = {}
        """By address, of every module that has a device or is about to get one."""
        self._warned_unheeded: set[Cell] = set()
        self._started = False

        self._follow(self.points_of(None, self.settings))
        known = [module_address(unit) for unit in self.inventory.registered_units()]
        if not self.readable:
            known = entry.options.get(CONF_MODULES, known)
        for address in known:
            self._add_module(address)

        self.poller.mirror.on_values.add(self._publish_values)
        self.poller.mirror.on_event.add(self._publish_event)
        self.poller.mirror.on_read.add(self._read_button_contacts)
        self.poller.mirror.on_flags_readable.add(self._note_flags_readable)
        self.poller.mirror.on_unheeded.add(self._warn_unheeded)
        self.poller.on_modules.add(self._handle_alive_modules)
        self.poller.on_health.add(self._handle_health)

    @override
    async def async_read(self) -> None:
        await self.poller.refresh()

    @classmethod
    @override
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        if answers_reads(entry.data):
            client = Client(line.bus, settings_of(entry.data, entry.options))
            await client.read_block(SIGN_OF_LIFE)

    @override
    async def async_start(self) -> None:
        self._started = True
        options = dict(self.config_entry.options)
        # Once the alive map can be read, a list from before would only go stale.
        if self.readable and options.pop(CONF_MODULES, None) is not None:
            self.hass.config_entries.async_update_entry(
                self.config_entry, options=options
            )
        self.async_set_gateway()
        self.inventory.async_keep_only(
            [unit_name(each) for each in self._module_points]
        )
        for address, points in self._module_points.items():
            unit = self._unit(address, self.settings)
            self.inventory.async_set(unit, self.with_entities(points))
        self.async_run(self.poller.run(), "poller")

    @override
    def units(self, settings: PointSettings) -> list[Unit]:
        return [
            self._unit(address, settings) for address in sorted(self._module_points)
        ]

    @override
    def has_value(self, point: Point[Wiring | None]) -> bool:
        wiring = point.wiring
        if wiring is not None and point.kind == PUSH_BUTTON:
            return wiring.cell not in self._unreadable_latches
        is_polled = wiring is not None and wiring.shows is Shows.VALUE and wiring.reads
        return not is_polled or self.data.get(point.name) is not None

    @override
    def button_sensing(self, point: Point[Wiring]) -> Sensing:
        if point.wiring.contact is None:
            return Sensing(round_time=None, latched=True)
        fast = intervals_of(self.config_entry.options).fast
        return Sensing(
            round_time=max(fast, _SHORTEST_BUTTON_ROUND),
            latched=True,
            normally_closed=INVERT.of(self.settings, point.name),
        )

    @callback
    @override
    def async_start_polling(self, point: Point[Wiring | None]) -> None:
        if (wiring := point.wiring) is None or not wiring.reads:
            return
        # The gateway has no registers for a module beyond its capacity.
        if wiring.cell.module <= self.client.traits.capacity:
            events = wiring.shows is Shows.EVENTS
            self.poller.mirror.watch(point.name, wiring.reads, events=events)
            if point.kind == DIMMER:
                self.poller.dimmers[point.name] = wiring.cell
            if wiring.contact is not None:
                self._button_contacts[point.name] = wiring.contact
                self.poller.mirror.watch((point.name, "contact"), (wiring.contact,))

    @callback
    @override
    def async_stop_polling(self, point: Point) -> None:
        self.poller.mirror.unwatch(point.name)
        self.poller.mirror.unwatch((point.name, "contact"))
        self._button_contacts.pop(point.name, None)
        self.poller.dimmers.pop(point.name, None)

    @callback
    @override
    def async_forget_unit(self, unit: str) -> bool:
        if not super().async_forget_unit(unit):
            return False
        for point in self._module_points.pop(module_address(unit), ()):
            self.async_stop_polling(point)
            self._value_points.pop(point.wiring.cell, None)
            self._event_points.pop(point.wiring.cell, None)
            self._switched_cells.pop(point.name, None)
            self.data.pop(point.name, None)
        # The next module at this address may be another model, wired to other loads.
        kept = {
            name: values
            for name, values in self.settings.items()
            if name.partition("_")[0] != unit
        }
        self.async_update_options({CONF_POINTS: kept})
        return True

    @override
    def explain_change(self, point: str, value: int | None) -> Cause | None:
        cell = self._switched_cells.get(point)
        return None if cell is None else self._effects.explain(cell, value)

    def value_of(self, cell: Cell) -> int | None:
        """Return the value that a point shows for a cell."""
        name = self._value_points.get(cell)
        return None if name is None else self.data.get(name)

    def _unit(self, address: int, settings: PointSettings) -> Unit:
        return Module(address, settings, self.readable).as_unit()

    def _follow(self, points: Collection[Point[Wiring]]) -> None:
        """Read for the entities that will be enabled, so that they start true."""
        for point in points:
            if point.wiring.shows is Shows.EVENTS:
                self._event_points[point.wiring.cell] = point.name
            elif point.wiring.shows is Shows.VALUE:
                self._value_points[point.wiring.cell] = point.name
                if point.wiring.cell.table in _SWITCHED:
                    self._switched_cells[point.name] = point.wiring.cell
        drivers = driven_outputs(self.system.unit_points, self.settings)
        for point in points:
            registered = self.inventory.entity(drivers.get(point.name, point.name))
            is_enabled = registered is None or not registered.disabled
            if is_enabled and (point.is_used or point.name in drivers):
                self.async_start_polling(point)

    def _add_module(self, address: int) -> None:
        """Read a module from now on. It gets its device once the entry has started."""
        unit = self._unit(address, self.settings)
        points = self._module_points[address] = self.points_of(unit, self.settings)
        self._follow(points)
        if self._started:
            self.inventory.async_set(unit, self.with_entities(points))

    def _note_write(self, cell: Cell, value: int) -> None:
        """Remember a write that switches something. Clearing a flag does not."""
        if cell.table is PATTERNS and value and cell in self._event_points:
            self._effects.note_write(self._event_points[cell], cell, value)
        elif cell.table in _SWITCHED and cell in self._value_points:
            self._effects.note_write(self._value_points[cell], cell, value)

    def _note_pulse(self, cell: Cell) -> None:
        """Remember a pulse, if its output has a point."""
        if name := self._value_points.get(cell):
            self._effects.note_pulse(name, cell)

    def _publish_values(self, values: Mapping[Cell, int | None]) -> None:
        names = self._value_points
        self.async_publish(
            {names[cell]: value for cell, value in values.items() if cell in names}
        )

    def _publish_event(self, cell: Cell) -> None:
        """Count an event, since only a change of value wakes an entity."""
        if (name := self._event_points.get(cell)) is None:
            return
        if cell.table is LATCHES:
            self.push_buttons.read_latch(name)
        else:
            self.async_publish({name: self.data.get(name, 0) + 1})

    def _read_button_contacts(self, polled: Polled, words: Sequence[int]) -> None:
        """Hand the push buttons what a block says of their contacts."""
        for name, cell in self._button_contacts.items():
            if polled.has(cell):
                closed = bool(polled.value_of(cell, words))
                self.push_buttons.read_contact(name, closed=closed)

    def _note_flags_readable(self, cells: Collection[Cell], readable: bool) -> None:
        """Make push buttons unavailable while their latches cannot be read."""
        latches = {cell for cell in cells if cell.table is LATCHES}
        before = self._unreadable_latches
        self._unreadable_latches = before - latches if readable else before | latches
        for address in {cell.module for cell in before ^ self._unreadable_latches}:
            self._wake(unit_name(address))

    def _warn_unheeded(self, cell: Cell) -> None:
        """Log once for each point that a confirmed command did not move."""
        name = self._value_points.get(cell)
        if name and cell.table in _SWITCHED and cell not in self._warned_unheeded:
            self._warned_unheeded.add(cell)
            LOGGER.warning(
                "%s: a command for %s was confirmed, but its effect never showed. If "
                "there is no such group or channel, take it out in the options",
                self.name,
                name,
            )

    def _handle_alive_modules(self, alive: frozenset[int]) -> None:
        """Add the modules that are new, and mark the others as present or lost."""
        for address in sorted(alive - self._module_points.keys()):
            self._add_module(address)
        for address in self._module_points:
            self.async_mark_unit(unit_name(address), present=address in alive)

    def _handle_health(self, error: BusError | None) -> None:
        if error is not None:
            self.async_mark_unreachable(error)
        elif not self.last_update_success:
            self.async_mark_reachable()
