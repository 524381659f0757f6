"""The modules' analog inputs and outputs, all in whole percent."""

from contextlib import ExitStack
from functools import partial
from typing import Any, override

from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import (
    ATTR_BRIGHTNESS,
    ATTR_TRANSITION,
    ColorMode,
    LightEntityFeature,
)
from homeassistant.components.number import NumberEntity
from homeassistant.components.number.const import NumberMode
from homeassistant.components.sensor import SensorEntity
from homeassistant.components.sensor.const import SensorStateClass
from homeassistant.const import PERCENTAGE, Platform
from homeassistant.core import Context, callback
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity

from ....const import LOGGER
from ....core.points import Point
from ....entities.base import PointEntity, command
from ....protocols.cc500.errors import CrossedLimitsError
from ....protocols.cc500.fader import Fader, Order
from ....protocols.cc500.models import Feature
from ....protocols.cc500.tables import LOWER_LIMITS, UPPER_LIMITS, Table
from ....protocols.errors import BusError
from ....protocols.values import whole_number
from ..coordinator import CC500Coordinator
from ..modules import Module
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
        level = whole_number("value", value, self._allowed)
        with self.expecting(level):
            await self._async_write_level(level)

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
    """An analog output that dims a lamp. A change is one write, or a fade."""

    platform_type = Platform.LIGHT
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012 - never changed
    _attr_supported_features = LightEntityFeature.TRANSITION

    _last_level = _FULL_LEVEL
    """The newest level above zero. The steps of a fade do not count."""

    def __init__(self, coordinator: CC500Coordinator, point: Point[Wiring]) -> None:
        """Stand for an analog output."""
        super().__init__(coordinator, point)
        cell = point.wiring.cell
        module = Module(cell.module, coordinator.settings, coordinator.readable)
        self._fader = Fader(
            coordinator.client,
            cell,
            shown_level=lambda: coordinator.value_of(cell),
            is_available=lambda: self.available,
            has_limits=module.has(Feature.LIMITS),
        )
        self._fading = ExitStack()
        """Holds the task and the expectation of a fade that is past its first step."""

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
        fader = self._fader
        self.async_on_remove(self.coordinator.client.on_written.add(fader.note_write))
        self.async_on_remove(fader.on_overruled.add(self._handle_overruled))
        self.async_on_remove(self._stop_fade)
        self._last_level = self._level or self._last_level

    @override
    @command
    async def async_turn_on(self, /, **kwargs: Any) -> None:
        level = self._last_level
        if ATTR_BRIGHTNESS in kwargs:
            exact = kwargs[ATTR_BRIGHTNESS] * _FULL_LEVEL / _FULL_BRIGHTNESS
            level = max(1, round(exact))
        await self._async_dim(level, kwargs.get(ATTR_TRANSITION, 0))

    @override
    @command
    async def async_turn_off(self, /, **kwargs: Any) -> None:
        await self._async_dim(0, kwargs.get(ATTR_TRANSITION, 0))

    async def _async_dim(self, level: int, transition: float) -> None:
        """Set a level, and keep the one that a bare "on" returns to."""
        self._stop_fade()
        # A bare "on" that follows at once must return to this level.
        before = self._last_level
        self._last_level = level or before
        try:
            if transition > 0:
                await self._async_begin_fade(level, transition)
            else:
                with self.expecting(level):
                    await self._async_write_level(level)
        except BusError:
            if not self.command_under_way:
                self._last_level = self._level or before
            raise

    async def _async_begin_fade(self, level: int, seconds: float) -> None:
        """Send a fade's first step, and leave the others to the background."""
        # An entity forgets its context after 5 s, so each step brings it along.
        credit = partial(self.async_set_context, self._context or Context())
        with ExitStack() as stack:
            stack.enter_context(self.expecting(level))
            order = await self._fader.begin(level, seconds, on_step=credit)
            if order is None:
                return
            self._fading = fading = stack.pop_all()
        task = self.coordinator.async_run(
            self._async_finish_fade(order), f"fade of {self.point.name}"
        )
        fading.callback(task.cancel)
        task.add_done_callback(lambda _: fading.close())

    async def _async_finish_fade(self, order: Order) -> None:
        """Send the remaining steps. No action waits, so a failure is logged."""
        try:
            await self._fader.finish(order)
        except BusError as error:
            # An outage has its own line in the log.
            if self.available:
                LOGGER.warning("%s: a fade was given up: %s", self.entity_id, error)

    @callback
    def _stop_fade(self) -> None:
        """Leave the lamp at the last step that was sent."""
        self._fader.stop()
        self._fading.close()

    @callback
    def _handle_overruled(self, level: int) -> None:
        """Show the level that ended a fade, and not as the doing of its action."""
        self.coordinator.credits.withdraw(self.point.name)
        # A poll may have shown it already, and then no update follows.
        self._last_level = min(level, _FULL_LEVEL) or self._last_level
        self.coordinator.poller.mirror.note_overruled(
            self.point.wiring.cell, self.hass.loop.time()
        )

    @property
    def _level(self) -> int:
        return min(self.reported or 0, _FULL_LEVEL)

    @callback
    @override
    def _handle_point_update(self) -> None:
        if not self.command_under_way:
            self._last_level = self._level or self._last_level
        super()._handle_point_update()
