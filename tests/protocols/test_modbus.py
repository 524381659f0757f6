"""The Modbus layer, against pymodbus's own server and against arbitrary bytes."""

from contextlib import suppress

from hypothesis import given, strategies as st
from pymodbus import FramerType
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice
import pytest

from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.endpoint import TcpEndpoint
from custom_components.facility_bus.protocols.errors import OutOfRangeError
from custom_components.facility_bus.protocols.link import Link
from custom_components.facility_bus.protocols.modbus import (
    Framing,
    ModbusRefusalError,
    ModbusUnit,
)
from facility_bus_tools.simulators.ports import HOST

UNIT = ModbusUnit(1, timeout=5)
# From the CC500's manual: one register at address 7 holds ABCD.
READ = UNIT.read_registers(7, 1)
REPLY = bytes([1, 3, 2, 0xAB, 0xCD, 6, 225])


@pytest.fixture(
    params=[(Framing.RTU, FramerType.RTU), (Framing.TCP, FramerType.SOCKET)]
)
async def peer(request, socket_enabled):
    """Return a unit, and a function that puts its requests to pymodbus's server."""
    framing, framer = request.param
    device = SimDevice(
        id=7,
        simdata=(
            [SimData(0, values=[False] * 32, datatype=DataType.BITS)],
            [
                SimData(
                    0, values=[True, False, True] + [False] * 13, datatype=DataType.BITS
                )
            ],
            [SimData(0, values=list(range(200)), datatype=DataType.REGISTERS)],
            [SimData(0, values=[11, 22, 33], datatype=DataType.REGISTERS)],
        ),
    )
    server = ModbusTcpServer(device, framer=framer, address=(HOST, 0))
    await server.serve_forever(background=True)
    port = server.transport.sockets[0].getsockname()[1]
    async with Link(TcpEndpoint(HOST, port)) as link:
        bus = Bus(link)
        yield (
            ModbusUnit(7, timeout=5, framing=framing),
            lambda request: bus.command(lambda turn: turn.ask(request)),
        )
        await bus.close()
    await server.shutdown()


async def test_reads(peer):
    unit, ask = peer
    assert await ask(unit.read_registers(10, 125)) == tuple(range(10, 135))
    assert await ask(unit.read_input_registers(1, 2)) == (22, 33)
    assert await ask(unit.read_inputs(0, 3)) == (True, False, True)


async def test_writes(peer):
    unit, ask = peer
    await ask(unit.write_coil(9, True))
    await ask(unit.write_register(1, 0xABCD))
    await ask(unit.write_registers(2, [5, 6]))

    assert await ask(unit.read_coils(0, 11)) == tuple(n == 9 for n in range(11))
    assert await ask(unit.read_registers(0, 5)) == (0, 0xABCD, 5, 6, 4)


async def test_an_exception_reply_is_an_error_with_its_code(peer):
    unit, ask = peer
    with pytest.raises(ModbusRefusalError, match="exception 2"):
        await ask(unit.read_registers(5000, 1))


def test_a_reply_of_another_unit_function_or_length_is_not_taken():
    assert READ.find_reply(REPLY) == (0xABCD,)
    assert ModbusUnit(2, timeout=1).read_registers(7, 1).find_reply(REPLY) is None
    assert UNIT.read_input_registers(7, 1).find_reply(REPLY) is None
    assert UNIT.read_registers(7, 2).find_reply(REPLY + bytes(2)) is None


def test_only_its_own_confirmation_confirms_a_write():
    on, off = UNIT.write_coil(27, True), UNIT.write_coil(27, False)
    assert on.find_reply(on.frame)
    assert on.find_reply(off.frame) is None


def test_a_reply_to_an_earlier_transaction_is_not_taken():
    unit = ModbusUnit(1, timeout=1, framing=Framing.TCP)
    earlier, later = unit.write_coil(1, True), unit.write_coil(1, True)
    assert later.find_reply(earlier.frame) is None


@given(st.integers(0, len(REPLY) * 8 - 1))
def test_no_flipped_bit_gives_a_value(bit):
    damaged = (int.from_bytes(REPLY) ^ 1 << bit).to_bytes(len(REPLY))
    assert READ.find_reply(damaged) is None


@given(st.binary(max_size=40), st.integers(0, len(REPLY) - 1))
def test_a_reply_is_found_behind_noise_once_it_is_whole(noise, cut):
    assert READ.find_reply(noise + REPLY[:cut]) is None
    assert READ.find_reply(noise + REPLY[:cut] + REPLY) == (0xABCD,)


@given(st.lists(st.sampled_from([0, 1, 2, 3, 0x83, 0xFF]), max_size=60).map(bytes))
def test_arbitrary_bytes_give_no_value(data):
    with suppress(ModbusRefusalError):
        assert READ.find_reply(data) is None


@pytest.mark.parametrize(
    "build",
    [
        lambda: ModbusUnit(0, timeout=1),
        lambda: UNIT.read_registers(0, 126),
        lambda: UNIT.read_coils(65536, 1),
        lambda: UNIT.write_register(0, 65536),
        lambda: UNIT.write_registers(0, []),
    ],
)
def test_bad_input_builds_no_frame(build):
    with pytest.raises(OutOfRangeError):
        build()
