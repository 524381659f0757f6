"""The entities that only mipick has. Those of a single tag start disabled."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, override

from homeassistant.components.binary_sensor import (
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory, Platform

from ....entity import PointEntity, command
from ....protocols.mipick.client import MipickClient
from ..const import tag_name
from ..entities import TagEntity

if TYPE_CHECKING:
    from .coordinator import MipickCoordinator

SECOND_INPUT = "input2"
DISPLAY_ERROR = "display_error"

ADDRESS_SECONDS = 10.0
LAMP_TEST_SECONDS = 5.0


@dataclass(frozen=True, kw_only=True)
class CommandDescription(ButtonEntityDescription):
    """A command to one tag or, with no address, to all."""

    send: Callable[[MipickClient, int | None], Awaitable[None]]
    entity_category: EntityCategory | None = EntityCategory.DIAGNOSTIC


_IDENTIFY = CommandDescription(
    key="identify",
    translation_key="mipick_identify",
    send=lambda client, address: client.show_address(address, ADDRESS_SECONDS),
)
_LAMP_TEST = CommandDescription(
    key="lamp_test",
    translation_key="mipick_lamp_test",
    send=lambda client, address: client.lamp_test(address, LAMP_TEST_SECONDS),
)
_CLEAR_ALL = CommandDescription(
    key="clear_all",
    translation_key="mipick_clear_all",
    entity_category=EntityCategory.CONFIG,
    send=lambda client, _: client.clear_all(),
)
_SECOND_INPUT = BinarySensorEntityDescription(
    key=SECOND_INPUT, translation_key="mipick_input2"
)
_DISPLAY_ERROR = BinarySensorEntityDescription(
    key=DISPLAY_ERROR,
    translation_key="mipick_display_error",
    device_class=BinarySensorDeviceClass.PROBLEM,
    entity_category=EntityCategory.DIAGNOSTIC,
)


class CommandButton(PointEntity["MipickCoordinator"], ButtonEntity):
    """Sends a command to its tag or, on the unit's device, as a broadcast."""

    platform_type = Platform.BUTTON
    hidden_from_voice = True
    entity_description: CommandDescription

    def __init__(
        self,
        coordinator: MipickCoordinator,
        address: int | None,
        description: CommandDescription,
    ) -> None:
        """Bind to a tag, or to the unit."""
        unit = None if address is None else tag_name(address)
        point = "_".join(filter(None, (unit, description.key)))
        super().__init__(coordinator, unit, point)
        self.entity_description = description
        self._attr_entity_registry_enabled_default = address is None
        self._address = address

    @override
    @command
    async def async_press(self) -> None:
        await self.entity_description.send(self.coordinator.client, self._address)


class TagFlag(TagEntity["MipickCoordinator"], BinarySensorEntity):
    """One bit of a tag's events."""

    platform_type = Platform.BINARY_SENSOR
    _attr_entity_registry_enabled_default = False

    def __init__(
        self,
        coordinator: MipickCoordinator,
        address: int,
        description: BinarySensorEntityDescription,
    ) -> None:
        """Bind to a tag."""
        super().__init__(coordinator, address, description.key)
        self.entity_description = description

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported


class AnyDisplayError(
    PointEntity["MipickCoordinator", frozenset[int]], BinarySensorEntity
):
    """On while any tag reports a display error, and lists those that do."""

    platform_type = Platform.BINARY_SENSOR
    entity_description = _DISPLAY_ERROR

    @property
    @override
    def is_on(self) -> bool:
        return bool(self.reported)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, list[int]]:
        return {"tags": sorted(self.reported or ())}


def tag_entities(
    coordinator: MipickCoordinator, address: int
) -> list[PointEntity[Any]]:
    """Return a tag's entities beyond the shared ones."""
    return [
        CommandButton(coordinator, address, _IDENTIFY),
        CommandButton(coordinator, address, _LAMP_TEST),
        TagFlag(coordinator, address, _SECOND_INPUT),
        TagFlag(coordinator, address, _DISPLAY_ERROR),
    ]


def controller_entities(coordinator: MipickCoordinator) -> list[PointEntity[Any]]:
    """Return the unit's entities beyond the pick list."""
    return [
        CommandButton(coordinator, None, _IDENTIFY),
        CommandButton(coordinator, None, _LAMP_TEST),
        CommandButton(coordinator, None, _CLEAR_ALL),
        AnyDisplayError(coordinator, None, DISPLAY_ERROR),
    ]
