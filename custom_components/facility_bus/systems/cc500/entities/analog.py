"""The modules' analog inputs and outputs, all in whole percent."""

from typing import Any, override

from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import ATTR_BRIGHTNESS, ColorMode
from homeassistant.components.number import NumberEntity
from homeassistant.components.number.const import NumberMode
from homeassistant.components.sensor import SensorEntity
from homeassistant.components.sensor.const import SensorStateClass
from homeassistant.const import PERCENTAGE, EntityCategory, Platform
from homeassistant.core import callback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from ....entity import command
from ....protocols.cc500.errors import CrossedLimitsError
from ....protocols.cc500.tables import LOWER_LIMITS, UPPER_LIMITS
from ....protocols.errors import BusError
from ....protocols.values import whole_number
from .base import CC500Entity

_FULL_LEVEL = 100
_FULL_BRIGHTNESS = 255
_LAST_LEVEL = "last_level"


class AnalogInput(CC500Entity, SensorEntity):
    """An analog input."""

    platform_type = Platform.SENSOR
    _attr_translation_key = "cc500_analog_input"
    _attr_native_unit_of_measurement = PERCENTAGE
    _attr_state_class = SensorStateClass.MEASUREMENT

    @property
    @override
    def native_value(self) -> int | None:
        return self.reported


class AnalogOutput(CC500Entity, NumberEntity):
    """An analog output as a plain number."""

    platform_type = Platform.NUMBER
    _attr_translation_key = "cc500_analog_output"
    _attr_native_unit_of_measurement = PERCENTAGE
    _attr_native_step = 1

    @property
    @override
    def native_min_value(self) -> int:
        return self._allowed[0]

    @property
    @override
    def native_max_value(self) -> int:
        return self._allowed[-1]

    @property
    @override
    def native_value(self) -> int | None:
        return self.reported

    @override
    @command
    async def async_set_native_value(self, value: float) -> None:
        await self._set(whole_number("value", value, self._allowed))

    @property
    def _allowed(self) -> range:
        assert self.cell.table.accepts is not None
        return self.cell.table.accepts

    async def _set(self, level: int) -> None:
        await self.client.set_level(self.cell, level)


class _Limit(AnalogOutput):
    _attr_entity_category = EntityCategory.CONFIG
    _attr_mode = NumberMode.BOX

    @override
    async def _set(self, level: int) -> None:
        # Two limits that are set together could each pass the check, and cross.
        async with self.coordinator.limits_lock:
            lower, upper = (
                level
                if table is self.cell.table
                else self.coordinator.value_of(
                    table.cell(self.cell.channel, module=self.cell.module)
                )
                for table in (LOWER_LIMITS, UPPER_LIMITS)
            )
            if lower is not None and upper is not None and lower >= upper:
                raise CrossedLimitsError("value", lower=lower, upper=upper)
            await super()._set(level)


class UpperLimit(_Limit):
    """The highest level of an analog output."""

    _attr_translation_key = "cc500_upper_limit"


class LowerLimit(_Limit):
    """The lowest level of an analog output."""

    _attr_translation_key = "cc500_lower_limit"


class Dimmer(CC500Entity, LightEntity, RestoreEntity):
    """An analog output that dims a lamp. Every change is one write."""

    platform_type = Platform.LIGHT
    _attr_translation_key = "cc500_dimmer"
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012 - never changed

    _last_level = _FULL_LEVEL

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported_on

    @property
    @override
    def brightness(self) -> int:
        return round(self._level * _FULL_BRIGHTNESS / _FULL_LEVEL)

    @property
    @override
    def extra_restore_state_data(self) -> RestoredExtraData:
        return RestoredExtraData({_LAST_LEVEL: self._last_level})

    @override
    async def async_added_to_hass(self) -> None:
        if stored := await self.async_get_last_extra_data():
            self._last_level = stored.as_dict().get(_LAST_LEVEL, _FULL_LEVEL)
        await super().async_added_to_hass()
        self._last_level = self._level or self._last_level

    @override
    @command
    async def async_turn_on(self, /, **kwargs: Any) -> None:
        level = self._last_level
        if ATTR_BRIGHTNESS in kwargs:
            exact = kwargs[ATTR_BRIGHTNESS] * _FULL_LEVEL / _FULL_BRIGHTNESS
            level = max(1, round(exact))
        await self._dim(level)

    @override
    @command
    async def async_turn_off(self, /, **kwargs: Any) -> None:
        await self._dim(0)

    async def _dim(self, level: int) -> None:
        # A bare "on" that follows at once must return to this level.
        before, self._last_level = self._last_level, level or self._last_level
        try:
            with self.aiming_at(level):
                await self.client.set_level(self.cell, level)
        except BusError:
            if not self.commanded:
                self._last_level = self._level or before
            raise

    @property
    def _level(self) -> int:
        return min(self.reported or 0, _FULL_LEVEL)

    @callback
    @override
    def _handle_point_update(self) -> None:
        if not self.commanded:
            self._last_level = self._level or self._last_level
        super()._handle_point_update()
