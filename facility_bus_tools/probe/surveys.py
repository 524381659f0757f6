"""Asks each system what is there. Each yields a line of text for each finding."""

from collections.abc import AsyncIterator, Callable
from contextlib import closing
from dataclasses import dataclass
import sys

from custom_components.facility_bus.protocols.ablepick.client import AblePickClient
from custom_components.facility_bus.protocols.at1616l import client as at1616l
from custom_components.facility_bus.protocols.at1616l.board import Board
from custom_components.facility_bus.protocols.at1616l.frames import ADDRESSES
from custom_components.facility_bus.protocols.at1616l.scan import scan
from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.cc500 import client as cc500
from custom_components.facility_bus.protocols.cc500.channel import Settings
from custom_components.facility_bus.protocols.errors import NoReplyError
from custom_components.facility_bus.protocols.mipick.client import MipickClient
from custom_components.facility_bus.protocols.mipick.transport import EthernetTransport
from custom_components.facility_bus.protocols.modbus import UNIT_IDS, Framing
from custom_components.facility_bus.protocols.tags import TagClient
from custom_components.facility_bus.protocols.values import format_ranges, parse_ranges


@dataclass(frozen=True, kw_only=True)
class Survey:
    """How one system is probed."""

    look: Callable[[Bus, list[int], Framing], AsyncIterator[str]]
    port: int
    baudrate: int | None = None
    addresses: range | None = None
    """What `--addresses` may name."""
    default_addresses: str = ""
    causes: tuple[str, ...] = ()
    """Why it may be silent, the likeliest first."""

    def parse_addresses(self, text: str | None) -> list[int]:
        """Return the addresses to ask."""
        if self.addresses is None:
            return []
        return parse_ranges(
            "--addresses", text or self.default_addresses, self.addresses
        )


async def _cc500(bus: Bus, units: list[int], framing: Framing) -> AsyncIterator[str]:
    silences = []
    for unit in units:
        client = cc500.Client(bus, Settings(unit_id=unit, framing=framing))
        try:
            modules = await client.survey()
        except NoReplyError as error:
            silences.append(error)
            continue
        yield (
            f"Gateway {unit}: room for {client.traits.capacity} modules; "
            f"alive: {format_ranges(modules) or 'none'}"
        )
    if len(silences) == len(units):
        raise next(iter(silences), NoReplyError())


async def _at1616l(bus: Bus, addresses: list[int], _: Framing) -> AsyncIterator[str]:
    def show_progress(fraction: float) -> None:
        if sys.stderr.isatty():
            print(f"Scanning {fraction:.0%}", end="\r", file=sys.stderr)

    client = at1616l.Client(bus)
    if not (found := await scan(client, addresses, on_progress=show_progress)):
        raise NoReplyError
    for address in found:
        board = Board(client, address)
        try:
            await board.refresh()
        except NoReplyError as error:
            yield f"Board {address}: answered once, but then {error}"
        if (identity := board.identity) is None:
            continue
        if identity.foreign:
            yield f"Board {address}: {identity.model}, which is another product"
        elif identity.lacks_j19:
            yield f"Board {address}: jumper J19 is out, so no relay can be switched"
        else:
            yield f"Board {address}: {identity.model}, version {identity.version}"


async def _tags(client: TagClient) -> AsyncIterator[str]:
    with closing(client):
        await client.discover()
    yield f"The controller answers. Tags: {format_ranges(client.tags) or 'none'}"
    for address, tag in sorted(client.tags.items()):
        version = f", version {tag.version}" if tag.version else ""
        yield f"Tag {address}: {tag.model.name}{version}"


async def _bestlink(*_: object) -> AsyncIterator[str]:
    yield "The port opens. Signs never answer, so reading can tell no more."


_RS485 = "A and B are swapped, or the line has no power or no termination."
_ONE_CLIENT = "Another program, such as Home Assistant, holds the one connection."

SURVEYS = {
    "cc500": Survey(
        look=_cc500,
        port=502,
        baudrate=9600,
        addresses=UNIT_IDS,
        default_addresses="1",
        causes=(
            "The gateway has another unit ID: try --addresses 1-16.",
            "A converter expects Modbus TCP: try --framing tcp.",
            "The gateway is in its no-reply mode.",
            _RS485,
        ),
    ),
    "at1616l": Survey(
        look=_at1616l,
        port=4001,
        baudrate=9600,
        addresses=ADDRESSES,
        default_addresses=format_ranges(ADDRESSES),
        causes=(
            "Jumpers J20 to J23 set another rate at power-up: try --baudrate.",
            "A serial server is set to another rate than the boards.",
            _RS485,
        ),
    ),
    "ablepick": Survey(
        look=lambda bus, *_: _tags(AblePickClient(bus.link)),
        port=4660,
        causes=(_ONE_CLIENT, "This host or port is not an ABLEPick controller."),
    ),
    "mipick": Survey(
        look=lambda bus, *_: _tags(MipickClient(EthernetTransport(bus.link))),
        port=10001,
        causes=(
            _ONE_CLIENT,
            "DIP switch S1-1 holds the unit in its test mode.",
            "This host or port is not a mipick distribution unit.",
        ),
    ),
    "bestlink": Survey(look=_bestlink, port=4001, baudrate=2400),
}
