"""How the poller shares the line among living and lost boards."""

import pytest

from custom_components.facility_bus.protocols.at1616l import poller as poller_module
from custom_components.facility_bus.protocols.at1616l.board import Board
from custom_components.facility_bus.protocols.at1616l.poller import Poller
from custom_components.facility_bus.protocols.errors import NoReplyError
from facility_bus_tools.simulators.at1616l import At1616lLine
from tests.common import until


@pytest.fixture
async def polled(connect, monkeypatch):
    """Return a line of eight boards, ours for them, and a poller that has read them."""
    monkeypatch.setattr(poller_module, "INSPECTION_INTERVAL", 1e9)
    line = At1616lLine(*range(8), baudrate=115200)
    _, client = await connect(line, timeout=0.2)
    boards = [Board(client, address) for address in range(8)]
    poller = Poller(boards)
    await sweep_until(poller, lambda: all(board.state for board in boards))
    line.commands.clear()
    return line, boards, poller


async def sweep_until(poller, condition):
    async def swept():
        await poller.sweep()
        return condition()

    await until(swept)


async def test_a_sweep_is_one_request_a_board(polled):
    line, _, poller = polled
    assert await poller.sweep()
    assert list(line.commands) == [f"G0{address}" for address in range(8)]


async def test_lost_boards_get_a_small_share_and_each_returns(polled, monkeypatch):
    line, boards, poller = polled
    monkeypatch.setattr(poller_module, "RETRY_INTERVAL", 1e-9)
    for board in boards[3:]:
        line.boards[board.address].set_power(False)
        board.lose()

    for _ in range(5):
        await poller.sweep()
    assert sorted(line.commands) == [
        *sorted(["G00", "G01", "G02"] * 5),
        *(f"G0{address}" for address in range(3, 8)),
    ]

    line.boards[6].set_power(True)
    await sweep_until(poller, lambda: not boards[6].lost)


async def test_a_lost_board_is_left_alone_until_it_is_due(polled, monkeypatch):
    line, boards, poller = polled
    monkeypatch.setattr(poller_module, "RETRY_INTERVAL", 1e9)
    boards[7].lose()
    await poller.sweep()
    assert "G07" not in line.commands


async def test_a_dead_line_is_an_error_until_any_board_returns(polled):
    line, boards, poller = polled
    for board in boards:
        line.boards[board.address].set_power(False)
        board.lose()
    with pytest.raises(NoReplyError):
        await poller.sweep()

    line.boards[5].set_power(True)
    assert await poller.sweep()
    assert [board.address for board in boards if not board.lost] == [5]
