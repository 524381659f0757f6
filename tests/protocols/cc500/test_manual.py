"""The manual's frames and its table of models, as literal data."""

from pathlib import Path

import pytest

from custom_components.facility_bus.protocols.cc500 import tables
from custom_components.facility_bus.protocols.cc500.blocks import Block
from custom_components.facility_bus.protocols.cc500.client import living_modules
from custom_components.facility_bus.protocols.cc500.models import (
    GENERIC,
    MODELS,
    Feature,
)
from custom_components.facility_bus.protocols.cc500.tables import Read
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, module

# The bits of the example replies, as the manual's own tables number them.
FOUR_BYTES = [1, 2, 3, 5, 6, 9, 10, 14, 16, 26, 27, 29, 31]
EIGHT_BYTES = [
    *(3, 5, 6, 10, 13, 20, 21, 22, 23, 26, 27, 29, 31),
    *(35, 36, 37, 38, 40, 42, 44, 45, 48, 53, 54, 55, 56, 58, 59, 60, 61, 63),
]
BY_EIGHT = {1: [1, 2, 3, 5, 6], 2: [1, 2, 6, 8], 4: [2, 3, 5, 7]}
BY_SIXTEEN = {1: [1, 2, 3, 5, 6, 9, 10, 14, 16], 2: [10, 11, 13, 15]}
COILS, INPUTS = "01010437a3005685b9", "01020437a30056858a"
# Three examples misprint this reply's byte count; the one for F3xD80 has it right.
WORDS = "010308123456789abcdef07a25"
MISPRINTED = "010302123456789abcdef00485"

# Table, function code, first register, registers, query, reply, what is set in it.
BIT_READS = [
    ("GROUPS", 1, 0xA0, 2, "0101000100206c12", COILS, {1: FOUR_BYTES}),
    ("PATTERNS", 1, 0xA4, 2, "0101004000203c06", COILS, {1: FOUR_BYTES}),
    ("OUTPUTS", 1, 0, 2, "0101010000203c2e", COILS, BY_EIGHT),
    ("INPUTS", 2, 0x20, 2, "01020000002079d2", INPUTS, BY_SIXTEEN),
    ("LATCHES", 2, 0x60, 2, "01020400002078e2", INPUTS, BY_SIXTEEN),
    (
        *("OUTPUTS", 3, 7, 1, "01030007000135cb", "010302abcd06e1"),
        {15: [1, 3, 4, 7, 8], 16: [1, 2, 4, 6, 8]},
    ),
    (
        *("INPUTS", 3, 0x20, 1, "01030020000185c0", "010302cdefad58"),
        {1: [1, 2, 3, 4, 6, 7, 8, 9, 11, 12, 15, 16]},
    ),
    (
        *("LATCHES", 3, 0x60, 1, "0103006000018414", "010302789a1a2f"),
        {1: [2, 4, 5, 8, 12, 13, 14, 15]},
    ),
    ("GROUPS", 3, 0xA0, 4, "010300a00004442b", WORDS, {1: EIGHT_BYTES}),
    ("PATTERNS", 3, 0xA4, 4, "010300a4000405ea", WORDS, {1: [*EIGHT_BYTES, 64]}),
    (
        "AUTHORIZED",
        3,
        0xD01,
        1,
        "01030d010001d766",
        "01030200a3f83d",
        {2: [1, 2, 6, 8]},
    ),
    ("EXECUTED", 3, 0xD80, 4, "01030d800004474d", WORDS, {1: EIGHT_BYTES}),
]
# Table, channel of module 1, query, reply, percent.
LEVEL_READS = [
    ("ANALOG_INPUTS", 3, "0103010200012436", "010302004cb9b1", 76),
    ("ANALOG_OUTPUTS", 4, "01030203000175b2", "010302002e3858", 46),
    ("UPPER_LIMITS", 3, "01030b02000127ee", "0103020050b878", 80),
    ("LOWER_LIMITS", 1, "01030c000001875a", "0103020019798e", 25),
]


def cells(table, channels):
    return [table.cell(channel) for channel in channels]


# The query, which is also the reply, and the call that sends it.
SINGLE_WRITES = [
    ("0105001bff00fc3d", "set_group", 27, True),
    ("0105003f0000fdc6", "set_group", 63, False),
    ("01050046ff006def", "activate_pattern", 7),
    ("01050105ff009dc7", "set_output", 1, 6, True),
    ("0105010200006df6", "set_output", 1, 3, False),
    ("01050375ff009da4", "pulse", 15, 6),
    ("01050503ff007cf6", "pulse_pair", 1, 7),
    ("01060060abcd3771", "clear_flags", cells(tables.LATCHES, [2, 5, 6, 11, 13, 15])),
    ("010600a40000c829", "clear_flags", cells(tables.PATTERNS, range(1, 17))),
    ("01060200003209a7", "set_level", tables.ANALOG_OUTPUTS.cell(1), 50),
    ("01060b0000554bd1", "set_level", tables.UPPER_LIMITS.cell(1), 85),
    ("01060c03000afa9d", "set_level", tables.LOWER_LIMITS.cell(4), 10),
    ("01060d0000494a90", "write_register", tables.AUTHORIZED, 0xD00, 0x49),
    ("01060d8000008a8e", "clear_flags", cells(tables.EXECUTED, range(1, 17))),
    ("01060d9000120b46", "write_register", tables.GROUP_TO_AUTHORIZE, 0xD90, 18),
]
# Table, words, query, reply.
MULTIPLE_WRITES = [
    ("LATCHES", [0xABCD], "01100060000102abcd1155", "01100060000101d7"),
    ("PATTERNS", [0] * 4, "011000a40004080000000000000000c474", "011000a400048029"),
    ("ANALOG_OUTPUTS", [50], "0110020000010200320445", "0110020000010071"),
    ("UPPER_LIMITS", [50], "01100b0000010200329d45", "01100b00000103ed"),
    ("LOWER_LIMITS", [50], "01100c000001020032eb85", "01100c0000010299"),
    ("AUTHORIZED", [0x49], "01100d000001020049bb66", "01100d0000010365"),
    ("EXECUTED", [0], "01100d8000010200006550", "01100d800001028d"),
    ("GROUP_TO_AUTHORIZE", [18], "01100d900001020012e7cd", "01100d9000010348"),
]

