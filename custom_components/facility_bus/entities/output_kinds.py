"""What the user can make of a relay or an output, on any system.

Every kind is offered on every output. Where the hardware cannot make it safe, its
check says why.
"""

from collections.abc import Iterator, Mapping

from homeassistant.components.cover.const import CoverDeviceClass
from homeassistant.const import Platform
from homeassistant.helpers.entity import Entity

from ..core.coordinator import BusCoordinator
from ..core.outputs import output_type
from ..core.points import Fault, Kind, Point
from ..core.settings import KIND, PointSettings
from .buttons import PULSE, MomentaryButton
from .covers import TRAVEL, MotorCover
from .door_alarms import HELD, alarms_of
from .gates import ImpulseCover
from .locks import RELEASE, StrikeLock
from .outputs import OutputLight, OutputSwitch
from .partnered import CLOSE_OUTPUT, CONTACT, EXIT_BUTTON

type _Partners = Mapping[str, Point]

_WAYS_IN = (CoverDeviceClass.DOOR, CoverDeviceClass.GARAGE, CoverDeviceClass.GATE)


class _AnyCover:
    """Stands in for an entity's class, and picks the one that the settings need."""

    platform_type = Platform.COVER

    def __call__(self, coordinator: BusCoordinator, point: Point) -> Entity:
        if CLOSE_OUTPUT.of(coordinator.settings, point.name):
            return MotorCover(coordinator, point)
        return ImpulseCover(coordinator, point)


_ANY_COVER = _AnyCover()


def _check_readable(
    coordinator: BusCoordinator, point: Point, key: str, output: Point
) -> Iterator[Fault]:
    """Refuse an output that could never be proven to be off."""
    if not output_type(output).is_readable(coordinator, output):
        yield Fault(point.name, key, "output_unreadable", {"partner": output.name})


def _check_contact(point: Point, partners: _Partners) -> Iterator[Fault]:
    """Refuse a contact that reports presses, and not whether it is closed."""
    contact = partners.get(CONTACT.key)
    if contact is not None and contact.platform is not Platform.BINARY_SENSOR:
        details = {"partner": contact.name}
        yield Fault(point.name, CONTACT.key, "contact_is_button", details)


def _check_cover(
    coordinator: BusCoordinator,
    point: Point,
    settings: PointSettings,
    partners: _Partners,
) -> Iterator[Fault]:
    yield from _check_readable(coordinator, point, KIND, point)
    yield from _check_contact(point, partners)
    if close_output := partners.get(CLOSE_OUTPUT.key):
        yield from _check_readable(coordinator, point, CLOSE_OUTPUT.key, close_output)
        if not TRAVEL.of(settings, point.name):
            yield Fault(point.name, TRAVEL.key, "travel_missing")
    elif CONTACT.key not in partners:
        yield Fault(point.name, CLOSE_OUTPUT.key, "cover_needs_partner")


def _check_lock(
    _: BusCoordinator, point: Point, settings: PointSettings, partners: _Partners
) -> Iterator[Fault]:
    if not output_type(point).has_timer(point):
        yield Fault(point.name, KIND, "lock_needs_timer")
    yield from _check_contact(point, partners)
    if EXIT_BUTTON.key in partners and CONTACT.key not in partners:
        yield Fault(point.name, EXIT_BUTTON.key, "exit_needs_contact")


def _check_button(
    coordinator: BusCoordinator, point: Point, settings: PointSettings, _: _Partners
) -> Iterator[Fault]:
    return _check_readable(coordinator, point, KIND, point)


OUTPUT_KINDS: Mapping[str, Kind] = {
    "light": Kind(entity=OutputLight, hidden_from_voice=False),
    "switch": Kind(entity=OutputSwitch),
    "button": Kind(
        entity=MomentaryButton,
        guards_access=True,
        settings=(PULSE,),
        check=_check_button,
    ),
    "lock": Kind(
        entity=StrikeLock,
        guards_access=True,
        settings=(RELEASE, CONTACT, EXIT_BUTTON, HELD),
        check=_check_lock,
        companions=alarms_of,
    ),
    **{
        device_class.value: Kind(
            entity=_ANY_COVER,
            device_class=device_class,
            hidden_from_voice=False,
            guards_access=device_class in _WAYS_IN,
            settings=(TRAVEL, CLOSE_OUTPUT, CONTACT),
            check=_check_cover,
        )
        for device_class in CoverDeviceClass
    },
}
"""With `light` as the default."""

RELAY_KINDS: Mapping[str, Kind] = {"switch": OUTPUT_KINDS["switch"], **OUTPUT_KINDS}
"""The same, with `switch` as the default."""
