"""The entities of tags that only this make has."""

from typing import TYPE_CHECKING, Any, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.button import ButtonEntity
from homeassistant.components.button.const import ButtonDeviceClass
from homeassistant.components.event import EventEntity
from homeassistant.components.siren import SirenEntity
from homeassistant.components.siren.const import (
    ATTR_DURATION,
    ATTR_TONE,
    ATTR_VOLUME_LEVEL,
    SirenEntityFeature,
)
from homeassistant.components.switch import SwitchEntity
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import callback

from ....entity import PointEntity, command
from ....protocols.ablepick import tuning
from ....protocols.ablepick.messages import Notice
from ....protocols.ablepick.models import MODELS, Model, Sound
from ....protocols.ablepick.sounds import TONES, VOLUMES
from ....settings import INPUT_KIND, INVERT, input_device_class
from ..const import ATTR_TEXT, tag_name
from ..entities import TagEntity

if TYPE_CHECKING:
    from .coordinator import AblePickCoordinator

SCAN = "scan"

_PLAIN_SIREN = (
    SirenEntityFeature.TURN_ON
    | SirenEntityFeature.TURN_OFF
    | SirenEntityFeature.DURATION
)
_SIREN_FEATURES: dict[Sound | None, SirenEntityFeature] = {
    Sound.BEEPER: _PLAIN_SIREN | SirenEntityFeature.TONES,
    Sound.SPEAKER: (
        _PLAIN_SIREN | SirenEntityFeature.TONES | SirenEntityFeature.VOLUME_SET
    ),
}


class _Part(TagEntity["AblePickCoordinator"]):
    """One part of an ABLEPick tag."""


class Identify(_Part, ButtonEntity):
    """Shows the tag's address on it."""

    platform_type = Platform.BUTTON
    _attr_device_class = ButtonDeviceClass.IDENTIFY
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @override
    @command
    async def async_press(self) -> None:
        await self.coordinator.addressing.identify(self.address)


class Restart(_Part, ButtonEntity):
    """Resets the tag."""

    platform_type = Platform.BUTTON
    _attr_device_class = ButtonDeviceClass.RESTART
    _attr_entity_category = EntityCategory.CONFIG
    _attr_entity_registry_enabled_default = False

    @override
    @command
    async def async_press(self) -> None:
        await tuning.restart(self.coordinator.client, self.address)


class Report(_Part, EventEntity):
    """What the tag says that is no press, which would hide a press's event."""

    platform_type = Platform.EVENT
    _attr_translation_key = "ablepick_report"
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    def __init__(
        self, coordinator: AblePickCoordinator, address: int, model: Model
    ) -> None:
        """Be enabled only on a tag whose buffers give it something to say."""
        super().__init__(coordinator, address, "report")
        self._attr_event_types = [notice.value for notice in Notice]
        self._attr_entity_registry_enabled_default = model.buffers > 1

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.client.on_notice.add(self._handle_notice))

    @callback
    def _handle_notice(self, address: int, notice: Notice) -> None:
        if address == self.address:
            self._trigger_event(notice.value)
            self.async_write_ha_state()


class Scanner(PointEntity["AblePickCoordinator"], EventEntity):
    """An RS-232 port, of a converter or, with no address, of an AT400."""

    platform_type = Platform.EVENT
    _attr_translation_key = "ablepick_scanner"

    def __init__(self, coordinator: AblePickCoordinator, address: int | None) -> None:
        """Bind to the port."""
        unit = None if address is None else tag_name(address)
        super().__init__(coordinator, unit, f"{unit}_scanner" if unit else "scanner")
        self.address = address
        self._attr_event_types = [SCAN]

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.client.on_scan.add(self._handle_scan))

    @callback
    def _handle_scan(self, address: int | None, text: str) -> None:
        if address == self.address:
            self._trigger_event(SCAN, {ATTR_TEXT: text})
            self.async_write_ha_state()


class Siren(_Part, SirenEntity):
    """A buzzer, a beeper or a speaker."""

    platform_type = Platform.SIREN
    hidden_from_voice = True
    _attr_translation_key = "ablepick_siren"
    _attr_assumed_state = True

    @property
    @override
    def supported_features(self) -> SirenEntityFeature:
        return _SIREN_FEATURES.get(MODELS[self.model.key].sound, _PLAIN_SIREN)

    @property
    @override
    def available_tones(self) -> list[int | str]:
        return list(TONES.get(MODELS[self.model.key].sound, ()))

    @property
    @override
    def is_on(self) -> bool:
        return bool(self.reported)

    @override
    @command
    async def async_turn_on(self, /, **kwargs: Any) -> None:
        level = kwargs.get(ATTR_VOLUME_LEVEL)
        with self.aiming_at(True):
            await self.coordinator.sounds.start(
                self.address,
                tone=kwargs.get(ATTR_TONE),
                volume=None if level is None else round(level * VOLUMES[-1]),
                seconds=kwargs.get(ATTR_DURATION),
            )

    @override
    @command
    async def async_turn_off(self, /, **kwargs: Any) -> None:
        with self.aiming_at(False):
            await self.coordinator.sounds.stop(self.address)


class Input(_Part, BinarySensorEntity):
    """An input of an AT520."""

    platform_type = Platform.BINARY_SENSOR
    _attr_translation_key = "ablepick_input"

    def __init__(
        self, coordinator: AblePickCoordinator, address: int, number: int
    ) -> None:
        """Bind to an input, with the user's settings for it."""
        super().__init__(coordinator, address, f"input{number}", number=number)
        kind = INPUT_KIND.of(coordinator.points, self.point)
        self._attr_device_class = input_device_class(kind)
        self._inverted = INVERT.of(coordinator.points, self.point)

    @property
    @override
    def is_on(self) -> bool | None:
        return None if self.reported is None else self.reported != self._inverted


class Relay(_Part, SwitchEntity):
    """A relay of an AT520."""

    platform_type = Platform.SWITCH
    hidden_from_voice = True
    _attr_translation_key = "ablepick_relay"

    def __init__(
        self, coordinator: AblePickCoordinator, address: int, number: int
    ) -> None:
        """Bind to a relay."""
        super().__init__(coordinator, address, f"relay{number}", number=number)
        self._number = number

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported

    @property
    @override
    def assumed_state(self) -> bool:
        return self.coordinator.client.io.relays_assumed(self.address)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_switch(on=True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_switch(on=False)

    @command
    async def _async_switch(self, *, on: bool) -> None:
        with self.aiming_at(on):
            await self.coordinator.client.io.set_relay(
                self.address, self._number, on=on
            )


def tag_entities(
    coordinator: AblePickCoordinator, address: int, model: Model
) -> list[PointEntity[Any]]:
    """Return those that a model has the hardware for."""
    entities: list[PointEntity[Any]] = [
        Restart(coordinator, address, "restart"),
        Report(coordinator, address, model),
    ]
    if model.digits:
        entities.append(Identify(coordinator, address, "identify"))
    if model.sound:
        entities.append(Siren(coordinator, address, "siren"))
    if model.serial_port:
        entities.append(Scanner(coordinator, address))
    entities += (
        kind(coordinator, address, number)
        for kind in (Input, Relay)
        for number in range(1, model.channels + 1)
    )
    return entities
