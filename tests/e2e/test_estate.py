"""The manual's recipe for an estate, with Mosquitto and two real Home Assistants."""

import asyncio
from contextlib import AsyncExitStack
import getpass
import json
import re

import pytest

from .common import until_state
from facility_bus_tools.environment.broker import mosquitto
from facility_bus_tools.home_assistant import config_folder
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.home_assistant.process import HomeAssistantProcess, free_port
from facility_bus_tools.paths import PROJECT
from facility_bus_tools.simulators.at1616l import At1616lLine
from facility_bus_tools.simulators.ports import HOST
from tests.common import until

PAGE = (PROJECT / "docs" / "estate.md").read_text()
BUILDING_YAML, CENTRE_YAML = re.findall("```yaml\n(.+?)```", PAGE, re.DOTALL)
BUILDING_OPTIONS = {
    f"{name.lower()}_message": {
        "topic": topic,
        "payload": payload,
        "qos": 0,
        "retain": retain == "On",
    }
    for name, topic, payload, retain in re.findall(
        r"\| (Birth|Will) \| `(.+)` \| `(.+)` \| (On|Off) \|", PAGE
    )
}
IN_BUILDING = {
    "board15_input1": "binary_sensor.loading_door",
    "board15_relay1": "switch.yard_lights",
}
DOOR, LIGHTS = "binary_sensor.north_loading_door", "switch.north_yard_lights"


@pytest.fixture
async def broker(socket_enabled, tmp_path):
    """Run Mosquitto, and give its port."""
    port, settings = free_port(), tmp_path / "mosquitto.conf"
    settings.write_text(
        f"listener {port} {HOST}\nallow_anonymous true\nuser {getpass.getuser()}\n"
    )
    process = await asyncio.create_subprocess_exec(
        await asyncio.to_thread(mosquitto), "-c", settings
    )
    yield port
    process.kill()
    await process.wait()


def with_mqtt(folder, broker, yaml, options):
    """Return a Home Assistant whose MQTT entry is there from its first start."""
    home = HomeAssistantProcess(folder, extra_yaml=yaml)
    config_folder.prepare(folder, home.port)
    file = folder / ".storage" / "core.config_entries"
    stored = json.loads(file.read_text())
    entry = {
        "entry_id": "mqtt",
        "domain": "mqtt",
        "title": "Broker",
        "version": 2,
        "source": "user",
        "data": {"broker": HOST, "port": broker, "protocol": "5"},
        "options": options,
    }
    stored["data"]["entries"].append(entry)
    file.write_text(json.dumps(stored))
    return home


@pytest.fixture
async def estate(serve, broker, tmp_path):
    """Give a building with one board, the centre, and that board's line."""
    line = At1616lLine(15)
    answers = {**connection_fields(await serve(line)), "addresses": "15"}
    building = with_mqtt(tmp_path / "north", broker, BUILDING_YAML, BUILDING_OPTIONS)
    centre = with_mqtt(tmp_path / "centre", broker, CENTRE_YAML, {})
    async with AsyncExitStack() as stack:
        async with asyncio.TaskGroup() as group:
            for home in (building, centre):
                stack.push_async_callback(home.stop, crash=True)
                group.create_task(home.start())
        entry_id = await add_entry(building.api, ["at1616l", "network"], answers)
        ids = await building.api.entity_ids(entry_id)
        for point, entity_id in IN_BUILDING.items():
            await building.api.send(
                "config/entity_registry/update",
                entity_id=ids[point],
                new_entity_id=entity_id,
            )
        yield building, centre, line


async def test_alarms_and_commands_pass_and_a_restart_replays_nothing(estate):
    building, centre, line = estate
    board = line.boards[15]
    await until_state(centre, DOOR, "off")
    board.set_input(1, True)
    await until_state(centre, DOOR, "on")

    await until_state(centre, LIGHTS, "off")
    await centre.api.call("switch.turn_on", entity_id=LIGHTS)
    await until_state(centre, LIGHTS, "on")
    assert board.relays == {1}
    await building.api.call("switch.turn_off", entity_id="switch.yard_lights")

    await building.stop()
    await until_state(centre, DOOR, "unavailable")

    door_states = []

    def note(event):
        if event["data"]["entity_id"] == DOOR:
            door_states.append(event["data"]["new_state"]["state"])

    await centre.api.subscribe("state_changed", note)
    line.writes.clear()
    board.set_input(1, False)
    await centre.api.call(
        "mqtt.publish", topic="estate/north/switch/yard_lights/set", payload="on"
    )
    await building.start()
    await until(lambda: door_states)
    # What the broker had retained from before the restart is never shown.
    assert door_states == ["off"]
    await until_state(centre, LIGHTS, "off")
    assert not line.writes

    board.set_power(False)
    await until_state(centre, DOOR, "unavailable")
    board.set_power(True)
    await until_state(centre, DOOR, "off")
    await until_state(centre, LIGHTS, "off")
    await building.stop(crash=True)
    await until_state(centre, DOOR, "unavailable")
    await until_state(centre, LIGHTS, "unavailable")
