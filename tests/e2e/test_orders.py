"""A warehouse system's order over three controllers, in a real Home Assistant."""

import asyncio
import json
import os
import re

from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.paths import PROJECT
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.common import until

SCANNER = 9
CURL_HTTP_ERROR = 22
FUNCTION, SEND, RELEASE, COLLECT = re.findall(
    r"```sh\n(.*?)```", (PROJECT / "docs" / "orders.md").read_text(), re.DOTALL
)


async def add_controller(api, port, choices, part):
    """Add a controller whose first tag holds a part, and return its simulator."""
    ids = await api.entity_ids(await add_entry(api, choices, connection_fields(port)))
    display = await api.send(
        "config/entity_registry/get", entity_id=ids["tag1_display"]
    )
    await api.send(
        "config/device_registry/update",
        device_id=display["device_id"],
        name_by_user=part,
    )
    return port.simulator


async def run_from_the_docs(home, command, *, exit_code=0):
    """Run one of the manual's commands in a shell, and return what it prints."""
    token = home.api.tokens["access_token"]
    shell = await asyncio.create_subprocess_exec(
        *("sh", "-c", FUNCTION + command),
        env={"PATH": os.environ["PATH"], "HA_URL": home.url, "HA_TOKEN": token},
        stdout=asyncio.subprocess.PIPE,
    )
    output, _ = await shell.communicate()
    assert shell.returncode == exit_code
    return json.loads(output)


async def get_order(home, name):
    found = await home.api.call("facility_bus.get_orders", order=name, respond=True)
    (order,) = found["orders"]
    return order


async def take(simulator, shown, **how):
    await until(lambda: simulator.tags[1].text == shown)
    simulator.press(1, **how)


async def test_orders_from_start_to_record(home, serve):
    ablepick, mipick, profibus = [
        await add_controller(home.api, await serve(simulator), choices, part)
        for simulator, choices, part in (
            (
                AblePickSimulator({1: "AT705", SCANNER: "AT530"}),
                ("ablepick", "network"),
                "M4 screws",
            ),
            (MipickSimulator([1]), ("mipick", "network"), "Washers"),
            (MipickProfibusSimulator([1]), ("mipick", "profibus"), "Washers"),
        )
    ]
    tags = [each.tags[1] for each in (ablepick, mipick, profibus)]
    # Home Assistant takes its time to write its own registries.
    await home.stop()
    await home.start()
    events = []

    async def listen():
        for name in ("line_picked", "order_finished"):
            await home.api.subscribe(f"facility_bus_{name}", events.append)

    await listen()
    misspelt = SEND.replace("Washers", "Wahsers")
    refusal = await run_from_the_docs(home, misspelt, exit_code=CURL_HTTP_ERROR)
    assert "Nearest names: Washers" in refusal["message"]
    first = (await run_from_the_docs(home, SEND))["service_response"]
    assert first["status"] == "held"
    assert not any(tag.color for tag in tags)
    ablepick.tags[SCANNER].port.scan("TOTE-0815")
    await take(mipick, "99")
    await take(mipick, "51", quantity=40)
    await until(lambda: len(events) == 2)

    await home.stop(crash=True)
    await home.start()
    await listen()
    assert (await run_from_the_docs(home, SEND))["service_response"] == first
    await run_from_the_docs(home, RELEASE)
    color = (await get_order(home, "1042"))["color"]
    await until(lambda: [tag.color for tag in tags] == [color, None, color])
    await take(profibus, "11")
    await take(ablepick, "3")
    await until(lambda: events[-1]["event_type"] == "facility_bus_order_finished")

    assert sorted(each["data"]["picked"] for each in events[:-1]) == [3, 11, 40, 99]
    (order,) = (await run_from_the_docs(home, COLLECT))["service_response"]["orders"]
    assert order["complete"]
    assert [(line["reference"], line["picked"]) for line in order["lines"]] == [
        ("1042-1", 3),
        ("1042-2", 150),
    ]

    lines = [{"item": "M4 screws"}] * 500
    await home.api.call("facility_bus.start_pick", order="large", lines=lines)
    await home.api.call("facility_bus.cancel_order", order="large")
    assert len((await get_order(home, "large"))["lines"]) == 500
    await home.stop()
    assert home.complaints() == []
