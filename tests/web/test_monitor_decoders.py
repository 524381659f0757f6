"""The decoders alone: the clients' frames in words, and any bytes without an error."""

from dataclasses import asdict
from datetime import datetime, time
import math
from random import Random
import re

import pytest

from .monitoring import PHRASES, in_english
from custom_components.facility_bus.protocols.ablepick import commands as blocks
from custom_components.facility_bus.protocols.ablepick.frames import Block, Sub
from custom_components.facility_bus.protocols.bestlink import groups
from custom_components.facility_bus.protocols.cc500.channel import Replies, Settings
from custom_components.facility_bus.protocols.mipick.control import Control
from custom_components.facility_bus.protocols.mipick.process_image import Layout
from custom_components.facility_bus.protocols.modbus import Framing, ModbusUnit
from custom_components.facility_bus.protocols.traffic.ablepick import AblePickDecoder
from custom_components.facility_bus.protocols.traffic.at1616l import (
    At1616lDecoder,
    BitOrders,
)
from custom_components.facility_bus.protocols.traffic.bestlink import BestlinkDecoder
from custom_components.facility_bus.protocols.traffic.cc500 import CC500Decoder
from custom_components.facility_bus.protocols.traffic.mipick import MipickDecoder
from custom_components.facility_bus.protocols.traffic.profibus import ProfibusDecoder
from custom_components.facility_bus.protocols.traffic.turns import Wire

DECODERS = {
    "rtu": lambda: CC500Decoder(Wire(0.3), Settings()),
    "tcp": lambda: CC500Decoder(Wire(0.3), Settings(framing=Framing.TCP)),
    "echo": lambda: CC500Decoder(Wire(0.3, echo=True), Settings()),
    "mute": lambda: CC500Decoder(Wire(0.3), Settings(replies=Replies.READS)),
    "at1616l": lambda: At1616lDecoder(Wire(0.3), lambda _: BitOrders()),
    "ablepick": AblePickDecoder,
    "mipick": lambda: MipickDecoder(1.0),
    "profibus": lambda: ProfibusDecoder(Layout()),
    "bestlink": BestlinkDecoder,
}
RTU = ModbusUnit(1, timeout=1)
TCP = ModbusUnit(1, timeout=1, framing=Framing.TCP)
ON = RTU.write_coil(0x10C, True).frame
hexa = bytes.fromhex


def over_tcp(request, reply):
    """Return a request's frame, and a reply with this body under its number."""
    body = b"\x01" + hexa(reply)
    return request.frame, request.frame[:5] + bytes([len(body)]) + body


def for_signs(*data, erase=False):
    start = (groups.address(erase=erase), groups.signs_list([1, 2, 3]))
    return groups.packet(*start, *data), b""


def block(sub, node, data=b""):
    return bytes(Block(sub, node, data))


