"""The demo command, as a new user meets it."""

import asyncio
from contextlib import asynccontextmanager
import os
import re
import signal
import socket
import sys

import aiohttp
import psutil
import pytest

from .common import say
from .doors_and_blinds import check_blinds, check_doors, drawn
from facility_bus_tools.demo.interior import CONTENTS, DASHBOARD
from facility_bus_tools.home_assistant.api import Api
from facility_bus_tools.home_assistant.process import HomeAssistantProcess, free_port
from facility_bus_tools.paths import ENVIRONMENTS, PROJECT
from facility_bus_tools.simulators.ports import HOST
from tests.common import until

NAMES = {
    "light.lobby_lights": "Lobby lights",
    "light.ground_floor_lights": "Ground floor lights",
    "light.stage": "Stage",
    "image.lobby_sign_preview": "Lobby sign preview",
    "notify.lobby_sign": "Lobby sign",
}


@pytest.fixture
def command(tmp_path, socket_enabled):
    """Return a function that starts the demo, with its state in the test's folder."""
    (tmp_path / ".environments").symlink_to(ENVIRONMENTS)

    def start(port, panel_port):
        return asyncio.create_subprocess_exec(
            *(sys.executable, "-m", "facility_bus_tools", "demo"),
            *("--port", str(port), "--panel-port", str(panel_port)),
            cwd=PROJECT,
            env=os.environ | {"FACILITY_BUS_HOME": str(tmp_path)},
            stdout=asyncio.subprocess.PIPE,
            stderr=asyncio.subprocess.STDOUT,
        )

    return start


def free_ports():
    """Yield ports that start a free run of six, below those given out at random."""
    for first in range(20_000 + os.getpid() % 1000 * 10, 32_000, 10):
        try:
            for port in range(first, first + 6):
                socket.create_server((HOST, port)).close()
        except OSError:
            continue
        yield first


@asynccontextmanager
async def demo(command, panel_port):
    port = free_port()
    process = await command(port, panel_port)
    api = Api(f"http://{HOST}:{port}")
    try:
        output = await process.stdout.readuntil(b"Ctrl-C stops.")
        children = psutil.Process(process.pid).children()
        await api.sign_in()
        yield api, output.decode()
    finally:
        await api.close()
        if process.returncode is None:
            process.send_signal(signal.SIGINT)
        rest, _ = await process.communicate()
    assert (process.returncode, rest.strip()) == (0, b"==> Stopping")
    assert not [child for child in children if child.is_running()]


def entry_of(entries, make):
    return next(entry["entry_id"] for entry in entries if make in entry["title"])


async def states(api):
    return {state["entity_id"]: state for state in await api.get("states")}


async def test_it_starts_a_building_that_obeys_voice_and_starts_again(
    command, tmp_path
):
    ports = free_ports()
    async with demo(command, panel_port := next(ports)) as (api, output):
        for expected in (api.url, f"http://{HOST}:{panel_port}", "demo / demo"):
            assert expected in output
        entries = await api.send("config_entries/get", domain="facility_bus")
        assert [entry["state"] for entry in entries] == ["loaded"] * 5
        layout = await api.send("lovelace/config", url_path=DASHBOARD)
        assert layout == {"strategy": {"type": "custom:facility-bus"}}
        now = await states(api)
        shipped = "".join(path.read_text() for path in CONTENTS.glob("*.yaml"))
        for entity_id in re.findall(
            r"(?:entity|entity_id|alarm|sign): ([a-z_]+\.\w+)", shipped
        ):
            assert now[entity_id]["state"] != "unavailable"
        assert [now[each]["state"] for each in now if "automation." in each] == [
            "on"
        ] * 10
        for entity_id, name in NAMES.items():
            assert now[entity_id]["attributes"]["friendly_name"] == name
        ids = await api.entity_ids(entry_of(entries, "AT1616L"))
        assert "board15_relay9" in ids
        assert "board15_relay10" not in ids

        async with aiohttp.ClientSession(f"http://{HOST}:{panel_port}") as page:
            await check_voice(api)
            await asyncio.gather(check_blinds(api, page), check_doors(api, page))

    async with (
        demo(command, panel_port := next(ports)) as (api, output),
        aiohttp.ClientSession(f"http://{HOST}:{panel_port}") as page,
    ):
        assert (await drawn(page, "Hall blinds"))["percent"] == pytest.approx(40, abs=5)
        assert "Adding" not in output
        entries = await api.send("config_entries/get", domain="facility_bus")
        assert [entry["state"] for entry in entries] == ["loaded"] * 5
        assert (await api.state("todo.pick_list"))["state"] == "1"

    # Entries that moved to other ports wait for those first, which is no complaint.
    assert HomeAssistantProcess(tmp_path / ".demo/config").complaints() == []


async def check_voice(api):
    async def reaches(entity_id, test):
        async def check():
            return test(await api.state(entity_id))

        await until(check)

    await say(api, "add 3 M4 screws to the pick list")
    await reaches("text.m4_screws_display", lambda now: now["state"] == "3")
    await api.call("switch.turn_on", entity_id="switch.beacon")

    await say(api, "turn off the lobby lights")
    await reaches("light.entrance", lambda now: now["state"] == "off")
    await say(api, "turn on the lobby lights")
    await reaches("light.entrance", lambda now: now["state"] == "on")
    await say(api, "activate presentation")
    await reaches("light.aisle", lambda now: now["state"] == "on")
    await say(api, "set stage brightness to 30 %")
    await reaches(
        "light.stage", lambda now: now["attributes"]["brightness"] in (76, 77)
    )
    answer = await say(api, "where are the washers?")
    assert "Washers in Stockroom" in answer["speech"]["plain"]["speech"]

    for hidden in ("unlock the loading door lock", "open the roller door"):
        assert (await say(api, hidden))["response_type"] == "error"
    before = await states(api)
    await say(api, "turn off all the lights")
    await reaches("light.stage", lambda now: now["state"] == "off")
    after = await states(api)
    for entity_id, state in before.items():
        if entity_id.startswith(
            ("switch.", "cover.", "lock.", "notify.", "text.", "select.")
        ):
            assert after[entity_id]["state"] == state["state"], entity_id


@pytest.mark.parametrize("option", ["--port", "--panel-port"])
async def test_a_busy_port_is_named(command, option):
    with socket.create_server((HOST, 0)) as taken:
        busy = taken.getsockname()[1]
        ports = (busy, free_port()) if option == "--port" else (free_port(), busy)
        process = await command(*ports)
        output, _ = await process.communicate()

    assert process.returncode == 1
    assert f"Port {busy} is busy".encode() in output
    assert f"with {option}.".encode() in output
