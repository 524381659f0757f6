"""The Profibus DP unit, through a Modbus TCP gateway that is its DP master.

Each side offers a batch by raising its toggle byte, and the other takes it by
repeating that byte. The gateway's registers are the only record of whose turn it
is, so they are read before each step, and a restart of either side loses no place.
"""

import asyncio
from contextlib import suppress
from dataclasses import dataclass
from typing import override

from ..bus import Bus
from ..errors import BusError, EchoError, GarbledReplyError, NoReplyError, OverloadError
from ..exchange import Turn
from ..modbus import Framing, ModbusUnit
from .messages import parse
from .process_image import Inputs, Layout, Outputs
from .transport import Transport

POLL_INTERVAL = 0.02
RETRY_INTERVAL = 0.1
GATEWAY_TIMEOUT = 0.5
# The unit takes a batch within one cycle of its displays.
ADOPTION_TIMEOUT = 2.0
# Answers to many tags queue for a narrow input area.
ANSWER_DELAY = 1.0
# The dispatcher sends one command for each address, and one to the unit.
MAX_WAITING_COMMANDS = 256


class ForeignRegistersError(BusError):
    """The registers do not hold a distribution unit's bytes."""

    key = "mipick_foreign_registers"
    template = "the registers do not hold a distribution unit's data"


@dataclass(frozen=True, slots=True)
class _Offer:
    """A batch whose toggle byte may or may not have been written."""

    toggle: int
    commands: list[asyncio.Future[None]]


def _successors(toggle: int) -> tuple[int, ...]:
    """Return what can follow a toggle byte. After 255, a unit may leave out the 0."""
    return (0, 1) if toggle == 255 else (toggle + 1,)


