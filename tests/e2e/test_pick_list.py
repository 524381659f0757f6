"""Orders in a real Home Assistant, on each make and over Profibus."""

import pytest

from facility_bus_tools.home_assistant.api import ApiError
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.common import until
from tests.e2e.common import until_state

CONTROLLERS = (
    (("ablepick", "network"), AblePickSimulator),
    (("mipick", "network"), MipickSimulator),
    (("mipick", "profibus"), MipickProfibusSimulator),
)
LINES = [
    {"item": "m4 screws", "quantity": 3},
    {"item": "M4 SCREWS", "quantity": 4},
    {"item": "4006381333931", "quantity": 5},
]


async def add_stockroom(api, port, choices):
    """Add a controller and name its bins. Return its list."""
    entry_id = await add_entry(api, choices, connection_fields(port))
    ids = await api.entity_ids(entry_id)
    display = await api.send(
        "config/entity_registry/get", entity_id=ids["tag1_display"]
    )
    await api.send(
        "config/device_registry/update",
        device_id=display["device_id"],
        name_by_user="M4 screws",
    )
    await api.call(
        "facility_bus.set_bin_names",
        entity_id=ids["tag2_display"],
        names=["4006381333931"],
    )
    return ids["pick_list"]


async def shows(simulator, address, text):
    tag = simulator.tags[address]
    await until(lambda: (tag.text, tag.color) == (text, "amber"))


async def test_orders_outlast_a_crash(home, serve):
    rooms = []
    for choices, kind in CONTROLLERS:
        port = await serve(kind([1, 2]))
        rooms.append((port.simulator, await add_stockroom(home.api, port, choices)))
    # Home Assistant takes its time to write its own registries.
    await home.stop()
    await home.start()
    picked = []
    await home.api.subscribe("facility_bus_line_picked", picked.append)

    for simulator, pick_list in rooms:
        await until_state(home, pick_list, "0")
        start = {"entity_id": pick_list, "order": "1042", "color": "amber"}
        with pytest.raises(ApiError, match="Nearest names: M4 screws"):
            await home.api.call(
                "facility_bus.start_pick", **start, lines=[{"item": "M4 scerws"}]
            )
        await home.api.call("facility_bus.start_pick", **start, lines=LINES)
        await shows(simulator, 1, "3")
        await shows(simulator, 2, "5")
        simulator.press(1)
    await until(lambda: len(picked) == len(rooms))

    await home.stop(crash=True)
    for simulator, _ in rooms:
        simulator.power_cycle()
    await home.start()
    finished = []
    await home.api.subscribe("facility_bus_order_finished", finished.append)

    for simulator, pick_list in rooms:
        await until_state(home, pick_list, "2")
        await shows(simulator, 1, "4")
        await shows(simulator, 2, "5")
        simulator.press(1)
        if isinstance(simulator, AblePickSimulator):
            simulator.shortage(2)
        else:
            simulator.press(2, quantity=0)
        await until_state(home, pick_list, "0")
    await until(lambda: len(finished) == len(rooms))

    for event, (simulator, pick_list) in zip(finished, rooms, strict=True):
        report = event["data"]
        assert (report["entity_id"], report["order"]) == (pick_list, "1042")
        assert [(line["quantity"], line["picked"]) for line in report["lines"]] == [
            (3, 3),
            (4, 4),
            (5, 0),
        ]
        await until(lambda tags=simulator.tags: not (tags[1].color or tags[2].color))

    found = await home.api.call("facility_bus.locate", item="screws", respond=True)
    assert [each["lit"] for each in found["bins"]] == [True] * len(rooms)
    assert home.complaints() == []
