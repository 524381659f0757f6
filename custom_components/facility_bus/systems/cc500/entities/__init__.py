"""The entity for each role that a point can have."""

from collections.abc import Mapping

from ..points import Role
from .analog import AnalogInput, AnalogOutput, Dimmer, LowerLimit, UpperLimit
from .base import CC500Entity
from .inputs import Input, Latch, PushButton
from .outputs import (
    AuthorizableLight,
    AuthorizableSwitch,
    Authorized,
    Group,
    OutputLight,
    OutputSwitch,
    PairPulse,
    Pulse,
)
from .patterns import Pattern

ENTITY_BY_ROLE: Mapping[Role, type[CC500Entity]] = {
    Role.GROUP: Group,
    Role.PATTERN: Pattern,
    Role.LIGHT: OutputLight,
    Role.SWITCH: OutputSwitch,
    Role.AUTHORIZABLE_LIGHT: AuthorizableLight,
    Role.AUTHORIZABLE_SWITCH: AuthorizableSwitch,
    Role.PULSE: Pulse,
    Role.PAIR_PULSE: PairPulse,
    Role.AUTHORIZED: Authorized,
    Role.INPUT: Input,
    Role.LATCH: Latch,
    Role.PUSH_BUTTON: PushButton,
    Role.ANALOG_INPUT: AnalogInput,
    Role.ANALOG_OUTPUT: AnalogOutput,
    Role.DIMMER: Dimmer,
    Role.UPPER_LIMIT: UpperLimit,
    Role.LOWER_LIMIT: LowerLimit,
}
