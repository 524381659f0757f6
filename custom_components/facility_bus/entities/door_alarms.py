"""The two alarms of a lock that has a contact."""

from collections.abc import Iterable
from dataclasses import replace
from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import Platform
from homeassistant.core import callback

from ..controls.door_watch import GRACE_SECONDS, DoorWatch, Reading
from ..core.coordinator import BusCoordinator
from ..core.points import Point, PointType
from ..core.push_buttons import is_push_button
from ..core.settings import PointSettings, Seconds
from .locks import RELEASE
from .partnered import CONTACT, EXIT_BUTTON, PartneredEntity

HELD = Seconds(
    key="held_seconds", stored_as="held_seconds", minimum=1, maximum=3600, default=30
)


class _DoorAlarm(PartneredEntity, BinarySensorEntity):
    """Watches the door by itself, so that it works while the other is disabled."""

    platform_type = Platform.BINARY_SENSOR
    _exit_presses: int | None = None

    def __init__(self, coordinator: BusCoordinator, point: Point) -> None:
        """Take the settings of the lock, whose name is the start of the point's."""
        settings = coordinator.settings
        self._relay = point.name.removesuffix(f"_{point.type.name}")
        self._contact = CONTACT.of(settings, self._relay)
        self._exit = EXIT_BUTTON.of(settings, self._relay)
        self._watch = DoorWatch(
            exit_seconds=RELEASE.of(settings, self._relay),
            held_seconds=HELD.of(settings, self._relay),
        )
        super().__init__(coordinator, point, self._relay, self._contact, self._exit)

    @property
    @override
    def available(self) -> bool:
        # Its own point is never read.
        return self.has_all_partners and all(
            map(self.coordinator.is_available, self.partners.values())
        )

    @callback
    @override
    def async_begin(self) -> None:
        self._exit_presses = self.coordinator.data.get(self._exit)
        link = self.coordinator.line.link
        self.async_on_remove(link.on_connected.add(self._async_excuse_hang_up))

    @callback
    @override
    def async_take_in_points(self) -> None:
        if self.available:
            reading = Reading(
                is_open=self.is_active(self._contact),
                is_released=bool(self.coordinator.data[self._relay]),
                exit_is_pressed=self._take_exit_press(),
            )
            now = self.hass.loop.time()
            self._watch.note(reading, now)
            if is_push_button(self.coordinator.settings, self._exit):
                # No update will tell of its release.
                self._watch.note(replace(reading, exit_is_pressed=False), now)
        else:
            self._watch.lose_sight()
        self.async_wake_at(self._watch.next_check())

    def _take_exit_press(self) -> bool:
        """Tell whether the exit button is down. A push button only counts presses."""
        if not is_push_button(self.coordinator.settings, self._exit):
            return bool(self._exit) and self.is_active(self._exit)
        before = self._exit_presses
        self._exit_presses = self.coordinator.data.get(self._exit)
        return self._exit_presses != before

    @callback
    def _async_excuse_hang_up(self) -> None:
        """Allow for a press that fell into a gap too short to count as an outage."""
        if self.available:
            self._watch.allow_opening(self.hass.loop.time() + GRACE_SECONDS)


class ForcedAlarm(_DoorAlarm):
    """The door has opened without a release or the exit button."""

    @property
    @override
    def is_on(self) -> bool:
        return self._watch.is_forced


class HeldAlarm(_DoorAlarm):
    """The door has stayed open for too long."""

    @property
    @override
    def is_on(self) -> bool:
        return self._watch.is_held


_ALARMS = (
    PointType(
        name="forced",
        entity=ForcedAlarm,
        translation_key="door_forced",
        device_class=BinarySensorDeviceClass.TAMPER,
    ),
    PointType(
        name="held",
        entity=HeldAlarm,
        translation_key="door_held",
        device_class=BinarySensorDeviceClass.PROBLEM,
    ),
)


def alarms_of(lock: Point, settings: PointSettings) -> Iterable[PointType]:
    """Return the types of a lock's alarms. Without a contact it has none."""
    return _ALARMS if CONTACT.of(settings, lock.name) else ()
