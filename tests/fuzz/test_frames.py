"""The parsers of what devices send. Each must hold its promise for any bytes."""

from contextlib import suppress
import re

import pytest

from . import framing
from .framing import damage
from .mutation import cases, mutate, split
from custom_components.facility_bus.protocols.ablepick import frames, messages
from custom_components.facility_bus.protocols.ablepick.models import MODELS
from custom_components.facility_bus.protocols.ablepick.presses import (
    finishing_press,
    key_press,
)
from custom_components.facility_bus.protocols.ablepick.screen import Screen
from custom_components.facility_bus.protocols.at1616l.frames import (
    find_statuses,
    find_word,
)
from custom_components.facility_bus.protocols.at1616l.identity import Jumpers
from custom_components.facility_bus.protocols.cc500 import tables
from custom_components.facility_bus.protocols.cc500.blocks import Traits
from custom_components.facility_bus.protocols.cc500.mirror import Mirror
from custom_components.facility_bus.protocols.mipick import messages as mipick
from custom_components.facility_bus.protocols.mipick.process_image import Layout
from custom_components.facility_bus.protocols.modbus import (
    Framing,
    ModbusRefusalError,
    ModbusUnit,
)
from facility_bus_tools.simulators.cc500.line import crc

CASES = 1500

AT1616L = (b"0FF0-223301005B*", b"01F0-81C0801056*", b"A004", b"FF00")
ABLEPICK = [
    bytes([8 + len(data), 0, port, 0, 0, 0, sub, 4]) + data
    for port, sub, data in (
        (0x60, 0x06, b"    12\x00"),
        (0x60, 0x07, b"1   12\x02"),
        (0x60, 0x09, bytes(3) + b"\xf0" + b"\xff" * 31),
        (0x60, 0x0A, b""),
        (0x60, 0x30, b"\x01   120\x00"),
        (0x60, 0x3C, b"\x00\x300500"),
        (0x60, 0x64, b"\x00\x16"),
        (0x60, 0x64, b"\x04\x01"),
        (0x60, 0xF7, b"\x00\x81\x00"),
        (0x60, 0xFA, b"AT705   "),
        (0x60, 0xFC, b"\x01\x12\x73\x02\x02\x00\x02"),
        (0x61, 0x06, b"4006381333931\r"),
    )
]
MIPICK = (
    b"\x04\x03\x00\x81\x0c",
    b"\x04\x03\x00\x80\x00",
    b"\x04\x01\x80",
    b"\x7f\x02\x05\x63",
    b"\x04\x02\x07\x01",
    b"\x04\x0d\x06HL123-V1.00 ",
    b"\xff\x09\xc1\x16" + bytes(7),
)


def stream(rng, valid, reseal):
    """Return a few frames, of which about half are damaged."""
    return b"".join(
        damage(rng, frame, reseal, valid) if rng.random() < 0.5 else frame
        for frame in rng.choices(valid, k=rng.randint(1, 4))
    )


@pytest.mark.parametrize("kind", Framing)
def test_modbus_takes_only_a_whole_reply_to_its_own_request(kind):
    unit = ModbusUnit(1, timeout=1, framing=kind)
    taken = 0
    for rng in cases(f"modbus {kind}", CASES):
        size = rng.randint(1, 8)
        request, head = rng.choice(
            (
                (unit.read_registers(0xA0, size), bytes([1, 3, 2 * size])),
                (unit.read_coils(0x100, 16 * size), bytes([1, 1, 2 * size])),
                (unit.write_coil(0x300 + size, True), bytes([1, 5, 3, size, 255, 0])),
            )
        )

        def seal(body, request=request):
            if kind is Framing.RTU:
                return body + crc(body)
            return request.frame[:4] + len(body).to_bytes(2) + body

        valid = [
            seal(head + rng.randbytes(0 if request.mirrored else 2 * size)),
            seal(bytes([1, head[1] | 0x80, 2])),
            seal(b"\x02\x03\x02\x00\x00"),
        ]
        reseal = framing.rtu if kind is Framing.RTU else framing.modbus_tcp
        received = stream(rng, valid, reseal)
        with suppress(ModbusRefusalError):
            if (reply := request.find_reply(received)) is None:
                assert valid[0] not in received, received
            else:
                taken += 1
                assert seal(head + packed(reply)) in received, received
    assert taken


