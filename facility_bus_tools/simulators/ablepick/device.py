"""What every device on the tags' bus does."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from ..widgets import Row
from . import codes
from .catalog import CATALOG
from .readings import Readings


class Device(ABC):
    """A device with an address. `obey` raises `ValueError` for an illegal command."""

    def __init__(
        self, model: str, address: int, report: Callable[[Device, int, bytes], None]
    ) -> None:
        """Start as from the factory. `report` takes a sub-command and its data."""
        self.model = model
        self.hardware = CATALOG[model]
        self.address = address
        self.readings = Readings()
        self.details_sent: bytes | None = None
        """Its answer to FCH, where a real one has been seen to send another."""
        self.alive = True
        self.old = False
        """Of the generation that answers no question about itself."""
        self.faulty = False
        self.busy_for = 0
        """How many commands it will drop."""
        self.key_held = False
        self.eeprom_writes = 0
        self.offered: int | None = None
        """What a press would make its address while it waits for one; 0 keeps it."""
        self._report = report

    @property
    def series_7(self) -> bool:
        """Tell whether it is an AT7xx."""
        return self.model.startswith("AT7")

    @property
    def firmware(self) -> str | None:
        """Return the name that it gives, if any."""
        own = {"cut": self.model, "without dashes": self.model.replace("-", "")}
        return self.hardware.firmware or own.get(self.readings.own_names)

    def send(self, sub: int, data: bytes = b"") -> None:
        """Report to the controller."""
        self._report(self, sub, data)

    def power_on(self) -> None:
        """Start afresh, and say so."""
        self.forget()
        if self.old:
            self.send(codes.OLD_TAG_STARTED)
        else:
            self.send(codes.DETAILS, self.details_sent or self.details())

    def forget(self) -> None:
        """Lose what a power cut loses."""
        self.offered = None

    def details(self) -> bytes:
        """Return its answer to FCH."""
        version, settings = 0x10, [0x32, 0x0A, 0x08]
        series_7_only = [0, 2] if self.series_7 else []
        return bytes([self.hardware.product, version, *settings, *series_7_only])

    def obey(self, sub: int, data: bytes) -> None:
        """Carry out a command."""
        match sub, list(data):
            case codes.DETAILS | codes.FIRMWARE_NAME, [] if self.old:
                pass
            case codes.DETAILS, []:
                self.send(codes.DETAILS, self.details_sent or self.details())
            case codes.FIRMWARE_NAME, [] if self.firmware:
                self.send(codes.FIRMWARE_NAME, self.firmware.encode().ljust(8)[:8])
            case codes.MALFUNCTION, []:
                if self.faulty:
                    self.send(codes.MALFUNCTION)
            case codes.RESET, []:
                self.power_on()
            case codes.SET_UP, [0x40, 0x1B, 0x1B, codes.SET_UP_ADDRESS, address] if (
                1 <= address <= codes.HIGHEST_ADDRESS
            ):
                self.take_address(address)
            case _:
                raise ValueError(sub)

    def take_address(self, address: int) -> None:
        """Store a new address."""
        self.address = address
        self.eeprom_writes += 1

    @abstractmethod
    def rows(self) -> Sequence[Row]:
        """Return its part of its card."""
