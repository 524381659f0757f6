"""The modules' analog inputs and outputs, all in whole percent."""

from typing import Any, override

from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import ATTR_BRIGHTNESS, ColorMode
from homeassistant.components.number import NumberEntity
from homeassistant.components.number.const import NumberMode
from homeassistant.components.sensor import SensorEntity
from homeassistant.components.sensor.const import SensorStateClass
from homeassistant.const import PERCENTAGE, Platform
from homeassistant.core import callback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from ....core.points import Point
from ....entities.base import PointEntity, command
from ....protocols.cc500.errors import CrossedLimitsError
from ....protocols.cc500.tables import LOWER_LIMITS, UPPER_LIMITS, Table
from ....protocols.errors import BusError
from ....protocols.values import whole_number
from ..coordinator import CC500Coordinator
from ..wiring import Wiring

_FULL_LEVEL = 100
_FULL_BRIGHTNESS = 255
_LAST_LEVEL = "last_level"


class _AnalogEntity(PointEntity[CC500Coordinator, int]):
    """A percentage in one of the gateway's tables."""

    point: Point[Wiring]

    async def _async_write_level(self, level: int) -> None:
        await self.coordinator.client.set_level(self.point.wiring.cell, level)


class AnalogInput(_AnalogEntity, SensorEntity):
    """An analog input."""

    platform_type = Platform.SENSOR
    _attr_native_unit_of_measurement = PERCENTAGE
    _attr_state_class = SensorStateClass.MEASUREMENT

    @property
    @override
    def native_value(self) -> int | None:
        return self.reported


class AnalogOutput(_AnalogEntity, NumberEntity):
    """An analog output as a plain number."""

    platform_type = Platform.NUMBER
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
        await self._async_write_level(whole_number("value", value, self._allowed))

    @property
    def _allowed(self) -> range:
        accepted = self.point.wiring.cell.table.accepts
        assert accepted is not None
        return accepted


class Limit(AnalogOutput):
    """The highest or the lowest level of an analog output."""

    _attr_mode = NumberMode.BOX

    @override
    async def _async_write_level(self, level: int) -> None:
        # Two limits that are set together could each pass the check, and cross.
        async with self.coordinator.limits_lock:
            lower = self._limit_after(LOWER_LIMITS, level)
            upper = self._limit_after(UPPER_LIMITS, level)
            if lower is not None and upper is not None and lower >= upper:
                raise CrossedLimitsError("value", lower=lower, upper=upper)
            await super()._async_write_level(level)

    def _limit_after(self, table: Table, level: int) -> int | None:
        """Return one of the channel's two limits, as it is once this one is set."""
        own = self.point.wiring.cell
        if table is own.table:
            return level
        return self.coordinator.value_of(table.cell(own.channel, module=own.module))


class Dimmer(_AnalogEntity, LightEntity, RestoreEntity):
    """An analog output that dims a lamp. Every change is one write."""

    platform_type = Platform.LIGHT
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012 - never changed

    _last_level = _FULL_LEVEL
    """The newest level above zero."""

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
        await self._async_dim(level)

    @override
    @command
    async def async_turn_off(self, /, **kwargs: Any) -> None:
        await self._async_dim(0)

    async def _async_dim(self, level: int) -> None:
        """Set a level, and keep the one that a bare "on" returns to."""
        # A bare "on" that follows at once must return to this level.
        before = self._last_level
        self._last_level = level or before
        try:
            with self.expecting(level):
                await self._async_write_level(level)
        except BusError:
            if not self.command_under_way:
                self._last_level = self._level or before
            raise

    @property
    def _level(self) -> int:
        return min(self.reported or 0, _FULL_LEVEL)

    @callback
    @override
    def _handle_point_update(self) -> None:
        if not self.command_under_way:
            self._last_level = self._level or self._last_level
        super()._handle_point_update()
