"""The points of a gateway and of its modules."""

from dataclasses import replace

from homeassistant.const import EntityCategory

from ...core.partners import driven_outputs
from ...core.points import UNUSED, Kind, Point, PointType
from ...core.push_buttons import PUSH_BUTTON
from ...core.settings import INVERT, Role, Setting
from ...entities.buttons import ButtonType
from ...entities.inputs import CONTACT_KINDS, INPUT_KINDS, Flag
from ...entities.output_kinds import OUTPUT_KINDS
from ...entities.outputs import GroupedOutputType, OutputLight
from ...protocols.cc500 import tables
from ...protocols.cc500.models import Feature
from ...protocols.cc500.settling import SETTLE_TIME
from .config import CONF_GROUPS, CONF_PATTERNS, CONF_TRACK_PATTERNS
from .coordinator import CC500Coordinator
from .entities.analog import AnalogInput, AnalogOutput, Dimmer, Limit
from .entities.events import Pattern
from .modules import (
    ANALOG_INPUT_COUNT,
    ANALOG_OUTPUT_COUNT,
    INPUT_COUNT,
    OUTPUT_COUNT,
    Module,
)
from .wiring import DIMMER, Shows, Wiring

# Off unless asked for: an automation on any change of a button's state would run
# several times for each press.
_LONG_PRESS = Setting("long_press", (False, True), False)
# A limit is checked against its twin, so each reads both.
_BOTH_LIMITS = (tables.UPPER_LIMITS, tables.LOWER_LIMITS)


def _group_wiring(gateway: CC500Coordinator, number: int, _: str) -> Wiring:
    cell = tables.GROUPS.cell(number)
    return Wiring(cell, Shows.VALUE, reads=(cell,) if gateway.readable else ())


def _pattern_wiring(gateway: CC500Coordinator, number: int, _: str) -> Wiring:
    cell = tables.PATTERNS.cell(number)
    tracked = gateway.readable and gateway.config_entry.options[CONF_TRACK_PATTERNS]
    return Wiring(cell, Shows.EVENTS, reads=(cell,) if tracked else ())


def _output_wiring(module: Module, number: int, _: str) -> Wiring:
    reads = (tables.OUTPUTS,) if module.has(Feature.OUTPUT_STATUS) else ()
    return module.wiring(tables.OUTPUTS, number, reads=reads)


def _pulse_wiring(module: Module, number: int, _: str) -> Wiring:
    return module.wiring(tables.OUTPUTS, number, Shows.NOTHING, reads=())


def _input_wiring(module: Module, number: int, kind: str) -> Wiring:
    live = module.wiring(tables.INPUTS, number)
    if kind != PUSH_BUTTON:
        return live
    # A short press falls between two polls, but its latch stays.
    latch = module.wiring(tables.LATCHES, number, Shows.EVENTS)
    if _LONG_PRESS.of(module.settings, INPUT.point_name(module.name, number)):
        return replace(latch, contact=live.cell)
    return latch


def _is_never_read(_: CC500Coordinator, point: Point[Wiring]) -> bool:
    return not point.wiring.reads


def _is_uncertain(gateway: CC500Coordinator, point: Point[Wiring]) -> bool:
    backlog, now = gateway.client.writer.backlog, gateway.hass.loop.time()
    return bool(point.wiring.reads) and backlog.is_uncertain(point.wiring.cell, now)


def _has_pulses(gateway: CC500Coordinator, point: Point) -> bool:
    module = Module(point.address, gateway.settings, gateway.readable)
    return module.has(Feature.PULSES)


def _plain_outputs(module: Module) -> list[int]:
    """Return the outputs that may be pulsed. On a cover, that would break its rules."""
    driven = driven_outputs([OUTPUT], module.settings)
    plain_kinds = ("light", "switch", UNUSED)
    return [
        number
        for number in module.channels(OUTPUT_COUNT)
        if OUTPUT.kind_of(module.settings, module.name, number) in plain_kinds
        and OUTPUT.point_name(module.name, number) not in driven
    ]


def _first_of_each_pair(module: Module) -> list[int]:
    """Return the odd outputs that may be pulsed together with the next."""
    plain = _plain_outputs(module)
    return [number for number in plain if number % 2 and number + 1 in plain]


def _inputs_with_a_free_latch(module: Module) -> list[int]:
    """Return the inputs that are no push buttons, since those use up their latch."""
    return [
        number
        for number in module.channels(INPUT_COUNT)
        if INPUT.kind_of(module.settings, module.name, number) != PUSH_BUTTON
    ]


def _every_authorization(gateway: CC500Coordinator, _: Point) -> list[str]:
    # The gateway does not tell which outputs are in a group.
    return [name for name in gateway.entities if name.endswith("_authorized")]


GROUP = GroupedOutputType[CC500Coordinator, CC500Coordinator](
    name="group{number}",
    numbers=lambda gateway: gateway.config_entry.options[CONF_GROUPS],
    wiring=_group_wiring,
    is_assumed=_is_never_read,
    entity=OutputLight,
    translation_key="cc500_group",
    switch=lambda gateway, point, on: gateway.client.set_group(point.number, on),
    is_uncertain=_is_uncertain,
    toggle=lambda gateway, point: gateway.client.toggle(point.wiring.cell),
    affects=_every_authorization,
)
PATTERN = PointType[CC500Coordinator, CC500Coordinator](
    name="pattern{number}",
    numbers=lambda gateway: gateway.config_entry.options[CONF_PATTERNS],
    wiring=_pattern_wiring,
    entity=Pattern,
    translation_key="cc500_pattern",
)

