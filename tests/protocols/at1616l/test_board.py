"""A board's relays, pulses and identity, against the simulator."""

import asyncio
from collections import deque

import pytest

from custom_components.facility_bus.protocols.at1616l import errors
from custom_components.facility_bus.protocols.at1616l.board import Board
from custom_components.facility_bus.protocols.errors import NoReplyError
from facility_bus_tools.simulators import at1616l as simulated
from facility_bus_tools.simulators.faults import Fault


@pytest.fixture
def hardware():
    """Return a simulated board whose timers stand still."""
    board = simulated.Board(15)
    board.clock = lambda: 0
    return board


@pytest.fixture
def line(hardware):
    return simulated.At1616lLine(hardware)


@pytest.fixture
async def board(connect, line):
    _, client = await connect(line)
    return Board(client, 15)


@pytest.fixture
async def impatient(connect, line):
    """Return a port, and a board that is known and soon gives up on a reply."""
    port, client = await connect(line, timeout=0.2)
    board = Board(client, 15)
    await board.refresh()
    return port, board


def active(points):
    return {number for number, on in enumerate(points, 1) if on}


def written(line):
    return [command for _, command in line.writes]


@pytest.mark.parametrize("polarity", [0, 1])
@pytest.mark.parametrize("removed", [(), (15,), (24,), (15, 24)])
async def test_j15_and_j24_are_honoured(board, hardware, removed, polarity):
    hardware.jumpers -= set(removed)
    hardware.installed_reads_as = polarity
    hardware.inputs = {1, 11}

    await board.switch(2, on=True)
    await board.switch(9, on=True)

    assert hardware.relays == active(board.state.relays) == {2, 9}
    assert active(board.state.inputs) == {1, 11}


async def test_a_jumper_that_has_just_moved_switches_no_wrong_relay(board, hardware):
    await board.refresh()
    hardware.set_jumper(15, False)
    await board.switch(9, on=True)
    assert hardware.relays == {9}


async def test_a_damaged_jumper_reply_switches_no_wrong_relay(connect, line, hardware):
    _, client = await connect(line)
    damage, hardware_answer = iter(["3F00"]), hardware.answer
    hardware.answer = lambda command, baud: (
        (command == "J" and next(damage, None)) or hardware_answer(command, baud)
    )
    board = Board(client, 15)
    hardware.set_input(1, True)

    await board.refresh()
    assert active(board.state.inputs) == {1}
    await board.switch(9, on=True)
    assert hardware.relays == {9}


async def test_switching_leaves_a_timer_running(board, hardware):
    await board.pulse(1, 50)
    await asyncio.gather(*(board.switch(relay, on=True) for relay in range(2, 17)))
    assert hardware.relays == set(range(1, 17))
    assert hardware.seconds_left(1) == await board.remaining(1) == 50
    assert await board.remaining(2) == 0


@pytest.mark.parametrize(
    ("seconds", "writes"),
    [
        (10, ["KB04", "K2FA"]),
        (50, ["K232"]),
        (0.5, ["KB01", "K232"]),
        (0.01, ["KB01", "K201"]),
        (600, ["KBF0", "K2FA"]),
    ],
)
async def test_a_pulse_uses_the_boards_timer(board, line, hardware, seconds, writes):
    await board.pulse(2, seconds)
    assert written(line) == writes
    assert hardware.seconds_left(2) == pytest.approx(seconds)
    assert active(board.state.relays) == {2}


async def test_the_time_base_is_kept_while_a_longer_timer_runs(board, line, hardware):
    await board.pulse(1, 25)
    await board.pulse(2, 10)
    await board.pulse(3, 2)
    assert written(line) == ["KB0A", "K1FA", "K264", "K315"]
    assert hardware.seconds_left(1) == 25


async def test_a_steady_relay_or_its_own_timer_holds_no_time_base(board, hardware):
    await board.switch(1, on=True)
    await board.pulse(2, 100)
    await board.pulse(2, 0.5)
    assert hardware.seconds_left(2) == 0.5


async def test_a_power_cut_that_reset_the_time_base_is_noticed(board, hardware):
    await board.pulse(1, 0.5)
    hardware.power_cycle()
    await board.pulse(1, 0.5)
    assert hardware.seconds_left(1) == 0.5


