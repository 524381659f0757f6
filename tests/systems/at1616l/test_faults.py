"""Faults from the field."""

import asyncio

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError

from custom_components.facility_bus.protocols import exchange
from custom_components.facility_bus.systems.at1616l import coordinator
from facility_bus_tools.simulators.at1616l import Board
from facility_bus_tools.simulators.faults import Fault
from tests.common import until
from tests.systems.common import change_options, logged, record_writes

SHORT = 100


def busy_board(address):
    board = Board(address)
    board.inputs = {1, 6, 16}
    board.set_relay(3, True)
    board.set_relay(12, True)
    return board


def changes(writes):
    return [(state.entity_id, state.state) for state in writes]


async def test_a_late_reply_reaches_no_other_point(hass, start):
    site = await start(busy_board(1), 2, timeout=200)
    writes = record_writes(hass)
    site.port.faults.lateness = 0.3
    site.line.before["G01"] = lambda: site.port.faults.add(Fault.LATE, times=1)
    await until(lambda: not site.line.before)

    await site.switch("on", "board2_relay9")
    await site.requests(10)
    assert changes(writes) == [(site.id("board2_relay9"), "on")]
    assert list(site.line.writes) == [(2, "KF80")]


async def test_replies_arrive_a_byte_at_a_time(hass, start, connection):
    site = await start(busy_board(1), 2, connection=connection, faults=[Fault.SPLIT])
    await site.until("board1_input6", "on")
    writes = record_writes(hass)

    await site.switch("on", "board1_relay9")
    await site.requests(5)
    assert changes(writes) == [(site.id("board1_relay9"), "on")]
    assert site.line.boards[1].relays == {3, 9, 12}


@pytest.mark.parametrize(
    ("fault", "noise"),
    [
        (Fault.NOISE, b"\x00\xfe\x7f"),
        (Fault.NOISE, b"01F0-FFFFFFFF00*"),
        (Fault.NOISE, b"0FF0-223301005B*"),
        (Fault.CORRUPT, None),
        (Fault.CUT_OFF, None),
        (Fault.DROPPED, None),
    ],
)
async def test_noise_and_bad_frames_give_no_wrong_value_and_no_flapping(
    hass, start, caplog, fault, noise
):
    site = await start(busy_board(1), 2, timeout=SHORT)
    writes = record_writes(hass)
    site.port.faults.noise = noise
    for _ in range(2):
        site.port.faults.add(fault, times=2)
        await until(lambda: fault not in site.port.faults)
        await site.requests(8)

    site.line.boards[2].set_input(4, True)
    await site.until("board2_input4", "on")
    assert changes(writes) == [(site.id("board2_input4"), "on")]
    assert logged(caplog) == []
    assert not site.issues


async def test_an_echo_is_not_a_confirmation(start):
    site = await start(15, echo=True, faults=[Fault.ECHO], timeout=200)
    await site.switch("on", "board15_relay1", "board15_relay9")
    assert site.line.boards[15].relays == {1, 9}

    site.line.before["K2"] = lambda: site.line.boards[15].set_power(False)
    with pytest.raises(HomeAssistantError, match="did not answer"):
        await site.pulse(5, "board15_relay2")


async def test_an_unexpected_echo_is_an_issue_until_it_ends(start):
    site = await start(15, timeout=SHORT)
    site.port.faults.add(Fault.ECHO)
    await site.until("board15_relay1", "unavailable")
    assert "unexpected_echo" in site.issues

    site.port.faults.clear()
    await site.until("board15_relay1", "off")
    assert not site.issues


async def test_set_up_notices_an_echo(start):
    site = await start(15, faults=[Fault.ECHO], timeout=SHORT)
    assert site.entry.state is ConfigEntryState.SETUP_RETRY
    assert "unexpected_echo" in site.issues


async def test_one_board_of_many_dies_alone_and_returns_unaided(hass, start, caplog):
    site = await start(1, 2, 3, timeout=SHORT)
    writes = record_writes(hass)
    site.line.boards[2].set_power(False)
    await site.until("board2_relay1", "unavailable")
    await site.switch("on", "board3_relay1")

    site.line.boards[2].set_power(True)
    await site.until("board2_relay1", "off")
    others = [change for change in changes(writes) if "board_2" not in change[0]]
    assert others == [(site.id("board3_relay1"), "on")]
    assert logged(caplog) == [
        "AT1616L: board2 does not answer",
        "AT1616L: board2 is back",
    ]


async def test_a_converter_reboots_or_an_adapter_is_replugged(hass, start, connection):
    site = await start(15, connection=connection, timeout=300)
    site.line.boards[15].set_input(1, True)
    await site.until("board15_input1", "on")
    await site.port.unplug()
    await site.until("board15_input1", "unavailable")
    writes = record_writes(hass)
    site.line.boards[15].set_input(1, False)

    await site.port.plug()
    await site.until("board15_input1", "off")
    assert "on" not in {state.state for state in writes}


async def test_the_peer_goes_silent_without_closing(start, monkeypatch):
    monkeypatch.setattr(exchange, "MAX_SILENCE", 0.8)
    site = await start(15, timeout=SHORT)
    site.port.go_half_open()
    site.line.boards[15].set_input(1, True)

    await site.until("board15_input1", "on")
    assert site.port.accepted == 2


