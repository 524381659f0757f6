"""An AT500 or AT400 controller."""

import asyncio
from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, override

from ..base import Simulator
from ..widgets import Button, Card, Note, Row, Toggle, Widget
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
_BROADCAST = 0xFC
_PRESSES = (0x06, 0x07, 0x0F, 0x24, 0x30)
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
        self.alarm_settings = {1: False, 2: True}
        self.port = SerialSide(lambda sub, data: self._block(sub, 1, data, 0x61))
        self._previous_alarm = 0
        self._pending = b""
        self._waiting: deque[bytes] = deque()
        self._worker: asyncio.TimerHandle | None = None
        self._unpolled: dict[asyncio.TimerHandle, Device] = {}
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
            self.tags[address].send(0x0B)

    def set_alarm(self, bits: int, on: bool) -> None:
        """Raise or end alarms of an AT400."""
        alarm = self.alarm | bits if on else self.alarm & ~bits
        if alarm != self.alarm:
            self._previous_alarm, self.alarm = self.alarm, alarm
            if self.alarm_settings[1]:
                self._send_alarm()

    @override
    def receive(self, data: bytes) -> None:
        self._pending += data
        while len(self._pending) >= 2:
            size = self._pending[0] + 256 * self._pending[1]
            if not 7 <= size <= 255:
                self._pending = b""
            elif len(self._pending) < size:
                return
            else:
                block, self._pending = self._pending[:size], self._pending[size:]
                self.blocks.append(block)
                self._take(block)

    @override
    def client_connected(self) -> None:
        self._pending = b""

    @override
    def power_cycle(self) -> None:
        # The controller powers its tags.
        self._pending = b""
        self.close()
        for device in self.devices:
            device.power_on()

    @override
    def close(self) -> None:
        for timer in (self._worker, *self._unpolled):
            if timer is not None:
                timer.cancel()
        self._worker = None
        self._waiting.clear()
        self._unpolled.clear()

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
            Button("Malfunction", partial(device.send, 0x0B)),
        ]
        return Card(
            f"Tag {address}",
            [*device.rows(), Row("Faults", faults)],
            device.model,
            wide=device.hardware.kind == "text",
            powered=device.alive,
        )

    def _take(self, block: bytes) -> None:
        if not (self.readings.block_time or self._waiting):
            self._handle(block)
            return
        self._waiting.append(block)
        self.most_waiting = max(self.most_waiting, len(self._waiting))
        if self._worker is None:
            self._begin_next_block()

    def _begin_next_block(self) -> None:
        def finish() -> None:
            self._worker = None
            self._handle(self._waiting.popleft())
            if self._waiting:
                self._begin_next_block()

        loop = asyncio.get_running_loop()
        self._worker = loop.call_later(self.readings.block_time, finish)

    def _handle(self, block: bytes) -> None:
        port, sub, data = block[2], block[6], block[8:]
        node = block[7] if len(block) > 7 else 0
        compact = self.model == "AT400"
        if port != 0x60:
            if not (port == 0x61 and compact and self.port.obeys(sub, data)):
                self._block(0x0C, node, port=port)
        elif sub == 0x09 and len(block) == 7:
            absent = 2**256 - 1
            for device in filter(self._is_polled, self.devices):
                absent &= ~(1 << device.address - 1)
                if self.readings.status_ends_offer:
                    device.offered = None
            bitmap = absent.to_bytes(32, "little")
            self._block(0x09, self.polling_range, bytes(3) + bitmap)
        elif sub == 0x08 and len(data) == 3 and 1 <= node <= 250:
            self.polling_range = node
        elif sub == 0xF7 and compact:
            self._handle_alarm(data)
        elif node == _BROADCAST:
            self._broadcast(sub, data)
        elif sub in (0x08, 0x09, 0xF7) or not node:
            self._block(0x0C, node)
        else:
            self._forward(node, sub, data)

    def _handle_alarm(self, data: bytes) -> None:
        match list(data):
            case [0]:
                self._send_alarm()
            case [1 | 2 as topic, 0]:
                self._block(0xF7, 0, bytes([topic, self.alarm_settings[topic]]))
            case [1 | 2 as topic, 1 | 2 as value]:
                self.alarm_settings[topic] = value == 1
            case _:
                self._block(0x0C, 0)

    def _send_alarm(self) -> None:
        self._block(0xF7, 0, bytes([0, self.alarm, self._previous_alarm]) + bytes(8))

    def _broadcast(self, sub: int, data: bytes) -> None:
        for device in [each for each in self.devices if each.alive]:
            device.offered = None
            if sub != 0xFB:
                with suppress(ValueError):
                    device.obey(sub, data)
            elif isinstance(device, Tag) and data[1:] in (b"", b"\x55\xaa") and data:
                device.offered = data[0] if data[1:] else 0
                device.overlay = f"[{device.address:03}]"

    def _forward(self, node: int, sub: int, data: bytes) -> None:
        devices = [
            each
            for each in self.devices
            if each.address == node and self._is_polled(each)
        ]
        if not devices:
            self._block(0x0A, node)
        for device in devices:
            if device.key_held:
                device.send(0x0D)
                if self.readings.held_key_drops_commands:
                    continue
            if device.busy_for or device in self._unpolled.values():
                device.busy_for = max(device.busy_for - 1, 0)
                device.send(0x64, b"\x01\x00")
            else:
                device.offered = None
                try:
                    device.obey(sub, data)
                except ValueError:
                    device.send(0x0C)

    def _is_polled(self, device: Device) -> bool:
        return device.alive and device.address <= self.polling_range

    def _from_device(self, device: Device, sub: int, data: bytes) -> None:
        def poll() -> None:
            del self._unpolled[timer]
            if self._is_polled(device):
                self._block(sub, device.address, data)

        if sub in _PRESSES and self.readings.poll_time:
            timer = asyncio.get_running_loop().call_later(self.readings.poll_time, poll)
            self._unpolled[timer] = device
        elif self._is_polled(device):
            self._block(sub, device.address, data)

    def _block(self, sub: int, node: int, data: bytes = b"", port: int = 0x60) -> None:
        self.send(bytes([8 + len(data), 0, port, 0, 0, 0, sub, node]) + data)
