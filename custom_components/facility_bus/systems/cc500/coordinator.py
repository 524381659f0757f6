"""Joins one gateway's poller to its devices and entities."""

import asyncio
from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ...const import CONF_POINTS, LOGGER
from ...coordinator import BusCoordinator, FacilityBusEntry
from ...entity import PointEntity
from ...inventory import Unit
from ...lines import Line
from ...protocols.cc500.blocks import SIGN_OF_LIFE
from ...protocols.cc500.client import Client
from ...protocols.cc500.poller import Poller
from ...protocols.cc500.tables import ANALOG_OUTPUTS, GROUPS, OUTPUTS, Cell
from ...protocols.errors import BusError
from ...settings import Catalog, PointSettings, Setting
from .config import CONF_MODULES, answers_reads, intervals_of, settings_of, traits_of
from .entities import ENTITY_BY_ROLE
from .points import (
    MODULE,
    Module,
    Point,
    gateway_points,
    module_number,
    readable_topic,
    unit_name,
)

if TYPE_CHECKING:
    from ...system import System

_SWITCHED = (OUTPUTS, GROUPS, ANALOG_OUTPUTS)


class CC500Coordinator(BusCoordinator):
    """A point's value is a number, None while unreadable, or its count of events."""

    def __init__(
        self, hass: HomeAssistant, entry: FacilityBusEntry, system: System, line: Line
    ) -> None:
        """Prepare to read the modules that are known from earlier runs."""
        super().__init__(hass, entry, system, line)
        self.client = Client(
            line.bus, settings_of(entry.data, entry.options), traits_of(entry.data)
        )
        self.poller = Poller(self.client, intervals_of(entry.options))
        self.limits_lock = asyncio.Lock()
        self._readable = answers_reads(entry.data)
        self._value_names: dict[Cell, str] = {}
        self._event_names: dict[Cell, str] = {}
        self._modules: dict[int, list[Point]] = {}
        self._unheeded: set[Cell] = set()
        self._started = False

        self._own_points = list(gateway_points(entry.options, readable=self._readable))
        self._follow(self._own_points)
        known = [module_number(unit) for unit in self.inventory.registered_units()]
        if not self._readable:
            known = entry.options.get(CONF_MODULES, known)
        for number in known:
            self._add_module(number)

        self.poller.mirror.on_values.add(self._show_values)
        self.poller.mirror.on_event.add(self._count_event)
        self.poller.mirror.on_flags_readable.add(self._show_flags_readable)
        self.poller.mirror.on_unheeded.add(self._warn_unheeded)
        self.poller.on_modules.add(self._show_modules)
        self.poller.on_health.add(self._show_health)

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
        if self._readable and options.pop(CONF_MODULES, None) is not None:
            self.hass.config_entries.async_update_entry(
                self.config_entry, options=options
            )
        self._offer(None, self._own_points)
        self.inventory.async_keep_only([unit_name(each) for each in self._modules])
        for number in self._modules:
            self._offer_module(number)
        self.async_run(self.poller.run(), "poller")

    @override
    def catalog(self, points: PointSettings) -> Catalog:
        catalog: dict[str, list[Setting[Any]]] = {
            point.name: [] for point in self._own_points
        }
        for number in sorted(self._modules):
            module = Module(number, points, self._readable)
            catalog[module.unit] = module.settings()
            catalog |= {point.name: list(point.settings) for point in module.points()}
        return catalog

    @callback
    @override
    def async_forget_unit(self, unit: str) -> bool:
        if not super().async_forget_unit(unit):
            return False
        for point in self._modules.pop(module_number(unit), ()):
            self.poller.mirror.unwatch(point.name)
            self._value_names.pop(point.cell, None)
            self._event_names.pop(point.cell, None)
            self.data.pop(point.name, None)
        # The next module at this address may be another model, wired to other loads.
        kept = {
            name: values
            for name, values in self.points.items()
            if name.partition("_")[0] != unit
        }
        self.hass.config_entries.async_update_entry(
            self.config_entry, options={**self.config_entry.options, CONF_POINTS: kept}
        )
        return True

    @callback
    def async_poll(self, point: Point) -> None:
        """Have what a point needs read, if the gateway has room for its module."""
        if point.reads and point.cell.module <= self.client.traits.capacity:
            self.poller.mirror.watch(point.name, point.reads, events=point.is_event)

    def value_of(self, cell: Cell) -> int | None:
        """Return the value that a point shows for a cell."""
        return self.data.get(self._value_names[cell])

    def _follow(self, points: Iterable[Point]) -> None:
        """Read for the entities that will be enabled, so that they start true."""
        for point in points:
            if point.is_event:
                self._event_names[point.cell] = point.name
            elif point.has_value:
                self._value_names[point.cell] = point.name
            registered = self.inventory.entity(point.name)
            if registered is None or not registered.disabled:
                self.async_poll(point)

    def _add_module(self, number: int) -> None:
        points = list(Module(number, self.points, self._readable).points())
        self._modules[number] = points
        self._follow(points)
        if self._started:
            self._offer_module(number)

    def _offer_module(self, number: int) -> None:
        model = Module(number, self.points, self._readable).model
        self._offer(Unit(MODULE, number, model.name), self._modules[number])

    def _offer(self, unit: Unit | None, points: Iterable[Point]) -> None:
        entities: list[PointEntity] = [
            ENTITY_BY_ROLE[point.role](self, point) for point in points
        ]
        self.inventory.async_set(unit, entities)

    def _show_values(self, values: Mapping[Cell, int | None]) -> None:
        names = self._value_names
        self.async_publish(
            {names[cell]: value for cell, value in values.items() if cell in names}
        )

    def _count_event(self, cell: Cell) -> None:
        if name := self._event_names.get(cell):
            self.async_publish({name: self.data.get(name, 0) + 1})

    def _show_flags_readable(self, cells: Collection[Cell], readable: bool) -> None:
        names = filter(None, map(self._event_names.get, cells))
        self.async_publish({readable_topic(name): readable for name in names})

    def _warn_unheeded(self, cell: Cell) -> None:
        name = self._value_names.get(cell)
        if name and cell.table in _SWITCHED and cell not in self._unheeded:
            self._unheeded.add(cell)
            LOGGER.warning(
                "%s: a command for %s was confirmed, but its effect never showed. If "
                "there is no such group or channel, take it out in the options",
                self.name,
                name,
            )

    def _show_modules(self, alive: frozenset[int]) -> None:
        for number in sorted(alive - self._modules.keys()):
            self._add_module(number)
        for number in self._modules:
            self.async_mark_unit(unit_name(number), present=number in alive)

    def _show_health(self, error: BusError | None) -> None:
        if error is not None:
            self.async_mark_unreachable(error)
        elif not self.last_update_success:
            self.async_mark_reachable()
