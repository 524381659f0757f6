"""The Profibus DP unit, through a Modbus TCP gateway that is its DP master.

Each side offers a batch by raising its toggle byte, and the other takes it by
repeating that byte. The gateway's registers are the only record of whose turn it
is, so they are read before each step, and a restart of either side loses no place.

One command and its confirmation, in the names that `process_image` explains:

    TBK QBK  TBS QBS
     7   7    3   3    Idle: each toggle byte equals its acknowledgement.
     8   7    3   3    We have written the command, and then raised TBK.
     8   8    3   3    The unit has taken it. We may offer the next batch.
     8   8    4   3    The unit offers the tag's confirmation.
     8   8    4   4    We have read it twice, delivered it, and acknowledged it.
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
    """What each `send` in the batch waits for."""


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
        """The frames to send, oldest first, by the future that `send` waits for."""
        self._offer: _Offer | None = None
        self._offer_expires_at = 0.0
        """When the last batch is withdrawn, if the unit has not taken it by then."""
        self._last_taken: Inputs | None = None
        """The inputs with the last batch that we took, or the first that we saw."""
        self._idle_inputs: Inputs | None = None
        """Inputs that left nothing to do. While they last, DP-OUT is not read."""
        self._progress_at = 0.0
        """When a batch last went out, or a command came to an empty queue."""
        self._wake = asyncio.Event()
        self._poller: asyncio.Task[None] | None = None
        self._closed = False

    @override
    async def open(self) -> None:
        await super().open()
        if self._poller is None:
            await self._bus.poll(self._check_registers)
        if self._poller is None and not self._closed:
            self._poller = asyncio.create_task(
                self._poll_forever(), name="facility_bus profibus"
            )

    @override
    async def send(self, frame: bytes) -> None:
        if len(self._waiting) >= MAX_WAITING_COMMANDS:
            raise OverloadError
        if not self._waiting:
            self._progress_at = self._loop.time()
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
        if self._poller is not None:
            self._poller.cancel()
        for sent in self._waiting:
            sent.cancel()

    async def _check_registers(self, turn: Turn) -> None:
        """Refuse to write to registers that look like something else's."""
        try:
            inputs = await self._read_inputs(turn)
            outputs = await self._read_outputs(turn)
        except EchoError as error:
            raise GarbledReplyError from error
        if not (inputs.fits and outputs.fits):
            raise ForeignRegistersError
        if inputs.toggle != outputs.acknowledged and inputs.batch:
            # A batch that is on offer has to start with a message.
            messages, _, _ = parse(inputs.batch)
            if not messages:
                raise ForeignRegistersError

    async def _poll_forever(self) -> None:
        """Repeat the handshake, and fail the commands that do not get out."""
        while True:
            self._wake.clear()
            try:
                busy = await self._bus.poll(self._handshake)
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

    async def _handshake(self, turn: Turn) -> bool:
        """Take a batch and offer one, as far as it is our turn. Tell if we did."""
        inputs = await self._read_inputs(turn)
        if self._closed or (inputs == self._idle_inputs and not self._waiting):
            return False
        self._idle_inputs = None
        outputs = await self._read_outputs(turn)
        self._settle_offer(outputs.toggle)
        if self._is_new_batch(inputs, outputs):
            # A gateway may copy the area in parts, so a batch must read the same twice.
            again = await self._read_inputs(turn)
            if (again.toggle, again.batch) != (inputs.toggle, inputs.batch):
                return True
            self._deliver_batch(inputs)
        elif self._last_taken is None:
            self._last_taken = inputs

        toggle = await self._write_commands(turn, inputs, outputs)
        if toggle == outputs.toggle and inputs.toggle == outputs.acknowledged:
            self._idle_inputs = inputs
            return False
        # One write offers our batch and acknowledges the unit's.
        await turn.ask(self._layout.write_toggles(self._gateway, toggle, inputs.toggle))
        self._settle_offer(toggle)
        return True

    async def _write_commands(
        self, turn: Turn, inputs: Inputs, outputs: Outputs
    ) -> int:
        """Write the next batch, if the unit has taken the last. Return the new TBK."""
        if outputs.toggle != inputs.acknowledged:
            if outputs.length and self._loop.time() > self._offer_expires_at:
                # Withdraw the last batch, or the unit would obey it when it returns.
                await turn.ask(self._layout.write_batch(self._gateway, b""))
            return outputs.toggle
        batch = self._next_batch()
        if not batch:
            return outputs.toggle
        # The commands go before their toggle byte: the unit may look at any moment.
        request = self._layout.write_batch(
            self._gateway, b"".join(batch.values()), neighbour=outputs.neighbour
        )
        await turn.ask(request)
        if any(sent.done() for sent in batch):
            # One was withdrawn during the write. The others go in the next batch.
            return outputs.toggle
        toggle = (outputs.toggle + 1) % 256
        self._offer = _Offer(toggle, list(batch))
        self._offer_expires_at = self._loop.time() + ADOPTION_TIMEOUT
        return toggle

    def _is_new_batch(self, inputs: Inputs, outputs: Outputs) -> bool:
        """Tell whether the inputs hold messages that we have not delivered yet."""
        unacknowledged = inputs.toggle != outputs.acknowledged
        if (last := self._last_taken) is None:
            return unacknowledged
        # At the same toggle byte, either our acknowledgement was lost, or the unit
        # restarted and has come to that number again with another batch.
        return inputs.toggle != last.toggle or (
            unacknowledged and inputs.batch != last.batch
        )

    def _deliver_batch(self, inputs: Inputs) -> None:
        """Pass on its messages, after a restart if the toggle byte has jumped."""
        last = self._last_taken
        self._last_taken = inputs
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
        """Return the oldest waiting commands, as many as the output area holds."""
        batch = {}
        room = self._layout.output_room
        for sent, frame in self._waiting.items():
            if sent.done():
                continue
            if len(frame) > room:
                break
            room -= len(frame)
            batch[sent] = frame
        return batch

    def _settle_offer(self, toggle: int) -> None:
        """Count the offered commands as sent if TBK is theirs. If not, they wait on."""
        offer = self._offer
        self._offer = None
        if offer is not None and offer.toggle == toggle:
            self._progress_at = self._loop.time()
            for sent in offer.commands:
                if not sent.done():
                    sent.set_result(None)

    def _is_stalled(self) -> bool:
        """Tell whether no batch has gone out for too long."""
        return self._loop.time() - self._progress_at > ADOPTION_TIMEOUT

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
