"""Polls a line of boards, and keeps their devices and repair issues true."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ...const import CONF_ADDRESSES
from ...coordinator import BusCoordinator, FacilityBusEntry
from ...inventory import Unit
from ...lines import Line, LineInUseError, async_claim_line
from ...protocols.at1616l.board import Board
from ...protocols.at1616l.errors import (
    JumperMissingError,
    OtherProductError,
    WrongRelayError,
)
from ...protocols.at1616l.frames import POINTS
from ...protocols.at1616l.identity import AT1616L, Identity
from ...protocols.at1616l.poller import Poller
from ...protocols.at1616l.scan import scan
from ...protocols.errors import BusError, LinkError, NoReplyError
from ...settings import (
    INPUT_KIND,
    INVERT,
    Catalog,
    PointSettings,
    Setting,
    point_settings,
)
from .entities import board_entities
from .pulses import HostPulses
from .settings import (
    BOARD,
    INPUT,
    INPUT_ORDER,
    JUMPERS,
    OUTPUT_ORDER,
    POLL_INTERVAL,
    RELAY,
    TIME_BASE,
    board_for,
    client_for,
    point_name,
    unit_name,
)

if TYPE_CHECKING:
    from ...system import System

# Set-up goes on after this, and the boards that are still unread follow by themselves.
READ_PATIENCE = 1.0
# At the fastest baud rates, this leaves the processor to others.
_LEAST_TIME_PER_BOARD = 0.005


class LineCoordinator(BusCoordinator):
    """The boards at the addresses in the entry's options."""

    def __init__(
        self, hass: HomeAssistant, entry: FacilityBusEntry, system: System, line: Line
    ) -> None:
        """Prepare the boards, all unheard."""
        super().__init__(hass, entry, system, line)
        self.client = client_for(line.bus, entry.options)
        self.pulses = HostPulses(hass, entry.entry_id)
        self.boards = {
            unit_name(address): board_for(self.client, address, self.points)
            for address in entry.options[CONF_ADDRESSES]
        }
        self._poller = Poller(
            self.boards.values(),
            needs_state=lambda board: self.is_watched(unit_name(board.address)),
            needs_time_base=lambda board: self.is_watched(
                point_name(board.address, TIME_BASE)
            ),
        )
        self._identities: dict[Board, Identity | None] = {}
        self._misnumbered: set[Board] = set()
        self._polling: asyncio.Task[None] | None = None
        self._swept = asyncio.Event()
        self._failure: BusError | None = None
        self._started = False

    @override
    async def async_read(self) -> None:
        if self._polling is None:
            for board in self.boards.values():
                board.on_change.add(partial(self._async_show, board))
            self._polling = self.async_run(self._async_poll(), "polls")
        self._swept.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(READ_PATIENCE):
                await self._swept.wait()
        if self._failure is not None:
            raise self._failure

    @override
    async def async_start(self) -> None:
        await self.pulses.async_load(self._board_at)
        self._started = True
        self.inventory.async_set(None, ())
        self.inventory.async_keep_only(self.boards)
        for board in self.boards.values():
            self._async_register(board)
        self.pulses.async_start(self.async_run)

    @override
    async def async_stop(self) -> None:
        await self.pulses.async_stop(
            cut_short=self.hass.is_stopping or self.config_entry.disabled_by is not None
        )

    @classmethod
    @override
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        client = client_for(line.bus, entry.options)
        if not await scan(client, entry.options[CONF_ADDRESSES], stop_at_first=True):
            raise NoReplyError

    @classmethod
    @override
    async def async_leave(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        pulses = HostPulses(hass, entry.entry_id)
        points = point_settings(entry.options)
        # If the line is another entry's by now, these boards are not on it.
        with suppress(LineInUseError):
            async with async_claim_line(hass, entry) as line:
                client = client_for(line.bus, entry.options)
                if await pulses.async_load(partial(board_for, client, points=points)):
                    with suppress(LinkError):
                        await line.link.open()
                    await pulses.async_stop(cut_short=True)

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await HostPulses(hass, entry_id).async_remove()

    @override
    def catalog(self, points: PointSettings) -> Catalog:
        catalog: dict[str, tuple[Setting[Any], ...]] = {}
        for name, board in self.boards.items():
            if board.foreign:
                catalog[name] = ()
                continue
            catalog[name] = (OUTPUT_ORDER, INPUT_ORDER)
            for kind, settings in ((RELAY, ()), (INPUT, (INPUT_KIND, INVERT))):
                for number in POINTS:
                    catalog[point_name(board.address, kind, number)] = settings
            for kind in (JUMPERS, TIME_BASE):
                catalog[point_name(board.address, kind)] = ()
        return catalog

    @callback
    @override
    def async_forget_unit(self, unit: str) -> bool:
        """Take a silent board or another product off the list of addresses."""
        if (board := self.boards.get(unit)) is None:
            return True
        if len(self.boards) == 1 or not (board.lost or board.foreign):
            return False
        self._poller.remove(self.boards.pop(unit))
        entry = self.config_entry
        addresses = [each.address for each in self.boards.values()]
        self.hass.config_entries.async_update_entry(
            entry, options={**entry.options, CONF_ADDRESSES: addresses}
        )
        return True

    def _board_at(self, address: int) -> Board:
        """Return a board, also one that left the list during a pulse."""
        listed = self.boards.get(unit_name(address))
        return listed or board_for(self.client, address, self.points)

    async def _async_poll(self) -> None:
        interval = max(
            POLL_INTERVAL.seconds(self.config_entry.options),
            len(self.boards) * _LEAST_TIME_PER_BOARD,
        )
        while True:
            next_sweep = self.hass.loop.time() + interval
            try:
                if await self._poller.sweep():
                    self._async_note_sweep(None)
            except BusError as error:
                self._async_note_sweep(error)
            await asyncio.sleep(next_sweep - self.hass.loop.time())

    @callback
    def _async_note_sweep(self, failure: BusError | None) -> None:
        """Mark boards only while some answer, so that a dead line logs one line."""
        self._failure = failure
        self._swept.set()
        if not self._started:
            return
        if failure is not None:
            self.async_mark_unreachable(failure)
            return
        for name, board in self.boards.items():
            self.async_mark_unit(name, present=not board.lost or board.foreign)
        self.async_mark_reachable()

    @callback
    def _async_show(self, board: Board) -> None:
        if board not in self.boards.values():
            return
        if self._started and board.identity != self._identities[board]:
            self._async_register(board)
        if board.misnumbered != (board in self._misnumbered):
            self._async_show_numbering(board)
        if board.foreign or board.identity is None or board.state is None:
            return
        values: dict[str, object] = {
            point_name(board.address, JUMPERS): board.identity.jumpers,
            point_name(board.address, TIME_BASE): board.time_base,
        }
        for kind, states in ((RELAY, board.state.relays), (INPUT, board.state.inputs)):
            for number, state in zip(POINTS, states, strict=True):
                values[point_name(board.address, kind, number)] = state
        self.async_publish(values)

    @callback
    def _async_show_numbering(self, board: Board) -> None:
        key, unit = WrongRelayError.key, unit_name(board.address)
        if board.misnumbered:
            self._misnumbered.add(board)
            self.issues.async_raise(key, unit, address=str(board.address))
        else:
            self._misnumbered.discard(board)
            self.issues.async_clear(key, unit)

    @callback
    def _async_register(self, board: Board) -> None:
        """Give a board the device, entities and issues that its identity calls for."""
        self._identities[board] = known = board.identity
        identity = known or Identity(AT1616L)
        unit = Unit(BOARD, board.address, identity.model, identity.version)
        self.inventory.async_set(
            unit, () if identity.foreign else board_entities(self, board)
        )
        for key, applies in (
            (JumperMissingError.key, known is not None and known.lacks_j19),
            (OtherProductError.key, identity.foreign),
        ):
            if applies:
                self.issues.async_raise(
                    key, unit.name, address=str(board.address), model=identity.model
                )
            else:
                self.issues.async_clear(key, unit.name)
