"""Polls a line of boards, and keeps their devices and repair issues true."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ...const import CONF_ADDRESSES, CONF_BAUDRATE
from ...core.causes import Cause
from ...core.coordinator import BusCoordinator, FacilityBusEntry
from ...core.lines import Line, LineInUseError, async_claim_line
from ...core.points import Point, Unit
from ...core.presses import Sensing
from ...core.push_buttons import PUSH_BUTTON, is_push_button
from ...core.settings import INVERT, PointSettings, point_settings
from ...core.system_info import SystemInfo
from ...protocols.at1616l.board import Board, State
from ...protocols.at1616l.errors import (
    JumperMissingError,
    OtherProductError,
    WrongRelayError,
)
from ...protocols.at1616l.frames import POINTS, TIMED_RELAYS
from ...protocols.at1616l.identity import AT1616L, Identity
from ...protocols.at1616l.poller import Poller
from ...protocols.at1616l.scan import scan
from ...protocols.errors import BusError, LinkError, NoReplyError
from ...protocols.urgency import urgently
from .pulses import HostPulses
from .settings import (
    BOARD,
    INPUT,
    INPUT_ORDER,
    JUMPERS,
    OUTPUT_ORDER,
    PAUSE,
    POLL_INTERVAL,
    RELAY,
    TIME_BASE,
    board_for,
    client_for,
    point_name,
    unit_name,
)

# Set-up goes on after this, and the boards that are still unread follow by themselves.
READ_PATIENCE = 1.0
# At the fastest baud rates, this leaves the processor to others.
_LEAST_TIME_PER_BOARD = 0.005
# A request and its status are 19 characters of 10 bits.
_BITS_PER_POLL = 190


class LineCoordinator(BusCoordinator):
    """The boards at the addresses in the entry's options."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        system: SystemInfo,
        line: Line,
    ) -> None:
        """Prepare the boards, all unheard."""
        super().__init__(hass, entry, system, line)
        self.client = client_for(line.bus, entry.options)
        self.pulses = HostPulses(hass, entry.entry_id)
        self.boards = {
            unit_name(address): board_for(self.client, address, self.settings)
            for address in entry.options[CONF_ADDRESSES]
        }
        self._poller = Poller(
            self.boards.values(),
            needs_state=lambda board: self.is_watched(unit_name(board.address)),
            needs_time_base=lambda board: self.is_watched(
                point_name(board.address, TIME_BASE)
            ),
        )
        self._buttons = {each: self._buttons_of(each) for each in self.boards.values()}
        self._interval = max(
            POLL_INTERVAL.seconds(entry.options),
            len(self.boards) * _LEAST_TIME_PER_BOARD,
        )
        poll = _BITS_PER_POLL / entry.data[CONF_BAUDRATE] + PAUSE.seconds(entry.options)
        self._round_time = max(self._interval, len(self.boards) * poll)
        """The usual time from one status of a board to its next."""
        self._registered_as: dict[Board, Identity | None] = {}
        """The identity that each board's device and entities were made for."""
        self._misnumbered: set[Board] = set()
        """The boards whose repair issue is shown."""
        self._polling: asyncio.Task[None] | None = None
        self._swept = asyncio.Event()
        self._sweep_failure: BusError | None = None
        """Why the last sweep failed, if it did."""
        self._started = False

    @override
    async def async_read(self) -> None:
        if self._polling is None:
            for board in self.boards.values():
                board.on_change.add(partial(self._async_handle_board_change, board))
                self._listen_to_buttons(board)
                board.on_pulse_planned.add(
                    partial(self.pulses.ends.expect, board.address)
                )
            self._polling = self.async_run(self._async_poll(), "polls")
        self._swept.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(READ_PATIENCE):
                await self._swept.wait()
        if self._sweep_failure is not None:
            raise self._sweep_failure

    @override
    async def async_start(self) -> None:
        await self.pulses.async_load(self.board_at)
        self._started = True
        self.async_set_gateway()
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
        settings = point_settings(entry.options)
        # If the line is another entry's by now, these boards are not on it.
        with suppress(LineInUseError):
            async with async_claim_line(hass, entry) as line:
                client = client_for(line.bus, entry.options)
                if await pulses.async_load(
                    partial(board_for, client, settings=settings)
                ):
                    with suppress(LinkError):
                        await line.link.open()
                    await pulses.async_stop(cut_short=True)

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await HostPulses(hass, entry_id).async_remove()

    @override
    def units(self, settings: PointSettings) -> list[Unit]:
        return [_unit_of(board) for board in self.boards.values()]

    @override
    def has_value(self, point: Point) -> bool:
        if point.kind == PUSH_BUTTON:
            # It has no value before its first press, so its board's jumpers tell.
            return point_name(point.address, JUMPERS) in self.data
        return point.name in self.data

    @override
    def button_sensing(self, point: Point) -> Sensing:
        inverted = INVERT.of(self.settings, point.name)
        return Sensing(round_time=self._round_time, normally_closed=inverted)

    @override
    def explain_change(self, point: str, value: object) -> Cause | None:
        return self.pulses.ends.explain(point, on=bool(value))

    @callback
    @override
    def async_forget_unit(self, unit: str) -> bool:
        """Take a silent board or another product off the list of addresses."""
        if (board := self.boards.get(unit)) is None:
            return True
        if len(self.boards) == 1 or not (board.lost or board.foreign):
            return False
        self._poller.remove(self.boards.pop(unit))
        addresses = [each.address for each in self.boards.values()]
        self.async_update_options({CONF_ADDRESSES: addresses})
        return True

    def board_at(self, address: int) -> Board:
        """Return a board, also one that left the list during a pulse."""
        listed = self.boards.get(unit_name(address))
        return listed or board_for(self.client, address, self.settings)

    async def async_pulse(self, point: Point, seconds: float) -> None:
        """Switch a relay on now, and off after so long: by its timer, if it has one."""
        board = self.board_at(point.address)
        # Whatever its kind, a relay that is pulsed may well open a door.
        with urgently():
            if point.number in TIMED_RELAYS:
                await board.pulse(point.number, seconds)
            else:
                await self.pulses.async_pulse(board, point.number, seconds)

    async def async_remaining(self, point: Point) -> float:
        """Return the seconds that a relay's pulse has left, or 0."""
        board = self.board_at(point.address)
        if point.number in TIMED_RELAYS:
            return await board.remaining(point.number)
        return round(self.pulses.remaining(board, point.number), 2)

    async def _async_poll(self) -> None:
        """Sweep the boards at the poll interval, until the entry unloads."""
        while True:
            next_sweep = self.hass.loop.time() + self._interval
            try:
                if await self._poller.sweep():
                    self._async_note_sweep(None)
            except BusError as error:
                self._async_note_sweep(error)
            await asyncio.sleep(next_sweep - self.hass.loop.time())

    @callback
    def _async_note_sweep(self, failure: BusError | None) -> None:
        """Mark boards only while some answer, so that a dead line logs one line."""
        self._sweep_failure = failure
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
    def _async_handle_board_change(self, board: Board) -> None:
        """Bring a board's device, repair issues and points up to date."""
        if board not in self.boards.values():
            return
        if self._started and board.identity != self._registered_as[board]:
            self._async_register(board)
        if board.misnumbered != (board in self._misnumbered):
            self._async_update_numbering_issue(board)
        if not board.foreign:
            self._async_publish_board(board)

    @callback
    def _async_publish_board(self, board: Board) -> None:
        """Publish all of a board's points, once it has been read."""
        if board.identity is None or board.state is None:
            return
        values: dict[str, object] = {
            point_name(board.address, JUMPERS): board.identity.jumpers,
            point_name(board.address, TIME_BASE): board.time_base,
        }
        for part, states in ((RELAY, board.state.relays), (INPUT, board.state.inputs)):
            for number, state in zip(POINTS, states, strict=True):
                values[point_name(board.address, part, number)] = state
        for name in self._buttons[board].values():
            del values[name]
        self.async_publish(values)

    def _buttons_of(self, board: Board) -> dict[int, str]:
        """Return the names of a board's inputs that are push buttons, by number."""
        names = {number: point_name(board.address, INPUT, number) for number in POINTS}
        return {
            number: name
            for number, name in names.items()
            if is_push_button(self.settings, name)
        }

    def _listen_to_buttons(self, board: Board) -> None:
        """Hand every reading of a board's push buttons on, if it has any."""
        buttons = self._buttons[board]

        def read(state: State) -> None:
            for number, name in buttons.items():
                self.push_buttons.read_contact(name, closed=state.inputs[number - 1])

        if buttons:
            unit = unit_name(board.address)
            board.on_gap.add(partial(self.push_buttons.note_gap, unit))
            board.on_reading.add(read)

    @callback
    def _async_update_numbering_issue(self, board: Board) -> None:
        if board.misnumbered:
            self._misnumbered.add(board)
        else:
            self._misnumbered.discard(board)
        self.issues.async_set(
            WrongRelayError.key,
            unit_name(board.address),
            applies=board.misnumbered,
            address=str(board.address),
        )

    @callback
    def _async_register(self, board: Board) -> None:
        """Give a board the device, entities and issues that its identity calls for."""
        self._registered_as[board] = board.identity
        unit = _unit_of(board)
        self.async_set_unit(unit)
        lacks_j19 = board.identity is not None and board.identity.lacks_j19
        for key, applies in (
            (JumperMissingError.key, lacks_j19),
            (OtherProductError.key, board.foreign),
        ):
            self.issues.async_set(
                key,
                unit.name,
                applies=applies,
                address=str(board.address),
                model=str(unit.model),
            )


def _unit_of(board: Board) -> Unit:
    """Return a board's device. Until it has answered, it is taken for an AT1616L."""
    identity = board.identity or Identity(AT1616L)
    return Unit(
        prefix=BOARD,
        address=board.address,
        model=identity.model,
        sw_version=identity.version,
        settings=() if identity.foreign else (OUTPUT_ORDER, INPUT_ORDER),
        hardware=identity,
    )
