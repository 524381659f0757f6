"""The entities that only ABLEPick has."""

from typing import Any, override

from homeassistant.components.event import EventEntity
from homeassistant.components.number import NumberEntity
from homeassistant.components.number.const import NumberMode
from homeassistant.components.siren import SirenEntity
from homeassistant.components.siren.const import (
    ATTR_DURATION,
    ATTR_TONE,
    ATTR_VOLUME_LEVEL,
    SirenEntityFeature,
)
from homeassistant.const import Platform
from homeassistant.core import callback

from ....entities.base import PointEntity, command
from ....protocols.ablepick.frames import ADDRESSES
from ....protocols.ablepick.messages import Notice
from ....protocols.ablepick.models import MODELS, Sound
from ....protocols.ablepick.sounds import TONES, VOLUMES
from ..const import ATTR_TEXT
from ..entities import TagEntity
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


class PollingRange(PointEntity[AblePickCoordinator, int], NumberEntity):
    """The highest address that the controller polls."""

    platform_type = Platform.NUMBER
    _attr_mode = NumberMode.BOX
    _attr_native_min_value = ADDRESSES[0]
    _attr_native_max_value = ADDRESSES[-1]
    _attr_native_step = 1

    @property
    @override
    def native_value(self) -> int | None:
        return self.reported

    @override
    @command
    async def async_set_native_value(self, value: float) -> None:
        # The value may show only after the command has returned.
        with self.expecting(round(value)):
            await self.coordinator.addressing.set_polling_range(value)


class Report(TagEntity[AblePickCoordinator], EventEntity):
    """What the tag says that is no press, which would hide a press's event."""

    platform_type = Platform.EVENT
    _attr_event_types = [notice.value for notice in Notice]  # noqa: RUF012 - never changed

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.client.on_notice.add(self._handle_notice))

    @callback
    def _handle_notice(self, address: int, notice: Notice) -> None:
        if address == self.address:
            self._trigger_event(notice.value)
            self.async_write_ha_state()


class Scanner(PointEntity[AblePickCoordinator], EventEntity):
    """An RS-232 port, of a converter or, with no address, of an AT400."""

    platform_type = Platform.EVENT
    _attr_event_types = [SCAN]  # noqa: RUF012 - never changed

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.client.on_scan.add(self._handle_scan))

    @callback
    def _handle_scan(self, address: int | None, text: str) -> None:
        if address == self.point.unit_address:
            self._trigger_event(SCAN, {ATTR_TEXT: text})
            self.async_write_ha_state()


class Siren(TagEntity[AblePickCoordinator], SirenEntity):
    """A buzzer, a beeper or a speaker."""

    platform_type = Platform.SIREN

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
        with self.expecting(True):
            await self.coordinator.sounds.start(
                self.address,
                tone=kwargs.get(ATTR_TONE),
                volume=None if level is None else round(level * VOLUMES[-1]),
                seconds=kwargs.get(ATTR_DURATION),
            )

    @override
    @command
    async def async_turn_off(self, /, **kwargs: Any) -> None:
        with self.expecting(False):
            await self.coordinator.sounds.stop(self.address)
