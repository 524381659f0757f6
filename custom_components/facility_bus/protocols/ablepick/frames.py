"""The control block that carries every command and message."""

from dataclasses import dataclass
from enum import IntEnum

TAG_PORT = 0x60
SERIAL_PORT = 0x61
BROADCAST = 0xFC
ADDRESSES = range(1, 251)

# The header is the block's length in two bytes, the port, three reserved bytes and
# the sub-command. The node and any data follow it.
_HEADER_SIZE = 7
_LENGTH_SIZE = 2
_PORT_INDEX = 2
_SUB_INDEX = 6
# Only a barcode has no fixed size, and a converter buffers 50 bytes of one.
MAX_BLOCK = 1024


class Sub(IntEnum):
    """The sub-commands, in either direction."""

    SHOW = 0x00
    CLEAR = 0x01
    LAMP_ON = 0x02
    LAMP_OFF = 0x03
    SOUND_ON = 0x04
    SOUND_OFF = 0x05
    CONFIRMED = 0x06
    SHORTAGE = 0x07
    POLLING_RANGE = 0x08
    STATUS = 0x09
    TIMEOUT = 0x0A
    MALFUNCTION = 0x0B
    ILLEGAL = 0x0C
    KEY_HELD = 0x0D
    RESTARTED = 0x0E
    COUNTED = 0x0F
    SHOW_BLINKING = 0x10
    LAMP_BLINKING = 0x11
    BLINK_INTERVAL = 0x12
    SHOW_ADDRESS = 0x13
    RESTART = 0x14
    LOCK_SHORTAGE = 0x15
    UNLOCK_SHORTAGE = 0x16
    PRESS_CONFIRM = 0x17
    PRESS_SHORTAGE = 0x18
    STOCK_MODE = 0x19
    PICK_MODE = 0x1A
    LOCK_CONFIRM = 0x1B
    UNLOCK_CONFIRM = 0x1C
    COUNTING_DIGITS = 0x1E
    CONFIGURE = 0x1F
    EDITED = 0x24
    SEND_TEXT = 0x28
    BUFFER = 0x30
    LIGHT_KEYS = 0x31
    DEMO = 0x32
    SET_UP = 0x3A
    READ_IO = 0x3C
    WRITE_RELAYS = 0x3D
    SPECIAL = 0x64
    ALARM = 0xF7
    NAME = 0xFA
    ADDRESSING = 0xFB
    DETAILS = 0xFC


@dataclass(frozen=True, slots=True)
class Block:
    """One control block. Only the status request has no node."""

    sub: int
    node: int | None
    data: bytes = b""
    port: int = TAG_PORT

    def __bytes__(self) -> bytes:
        """Return the block as it is sent."""
        body = b"" if self.node is None else bytes([self.node]) + self.data
        size = (_HEADER_SIZE + len(body)).to_bytes(_LENGTH_SIZE, "little")
        return size + bytes([self.port, 0, 0, 0, self.sub]) + body


class Splitter:
    """Cuts a stream into blocks by their length fields."""

    def __init__(self) -> None:
        """Start at the beginning of a block."""
        self.derailed = False
        """A length was absurd. Nothing marks a block's start, so that is final."""
        self._buffer = bytearray()

    @property
    def mid_block(self) -> bool:
        """Tell whether the rest of a block is awaited."""
        return bool(self._buffer)

    def feed(self, data: bytes) -> list[Block]:
        """Return the blocks that these bytes complete."""
        blocks: list[Block] = []
        buffer = self._buffer
        buffer += data
        while len(buffer) >= _LENGTH_SIZE and not self.derailed:
            size = int.from_bytes(buffer[:_LENGTH_SIZE], "little")
            if not _HEADER_SIZE <= size <= MAX_BLOCK:
                self.derailed = True
            elif len(buffer) < size:
                break
            else:
                node = buffer[_HEADER_SIZE] if size > _HEADER_SIZE else None
                payload = bytes(buffer[_HEADER_SIZE + 1 : size])
                sub, port = buffer[_SUB_INDEX], buffer[_PORT_INDEX]
                blocks.append(Block(sub, node, payload, port))
                del buffer[:size]
        if self.derailed:
            buffer.clear()
        return blocks
