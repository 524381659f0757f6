"""The monitor's commands, on real traffic with the simulators."""

import asyncio
from datetime import timedelta
import json

import pytest

from homeassistant.setup import async_setup_component

from .monitoring import Browser
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.link import on_any_activity
from custom_components.facility_bus.web.monitor import feed, watch
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from facility_bus_tools.simulators.ports import HOST
from tests.common import until
from tests.systems.common import add_entry, call, entity_ids, until_state
from tests.systems.conftest import integration  # noqa: F401
from tests.systems.every_system import COMMANDS, INSTALLATIONS, each_system, install

# For each system: what becomes of its command in `COMMANDS`, and its words.
COMMAND_ROWS = {
    "cc500": ("confirmed", "module 2 output 5 on"),
    "at1616l": ("confirmed", "board 15: relay 9 on"),
    "ablepick": ("sent", "tag 4: show “7”"),
    "mipick": ("confirmed", "tag 4: show “7”"),
    "bestlink": ("sent", "sign 0: show “Hi” as file"),
}


@pytest.fixture
def monitor(hass, hass_ws_client, monkeypatch):
    monkeypatch.setattr(feed, "INTERVAL", timedelta(seconds=0.02))

    async def open_monitor():
        return await Browser(await hass_ws_client(hass)).open()

    return open_monitor


@each_system
async def test_a_command_is_put_into_words(hass, serve, monitor, system):
    _, port, ids = await install(hass, serve, system)
    browser = await monitor()
    action, data, _ = COMMANDS[system]

    await call(hass, action, ids[INSTALLATIONS[system][2]], **data)

    row = await browser.row(*COMMAND_ROWS[system])
    assert bytes.fromhex(row["sent"]) in port.received
    assert not row["is_routine"]
    assert (await browser.line("up"))["requests"]
    assert HOST not in json.dumps(browser.batches)


async def test_profibus_shows_the_tags_and_not_the_handshake(hass, serve, monitor):
    unit = MipickProfibusSimulator([4], byte_order="little")
    port = await serve(unit)
    entry = await add_entry(hass, "mipick", port, "profibus", byte_order="little")
    browser = await monitor()
    # Until it has seen the toggle bytes, it cannot tell that a batch is new.
    await browser.row("answered", "DP-OUT")

    await call(
        hass, "text.set_value", entity_ids(hass, entry)["tag4_display"], value="7"
    )
    unit.press(4)

    await browser.row("confirmed", "tag 4: show “7”")
    await browser.row("reported", "tag 4: button pressed, value 7")
    assert (await browser.row("confirmed", "write TBK"))["is_routine"]
    assert sum("pressed" in row["words"] for row in browser.rows) == 1


async def test_a_poll_is_routine_unless_it_brings_a_change(hass, serve, monitor):
    _, port, _ = await install(hass, serve, "cc500")
    browser = await monitor()
    await browser.row("answered", "module 2 is present")
    await browser.row("answered", "read outputs")
    browser.rows.clear()
    assert (await browser.row("answered", "read outputs"))["is_routine"]

    port.simulator.gateways[0].switch_group(3, True)

    assert not (await browser.row("answered", "module 2 output 5 on"))["is_routine"]


async def test_points_are_numbered_by_the_jumpers(hass, serve, monitor):
    line = At1616lLine(15)
    for jumper in (15, 24):
        line.boards[15].set_jumper(jumper, False)
    _, _, ids = await install(hass, serve, "at1616l", line)
    browser = await monitor()

    line.boards[15].set_input(2, True)
    await call(hass, "switch.turn_on", ids["board15_relay10"])

    await browser.row("answered", "input 2 on")
    await browser.row("confirmed", "board 15: relay 10 on")


