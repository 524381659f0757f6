"""What can go wrong with a board, beyond what can go wrong with any line."""

from ..errors import BusError, InvalidValueError


class NoBoardsError(BusError):
    """A scan heard nothing."""

    key = "at1616l_no_boards"
    template = "no board answers at any address"


class BoardLostError(BusError):
    """The board has stopped answering, so the command was not tried."""

    key = "at1616l_board_lost"
    template = "the board does not answer, and nothing was sent"


class JumperMissingError(BusError):
    """The board answers `G` but none of the newer commands."""

    key = "at1616l_j19_missing"
    template = "jumper J19 is not installed"


class OtherProductError(BusError):
    """The address belongs to a relative that speaks the same protocol."""

    key = "at1616l_other_product"
    template = "this address belongs to another product: {model}"


class NotAppliedError(BusError):
    """The board confirmed a write, but reads back something else."""

    key = "at1616l_not_applied"
    template = "the board confirmed the command, but does not show its effect"


class DurationError(InvalidValueError):
    """No timer can make a pulse this long or short."""

    key = "at1616l_duration"
    template = (
        "{field} must be from {minimum} to {maximum} seconds for relay {relay}, "
        "not {value}"
    )


class WrongRelayError(BusError):
    """The board counts its relays otherwise in commands than in its status."""

    key = "at1616l_wrong_relay"
    template = "the board takes this command for another relay"


class TimeBaseNotTakenError(NotAppliedError):
    """`R38` still shows the old time base, so a pulse could last far too long."""

    key = "at1616l_time_base_not_taken"
    template = "the board still reports its old time base after getting a new one"


class TimeBaseUnknownError(BusError):
    """A timer from before the start runs, on a time base that cannot be read."""

    key = "at1616l_time_base_unknown"
    template = (
        "the board does not report its time base, and the timer of relay {relay} "
        "was started before this connection"
    )


class TimeBaseInUseError(InvalidValueError):
    """Never raised, as no pulse is refused for another. Programs may still name it."""
