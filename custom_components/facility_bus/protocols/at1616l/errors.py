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


class TimeBaseInUseError(InvalidValueError):
    """The pulse needs another time base, which would change a running timer."""

    key = "at1616l_time_base_in_use"
    template = (
        "while the timer of relay {relay} runs, {field} must be from {step} to "
        "{maximum} seconds in steps of {step}, not {value}"
    )