OUTPUT = GroupedOutputType[CC500Coordinator, Module](
    name="do{number}",
    fitted=lambda module: not module.has(Feature.AUTHORIZATION),
    numbers=lambda module: module.channels(OUTPUT_COUNT),
    wiring=_output_wiring,
    is_assumed=_is_never_read,
    entity=OUTPUT_KINDS,
    role=Role.OUTPUT,
    translation_key="cc500_output",
    switch=lambda gateway, point, on: gateway.client.set_output(
        point.address, point.number, on
    ),
    is_uncertain=_is_uncertain,
    toggle=lambda gateway, point: gateway.client.toggle(point.wiring.cell),
    read=lambda gateway, point: gateway.client.output_is_on(
        point.address, point.number
    ),
    lag=SETTLE_TIME,
    impulse=lambda gateway, point: gateway.client.pulse(point.address, point.number),
    has_impulse=_has_pulses,
)
AUTHORIZABLE_OUTPUT = replace(
    OUTPUT,
    fitted=lambda module: module.has(Feature.AUTHORIZATION),
    affects=lambda _, point: [f"{point.name}_authorized"],
)
PULSE = ButtonType[CC500Coordinator, Module](
    name="do{number}_pulse",
    fitted=lambda module: module.has(Feature.PULSES),
    numbers=_plain_outputs,
    wiring=_pulse_wiring,
    translation_key="cc500_pulse",
    hidden_from_voice=True,
    press=lambda gateway, point: gateway.client.pulse(point.address, point.number),
)
PAIR_PULSE = replace(
    PULSE,
    name="do{number}_do{next}_pulse",
    numbers=_first_of_each_pair,
    translation_key="cc500_pair_pulse",
    press=lambda gateway, point: gateway.client.pulse_pair(point.address, point.number),
)
AUTHORIZED = PointType[CC500Coordinator, Module](
    name="do{number}_authorized",
    fitted=lambda module: module.readable and module.has(Feature.AUTHORIZATION),
    numbers=lambda module: module.channels(OUTPUT_COUNT),
    wiring=lambda module, number, _: module.wiring(tables.AUTHORIZED, number),
    entity=Flag,
    translation_key="cc500_authorized",
    entity_category=EntityCategory.DIAGNOSTIC,
)
INPUT = PointType[CC500Coordinator, Module](
    name="di{number}",
    fitted=lambda module: module.has(Feature.INPUTS),
    numbers=lambda module: module.channels(INPUT_COUNT),
    wiring=_input_wiring,
    entity=INPUT_KINDS,
    settings=(INVERT, _LONG_PRESS),
    role=Role.INPUT,
    translation_key="cc500_input",
)
LATCH = PointType[CC500Coordinator, Module](
    name="di{number}_latched",
    fitted=lambda module: module.has(Feature.INPUTS),
    numbers=_inputs_with_a_free_latch,
    wiring=lambda module, number, _: module.wiring(tables.LATCHES, number),
    entity=CONTACT_KINDS,
    settings=(INVERT,),
    translation_key="cc500_latch",
)
ANALOG_INPUT = PointType[CC500Coordinator, Module](
    name="ai{number}",
    fitted=lambda module: module.has(Feature.ANALOG_INPUTS),
    numbers=lambda module: module.channels(ANALOG_INPUT_COUNT),
    wiring=lambda module, number, _: module.wiring(tables.ANALOG_INPUTS, number),
    entity=AnalogInput,
    translation_key="cc500_analog_input",
)
ANALOG_OUTPUT = PointType[CC500Coordinator, Module](
    name="ao{number}",
    fitted=lambda module: module.has(Feature.ANALOG_OUTPUTS),
    numbers=lambda module: module.channels(ANALOG_OUTPUT_COUNT),
    wiring=lambda module, number, _: module.wiring(tables.ANALOG_OUTPUTS, number),
    is_assumed=_is_never_read,
    entity={
        "number": Kind(entity=AnalogOutput),
        DIMMER: Kind(entity=Dimmer, translation_key="cc500_dimmer"),
    },
    translation_key="cc500_analog_output",
)
UPPER_LIMIT = PointType[CC500Coordinator, Module](
    name="ao{number}_upper",
    fitted=lambda module: module.has(Feature.LIMITS),
    numbers=lambda module: module.channels(ANALOG_OUTPUT_COUNT),
    wiring=lambda module, number, _: module.wiring(
        tables.UPPER_LIMITS, number, reads=_BOTH_LIMITS
    ),
    is_assumed=_is_never_read,
    entity=Limit,
    translation_key="cc500_upper_limit",
    entity_category=EntityCategory.CONFIG,
)
LOWER_LIMIT = replace(
    UPPER_LIMIT,
    name="ao{number}_lower",
    wiring=lambda module, number, _: module.wiring(
        tables.LOWER_LIMITS, number, reads=_BOTH_LIMITS
    ),
    translation_key="cc500_lower_limit",
)

GATEWAY_POINTS = (GROUP, PATTERN)
MODULE_POINTS = (
    OUTPUT,
    AUTHORIZABLE_OUTPUT,
    PULSE,
    PAIR_PULSE,
    AUTHORIZED,
    INPUT,
    LATCH,
    ANALOG_INPUT,
    ANALOG_OUTPUT,
    UPPER_LIMIT,
    LOWER_LIMIT,
)