def packed(reply):
    if reply is True:
        return b""
    if isinstance(reply[0], bool):
        number = sum(bit << place for place, bit in enumerate(reply))
        return number.to_bytes(len(reply) // 8, "little")
    return b"".join(word.to_bytes(2) for word in reply)


def test_cc500_registers_give_each_point_its_own_bits():
    kinds = (tables.OUTPUTS, tables.INPUTS, tables.GROUPS, tables.ANALOG_INPUTS)
    cells = [cell for table in kinds for cell in table.cells(16)]
    for rng in cases("cc500 registers", CASES // 5):
        mirror, values, registers = Mirror(Traits()), {}, {}
        mirror.on_values.add(values.update)
        mirror.watch("points", watched := rng.sample(cells, 12))
        for polled in mirror.plan * 2:
            data = mutate(rng, rng.randbytes(128)).ljust(128)
            words = memoryview(data[:128]).cast("H")[: len(polled.block.registers)]
            mirror.note_read(polled, tuple(words), 0.0)
            read = dict(zip(polled.block.registers, words, strict=True))
            registers |= {at: read[at] for at in polled.cells}
        assert values == {
            each: each.value_in(registers[each.register]) for each in watched
        }


def test_at1616l_takes_only_what_is_there():
    for rng in cases("at1616l", 2 * CASES):
        received = stream(rng, AT1616L, framing.at1616l)
        for status in find_statuses(received).values():
            text = b"%02X%02X-" % (status.address, status.io_code)
            text += (status.relays + status.inputs).hex().upper().encode()
            assert text + b"%02X*" % (255 - sum(text) % 256) in received, received
        if word := find_word(received):
            digits = word.hex().upper().encode()
            assert re.search(rb"%b(?![0-9A-F]{1,3}$)" % digits, received), received
            assert Jumpers.decode(word).baudrate


def test_ablepick_reads_the_same_from_any_pieces():
    models = list(MODELS.values())
    for rng in cases("ablepick", CASES):
        data = stream(rng, ABLEPICK, framing.ablepick)
        splitter = frames.Splitter()
        blocks = [each for piece in split(rng, data) for each in splitter.feed(piece)]
        assert blocks == frames.Splitter().feed(data), data
        for message in map(messages.decode, blocks):
            model = rng.choice(models)
            match message:
                case messages.Returned():
                    assert isinstance(message.barcode, str)
                    if press := finishing_press(Screen(4, model, None), message):
                        assert press.text.isprintable(), data
                        assert (press.quantity or 0) in model.quantities, data
                case messages.KeyCode() | messages.FunctionKey():
                    key_press(4, model, message)
                case messages.Status():
                    assert message.present <= set(frames.ADDRESSES), data


def check_mipick(message, data):
    match message:
        case mipick.Event():
            assert message.value < 100, data
            start = re.escape(bytes([message.address, 3, 0]))
            value = re.escape(bytes([message.value])) if message.value else b"[\0\xff]"
            assert re.search(start + b"." + value, data, re.DOTALL)
        case mipick.Confirmation():
            frame = bytes([message.address, 1 + len(message.data), message.code])
            assert frame + message.data in data, data
            assert message.code != 6 or message.version.isprintable(), data


def test_mipick_finds_its_place_after_a_pause():
    for rng in cases("mipick", CASES):
        data = stream(rng, MIPICK, framing.mipick)
        decoder = mipick.Decoder()
        for piece in split(rng, data):
            for message in decoder.feed(piece).messages:
                check_mipick(message, data)
        decoder.settle()
        assert decoder.feed(MIPICK[0]).messages[-1].value == 12, data


def test_a_process_image_never_yields_more_than_it_holds():
    for rng in cases("process image", CASES):
        width, order = rng.randint(14, 60), rng.choice(("big", "little"))
        layout = Layout(input_width=width, byte_order=order)
        batch = stream(rng, MIPICK, framing.mipick)[: width - 3]
        image = mutate(rng, bytes([7, 9, len(batch)]) + batch).ljust(width + 1, b"\0")
        words = [int.from_bytes(image[at : at + 2], order) for at in range(0, width, 2)]

        inputs = layout.inputs(words)

        assert inputs.batch == image[3:width][: image[2]], image
        assert inputs.fits == (image[2] <= width - 3), image
        assert layout.outputs(words[:2]).toggle == image[0], image
        found, size, _ = mipick.parse(inputs.batch)
        assert size <= len(inputs.batch), image
        for message in found:
            check_mipick(message, inputs.batch)
