"""What every simulator is to its wire and to the web page."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from .loads import Load
from .widgets import Card


class Simulator(ABC):
    """The devices on one line, as bytes in and bytes out."""

    baudrate: int | None = None
    """The rate of the serial wire; None for a device that speaks TCP itself."""
    loads: Sequence[Load] = ()
    """The blinds and doors on its devices, for the web page."""
    needed_silence = 0.0
    """It ignores a frame that follows the one before it by fewer seconds."""

    def __init__(self) -> None:
        """Start with no wire."""
        self.transmit: Callable[[bytes, float], None] = lambda data, delay: None
        """Takes bytes for the host, and their delay in seconds. A `Wire` sets it."""

    @abstractmethod
    def receive(self, data: bytes) -> None:
        """Take the host's bytes, in pieces of any size."""

    @abstractmethod
    def power_cycle(self) -> None:
        """Forget what the hardware forgets in a power cut."""

    @abstractmethod
    def cards(self) -> Sequence[Card]:
        """Return what the web page shows now."""

    def client_connected(self) -> None:  # noqa: B027 - optional
        """Note a new TCP client."""

    def close(self) -> None:  # noqa: B027 - optional
        """Cancel any timers."""

    def send(self, data: bytes, *, delay: float = 0.0) -> None:
        """Send to the host. `delay`, the device's own, counts on a timed wire only."""
        self.transmit(data, delay)
