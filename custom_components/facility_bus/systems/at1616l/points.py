"""The points of a board."""

from dataclasses import replace

from homeassistant.const import EntityCategory

from ...core.outputs import OutputType
from ...core.points import PointType
from ...core.settings import INVERT, Role
from ...entities.inputs import INPUT_KINDS
from ...entities.output_kinds import RELAY_KINDS
from ...protocols.at1616l.frames import POINTS, TIMED_RELAYS
from ...protocols.at1616l.identity import Identity
from . import settings
from .coordinator import LineCoordinator
from .entities import JumpersSensor, TimeBaseSensor


def _is_at1616l(identity: Identity) -> bool:
    """Another of the maker's products gets a device, but no point."""
    return not identity.foreign


RELAY = OutputType[LineCoordinator, Identity](
    name=settings.RELAY + "{number}",
    fitted=_is_at1616l,
    numbers=lambda _: POINTS,
    entity=RELAY_KINDS,
    role=Role.OUTPUT,
    translation_key="at1616l_relay",
    hidden_from_voice=True,
    switch=lambda line, point, on: line.pulses.async_switch(
        line.board_at(point.address), point.number, on=on
    ),
    read=lambda line, point: line.board_at(point.address).is_on(point.number),
    pulse=LineCoordinator.async_pulse,
    has_timer=lambda point: point.number in TIMED_RELAYS,
)
INPUT = PointType[LineCoordinator, Identity](
    name=settings.INPUT + "{number}",
    fitted=_is_at1616l,
    numbers=lambda _: POINTS,
    entity=INPUT_KINDS,
    settings=(INVERT,),
    role=Role.INPUT,
    translation_key="at1616l_input",
)
JUMPERS = PointType[LineCoordinator, Identity](
    name=settings.JUMPERS,
    fitted=_is_at1616l,
    entity=JumpersSensor,
    translation_key="at1616l_jumpers",
    entity_category=EntityCategory.DIAGNOSTIC,
    enabled_by_default=False,
)
TIME_BASE = replace(
    JUMPERS,
    name=settings.TIME_BASE,
    entity=TimeBaseSensor,
    translation_key="at1616l_time_base",
)

BOARD_POINTS = (RELAY, INPUT, JUMPERS, TIME_BASE)
