"""Lists each entry's units and points. Their states come from Home Assistant."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ...core.coordinator import BusCoordinator
from ...core.inventory import unique_id
from ...core.names import given_name
from ...core.partners import driven_outputs
from ...core.points import Point, Unit
from ...point_list.labels import CONF_WAITING_LABELS
from ...systems.cc500.points import ANALOG_INPUT, ANALOG_OUTPUT, GROUP, PATTERN
from .entries import EntryChanges, running_coordinator
from .identify import can_blink, shows_address

_OTHER_MAIN_TYPES = (GROUP, PATTERN, ANALOG_INPUT, ANALOG_OUTPUT)


class Row(NamedTuple):
    """A unit or a point. It is sent as a list, since there can be thousands."""

    point: str
    unit: str | None
    """For a unit, its own name again."""
    name: str
    """Empty until somebody gives it one."""
    default_name: str
    area_id: str | None
    kind: str
    """For a unit, its model."""
    needs_name: bool
    can_identify: bool
    entity_id: str | None = None
    is_disabled: bool = False
    driver: str | None = None
    """The cover that it is the close output of."""


def is_main(point: Point) -> bool:
    """Tell whether a point stands for something in the building, unlike a setting."""
    return point.type.role is not None or point.type in _OTHER_MAIN_TYPES


class PointFeed:
    """Sends one browser all entries, and then each one that changes."""

    def __init__(self, hass: HomeAssistant, send: Callable[[object], None]) -> None:
        """Begin now."""
        self._hass = hass
        self._send = send
        self._is_first = True
        self._changes = EntryChanges(hass, self._send_entries)

    @callback
    def async_stop(self) -> None:
        """Send no more."""
        self._changes.async_stop()

    def _send_entries(self, entry_ids: Iterable[str]) -> None:
        """Send these entries, with None for one that has been removed."""
        entries = {each: _describe(self._hass, each) for each in entry_ids}
        self._send(
            {"is_all": self._is_first, "columns": Row._fields, "entries": entries}
        )
        self._is_first = False


def _describe(hass: HomeAssistant, entry_id: str) -> dict[str, Any] | None:
    """Return an entry with its rows. Only a running one knows its points."""
    if (entry := hass.config_entries.async_get_entry(entry_id)) is None:
        return None
    coordinator = running_coordinator(hass, entry_id)
    return {
        "title": entry.title,
        "state": "disabled" if entry.disabled_by else entry.state.value,
        "reason": entry.reason,
        "rows": list(map(tuple, _Lister(coordinator).rows())) if coordinator else [],
    }


class _Lister:
    """Goes through one running entry once."""

    def __init__(self, coordinator: BusCoordinator) -> None:
        """Look up what many rows need."""
        entry = coordinator.config_entry
        self._coordinator = coordinator
        self._settings = coordinator.settings
        self._drivers = driven_outputs(coordinator.system.unit_points, self._settings)
        self._waiting_labels = entry.options.get(CONF_WAITING_LABELS, {})
        registry = er.async_get(coordinator.hass)
        self._entities = {
            entity.unique_id.removeprefix(unique_id(entry, "")): entity
            for entity in er.async_entries_for_config_entry(registry, entry.entry_id)
        }

    def rows(self) -> Iterator[Row]:
        """Yield the rows in the order of a point list."""
        for unit in (None, *self._coordinator.units(self._settings)):
            points = self._coordinator.points_of(unit, self._settings)
            if unit is not None:
                yield self._unit_row(unit, points)
            # A sign's notify entity goes by the name of its unit, and shares that row.
            yield from (
                self._point_row(each) for each in points if each.name != each.unit
            )

    def _unit_row(self, unit: Unit, points: list[Point]) -> Row:
        """Return a unit's row. A tag or a sign is named itself, not by its points."""
        device = self._coordinator.inventory.device(unit.name)
        name = (device and device.name_by_user) or ""
        return Row(
            point=unit.name,
            unit=unit.name,
            name=name,
            default_name=(device and device.name) or "",
            area_id=device.area_id if device else None,
            kind=unit.model or "",
            needs_name=not name and bool(points) and not any(map(is_main, points)),
            can_identify=shows_address(self._coordinator, unit),
        )

    def _point_row(self, point: Point) -> Row:
        """Return a point's row, also if it has no entity."""
        entity = self._entities.get(point.name)
        waiting_name = self._waiting_labels.get(point.name, {}).get("name", "")
        name = (given_name(entity) or "") if entity else waiting_name
        is_enabled = entity is not None and not entity.disabled
        return Row(
            point=point.name,
            unit=point.unit,
            name=name,
            default_name=(entity and entity.original_name) or "",
            area_id=entity.area_id if entity else None,
            kind=point.kind,
            needs_name=not name and entity is not None and is_main(point),
            can_identify=is_enabled and can_blink(point),
            entity_id=entity.entity_id if entity else None,
            is_disabled=entity is not None and entity.disabled,
            driver=self._drivers.get(point.name),
        )