# The decoder, what is sent and received, and the records as "outcome: words".
EXAMPLES = [
    ("rtu", (ON, ON), "confirmed: module 2 output 5 on"),
    ("rtu", (ON, b"\0\xfe" + ON), "confirmed: module 2 output 5 on"),
    ("rtu", (ON, ON[:-1]), "unreadable: module 2 output 5 on"),
    ("echo", (ON, ON), "unanswered: module 2 output 5 on"),
    ("echo", (ON, ON + ON), "confirmed: module 2 output 5 on"),
    ("mute", (ON, b""), "sent: module 2 output 5 on"),
    ("rtu", (ModbusUnit(2, timeout=1).write_coil(1, True).frame, b""), ""),
    ("mute", (RTU.write_coil(0x46, True).frame, b""), "sent: activate pattern 7"),
    ("mute", (RTU.write_coil(0x308, True).frame, b""), "sent: pulse module 2 output 1"),
    (
        "mute",
        (RTU.write_coil(0x505, True).frame, b""),
        "sent: pulse module 2 output 3, module 2 output 4",
    ),
    (
        "mute",
        (RTU.write_register(0x61, 0xFFFB).frame, b""),
        "sent: clear module 2 latch 3",
    ),
    ("mute", (RTU.write_register(0xD90, 4).frame, b""), "sent: authorize group 4"),
    (
        "tcp",
        over_tcp(TCP.write_registers(0x203, [40, 0]), "10 0203 0002"),
        "confirmed: module 1 analog output 4 at 40 %, module 2 analog output 1 at 0 %",
    ),
    ("tcp", over_tcp(TCP.read_coils(1, 16), "01 02 0400"), "answered: group 3 on"),
    (
        "tcp",
        over_tcp(TCP.read_registers(0x21, 1), "03 02 0100"),
        "answered: module 2 input 9 on",
    ),
    (
        "tcp",
        over_tcp(TCP.read_registers(0xFFF, 1), "83 02"),
        "refused: function 3, address 0xFFF, count 1, Modbus exception 2",
    ),
    (
        "at1616l",
        (b"G0F", b"0FF0-223301005B*"),
        (
            "answered: board 15: relay 3 on, relay 7 on, relay 11 on, relay 12 on, "
            "relay 15 on, relay 16 on, input 8 on"
        ),
    ),
    ("at1616l", (b"K20A", b"0A0A"), "confirmed: board ?: relay 2 on for 10 counts"),
    ("at1616l", (b"K2FF", b"0000"), "unreadable: board ?: relay 2 on"),
    ("at1616l", (b"KB0A", b"0A0A"), "confirmed: board ?: time base 0.1 s"),
    ("at1616l", (b"KFC0", b"C0C0"), "confirmed: board ?: of relays 9 to 16, on: 9-10"),
    ("at1616l", (b"U", b"A004"), "answered: board ?: model = AT1616L"),
    ("at1616l", (b"J", b""), "unanswered: board ?: read installed jumpers"),
    (
        "ablepick",
        (bytes(blocks.STATUS_REQUEST), block(Sub.STATUS, 8, hexa("000000 f2"))),
        "answered: tags present among 1-8: 1, 3-4",
    ),
    ("ablepick", (bytes(blocks.STATUS_REQUEST), b""), "unanswered: read list of tags"),
    (
        "ablepick",
        (bytes(blocks.color(4, "blue")), block(Sub.TIMEOUT, 4)),
        "sent: tag 4: lamp blue; trouble: tag 4: does not answer the controller",
    ),
    (
        "ablepick",
        (bytes(blocks.write_relays(9, 0x101, 0x100)), b"\xff\xff"),
        "sent: tag 9: relays on: 9; off: 1; unreadable: ",
    ),
    (
        "ablepick",
        (block(Sub.CLEAR, 0xFC), block(Sub.SHORTAGE, 2, b"    15\x02")),
        "sent: all tags: clear; reported: tag 2: shortage, with “1.5”",
    ),
    (
        "mipick",
        (Control(value=12, color="red").command().frame(4), hexa("04 01 80")),
        "confirmed: tag 4: show “12”, lamp red",
    ),
    (
        "mipick",
        (hexa("04 01 02"), hexa("05 03 00 81 0c")),
        "reported: tag 5: button pressed, value 12; unanswered: tag 4: clear",
    ),
    (
        "mipick",
        (hexa("ff 01 c0"), hexa("ff 09 c1 12 00000000000000 04")),
        "answered: tags present among 0-63: 1, 4; unreadable: ",
    ),
    (
        "profibus",
        over_tcp(Layout().read_outputs(TCP), "03 04 0703 0000"),
        "answered: read DP-OUT",
    ),
    (
        "profibus",
        over_tcp(Layout().write_toggles(TCP, 8, 3), "10 0000 0001"),
        "confirmed: write TBK 8 and QBS 3",
    ),
    (
        "bestlink",
        for_signs(groups.file(1, b"\x02\xef\xb0Hi \xef\x60\xff\x02B\x81ro\xff")),
        "sent: sign 1-3: show “Hi [sunny] | Büro” as file 1",
    ),
    (
        "bestlink",
        for_signs(
            groups.playlist(2, [1, 12]),
            groups.schedule(3, ["mon"], time(8), time(9, 30), [4]),
            groups.graphic(8, ("r" * 80,) * 7),
            groups.clock(
                datetime.fromisoformat("2026-01-02T03:04"), twelve_hours=False
            ),
            groups.repeating_alarm(255, 5),
            groups.time_alarm(enabled=True),
            groups.sign_on(time(7)),
            groups.sign_off(time(19)),
            groups.display_test(),
            erase=True,
        ),
        (
            "sent: sign 1-3: erase all files, playlist 2 with files 1, 12, "
            "schedule 3 from 08:00 to 09:30 with files 4, store graphic 8, "
            "set the clock to 03:04:00, sound 255 times, 5 minutes apart, "
            "time alarm on, come on daily at 07:00:00, go dark daily at 19:00:00, "
            "test the display"
        ),
    ),
]


