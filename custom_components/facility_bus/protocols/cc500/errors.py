"""What can go wrong with a CC500 in particular."""

from ..errors import BusError, InvalidValueError, NoReplyError


class GatewayLostError(BusError):
    """The gateway has stopped answering, so a command was not sent."""

    key = "target_unavailable"
    template = "the gateway has stopped answering"


class UnconfirmedError(NoReplyError):
    """The gateway met a write with silence twice, and then answered a read."""

    key = "cc500_unconfirmed"
    template = (
        "the gateway answers reads, but not this command; it is in no-reply mode, "
        "or lacks this point"
    )


class NotAuthorizedError(BusError):
    """The gateway never flagged a group's authorization as carried out."""

    key = "cc500_not_authorized"
    template = "group {group} was not authorized after {attempts} attempts"


class CrossedLimitsError(InvalidValueError):
    """An analog output's lower limit would not lie below its upper limit."""

    key = "cc500_crossed_limits"
    template = "{field}: the lower limit, {lower}, must be below the upper, {upper}"