async def test_an_adapter_that_needs_a_pause_is_cured_by_the_option(hass, start):
    site = await start(15)
    await hass.config_entries.async_unload(site.entry.entry_id)
    site.port.faults.needed_pause = 0.02
    await change_options(hass, site.entry, "at1616l_timing", {"pause": 30})

    await site.until("board15_relay9", "off")
    await site.switch("on", "board15_relay9")
    assert site.line.boards[15].relays == {9}
    assert site.entry.runtime_data.line.link.counters.timeouts == 0


@pytest.mark.parametrize("relay", [1, 9])
async def test_a_confirmed_write_that_takes_effect_late_or_never(hass, start, relay):
    site, point = await start(15), f"board15_relay{relay}"
    site.line.boards[15].ignores_writes = True
    writes = record_writes(hass)
    with pytest.raises(HomeAssistantError, match="does not show its effect"):
        await site.switch("on", point)
    await site.requests(10)
    assert writes == []

    site.line.boards[15].set_relay(relay, True)
    await site.until(point, "on")
    assert changes(writes) == [(site.id(point), "on")]


async def test_a_hundred_commands_then_off_leave_nothing_stale(start):
    site = await start(15)
    states = ["on", "off"] * 50
    await asyncio.gather(*(site.switch(state, "board15_relay1") for state in states))
    await site.requests(5)
    assert site.written[-1] == "K100"
    assert len(site.written) < 10


async def test_four_relays_at_once_just_after_a_local_change(start):
    site = await start(15, poll_interval=5000)
    board = site.line.boards[15]
    board.set_relay(16, True)
    board.set_relay(8, True, 200)

    await site.switch("on", *(f"board15_relay{number}" for number in (1, 9, 10, 11)))
    assert board.relays == {1, 8, 9, 10, 11, 16}
    assert board.seconds_left(8) <= 200


@pytest.mark.parametrize(
    ("relay", "writes"),
    [(1, ["KB01", "K164"]), (9, ["KF80", "KF00"])],
    ids=["K1", "K9"],
)
async def test_a_pulse_whose_confirmation_is_lost_is_not_repeated(start, relay, writes):
    site = await start(15, timeout=200)
    site.line.before["K1" if relay == 1 else "KF"] = lambda: site.port.faults.add(
        Fault.DROPPED, times=1
    )
    with pytest.raises(HomeAssistantError, match="may or may not have reached it"):
        await site.pulse(1, f"board15_relay{relay}")

    await until(lambda: not site.line.boards[15].relays)
    await site.requests(5)
    assert site.written == writes


async def test_a_command_during_an_outage_fails_now_and_is_not_kept(start):
    site = await start(15, timeout=300)
    site.line.before["J"] = site.port.hang_up
    with pytest.raises(HomeAssistantError, match="not connected"):
        await site.switch("on", "board15_relay9")
    await site.port.unplug()
    await site.until("board15_relay1", "unavailable")
    with pytest.raises(HomeAssistantError, match="unavailable"):
        await site.pulse(1, "board15_relay1")

    await site.port.plug()
    await site.until("board15_relay1", "off")
    await site.requests(5)
    assert not site.written


async def test_a_restart_or_a_returning_link_writes_no_output(start):
    site = await start(busy_board(15), timeout=300)
    await site.reload()
    await site.until("board15_relay12", "on")
    site.port.hang_up()
    await until(lambda: site.port.accepted == 3)
    await site.requests(15)
    assert site.state("board15_relay12") == "on"
    assert b"K" not in site.port.received


async def test_a_line_that_is_offline_for_long_logs_one_line_each_way(start, caplog):
    site = await start(1, 2, 3, timeout=SHORT)
    for board in site.line.boards.values():
        board.set_power(False)
    await site.until("board1_relay1", "unavailable")
    await site.requests(8)

    for board in site.line.boards.values():
        board.set_power(True)
    for address in site.line.boards:
        await site.until(f"board{address}_relay1", "off")
    assert logged(caplog) == [
        "AT1616L is unavailable: the device does not answer",
        "AT1616L is back",
    ]


async def test_a_thousand_unchanged_polls_write_no_state(hass, start, monkeypatch):
    monkeypatch.setattr(coordinator, "_LEAST_TIME_PER_BOARD", 0)
    site = await start(busy_board(1), 2, poll_interval=0)
    writes = record_writes(hass)
    await site.requests(1000)
    assert writes == []


async def test_set_up_does_not_wait_for_silent_boards(start, monkeypatch):
    monkeypatch.setattr(coordinator, "READ_PATIENCE", 0.05)
    site = await start(addresses=[1, 2, 3, 4])
    assert site.entry.state is ConfigEntryState.LOADED
    assert list(site.line.commands) in ([], ["G01"])
    assert site.state("board4_relay1") == "unavailable"


async def test_a_board_that_is_silent_at_start_up_joins_later(start):
    site = await start(2, 3, 4, addresses=[1, 2, 3, 4], timeout=SHORT)
    assert site.state("board1_input6") == "unavailable"
    assert site.state("board4_input6") == "off"

    site.line.boards[1] = busy_board(1)
    await site.until("board1_input6", "on")
    assert site.device("board1").sw_version == "01.0D"