async def test_no_pulse_starts_on_a_time_base_that_did_not_take(board, line, hardware):
    hardware.ignores_writes = True
    with pytest.raises(errors.NotAppliedError):
        await board.pulse(1, 0.5)
    assert written(line) == ["KB01"]


@pytest.mark.parametrize("seconds", [0, 0.009, 646, -1])
async def test_an_impossible_duration_is_refused_unsent(board, line, seconds):
    with pytest.raises(errors.DurationError, match=r"from 0\.01 to 645\.15 seconds"):
        await board.pulse(1, seconds)
    assert not line.commands


async def test_a_confirmed_pulse_is_no_error_when_the_read_back_is_lost(
    impatient, line
):
    port, board = impatient
    line.before["K1"] = lambda: port.faults.add(Fault.DROPPED, after=1)
    await board.pulse(1, 5)
    assert written(line) == ["KB02", "K1FA"]


@pytest.mark.parametrize(("relay", "command"), [(1, "K1"), (9, "KF")])
async def test_a_switch_outlives_a_lost_confirmation(
    impatient, line, hardware, relay, command
):
    port, board = impatient
    line.before[command] = lambda: port.faults.add(Fault.DROPPED, times=1)
    await board.switch(relay, on=True)
    assert hardware.relays == active(board.state.relays) == {relay}


@pytest.mark.parametrize("relay", [1, 9])
async def test_a_pulled_j19_is_named_and_forgiven(impatient, hardware, relay):
    _, board = impatient
    hardware.set_jumper(19, False)
    with pytest.raises(errors.JumperMissingError):
        await board.switch(relay, on=True)

    hardware.set_jumper(19, True)
    await board.switch(relay, on=True)
    assert hardware.relays == {relay}


async def test_one_lost_reply_is_no_missing_jumper(impatient, line):
    port, board = impatient
    board.lose()
    line.before["U"] = lambda: port.faults.add(Fault.DROPPED, times=1)
    await board.refresh()
    assert not board.identity.lacks_j19


@pytest.mark.parametrize(
    ("unit_type", "model"), [("A001", "SRC88"), ("A002", "AT44R"), ("B123", "B123")]
)
async def test_another_product_is_never_written(
    board, line, hardware, unit_type, model
):
    hardware.unit_type, hardware.io_code = unit_type, "44"
    with pytest.raises(errors.OtherProductError, match=model):
        await board.switch(1, on=True)
    assert not line.writes


async def test_repeated_damage_does_not_make_it_another_product(impatient, line):
    port, board = impatient
    board.lose()
    line.before["U"] = lambda: port.faults.add(Fault.CORRUPT, times=3)
    with pytest.raises(NoReplyError):
        await board.refresh()
    await board.refresh()
    assert not board.foreign


async def test_replies_that_run_two_behind_are_not_taken_for_the_jumpers(
    impatient, line, hardware
):
    _, board = impatient
    jumpers, answer = board.identity.jumpers, hardware.answer
    behind = deque(["A004", "A004"])

    def answer_late(command, baud_jumpers):
        if command[0] in "GL":
            return answer(command, baud_jumpers)
        behind.append(answer(command, baud_jumpers))
        return behind.popleft()

    hardware.answer = answer_late
    board.lose()
    with pytest.raises(NoReplyError):
        await board.refresh()
    assert board.identity.jumpers == jumpers


async def test_another_product_without_j19_is_told_by_its_status(impatient, hardware):
    _, board = impatient
    hardware.io_code = "44"
    hardware.set_jumper(19, False)
    board.lose()
    await board.refresh()
    assert board.foreign


async def test_commands_that_wait_for_a_lost_board_fail(impatient, line, hardware):
    _, board = impatient
    hardware.set_power(False)
    commands = [
        asyncio.create_task(board.switch(relay, on=True)) for relay in range(1, 9)
    ]
    commands[2].add_done_callback(lambda _: hardware.set_power(True))

    outcomes = await asyncio.gather(*commands, return_exceptions=True)
    assert list(map(type, outcomes)) == [NoReplyError] * 3 + [errors.BoardLostError] * 5
    assert not line.writes
