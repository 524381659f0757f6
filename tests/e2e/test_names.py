"""Names on the newest Home Assistant, which puts the device's name in front."""

from contextlib import contextmanager
import json

import pytest

from .common import say, until_state
from facility_bus_tools.home_assistant.flows import (
    add_entry,
    change_options,
    connection_fields,
    import_points,
    wait_until_loaded,
)
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from tests.common import until

REGISTRY_OF_2026_10 = 23
POINTS = """\
Point,Name,Area,Aliases,Kind,Close output,Seconds
lt2_do1,Pump A,,sump
lt2_do2,Pump B
lt2_do3,Stage,Hall
lt2_do4,Plant room fan
lt2_do5,Blind,,,blind,lt2_do6,60
lt2,Plant room
"""


class Plant:
    def __init__(self, home, entry_id, module):
        self.home, self.entry_id, self.module = home, entry_id, module

    @property
    def api(self):
        return self.home.api

    async def entity_id(self, point):
        return (await self.api.entity_ids(self.entry_id))[point]

    async def edit(self, point, **changes):
        entity_id = await self.entity_id(point)
        await self.api.send(
            "config/entity_registry/update", entity_id=entity_id, **changes
        )

    async def stored(self, point):
        entity_id = await self.entity_id(point)
        return await self.api.send("config/entity_registry/get", entity_id=entity_id)

    async def check_name(self, output, name):
        """Check that an output is shown under a name, and obeys it."""
        state = await self.api.state(await self.entity_id(f"lt2_do{output}"))
        assert state["attributes"]["friendly_name"] == name
        answer = await say(self.api, f"turn on {name}")
        assert [each["name"] for each in answer["data"]["success"]] == [name]
        assert self.module.outputs == {output}
        await say(self.api, f"turn off {name}")


@pytest.fixture
async def plant(home, serve):
    module = Module("LT2508")
    port = await serve(CC500Simulator(Gateway({2: module})))
    entry_id = await add_entry(home.api, ["cc500", "network"], connection_fields(port))
    await import_points(home.api, entry_id, POINTS.encode(), match_ids=True)
    await until_state(home, "light.pump_a", "off")
    return Plant(home, entry_id, module)


@contextmanager
def edited(path):
    stored = json.loads(path.read_text())
    yield stored
    path.write_text(json.dumps(stored))


@pytest.mark.timeout(300)
async def test_a_point_goes_by_its_name_alone(home, plant):
    for output, name in enumerate(("Pump A", "Pump B", "Stage", "Plant room fan"), 1):
        await plant.check_name(output, name)
    assert (await plant.stored("lt2_do3"))["aliases"] == [None]
    # The front end puts "Plant room" before this.
    assert (await plant.stored("lt2_do4"))["name"] == "fan"

    await plant.edit("lt2_do1", name="Pump B")
    await plant.edit("lt2_do2", name="Pump A", area_id="hall")
    await plant.edit("lt2_do3", area_id=None)
    await change_options(
        home.api, plant.entry_id, "points", {"points": ["lt2_do4"], "kind": "switch"}
    )
    await home.stop()
    await home.start()
    await wait_until_loaded(home.api, plant.entry_id)

    for output, name in enumerate(("Pump B", "Pump A", "Stage", "Plant room fan"), 1):
        await plant.check_name(output, name)
    assert (await plant.stored("lt2_do1"))["aliases"] == ["Pump B", "sump"]
    assert (await plant.stored("lt2_do2"))["aliases"] == [None]

    await plant.edit("lt2_do4", area_id="hall")
    assert (await plant.stored("lt2_do4"))["name"] == "Plant room fan"
    await plant.edit("lt2_do1", name=None)
    assert (await plant.stored("lt2_do1"))["aliases"] == [None, "sump"]
    await plant.check_name(1, "Plant room Output 1")

    device_id = (await plant.stored("lt2_do1"))["device_id"]
    await home.api.call("light.turn_on", device_id=device_id)
    assert plant.module.outputs == {1, 2, 3, 7, 8}
    assert home.complaints() == []


@pytest.mark.timeout(300)
async def test_old_aliases_are_mended_along_with_home_assistants_update(home, plant):
    await plant.check_name(1, "Pump A")
    await home.stop()
    old = {
        "light.pump_a": ("Pump B", [None, "Pump A", "sump"]),
        "light.pump_b": ("Pump A", [None, "Pump B"]),
        "light.plant_room_fan": ("Plant room fan", [None, "Plant room fan"]),
    }
    with edited(home.folder / ".storage/core.entity_registry") as stored:
        stored["minor_version"] = REGISTRY_OF_2026_10
        for entity in stored["data"]["entities"]:
            if entity["entity_id"] in old:
                entity["name"], entity["aliases_v2"] = old[entity["entity_id"]]
                entity["options"].pop("facility_bus.name", None)
    with edited(home.folder / ".storage/core.config_entries") as stored:
        for entry in stored["data"]["entries"]:
            if entry["entry_id"] == plant.entry_id:
                entry["minor_version"] = 1
    await home.start()
    await wait_until_loaded(home.api, plant.entry_id)

    for output, name in enumerate(("Pump B", "Pump A", "Stage", "Plant room fan"), 1):
        await plant.check_name(output, name)
    assert (await plant.stored("lt2_do1"))["aliases"] == ["Pump B", "sump"]
    assert (await plant.stored("lt2_do3"))["aliases"] == [None]
    assert home.complaints() == []


async def test_a_cover_runs_on_under_a_new_id(home, plant):
    await home.api.call("cover.open_cover", entity_id="cover.blind")
    await plant.edit("lt2_do5", new_entity_id="cover.shade")

    await until_state(home, "cover.shade", "opening")
    assert plant.module.outputs == {5}
    await home.api.call("cover.stop_cover", entity_id="cover.shade")
    await until(lambda: not plant.module.outputs)
    assert home.complaints() == []
