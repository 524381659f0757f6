"""A board's relays, inputs and diagnostic sensors."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.components.switch import SwitchEntity
from homeassistant.const import EntityCategory, Platform, UnitOfTime

from ...entity import PointEntity, command
from ...errors import translated
from ...protocols.at1616l.board import Board
from ...protocols.at1616l.frames import POINTS, TIMED_RELAYS
from ...protocols.at1616l.identity import Jumpers
from ...protocols.at1616l.timers import TIMER_DURATIONS
from ...settings import INPUT_KIND, INVERT, input_device_class
from .pulses import HOST_DURATIONS
from .settings import INPUT, JUMPERS, RELAY, TIME_BASE, point_name, unit_name

if TYPE_CHECKING:
    from .coordinator import LineCoordinator


class BoardEntity[V](PointEntity["LineCoordinator", V]):
    """A point of a board. It is unavailable until the board has been read."""

    kind: str

    def __init__(
        self, coordinator: LineCoordinator, board: Board, number: int | None = None
    ) -> None:
        """Bind to the board's point of this kind."""
        point = point_name(board.address, self.kind, number)
        super().__init__(coordinator, unit_name(board.address), point, number=number)
        self._attr_translation_key = f"at1616l_{self.kind}"

    @property
    @override
    def available(self) -> bool:
        return super().available and self.point in self.coordinator.data


class Relay(BoardEntity[bool], SwitchEntity):
    """One of K1 to K16."""

    kind = RELAY
    platform_type = Platform.SWITCH
    hidden_from_voice = True

    def __init__(self, coordinator: LineCoordinator, board: Board, number: int) -> None:
        """Bind to a relay by its number."""
        super().__init__(coordinator, board, number)
        self._board = board
        self._number = number
        self._has_timer = number in TIMED_RELAYS

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._async_switch(on=True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._async_switch(on=False)

    def check_pulse(self, seconds: float) -> None:
        """Refuse a duration that this relay can never meet."""
        durations = TIMER_DURATIONS if self._has_timer else HOST_DURATIONS
        with translated(self.device_name):
            durations.check(self._number, seconds)

    @command
    async def async_pulse(self, seconds: float) -> None:
        """Switch on now, and off after so long."""
        with self.aiming_at(True):
            if self._has_timer:
                await self._board.pulse(self._number, seconds)
            else:
                await self.coordinator.pulses.async_pulse(
                    self._board, self._number, seconds
                )

    @command
    async def async_remaining(self) -> float:
        """Return the seconds that the pulse has left, or 0."""
        if self._has_timer:
            return await self._board.remaining(self._number)
        return round(self.coordinator.pulses.remaining(self._board, self._number), 2)

    @command
    async def _async_switch(self, *, on: bool) -> None:
        with self.aiming_at(on):
            await self.coordinator.pulses.async_switch(self._board, self._number, on=on)


class Input(BoardEntity[bool], BinarySensorEntity):
    """One of IN1 to IN16."""

    kind = INPUT
    platform_type = Platform.BINARY_SENSOR

    def __init__(self, coordinator: LineCoordinator, board: Board, number: int) -> None:
        """Bind to an input by its number, with the user's settings."""
        super().__init__(coordinator, board, number)
        points = coordinator.points
        self._attr_device_class = input_device_class(INPUT_KIND.of(points, self.point))
        self._inverted = INVERT.of(points, self.point)

    @property
    @override
    def is_on(self) -> bool:
        return self.reported != self._inverted


class _DiagnosticSensor[V](BoardEntity[V], SensorEntity):
    platform_type = Platform.SENSOR
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_entity_registry_enabled_default = False


class TimeBaseSensor(_DiagnosticSensor[float]):
    """The length of one count of the board's timers."""

    kind = TIME_BASE
    _attr_device_class = SensorDeviceClass.DURATION
    _attr_native_unit_of_measurement = UnitOfTime.SECONDS
    _attr_suggested_display_precision = 2

    @property
    @override
    def native_value(self) -> float | None:
        return self.reported


class JumpersSensor(_DiagnosticSensor[Jumpers]):
    """The installed jumpers among J15 to J24."""

    kind = JUMPERS

    @property
    @override
    def native_value(self) -> str | None:
        if (jumpers := self.reported) is None:
            return None
        return " ".join(f"J{number}" for number in sorted(jumpers.installed))

    @property
    @override
    def extra_state_attributes(self) -> dict[str, int] | None:
        jumpers = self.reported
        return {"baudrate": jumpers.baudrate} if jumpers else None


def board_entities(
    coordinator: LineCoordinator, board: Board
) -> Iterator[PointEntity[Any, Any]]:
    """Yield all the entities of an AT1616L."""
    for number in POINTS:
        yield Relay(coordinator, board, number)
        yield Input(coordinator, board, number)
    yield TimeBaseSensor(coordinator, board)
    yield JumpersSensor(coordinator, board)
