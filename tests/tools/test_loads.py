"""The simulated blinds and doors, on a clock that the tests move."""

import csv

import pytest

from facility_bus_tools.demo.interior import CONTENTS
from facility_bus_tools.demo.sites.at1616l import AT1616L
from facility_bus_tools.simulators.at1616l import Board
from facility_bus_tools.simulators.cc500 import Module
from facility_bus_tools.simulators.loads import Blind, Door, Input, Output, RollerDoor
from facility_bus_tools.simulators.widgets import Alert


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def board(clock):
    board = Board(1)
    board.clock = clock
    board.answer("G01", ())
    return board


def blind_on(device, clock):
    up, down = Output(device, 1), Output(device, 2)
    return Blind("Blind", up=up, down=down, seconds=10, clock=clock)


@pytest.fixture
def blind(board, clock):
    return blind_on(board, clock)


@pytest.fixture
def roller(board, clock):
    relay, contact = Output(board, 1), Input(board, 1)
    return RollerDoor("Roller", impulse=relay, contact=contact, seconds=10, clock=clock)


@pytest.fixture
def door(board, clock):
    return Door(
        "Door",
        strike=Output(board, 1),
        contact=Input(board, 1),
        exit_button=Input(board, 2),
        clock=clock,
    )


def status(load):
    return load.card().rows[0].widgets[0].status


def alerts(load):
    widgets = [widget for row in load.card().rows for widget in row.widgets]
    return [widget.label for widget in widgets if isinstance(widget, Alert)]


def polled_inputs(board):
    """Return the inputs after a host's poll, with nobody looking at the page."""
    board.answer("I", ())
    return board.inputs


def test_a_blind_moves_with_time_and_stops_at_its_ends(clock):
    module = Module()
    blind = blind_on(module, clock)
    module.switch(1, True)
    clock.now += 4
    assert (blind.position, status(blind)) == (40, "Opening")
    clock.now += 60
    assert (blind.position, status(blind), blind.is_powered) == (100, "Open", True)

    module.switch(1, False)
    module.switch(2, True)
    clock.now += 3
    module.power_cycle()
    clock.now += 60
    assert (blind.position, status(blind), blind.clashes) == (70, "Stopped", 0)


def test_a_boards_timer_stops_a_blind_that_nobody_looks_at(board, blind, clock):
    board.answer("K103", ())
    clock.now += 60
    assert (blind.position, blind.is_powered) == (30, False)


def test_a_boards_power_cut_stops_a_blind(board, blind, clock):
    board.set_relay(1, True)
    clock.now += 2
    board.power_cycle()
    clock.now += 60
    assert blind.position == 20


def test_both_outputs_stall_a_blind_and_leave_a_warning(board, blind, clock):
    blind.place(50)
    board.answer("KAC0", ())
    clock.now += 3
    blind.forget_clashes()
    assert (blind.position, blind.clashes) == (50, 1)
    assert "are on together" in alerts(blind)[0]

    board.answer("KA00", ())
    assert "were on together" in alerts(blind)[0]
    blind.forget_clashes()
    assert alerts(blind) == []


def test_one_write_that_swaps_the_outputs_is_no_clash(board, blind):
    for command in ("KA40", "KA80", "KA40"):
        board.answer(command, ())
    assert blind.clashes == 0


def test_impulses_open_stop_close_and_stop_a_roller_door(board, roller, clock):
    seen = []
    for seconds in (6, 5, 2, 5, 60, 60):
        board.answer("K101", ())
        clock.now += seconds
        seen.append((polled_inputs(board) == {1}, roller.position, status(roller)))
    assert seen == [
        (True, 60, "Opening"),
        (True, 60, "Stopped"),
        (True, 40, "Closing"),
        (True, 40, "Stopped"),
        (True, 100, "Open"),
        (False, 0, "Closed"),
    ]


def test_a_relay_that_stays_on_is_one_impulse(board, roller, clock):
    for _ in range(2):
        board.set_relay(1, True)
        clock.now += 2
    assert roller.position == 40


def test_a_door_opens_only_while_it_is_released(board, door, clock):
    door.open()
    clock.now += 1
    assert (polled_inputs(board), status(door)) == (set(), "Locked: it does not open")

    board.answer("K105", ())
    door.open()
    clock.now += 1
    assert (polled_inputs(board), status(door)) == ({1}, "Open, released")

    door.close()
    clock.now += 5
    assert (polled_inputs(board), status(door)) == (set(), "Closed, locked")


def test_the_exit_button_opens_a_door_without_the_relay(board, door, clock):
    door.leave()
    clock.now += 0.5
    assert (polled_inputs(board), board.relays) == ({1, 2}, set())
    clock.now += 1
    assert polled_inputs(board) == {1}


def test_a_forced_door_shows_only_on_its_contact(board, door, clock):
    door.force()
    clock.now += 0.5
    assert (polled_inputs(board), door.is_released) == ({1}, False)


def test_the_page_can_fake_a_contact(board, door):
    board.set_input(1, True)
    assert (polled_inputs(board), door.position) == ({1}, 0)


def test_the_demo_leaves_exactly_its_bare_terminals_unused():
    rows = csv.DictReader((CONTENTS / "at1616l.csv").read_text().splitlines())
    assert {row["Point"] for row in rows if row["Kind"] == "unused"} == {
        f"Board {address} {sort} {number}"
        for address, board in AT1616L.build().boards.items()
        for sort, terminal in (("Relay", "K"), ("Input", "IN"))
        for number in range(1, 17)
        if f"{terminal}{number}" not in board.labels
    }
