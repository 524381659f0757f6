"""AT1616L boards in a real Home Assistant."""

import pytest

from .common import until_state
from facility_bus_tools.home_assistant.api import ApiError
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.simulators.at1616l import At1616lLine
from tests.common import until


async def test_scan_switch_sense_and_pulse(home, serve):
    line = At1616lLine(1, 15, baudrate=115200)
    board = line.boards[15]
    port = await serve(line, "serial", timed=True)
    entry_id = await add_entry(
        home.api, ["at1616l", "serial"], {**connection_fields(port), "baudrate": 115200}
    )
    ids = await home.api.entity_ids(entry_id)
    await until_state(home, ids["board1_relay1"], "off")
    await until_state(home, ids["board15_relay9"], "off")

    await home.api.call("switch.turn_on", entity_id=ids["board15_relay9"])
    assert (board.relays, line.boards[1].relays) == ({9}, set())
    await until_state(home, ids["board15_relay9"], "on")

    board.set_input(2, True)
    await until_state(home, ids["board15_input2"], "on")

    door, beacon = ids["board15_relay1"], ids["board15_relay10"]
    with pytest.raises(ApiError, match=r"from 0\.01 to 645\.15 seconds"):
        await home.api.call("facility_bus.pulse", entity_id=door, duration=3600)
    await home.api.call("facility_bus.pulse", entity_id=door, duration=200)
    timers = await home.api.call(
        "facility_bus.read_timer", respond=True, entity_id=door
    )
    assert 0 < timers[door]["remaining"] <= 200

    await home.api.call("facility_bus.pulse", entity_id=beacon, duration=0.2)
    assert (15, "KFC0") in line.writes
    await until(lambda: board.relays == {1, 9})
    assert home.complaints() == []


async def test_a_pulse_that_home_assistant_times_ends_after_a_crash(home, serve):
    line = At1616lLine(15)
    board = line.boards[15]
    board.set_relay(16, True)
    port = await serve(line)
    entry_id = await add_entry(
        home.api, ["at1616l", "network"], {**connection_fields(port), "addresses": "15"}
    )
    relay = (await home.api.entity_ids(entry_id))["board15_relay9"]
    await until_state(home, relay, "off")
    entries = home.folder / ".storage/core.config_entries"
    await until(lambda: entries.exists() and entry_id in entries.read_text())

    await home.api.call("facility_bus.pulse", entity_id=relay, duration=5)
    await home.stop(crash=True)
    assert board.relays == {9, 16}

    await home.start()
    await until(lambda: board.relays == {16})
    assert [command for _, command in line.writes] == ["KF81", "KF01"]
    assert home.complaints() == []
