"""An AT500 or AT400 controller."""

import asyncio
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, override

from ..base import Simulator
from ..widgets import Button, Card, Note, Row, Toggle, Widget
from . import codes
from .catalog import CATALOG
from .device import Device
from .interfaces import Converter, IoInterface, SerialSide
from .readings import Readings
from .special_tags import FourKeyTag, TextTag
from .tag import Tag

_KINDS: dict[str, type[Device]] = {
    "digits": Tag,
    "text": TextTag,
    "four_keys": FourKeyTag,
    "converter": Converter,
    "io": IoInterface,
}
_ALARMS = {"Voltage low": 0x01, "Voltage high": 0x02, "System fault": 0x80}
_PRESSES = (
    codes.CONFIRMED,
    codes.SHORTAGE,
    codes.STOCK_COUNTED,
    codes.CYCLE_EDITED,
    codes.KEY_BUFFER,
)
# The length in two bytes, the port, three reserved bytes and the sub-command.
_HEADER_SIZE = 7
_LONGEST_BLOCK = 255
_STATUS_BITMAP_SIZE = 32
# After an offered address, this lets the pressed tag take it.
_TAKE_ADDRESS = b"\x55\xaa"
_LOGGED_BLOCKS = 10_000


class AblePickSimulator(Simulator):
    """A controller. The manual gives no times, so by default it adds no delay."""

    def __init__(
        self,
        tags: Iterable[int] | Mapping[int, str] = (),
        *,
        model: str = "AT500",
        readings: Readings | None = None,
    ) -> None:
        """Connect an AT705 at each address, or the model that a mapping gives."""
        super().__init__()
        self.model = model
        self.readings = readings or Readings()
        self.most_waiting = 0
        """The most blocks that have waited for the controller at once."""
        self.devices: list[Device] = []
        self.polling_range = 30 if model == "AT400" else 120
        self.blocks: deque[bytes] = deque(maxlen=_LOGGED_BLOCKS)
        """What the host sent, block by block."""
        self.alarm = 0
        """An AT400's alarm bits."""
        self.alarm_settings = {codes.ALARM_AUTO_REPORT: False, codes.ALARM_BUZZER: True}
        self.port = SerialSide(
            lambda sub, data: self._send_block(sub, 1, data, codes.SERIAL_PORT)
        )
        self._previous_alarm = 0
        self._partial_block = b""
        self._waiting: deque[bytes] = deque()
        self._block_timer: asyncio.TimerHandle | None = None
        self._unpolled_presses: dict[asyncio.TimerHandle, Device] = {}
        """Each press that waits in its tag, by the timer that will fetch it."""
        for address in tags:
            self.add_tag(
                address, tags[address] if isinstance(tags, Mapping) else "AT705"
            )
            self.polling_range = max(self.polling_range, address)

    @property
    def tags(self) -> dict[int, Any]:
        """Return the devices by their present addresses."""
        return {device.address: device for device in self.devices}

    def add_tag(self, address: int, model: str = "AT705") -> None:
        """Plug in a device, in place of any at that address."""
        device = _KINDS[CATALOG[model].kind](model, address, self._from_device)
        device.readings = self.readings
        self.devices = [each for each in self.devices if each.address != address]
        self.devices.append(device)
        device.power_on()

    def press(self, address: int, quantity: int | None = None) -> None:
        """Confirm on a tag, after counting to a quantity if one is given."""
        self.tags[address].press(quantity)

    def shortage(self, address: int) -> None:
        """Press a tag's down key, which reports a shortage unless it counts."""
        self.tags[address].press_down()

    def set_alive(self, address: int, alive: bool) -> None:
        """Unplug a device, or plug it back in."""
        device = self.tags[address]
        if alive != device.alive:
            device.alive = alive
            if alive:
                device.power_on()
            else:
                device.forget()

    def set_faulty(self, address: int, faulty: bool) -> None:
        """Break a device so that it says so, or mend it."""
        self.tags[address].faulty = faulty
        if faulty:
            self.tags[address].send(codes.MALFUNCTION)

    def set_alarm(self, bits: int, on: bool) -> None:
        """Raise or end alarms of an AT400."""
        alarm = self.alarm | bits if on else self.alarm & ~bits
        if alarm != self.alarm:
            self._previous_alarm, self.alarm = self.alarm, alarm
            if self.alarm_settings[codes.ALARM_AUTO_REPORT]:
                self._send_alarm()

    @override
    def receive(self, data: bytes) -> None:
        self._partial_block += data
        while len(self._partial_block) >= 2:
            size = int.from_bytes(self._partial_block[:2], "little")
            if not _HEADER_SIZE <= size <= _LONGEST_BLOCK:
                self._partial_block = b""
            elif len(self._partial_block) < size:
                return
            else:
                block, self._partial_block = (
                    self._partial_block[:size],
                    self._partial_block[size:],
                )
                self.blocks.append(block)
                self._handle_or_queue(block)

    @override
    def client_connected(self) -> None:
        self._partial_block = b""

    @override
    def power_cycle(self) -> None:
        # The controller powers its tags.
        self._partial_block = b""
        self.close()
        for device in self.devices:
            device.power_on()

    @override
    def close(self) -> None:
        for timer in (self._block_timer, *self._unpolled_presses):
            if timer is not None:
                timer.cancel()
        self._block_timer = None
        self._waiting.clear()
        self._unpolled_presses.clear()

    @override
    def cards(self) -> Sequence[Card]:
        rows = [Row("", [Note(f"Polls addresses 1 to {self.polling_range}")])]
        if self.model == "AT400":
            alarms = [
                Toggle(label, bool(self.alarm & bit), partial(self.set_alarm, bit))
                for label, bit in _ALARMS.items()
            ]
            rows += [Row("Alarms", alarms), self.port.row()]
        devices = sorted(self.devices, key=lambda device: device.address)
        return [Card("Controller", rows, self.model), *map(self._card, devices)]

    def _card(self, device: Device) -> Card:
        address = device.address
        faults: list[Widget] = [
            Toggle("Power", device.alive, partial(self.set_alive, address)),
            Button("Malfunction", partial(device.send, codes.MALFUNCTION)),
        ]
        return Card(
            f"Tag {address}",
            [*device.rows(), Row("Faults", faults)],
            device.model,
            wide=device.hardware.kind == "text",
            powered=device.alive,
        )

    def _handle_or_queue(self, block: bytes) -> None:
        if not (self.readings.block_time or self._waiting):
            self._handle(block)
            return
        self._waiting.append(block)
        self.most_waiting = max(self.most_waiting, len(self._waiting))
        if self._block_timer is None:
            self._begin_next_block(asyncio.get_running_loop().time())

    def _begin_next_block(self, begins: float) -> None:
        """Handle the oldest waiting block once its time has passed, and go on."""
        # Counted from the last block's due time, so that late timers do not add up.
        ends = begins + self.readings.block_time

        def finish() -> None:
            self._block_timer = None
            self._handle(self._waiting.popleft())
            if self._waiting:
                self._begin_next_block(ends)

        self._block_timer = asyncio.get_running_loop().call_at(ends, finish)

    def _handle(self, block: bytes) -> None:
        """Carry out a block that is for the controller, or pass it to the devices."""
        port, sub = block[2], block[6]
        has_node = len(block) > _HEADER_SIZE
        node = block[_HEADER_SIZE] if has_node else 0
        data = block[_HEADER_SIZE + 1 :]
        is_at400 = self.model == "AT400"
        if port != codes.TAG_PORT:
            has_port = port == codes.SERIAL_PORT and is_at400
            obeyed = has_port and self.port.obeys(sub, data)
            if not obeyed:
                self._send_block(codes.ILLEGAL, node, port=port)
        elif sub == codes.STATUS and not has_node:
            self._send_status()
        elif (
            sub == codes.SET_POLLING_RANGE
            and len(data) == 3
            and 1 <= node <= codes.HIGHEST_ADDRESS
        ):
            self.polling_range = node
        elif sub == codes.ALARM and is_at400:
            self._handle_alarm(data)
        elif node == codes.BROADCAST_NODE:
            self._broadcast(sub, data)
        elif sub in (codes.SET_POLLING_RANGE, codes.STATUS, codes.ALARM) or not node:
            self._send_block(codes.ILLEGAL, node)
        else:
            self._forward(node, sub, data)

    def _send_status(self) -> None:
        """Send a bit for each address, which is set unless a device answers there."""
        absent = 2 ** (8 * _STATUS_BITMAP_SIZE) - 1
        for device in filter(self._is_polled, self.devices):
            absent &= ~(1 << (device.address - 1))
            if self.readings.status_ends_offer:
                device.offered = None
        bitmap = absent.to_bytes(_STATUS_BITMAP_SIZE, "little")
        self._send_block(codes.STATUS, self.polling_range, bytes(3) + bitmap)

    def _handle_alarm(self, data: bytes) -> None:
        """Report the alarm, or ask for (0), switch on (1) or off (2) a setting."""
        match list(data):
            case [codes.ALARM_STATUS]:
                self._send_alarm()
            case [codes.ALARM_AUTO_REPORT | codes.ALARM_BUZZER as topic, 0]:
                self._send_block(
                    codes.ALARM, 0, bytes([topic, self.alarm_settings[topic]])
                )
            case [
                codes.ALARM_AUTO_REPORT | codes.ALARM_BUZZER as topic,
                1 | 2 as value,
            ]:
                self.alarm_settings[topic] = value == 1
            case _:
                self._send_block(codes.ILLEGAL, 0)

    def _send_alarm(self) -> None:
        self._send_block(
            codes.ALARM,
            0,
            bytes([codes.ALARM_STATUS, self.alarm, self._previous_alarm]) + bytes(8),
        )

    def _broadcast(self, sub: int, data: bytes) -> None:
        """Give a command to every device that has power. None refuses it."""
        for device in [each for each in self.devices if each.alive]:
            device.offered = None
            if sub != codes.OFFER_ADDRESS:
                with suppress(ValueError):
                    device.obey(sub, data)
            elif isinstance(device, Tag) and data and data[1:] in (b"", _TAKE_ADDRESS):
                device.offered = data[0] if data[1:] else 0
                device.overlay = f"[{device.address:03}]"

    def _forward(self, node: int, sub: int, data: bytes) -> None:
        """Give a command to the devices at an address, or report why that fails."""
        devices = [
            each
            for each in self.devices
            if each.address == node and self._is_polled(each)
        ]
        if not devices:
            self._send_block(codes.TIMEOUT, node)
        for device in devices:
            if device.key_held:
                device.send(codes.KEY_HELD)
                if self.readings.held_key_drops_commands:
                    continue
            if device.busy_for or device in self._unpolled_presses.values():
                device.busy_for = max(device.busy_for - 1, 0)
                device.send(codes.SPECIAL, bytes([codes.SPECIAL_BUSY, 0]))
            else:
                device.offered = None
                try:
                    device.obey(sub, data)
                except ValueError:
                    device.send(codes.ILLEGAL)

    def _is_polled(self, device: Device) -> bool:
        return device.alive and device.address <= self.polling_range

    def _from_device(self, device: Device, sub: int, data: bytes) -> None:
        """Pass on a device's report, and a press only when its poll comes."""

        def poll() -> None:
            del self._unpolled_presses[timer]
            if self._is_polled(device):
                self._send_block(sub, device.address, data)

        if sub in _PRESSES and self.readings.poll_time:
            timer = asyncio.get_running_loop().call_later(self.readings.poll_time, poll)
            self._unpolled_presses[timer] = device
        elif self._is_polled(device):
            self._send_block(sub, device.address, data)

    def _send_block(
        self, sub: int, node: int, data: bytes = b"", port: int = codes.TAG_PORT
    ) -> None:
        size = _HEADER_SIZE + 1 + len(data)
        self.send(bytes([size, 0, port, 0, 0, 0, sub, node]) + data)
