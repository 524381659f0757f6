"""The simulator answers the manual's examples, and nothing that hardware would not."""

import pytest

from facility_bus_tools.simulators.at1616l import At1616lLine, Board


def talk(line, text):
    replies = []
    line.transmit = lambda data, delay: replies.append(data.decode())
    for byte in text.encode():
        line.receive(bytes([byte]))
    return replies


def test_the_manuals_examples():
    line = At1616lLine(0x0F, 0x23)
    line.boards[0x23].inputs = {2, 5, 7}
    line.boards[0x0F].inputs = {8}
    for relay in (3, 7, 11, 12, 15, 16):
        line.boards[0x0F].set_relay(relay, True)

    assert talk(line, "G0FL23") == ["0FF0-223301005B*", "234A"]
    assert talk(line, "KAC6")[0].startswith("C6")
    assert line.boards[0x23].relays == {1, 2, 6, 7}
    assert talk(line, "K8FFK732")[1] == "32FF"
    assert talk(line, "R38")[0].startswith("64")


@pytest.mark.parametrize("text", ["K1FF", "I", "g0f", "G0G", "G10U", "G10K9FF"])
def test_it_is_silent_unless_selected_by_a_good_command(text):
    assert talk(At1616lLine(15), text) == []


def test_without_j19_only_three_commands_work():
    line = At1616lLine(Board(15, without=[19]))
    assert len(talk(line, "G0FL0FR38")) == 3
    assert talk(line, "IJUVK1FFKFFF") == []


def test_timers_follow_the_time_base_and_end_with_ka():
    line, now = At1616lLine(15), 0
    board = line.boards[15]
    board.clock = lambda: now
    talk(line, "G0FK10AK2FD")
    now = 4
    talk(line, "KB0A")
    assert board.seconds_left(1) == pytest.approx(0.6)
    talk(line, "KA40")
    now = 1000
    assert board.relays == {2}


def test_a_power_cut_forgets_relays_selection_and_time_base():
    line = At1616lLine(Board(15, without=[18]))
    talk(line, "G0FKBFFK1FF")
    line.power_cycle()
    assert talk(line, "U") == []
    assert (line.boards[15].relays, line.boards[15].time_base) == (set(), 10)


def test_the_card_works_inputs_jumpers_and_power():
    line = At1616lLine(15)
    (card,) = line.cards()
    widgets = {each.label: each for row in card.rows for each in row.widgets}
    widgets["IN2"].act(True)
    widgets["J19"].act(False)
    widgets["Power"].act(False)

    assert line.boards[15].inputs == {2}
    assert 19 not in line.boards[15].jumpers
    assert not line.cards()[0].powered