class ProfibusTransport(Transport):
    """Polls the gateway, and does the handshake in both directions."""

    def __init__(self, bus: Bus, layout: Layout) -> None:
        """Prepare to use the gateway on a bus."""
        super().__init__(bus.link)
        self.delay = ANSWER_DELAY
        self.places = 2 * layout.displays_in_a_batch
        self.carries_versions = layout.carries_versions
        self._bus = bus
        self._layout = layout
        self._gateway = ModbusUnit(
            layout.unit_id, timeout=GATEWAY_TIMEOUT, framing=Framing.TCP
        )
        self._loop = asyncio.get_running_loop()
        self._waiting: dict[asyncio.Future[None], bytes] = {}
        self._offer: _Offer | None = None
        self._offer_expires = 0.0
        self._taken: Inputs | None = None
        self._at_rest: Inputs | None = None
        self._progress = 0.0
        self._wake = asyncio.Event()
        self._pump: asyncio.Task[None] | None = None
        self._closed = False

    @override
    async def open(self) -> None:
        await super().open()
        if self._pump is None:
            await self._bus.poll(self._inspect)
        if self._pump is None and not self._closed:
            self._pump = asyncio.create_task(self._run(), name="facility_bus profibus")

    @override
    async def send(self, frame: bytes) -> None:
        if len(self._waiting) >= MAX_WAITING_COMMANDS:
            raise OverloadError
        if not self._waiting:
            self._progress = self._loop.time()
        sent: asyncio.Future[None] = self._loop.create_future()
        self._waiting[sent] = frame
        self._wake.set()
        try:
            await sent
        finally:
            del self._waiting[sent]

    @override
    def recover(self) -> None:
        """Leave it to the bus, which drops a link whose gateway is silent too."""

    @override
    def close(self) -> None:
        self._closed = True
        if self._pump is not None:
            self._pump.cancel()
        for sent in self._waiting:
            sent.cancel()

    async def _inspect(self, turn: Turn) -> None:
        """Refuse to write to registers that look like something else's."""
        try:
            inputs = await self._read_inputs(turn)
            outputs = await self._read_outputs(turn)
        except EchoError as error:
            raise GarbledReplyError from error
        unread = inputs.toggle != outputs.acknowledged
        if not (inputs.fits and outputs.fits) or (
            unread and inputs.batch and not parse(inputs.batch)[0]
        ):
            raise ForeignRegistersError

    async def _run(self) -> None:
        while True:
            self._wake.clear()
            try:
                busy = await self._bus.poll(self._step)
            except BusError as error:
                # One lost reply is no failure yet: the next step reads what happened.
                if not isinstance(error, NoReplyError) or self._is_stalled():
                    self._fail_waiting(error)
                await asyncio.sleep(RETRY_INTERVAL)
                continue
            if self._is_stalled():
                self._fail_waiting(NoReplyError())
            if not busy:
                with suppress(TimeoutError):
                    async with asyncio.timeout(POLL_INTERVAL):
                        await self._wake.wait()

    async def _step(self, turn: Turn) -> bool:
        """Take a batch and offer one, as far as it is our turn. Tell if we did."""
        inputs = await self._read_inputs(turn)
        if self._closed or (inputs == self._at_rest and not self._waiting):
            return False
        self._at_rest = None
        outputs = await self._read_outputs(turn)
        self._settle_offer(outputs.toggle)
        if self._is_fresh(inputs, outputs):
            # A gateway may copy the area in parts, so a batch must read the same twice.
            again = await self._read_inputs(turn)
            if (again.toggle, again.batch) != (inputs.toggle, inputs.batch):
                return True
            self._take(inputs)
        elif self._taken is None:
            self._taken = inputs

        toggle = outputs.toggle
        if toggle != inputs.acknowledged:
            if outputs.length and self._loop.time() > self._offer_expires:
                # Otherwise the unit would obey it whenever it returns.
                await turn.ask(self._layout.write_batch(self._gateway, b""))
        elif batch := self._next_batch():
            # The commands first: the unit may look at any moment.
            request = self._layout.write_batch(
                self._gateway, b"".join(batch.values()), neighbour=outputs.neighbour
            )
            await turn.ask(request)
            if not any(sent.done() for sent in batch):
                toggle = (toggle + 1) % 256
                self._offer = _Offer(toggle, list(batch))
                self._offer_expires = self._loop.time() + ADOPTION_TIMEOUT
        if (toggle, inputs.toggle) == (outputs.toggle, outputs.acknowledged):
            self._at_rest = inputs
            return False
        await turn.ask(self._layout.write_toggles(self._gateway, toggle, inputs.toggle))
        self._settle_offer(toggle)
        return True

    def _is_fresh(self, inputs: Inputs, outputs: Outputs) -> bool:
        unacknowledged = inputs.toggle != outputs.acknowledged
        if (last := self._taken) is None:
            return unacknowledged
        # At the same toggle byte, either our acknowledgement was lost, or the unit
        # restarted and has come to that number again with another batch.
        return inputs.toggle != last.toggle or (
            unacknowledged and inputs.batch != last.batch
        )

    def _take(self, inputs: Inputs) -> None:
        last, self._taken = self._taken, inputs
        if last is not None and inputs.toggle not in _successors(last.toggle):
            self.on_restart.notify()
        messages, size, _ = parse(inputs.batch)
        if not inputs.fits or size < len(inputs.batch):
            self.link.counters.bad_frames += 1
            # The last one may have taken its end from what follows.
            messages = messages[:-1]
        for message in messages:
            self.on_message.notify(message)

    def _next_batch(self) -> dict[asyncio.Future[None], bytes]:
        batch = {}
        room = self._layout.output_room
        for sent, frame in self._waiting.items():
            if not sent.done():
                if (room := room - len(frame)) < 0:
                    break
                batch[sent] = frame
        return batch

    def _settle_offer(self, toggle: int) -> None:
        offer, self._offer = self._offer, None
        if offer is not None and offer.toggle == toggle:
            self._progress = self._loop.time()
            for sent in offer.commands:
                if not sent.done():
                    sent.set_result(None)

    def _is_stalled(self) -> bool:
        return self._loop.time() - self._progress > ADOPTION_TIMEOUT

    def _fail_waiting(self, error: BusError) -> None:
        for sent in self._waiting:
            if not sent.done():
                sent.set_exception(error)

    async def _read_inputs(self, turn: Turn) -> Inputs:
        words = await turn.ask(self._layout.read_inputs(self._gateway))
        return self._layout.inputs(words)

    async def _read_outputs(self, turn: Turn) -> Outputs:
        words = await turn.ask(self._layout.read_outputs(self._gateway))
        return self._layout.outputs(words)
