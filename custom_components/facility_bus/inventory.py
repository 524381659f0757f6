"""An entry's devices and entities, kept in step with what is on the bus."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .registry import async_change_platform, async_hide_unless_decided

if TYPE_CHECKING:
    from .entity import PointEntity
    from .system import System

type _Identity = tuple[str, str | None]


@dataclass(frozen=True, slots=True)
class Unit:
    """A module, board, tag or sign: a device under its gateway."""

    prefix: str
    """The start of its name, and the translation key of its device's name."""
    number: int
    model: str | None = None
    sw_version: str | None = None

    @property
    def name(self) -> str:
        """Return its name in unique ids and point lists, such as `lt2`."""
        return f"{self.prefix}{self.number}"


class Inventory:
    """Systems state what a device has; this adds and removes the difference."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, system: System) -> None:
        """Start empty."""
        self.units: dict[str, Unit] = {}
        self._entry = entry
        self._system = system
        self._devices = dr.async_get(hass)
        self._entities = er.async_get(hass)
        self._offered: dict[str | None, set[_Identity]] = {}
        self._waiting: defaultdict[Platform, list[PointEntity]] = defaultdict(list)
        self._platforms: dict[Platform, AddConfigEntryEntitiesCallback] = {}
        self.gateway_extras: list[PointEntity] = []

    def identifier(self, unit: str | None) -> tuple[str, str]:
        """Return the device identifier of a unit, or of the gateway."""
        return DOMAIN, "_".join(filter(None, (self._entry.entry_id, unit)))

    def device(self, unit: str | None) -> dr.DeviceEntry | None:
        """Return the registered device of a unit, or of the gateway."""
        return self._devices.async_get_device_by_identifier(
            self.identifier(unit), self._entry.entry_id
        )

    def device_name(self, unit: str | None) -> str:
        """Return what the user calls a unit, or the gateway."""
        device = self.device(unit)
        return (device and (device.name_by_user or device.name)) or self._entry.title

    def entity(self, point: str) -> er.RegistryEntry | None:
        """Return the registered entity of a point, on whichever platform it is."""
        unique_id = f"{self._entry.entry_id}_{point}"
        for platform in self._system.platforms:
            if found := self._entities.async_get_entity_id(platform, DOMAIN, unique_id):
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
    def async_set(self, unit: Unit | None, entities: Iterable[PointEntity]) -> None:
        """State all the entities of a unit, or of the gateway.

        Those that are there already stay as they are, and the device loses any
        that are not among these.
        """
        name = unit.name if unit else None
        device = self._register_unit(unit) if unit else self._register_gateway()
        wanted: dict[_Identity, PointEntity] = {
            (entity.platform_type, entity.unique_id): entity
            for entity in (*entities, *(() if unit else self.gateway_extras))
        }
        for registered in er.async_entries_for_device(
            self._entities, device.id, include_disabled_entities=True
        ):
            # Helpers that the user made can sit on our devices too.
            if (
                registered.platform == DOMAIN
                and (registered.domain, registered.unique_id) not in wanted
            ):
                self._retire(registered, wanted)

        offered = self._offered.get(name, set())
        self._offered[name] = set(wanted)
        for identity, entity in wanted.items():
            if identity not in offered:
                # With a device info, each entity would register the device again.
                entity.device_entry = device
                if entity.hidden_from_voice:
                    self._hide_from_voice(entity)
                self._waiting[entity.platform_type].append(entity)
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
        self._offered.pop(unit, None)

    @callback
    def async_attach(
        self, platform: Platform, add_entities: AddConfigEntryEntitiesCallback
    ) -> None:
        """Give a platform its entities, now and as they appear."""
        self._platforms[platform] = add_entities
        self._add_waiting()

    def _retire(self, old: er.RegistryEntry, wanted: Collection[_Identity]) -> None:
        """Remove an entity. If its point changes platform, its settings follow."""
        self._entities.async_remove(old.entity_id)
        for platform in self._system.platforms:
            if (platform, old.unique_id) in wanted:
                async_change_platform(self._entities, self._entry, old, platform)

    def _hide_from_voice(self, entity: PointEntity) -> None:
        """Hide an entity that was registered without its initial options."""
        if registered := self.entity(entity.point):
            async_hide_unless_decided(self._entities, registered)

    def _add_waiting(self) -> None:
        for platform in self._waiting.keys() & self._platforms.keys():
            self._platforms[platform](self._waiting.pop(platform))

    def _register_gateway(self) -> dr.DeviceEntry:
        return self._devices.async_get_or_create(
            config_entry_id=self._entry.entry_id,
            identifiers={self.identifier(None)},
            name=self._entry.title,
            manufacturer=self._system.manufacturer,
            model=self._system.model,
        )

    def _register_unit(self, unit: Unit) -> dr.DeviceEntry:
        self.units[unit.name] = unit
        gateway = self.device(None) or self._register_gateway()
        return self._devices.async_get_or_create(
            config_entry_id=self._entry.entry_id,
            identifiers={self.identifier(unit.name)},
            translation_key=unit.prefix,
            translation_placeholders={
                "gateway": self._entry.title,
                "number": str(unit.number),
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
