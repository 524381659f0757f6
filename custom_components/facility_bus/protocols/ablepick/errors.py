"""What a controller or a tag refuses."""

from ..errors import BusError, InvalidValueError


class IllegalCommandError(BusError):
    """The controller or the tag does not know a sub-command."""

    key = "ablepick_illegal_command"
    template = "the device does not know this command"


class DroppedError(BusError):
    """The tag is busy and dropped a command, which may be sent again."""

    key = "ablepick_busy"
    template = "the tag is busy"


class KeyHeldError(DroppedError):
    """The tag takes nothing while one of its keys is down."""

    key = "ablepick_key_held"
    template = "a key of the tag is held down"


class NoPressError(BusError):
    """The time to press a tag has passed."""

    key = "ablepick_no_press"
    template = "no tag was pressed"


class AddressingBusyError(BusError):
    """Tags wait for a press that belongs to an earlier call."""

    key = "ablepick_addressing_busy"
    template = "the tags already wait for a press"


class BufferFullError(InvalidValueError):
    """One more message would push the oldest out."""

    key = "ablepick_buffer_full"
    template = "{field} is not possible, because all {buffers} buffers are full"


class AddressTakenError(InvalidValueError):
    """Two tags on one address would both obey."""

    key = "ablepick_address_taken"
    template = "{field} {value} belongs to another tag"


class ConflictingFieldsError(InvalidValueError):
    """Two fields ask for the same thing in different ways."""

    key = "ablepick_conflicting_fields"
    template = "{field} cannot be combined with {other}"


class TooManyWindowsError(InvalidValueError):
    """More texts are given than the display has windows."""

    key = "ablepick_too_many_windows"
    template = "{field} can hold at most {maximum} texts here"


class UnsendableTextError(InvalidValueError):
    """Text for a serial port is too long, empty, or not plain ASCII."""

    key = "ablepick_unsendable_text"
    template = "{field} must be 1 to {maximum} printable ASCII characters"
