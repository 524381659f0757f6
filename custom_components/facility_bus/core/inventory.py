"""An entry's devices and entities, kept in step with what is on the bus."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ..const import DOMAIN
from .points import Point, Unit, join_name
from .registry import async_hide_from_voice, async_prepare_entry, last_removed
from .system_info import SystemInfo

type _RegistryKey = tuple[str, str]
"""An entity's platform and unique id, by which the registry tells entities apart."""


def unique_id(entry: ConfigEntry, point: str) -> str:
    """Return the unique id of a point's entity."""
    return f"{entry.entry_id}_{point}"


class Inventory:
    """Is told which points a device has, and adds and removes the difference."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        system: SystemInfo,
        create_entity: Callable[[Point], Entity],
        closes_a_way_in: Callable[[str], bool],
    ) -> None:
        """Start empty."""
        self.units: dict[str, Unit] = {}
        self._entry = entry
        self._system = system
        self._create_entity = create_entity
        self._closes_a_way_in = closes_a_way_in
        self._devices = dr.async_get(hass)
        self._entities = er.async_get(hass)
        self._created: dict[str | None, dict[str, Platform]] = {}
        """By unit and point, the platforms of the entities that this run has made."""
        self._waiting: defaultdict[Platform, list[Entity]] = defaultdict(list)
        """Entities whose platform is not set up yet."""
        self._platforms: dict[Platform, AddConfigEntryEntitiesCallback] = {}

    def device(self, unit: str | None) -> dr.DeviceEntry | None:
        """Return the registered device of a unit, or of the gateway."""
        return self._devices.async_get_device_by_identifier(
            self._identifier(unit), self._entry.entry_id
        )

    def device_name(self, unit: str | None) -> str:
        """Return what the user calls a unit, or the gateway."""
        device = self.device(unit)
        return (device and (device.name_by_user or device.name)) or self._entry.title

    def entity(self, point: str) -> er.RegistryEntry | None:
        """Return the registered entity of a point, on whichever platform it is."""
        wanted = unique_id(self._entry, point)
        for platform in self._system.platforms:
            if found := self._entities.async_get_entity_id(platform, DOMAIN, wanted):
                return self._entities.async_get(found)
        return None

    def registered_units(self) -> list[str]:
        """Return the names of all units with a device, also from earlier runs."""
        return [
            unit
            for device in dr.async_entries_for_config_entry(
                self._devices, self._entry.entry_id
            )
            if (unit := unit_of(device, self._entry))
        ]

    @callback
    def async_set(self, unit: Unit | None, points: Iterable[Point]) -> None:
        """State all the points of a unit, or of the gateway.

        Entities that are there already stay as they are, and the device loses any
        that are not among these.
        """
        name = unit.name if unit else None
        device = self._register_unit(unit) if unit else self._register_gateway()
        wanted: dict[_RegistryKey, Point] = {
            (point.platform, unique_id(self._entry, point.name)): point
            for point in points
        }
        removed = self._remove_entities_but(device, wanted)
        created = self._created.get(name, {})
        self._created[name] = {point.name: point.platform for point in wanted.values()}
        for point in wanted.values():
            if created.get(point.name) != point.platform:
                self._queue_entity(device, point, removed.get(point.name))
        self._add_waiting()

    @callback
    def async_keep_only(self, units: Collection[str]) -> None:
        """Remove the devices of all other units."""
        for unit in self.registered_units():
            if unit not in units and (device := self.device(unit)):
                self.async_forget(unit)
                self._devices.async_remove_device(device.id)

    @callback
    def async_forget(self, unit: str) -> None:
        """Treat a unit as new the next time that it is set."""
        self.units.pop(unit, None)
        self._created.pop(unit, None)

    @callback
    def async_attach(
        self, platform: Platform, add_entities: AddConfigEntryEntitiesCallback
    ) -> None:
        """Give a platform its entities, now and as they appear."""
        self._platforms[platform] = add_entities
        self._add_waiting()

    def _remove_entities_but(
        self, device: dr.DeviceEntry, wanted: Collection[_RegistryKey]
    ) -> dict[str, er.RegistryEntry]:
        """Remove a device's other entities, and return them by their points."""
        removed = {}
        for old in er.async_entries_for_device(
            self._entities, device.id, include_disabled_entities=True
        ):
            # Helpers that the user made can sit on our devices too.
            if old.platform == DOMAIN and (old.domain, old.unique_id) not in wanted:
                point = old.unique_id.removeprefix(unique_id(self._entry, ""))
                if self._closes_a_way_in(point):
                    # The registry keeps this for the day that the output is freed.
                    async_hide_from_voice(self._entities, old)
                self._entities.async_remove(old.entity_id)
                removed[point] = old
        return removed

    def _queue_entity(
        self, device: dr.DeviceEntry, point: Point, removed: er.RegistryEntry | None
    ) -> None:
        """Make a point's entity, and have it wait for its platform.

        What the user set for it follows a change of kind, also by way of `unused`.
        """
        entity = self._create_entity(point)
        # With a device info, each entity would register the device again.
        entity.device_entry = device
        own_id = unique_id(self._entry, point.name)
        old = (
            removed
            or self.entity(point.name)
            or last_removed(self._entities, point.type.platforms, own_id)
        )
        if old is not None:
            async_prepare_entry(
                self._entities, self._entry, device.id, own_id, point, old
            )
        self._waiting[point.platform].append(entity)

    def _add_waiting(self) -> None:
        """Hand the waiting entities to those platforms that are set up."""
        for platform in self._waiting.keys() & self._platforms.keys():
            add_entities = self._platforms[platform]
            add_entities(self._waiting.pop(platform))

    def _identifier(self, unit: str | None) -> tuple[str, str]:
        """Return the device identifier of a unit, or of the gateway."""
        return DOMAIN, join_name(self._entry.entry_id, unit)

    def _register_gateway(self) -> dr.DeviceEntry:
        return self._devices.async_get_or_create(
            config_entry_id=self._entry.entry_id,
            identifiers={self._identifier(None)},
            name=self._entry.title,
            manufacturer=self._system.manufacturer,
            model=self._system.model,
        )

    def _register_unit(self, unit: Unit) -> dr.DeviceEntry:
        self.units[unit.name] = unit
        gateway = self.device(None) or self._register_gateway()
        return self._devices.async_get_or_create(
            config_entry_id=self._entry.entry_id,
            identifiers={self._identifier(unit.name)},
            translation_key=unit.prefix,
            translation_placeholders={
                "gateway": self._entry.title,
                "number": str(unit.address),
            },
            manufacturer=self._system.manufacturer,
            model=unit.model,
            sw_version=unit.sw_version,
            via_device_id=gateway.id,
        )


def unit_of(device: dr.BaseDeviceEntry, entry: ConfigEntry) -> str | None:
    """Return the name of the unit that a device stands for; None for the gateway."""
    start = f"{entry.entry_id}_"
    return next(
        (
            identifier.removeprefix(start)
            for domain, identifier in device.identifiers
            if domain == DOMAIN and identifier.startswith(start)
        ),
        None,
    )
