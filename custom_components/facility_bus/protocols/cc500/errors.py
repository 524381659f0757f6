"""What can go wrong with a CC500 in particular."""

from ..errors import BusError, InvalidValueError


class GatewayLostError(BusError):
    """The gateway has stopped answering, so a command was not sent."""

    key = "target_unavailable"
    template = "the gateway has stopped answering"


class NotAuthorizedError(BusError):
    """The gateway never flagged a group's authorization as carried out."""

    key = "cc500_not_authorized"
    template = "group {group} was not authorized after {attempts} attempts"


class CrossedLimitsError(InvalidValueError):
    """An analog output's lower limit would not lie below its upper limit."""

    key = "cc500_crossed_limits"
    template = "{field}: the lower limit, {lower}, must be below the upper, {upper}"