def described(records):
    return "; ".join(
        f"{each.outcome}: {in_english([asdict(phrase) for phrase in each.phrases])}"
        for each in records
    )


@pytest.mark.parametrize(("kind", "frames", "expected"), EXAMPLES)
def test_frames_in_words(kind, frames, expected):
    decoder = DECODERS[kind]()
    sent, received = frames

    records = decoder.sent(sent, 0.0)
    for byte in received:
        records += decoder.received(bytes([byte]), 0.1)

    assert described(records + decoder.expire(math.inf)) == expected


def test_a_reply_after_the_time_out_is_no_confirmation():
    decoder = DECODERS["rtu"]()
    decoder.sent(ON, 0.0)

    (late,) = decoder.received(ON, 0.45)
    decoder.received(ON, 0.5)

    assert (late.outcome, late.seconds) == ("late", 0.45)
    assert described(decoder.expire(9.0)) == "unasked: "


def test_both_answers_of_an_unchanged_at520_are_routine():
    decoder = AblePickDecoder()
    answers = block(Sub.READ_IO, 9, b"\x0000100") + block(Sub.READ_IO, 9, b"\x0010200")

    def poll():
        decoder.sent(block(Sub.READ_IO, 9), 0.0)
        return decoder.received(answers, 0.1)

    first, second = poll(), poll()

    assert described(first) == (
        "answered: tag 9: inputs on: 1; reported: tag 9: relays on: 2"
    )
    assert [each.is_routine for each in first + second] == [False, False, True, True]


@pytest.mark.parametrize("kind", DECODERS)
def test_no_bytes_raise_and_every_phrase_has_words(kind):
    random = Random(kind)
    examples = [frames for each, frames, _ in EXAMPLES if each == kind]
    if kind == "ablepick":
        examples += [(block(sub, 4, bytes(4)),) * 2 for sub in Sub]

    def damaged(frame):
        data = bytearray(frame)
        for _ in range(random.choice((0, 1, 1, 3))):
            start = random.randint(0, len(data))
            noise = bytes(random.randrange(random.choice((16, 256))) for _ in range(2))
            size = random.choice((1, 1, 1, 0, 2))
            data[start : start + random.choice((size, size, 300))] = noise[:size]
        return bytes(data)

    decoder = DECODERS[kind]()
    records = []
    for step in range(1500):
        sent, received = random.choice(examples)
        records += decoder.expire(step * 3.0)
        records += decoder.sent(damaged(sent), step * 3.0)
        records += decoder.received(damaged(received), step * 3.0 + 0.1)

    assert len(described(records)) > len(records) > 1000


def test_a_phrase_has_the_same_values_in_every_language():
    for key, texts in PHRASES.items():
        names = {frozenset(re.findall(r"\{(\w+)\}", text)) for text in texts}
        assert (len(texts), len(names)) == (3, 1), key
