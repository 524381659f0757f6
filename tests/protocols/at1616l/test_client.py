"""The client and the scan, against the simulator."""

import pytest

from custom_components.facility_bus.protocols import errors
from custom_components.facility_bus.protocols.at1616l.identity import BAUDRATES
from custom_components.facility_bus.protocols.at1616l.scan import scan
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.faults import Fault


async def test_every_read(connect, connection):
    line = At1616lLine(1, 0x23)
    board = line.boards[0x23]
    board.clock = lambda: 0
    board.inputs = {2, 5, 7, 16}
    board.set_relay(7, True, 50)
    board.set_relay(8, True)
    _, client = await connect(line, connection)

    async def job(session):
        assert await session.inputs() == b"\x4a\x01"
        assert await session.locate() == 0x4A
        assert (await session.status()).relays == b"\x03\x00"
        assert await session.unit_type() == 0xA004
        assert await session.version() == "01.0D"
        assert (await session.jumpers()).installed == {15, *range(18, 25)}
        assert (await session.register(0x38))[0] == await session.time_base() == 100
        assert [await session.timer(relay) for relay in (6, 7, 8)] == [None, 50, None]

    await client.poll(0x23, job)
    assert not line.writes


async def test_every_write_directly_follows_its_select(connect, connection):
    line = At1616lLine(1, 15)
    _, client = await connect(line, connection)

    async def job(session):
        await session.set_left_relays(0xC6)
        await session.set_right_relays(0x81)
        await session.set_relay(3, on=True)
        await session.set_relay(1, on=False)
        await session.set_time_base(200)
        await session.start_timer(5, 50)

    await client.command(15, job)
    assert " ".join(line.commands) == (
        "G0F KAC6 G0F KF81 G0F K3FF G0F K100 G0F KBC8 G0F K532"
    )
    assert line.boards[15].relays == {2, 3, 5, 6, 7, 9, 16}
    assert line.boards[1].relays == set()


@pytest.mark.parametrize("count", [0x00, 0xFE, 0xFF])
async def test_a_count_cannot_mean_on_off_or_query(connect, count):
    port, client = await connect(At1616lLine(15))
    with pytest.raises(errors.OutOfRangeError):
        await client.command(15, lambda session: session.start_timer(1, count))
    assert not port.received


@pytest.mark.parametrize("baudrate", BAUDRATES)
async def test_every_baud_rate(connect, baudrate):
    _, client = await connect(At1616lLine(255, baudrate=baudrate), "serial")
    jumpers = await client.poll(255, lambda session: session.jumpers())
    assert jumpers.baudrate == baudrate


@pytest.mark.parametrize(
    "fault", [Fault.DEAF, Fault.DROPPED, Fault.CORRUPT, Fault.CUT_OFF]
)
async def test_no_write_follows_a_failed_select(connect, fault):
    line = At1616lLine(1, 2)
    line.boards[1].selected = True
    port, client = await connect(line, timeout=0.1)
    port.faults.add(fault)

    with pytest.raises(errors.NoReplyError):
        await client.command(2, lambda session: session.set_relay(1, on=True))
    assert b"K" not in port.received


async def test_a_late_status_does_not_vouch_for_a_select(connect):
    line = At1616lLine(1, 2)
    port, client = await connect(line, timeout=0.2)
    port.faults.add(Fault.DROPPED, times=1)
    with pytest.raises(errors.NoReplyError):
        await client.poll(2, lambda session: session.status())
    await client.poll(1, lambda session: session.select())

    # Board 2's old status comes now, while its new select is lost on the way.
    port.faults.add(Fault.DEAF, times=1)

    async def job(session):
        line.send(b"02F0-000000007A*")
        await session.set_relay(1, on=True)

    await client.command(2, job)
    assert list(line.writes) == [(2, "K1FF")]


async def test_the_start_of_a_late_status_is_no_word(connect):
    line = At1616lLine(1)
    line.boards[1].inputs = {16}
    port, client = await connect(line, timeout=1.0)
    with pytest.raises(errors.NoReplyError):
        await client.poll(15, lambda session: session.status(probe_for=0.01))
    port.faults.add(Fault.SPLIT)
    line.before["I"] = lambda: line.send(b"0FF0-223301005B*")

    assert await client.poll(1, lambda session: session.inputs()) == b"\x00\x01"


async def test_a_damaged_word_is_outvoted(connect):
    line = At1616lLine(15)
    port, client = await connect(line)
    port.faults.add(Fault.CORRUPT, after=1, times=1)
    assert await client.poll(15, lambda session: session.unit_type()) == 0xA004


async def test_readings_that_never_agree_are_an_error(connect):
    line = At1616lLine(15)
    _, client = await connect(line)

    def change():
        line.boards[15].version = f"{len(line.commands):04X}"
        line.before["V"] = change

    change()
    with pytest.raises(errors.GarbledReplyError):
        await client.poll(15, lambda session: session.version())


async def test_a_scan_finds_each_board_and_only_reads(connect, connection):
    line = At1616lLine(0, 3, 15, baudrate=115200)
    _, client = await connect(line, connection, timeout=0.5)
    progress = []

    assert await scan(client, range(16), on_progress=progress.append) == [0, 3, 15]
    assert progress == [step / 16 for step in range(1, 17)]
    assert {command[0] for command in line.commands} == {"G"}
    assert client.bus.link.counters.timeouts == 0


@pytest.mark.parametrize("fault", [Fault.LATE, Fault.CORRUPT])
async def test_a_scan_finds_a_slow_or_disturbed_board(connect, fault):
    port, client = await connect(At1616lLine(2), timeout=0.5)
    port.faults.lateness = 0.1
    port.faults.add(fault, times=1)
    assert await scan(client, range(4)) == [2]
