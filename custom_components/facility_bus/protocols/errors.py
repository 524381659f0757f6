"""What can go wrong, in a form that can be translated."""

from typing import ClassVar


class BusError(Exception):
    """A failure with a named cause.

    `key` names the translation and `details` fills its placeholders. `template`
    is the text for callers outside Home Assistant.
    """

    key: ClassVar[str]
    template: ClassVar[str]

    def __init__(self, **details: object) -> None:
        """Fill the template with the details."""
        self.details = {name: str(value) for name, value in details.items()}
        super().__init__(self.template.format_map(self.details))


class LinkError(BusError):
    """The byte stream is not open."""

    key = "not_connected"
    template = "the connection is down"


class RefusedError(LinkError):
    """Nothing listens on the TCP port."""

    key = "connection_refused"
    template = "the host refused the connection"


class UnknownHostError(LinkError):
    """The host name does not resolve."""

    key = "unknown_host"
    template = "the host name is unknown"


class UnreachableError(LinkError):
    """The host gives no sign of life."""

    key = "host_unreachable"
    template = "the host does not answer"


class HungUpError(LinkError):
    """The peer accepted and closed at once, as a one-client server does."""

    key = "connection_taken"
    template = "the host closed the connection at once; another client may hold it"


class PortMissingError(LinkError):
    """The serial port does not exist."""

    key = "port_missing"
    template = "the serial port does not exist"


class PortDeniedError(LinkError):
    """The serial port's permissions keep us out."""

    key = "port_denied"
    template = "permission to open the serial port was denied"


class PortBusyError(LinkError):
    """Another program holds the serial port."""

    key = "port_busy"
    template = "another program holds the serial port"


class PortUnusableError(LinkError):
    """The path or URL is no serial port, or rejects the settings."""

    key = "port_unusable"
    template = "this is not a usable serial port"


class ProxyNotReadyError(LinkError):
    """An ESPHome serial proxy cannot be opened, as before ESPHome has loaded."""

    key = "proxy_not_ready"
    template = "the ESPHome serial proxy has not loaded, or its device is offline"


class TelnetError(LinkError):
    """The server speaks Telnet, which takes the byte FF out of any frame."""

    key = "telnet_mode"
    template = "the serial server is in Telnet mode"


class BusyError(BusError):
    """The peer did not take the request, and asks for it again."""

    key = "peer_busy"
    template = "the device or its converter stays busy"


class NoReplyError(BusError):
    """The time-out passed in silence."""

    key = "no_reply"
    template = "the device does not answer"


class GarbledReplyError(NoReplyError):
    """Bytes arrived, but no valid reply was among them."""

    key = "garbled_reply"
    template = "the device's answer is unreadable"


class EchoError(BusError):
    """The adapter repeats what is sent, and the line is not set up for that."""

    key = "unexpected_echo"
    template = "the adapter repeats what is sent"


class MissingEchoError(BusError):
    """The line is set up for an echo that does not come."""

    key = "missing_echo"
    template = "the adapter does not repeat what is sent"


class OverloadError(BusError):
    """A bounded queue is full."""

    key = "overloaded"
    template = "too many commands are waiting"


class InvalidValueError(BusError, ValueError):
    """Bad input, refused before a byte is sent. Subclasses say what is allowed."""

    def __init__(self, field: str, **details: object) -> None:
        """Name the field that holds the bad value."""
        self.field = field
        super().__init__(field=field, **details)


class OutOfRangeError(InvalidValueError):
    """A number lies outside its limits, or is not whole."""

    key = "out_of_range"
    template = "{field} must be a whole number from {minimum} to {maximum}, not {value}"


class UnknownChoiceError(InvalidValueError):
    """A name is none of those on offer."""

    key = "unknown_choice"
    template = "{field} must be one of {choices}, not {value}"


class InvalidRangesError(InvalidValueError):
    """Text such as `1-4, 15` is malformed or exceeds its limits."""

    key = "invalid_ranges"
    template = (
        "{field} takes numbers and rising ranges from {minimum} to {maximum}, "
        "such as 1-4, 15; {value} is not one"
    )


class InvalidHostError(InvalidValueError):
    """Text that cannot be a host name or an IP address."""

    key = "invalid_host"
    template = "{field} must be a host name or an IP address alone, not {value}"