COLUMNS = [
    *("TU104", "LT2504", "LT2508", "LT2544", "LT3050", "LT3504", "LT3506", "LT3000"),
    *("LT3100", "LT3384", "LT3036", "LT3070", "LT4500", "LT4500-2", "LT4514"),
    *("LT4602", "KT454", "KT462", "iRCU", "iHCU"),
]
ROWS = {
    Feature.OUTPUT_STATUS: "xxxxxxxxxxxxxxx.xxxx",
    Feature.INPUTS: "........xx....x.....",
    Feature.PULSES: "......x....x........",
    Feature.ANALOG_INPUTS: "............xx.x...x",
    Feature.ANALOG_OUTPUTS: "............xxxxxx.x",
    Feature.LIMITS: "..............x.....",
    Feature.AUTHORIZATION: ".........x....x.....",
}


class Scripted(CC500Simulator):
    """Answers anything with the reply that it was last given."""

    reply = ""

    def receive(self, data):
        self.send(bytes.fromhex(self.reply))


@pytest.fixture
async def exchange(connect):
    """Return a function that checks a block's query, and decodes a given reply."""
    simulator = Scripted()
    client, port = await connect(Gateway(capacity=64), simulator=simulator)

    async def read(block, query, reply):
        port.wire.heard.clear()
        simulator.reply = reply
        words = await client.read_block(block)
        assert port.received.hex() == query
        return words

    return read


def simulated_reply(query):
    simulator, replies = CC500Simulator(Gateway()), []
    simulator.transmit = lambda data, delay: replies.append(data)
    simulator.receive(bytes.fromhex(query))
    return b"".join(replies).hex()


async def test_every_precomputed_frame(connect):
    client, port = await connect(Gateway())
    _, *lines = Path(__file__).with_name("precomputed.txt").read_text().splitlines()
    assert len(set(lines)) == 638

    for line in lines:
        frame, name, *arguments = line.split()
        port.wire.heard.clear()
        await getattr(client, name)(*map(int, arguments))
        assert port.received.hex() == frame, line


async def test_examples_that_read_bits(exchange):
    for name, function, start, size, query, reply, expected in BIT_READS:
        table, registers = getattr(tables, name), range(start, start + size)
        words = await exchange(Block(table, registers, Read(function)), query, reply)
        found = {}
        for cell in table.cells(16):
            if cell.register in registers and cell.value_in(
                words[cell.register - start]
            ):
                found.setdefault(cell.module, []).append(cell.channel)
        assert found == expected, query


async def test_examples_that_read_levels(exchange):
    for name, channel, query, reply, percent in LEVEL_READS:
        cell = getattr(tables, name).cell(channel)
        block = Block(cell.table, range(cell.register, cell.register + 1))
        (word,) = await exchange(block, query, reply)
        assert cell.value_in(word) == percent


async def test_example_that_reads_the_alive_map(exchange):
    block = Block(tables.ALIVE, tables.ALIVE.registers(64))
    words = await exchange(block, "010300a80004c5e9", MISPRINTED + WORDS)
    assert living_modules(words) == {*EIGHT_BYTES, 64}


async def test_examples_that_write_one_value(connect):
    client, port = await connect(Gateway())
    for frame, name, *arguments in SINGLE_WRITES:
        port.wire.heard.clear()
        await getattr(client, name)(*arguments)
        assert port.received.hex() == frame == simulated_reply(frame)


async def test_examples_that_write_with_function_code_16(connect):
    client, port = await connect(Gateway())
    for name, words, query, reply in MULTIPLE_WRITES:
        table = getattr(tables, name)
        port.wire.heard.clear()
        await client.write_registers(table, table.address, words)
        assert port.received.hex() == query
        assert simulated_reply(query) == reply


def test_the_models_are_the_columns_of_the_table():
    assert set(MODELS) == {GENERIC, *(name.lower() for name in COLUMNS)}


@pytest.mark.parametrize("feature", ROWS, ids=lambda feature: feature.name)
def test_a_model_has_what_its_column_ticks(feature):
    ticked = {n for n, tick in zip(COLUMNS, ROWS[feature], strict=True) if tick == "x"}
    simulated = module.MODELS_WITH.get(
        feature.name.lower(), set(COLUMNS) - module.MODELS_WITHOUT_OUTPUT_STATUS
    )
    assert {n for n in COLUMNS if feature in MODELS[n.lower()].features} == ticked
    assert simulated == ticked