@pytest.mark.parametrize(
    ("system", "fault", "outcome"),
    [
        ("cc500", Fault.CORRUPT, "unreadable"),
        ("at1616l", Fault.DROPPED, "unanswered"),
        ("at1616l", Fault.ECHO, "echoed"),
    ],
)
async def test_a_fault_stands_out(hass, serve, monitor, system, fault, outcome):
    _, port, _ = await install(hass, serve, system)
    browser = await monitor()

    port.faults.add(fault, times=1)

    row = await browser.row(outcome, "read")
    assert not row["is_routine"]
    assert bool(row["received"]) == (fault is not Fault.DROPPED)


async def test_so_does_a_module_that_has_gone(hass, serve, monitor):
    _, port, _ = await install(hass, serve, "cc500")
    browser = await monitor()
    await browser.row("answered", "module 2")

    port.simulator.gateways[0].modules[2].alive = False

    assert not (await browser.row("trouble", "module 2 is gone"))["is_routine"]


async def test_an_entry_that_fails_to_set_up_shows_its_tries(hass, serve, monitor):
    entry, port, _ = await install(hass, serve, "cc500")
    await hass.config_entries.async_unload(entry.entry_id)
    browser = await monitor()

    await port.unplug()
    await hass.config_entries.async_setup(entry.entry_id)
    await browser.row("trouble", "no connection: connection_refused")
    assert (await browser.line("failed"))["cause"]["key"] == "connection_refused"

    await port.plug()
    port.faults.add(Fault.DEAF)
    await hass.config_entries.async_reload(entry.entry_id)
    await browser.row("unanswered", "list of modules")
    line = await browser.line("failed")
    assert line["timeouts"]


async def test_a_slow_browser_gets_one_batch_and_a_count(
    hass, serve, monitor, monkeypatch
):
    monkeypatch.setattr(feed, "MAX_WAITING_ROWS", 3)
    _, _, ids = await install(hass, serve, "cc500")
    browser = await monitor()

    for action in ("on", "off") * 4:
        await call(hass, f"light.turn_{action}", ids["lt2_do5"])
        await until_state(hass, ids["lt2_do5"], action)
    await asyncio.sleep(0.1)
    await browser.socket.send_json_auto_id({"type": "ping"})

    assert (await browser.socket.receive_json())["type"] == "pong"
    batch = await browser.next_batch()
    assert sum(not row["is_routine"] for row in batch["rows"]) == 3
    assert batch["lost"] >= 5


async def test_a_flood_is_counted_and_not_decoded(hass, serve, monitor, monkeypatch):
    monkeypatch.setattr(watch, "MAX_WAITING_BYTES", 100)
    _, port, _ = await install(hass, serve, "mipick")
    browser = await monitor()

    port.simulator.send(b"\xee" * 500)

    while not (await browser.next_batch())["lost"]:
        assert not [row for row in browser.rows if row["outcome"] == "unreadable"]
    port.simulator.press(4)
    await browser.row("reported", "tag 4: button pressed")


async def test_nothing_listens_while_it_is_closed(hass, serve, monitor):
    await install(hass, serve, "bestlink")
    assert not on_any_activity
    browser = await monitor()
    assert on_any_activity

    await browser.socket.close()

    await until(lambda: not on_any_activity)


@pytest.mark.parametrize(
    ("message", "is_admin", "code"),
    [
        ({"type": "subscribe"}, False, "unauthorized"),
        ({"type": "acknowledge", "feed": 1}, False, "unauthorized"),
        ({"type": "acknowledge", "feed": 7}, True, "not_found"),
        ({"type": "acknowledge", "feed": "1"}, True, "invalid_format"),
    ],
)
async def test_the_user_and_the_input_are_checked(
    hass, hass_ws_client, hass_admin_user, message, is_admin, code
):
    assert await async_setup_component(hass, DOMAIN, {})
    socket = await hass_ws_client(hass)
    if not is_admin:
        hass_admin_user.groups = []

    kind = f"{DOMAIN}/monitor/{message['type']}"
    await socket.send_json_auto_id(message | {"type": kind})

    assert (await socket.receive_json())["error"]["code"] == code
