"""The manual page's table of commands, and its examples, are true."""

import inspect
import re

from homeassistant.util.yaml import parse_yaml

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.at1616l.client import Session
from facility_bus_tools.simulators.faults import Fault
from tests.common import system_docs
from tests.systems.common import entity_ids

PAGE = system_docs("at1616l")
MANUALS_SUMMARY = {"LXX", "GXX", "KXDD", "KADD", "KBDD", "KFDD", *"IJVU", "RXX"}
# What each command looks like on the wire, apart from those written out in full.
PATTERNS = {
    "GXX": "G..",
    "LXX": "L..",
    "KX00": "K[1-8]00",
    "KXFF": "K[1-8]FF",
    "KXFE": "K[1-8]FE",
    "KXDD": "K[1-8](?!00|FE|FF)..",
    "KADD": "KA..",
    "KBDD": "KB..",
    "KFDD": "KF..",
    "RXX": "R(?!38)..",
}
ARGUMENTS = {
    "relay": 1,
    "on": True,
    "count": 5,
    "port": 1,
    "hundredths": 9,
    "number": 2,
}


def quoted(cell):
    return re.findall("`(.+?)`", cell)


ROWS = [
    (quoted(commands), quoted(method)[0], use.strip())
    for commands, method, use in (
        row.split("|")[1:4]
        for row in PAGE.partition("\n## Commands\n")[2].splitlines()
        if row.startswith("| `")
    )
]


def was_sent(commands, heard):
    pattern = "|".join(PATTERNS.get(command, command) for command in commands)
    return any(re.fullmatch(pattern, each) for each in heard)


def test_the_table_has_every_command_and_every_call():
    calls = {name for name in vars(Session) if not name.startswith("_")}
    assert {method for _, method, _ in ROWS} == calls - {"select"}
    assert {
        command for commands, _, _ in ROWS for command in commands
    } >= MANUALS_SUMMARY


async def test_each_call_sends_its_command(start):
    site = await start(15)
    for commands, method, _ in ROWS:
        wanted = inspect.signature(getattr(Session, method)).parameters
        arguments = {name: ARGUMENTS[name] for name in wanted.keys() & ARGUMENTS.keys()}

        async def job(session, method=method, arguments=arguments):
            await getattr(session, method)(**arguments)
            return site.line.commands[-1]

        last = await site.entry.runtime_data.client.command(15, job)
        assert was_sent(commands, [last]), method


async def test_the_examples_run_and_just_the_commands_in_use_are_sent(hass, start):
    site = await start(15, timeout=300)
    await site.switch("on", "board15_relay2", "board15_relay3")
    await site.switch("on", "board15_relay4", "board15_relay9")
    site.line.before["G"] = lambda: site.port.faults.add(Fault.DROPPED, times=1)
    await site.requests(5)
    await site.pulse(0.5, "board15_relay1")
    for example in map(parse_yaml, re.findall("```yaml\n(.+?)```", PAGE, re.DOTALL)):
        assert example["target"]["entity_id"] == site.id("board15_relay1")
        await hass.services.async_call(
            *example["action"].split("."),
            example.get("data"),
            target=example["target"],
            blocking=True,
            return_response="response_variable" in example,
        )

    actions = {
        f"{DOMAIN}.{name}" for name in hass.services.async_services_for_domain(DOMAIN)
    }
    for commands, _, use in ROWS:
        assert was_sent(commands, site.line.commands) != use.startswith("Nothing"), use
        assert set(quoted(use)) <= actions | entity_ids(hass, site.entry).keys()
