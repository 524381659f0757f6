"""The CC500 pages say what the code does."""

import re

from pytest_homeassistant_custom_component.common import async_capture_events
import yaml

from homeassistant.setup import async_setup_component

from custom_components.facility_bus.protocols.cc500 import tables
from custom_components.facility_bus.protocols.cc500.models import MODELS, Feature
from facility_bus_tools.simulators.cc500 import Gateway, Module
from tests.common import system_docs, until

PAGE = system_docs("cc500")
# The code names in the manual's Commands table.
COMMANDS = {
    f"F{function}x{address}"
    for function, addresses in {
        1: "001 040 100",
        2: "000 400",
        3: "000 020 060 0A0 0A4 0A8 100 200 B00 C00 D00 D80",
        5: "001 040 100 300 500",
        6: "060 0A4 200 B00 C00 D00 D80 D90",
        16: "060 0A4 200 B00 C00 D00 D80 D90",
    }.items()
    for address in addresses.split()
}
FEATURES = {
    "inputs": Feature.INPUTS,
    "pulses": Feature.PULSES,
    "analog inputs": Feature.ANALOG_INPUTS,
    "analog outputs": Feature.ANALOG_OUTPUTS,
    "limits": Feature.LIMITS,
    "authorization": Feature.AUTHORIZATION,
}


def rows(heading):
    """Return the cells of the first table under a heading."""
    section = PAGE.partition(f"# {heading}\n")[2]
    table = re.search(r"(^\|.*\n)+", section, re.MULTILINE)[0]
    return [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]


def codes(text):
    return re.findall(r"`(.+?)`", text)


async def test_each_command_is_sent_by_the_call_that_the_table_names(hass, start):
    gateway = Gateway({1: Module("LT4514"), 2: Module("LT3506"), 3: Module("iHCU")})
    site = await start(gateway, fast_interval=10_000, analog_interval=3600)
    client = site.entry.runtime_data.client
    listed = [row[0] for row in rows("The manual's commands")]
    assert sorted(listed) == sorted(COMMANDS)

    for code, _, used_by, call in rows("The manual's commands"):
        gateway.reads.clear()
        gateway.writes.clear()
        await eval(f"client.{codes(call)[0]}", {"client": client, **vars(tables)})

        heard = (*gateway.reads, *gateway.writes)
        assert code in {f"F{each.function}x{each.address:03X}" for each in heard}
        for name in codes(used_by):
            assert name in site.ids or hass.services.has_service("facility_bus", name)


def test_the_table_of_models_is_true():
    listed = {
        name.lower(): {FEATURES[each] for each in extras.split(", ") if each != "none"}
        for names, extras in rows("Models")
        for name in names.split(", ")
    }
    assert listed == {
        key: set(model.features & ~Feature.OUTPUT_STATUS)
        for key, model in MODELS.items()
    }


async def test_the_example_follows_a_pattern_but_no_reconnect(hass, start):
    module = Module("LT3384", latches={1})
    site = await start(Gateway({2: module}, {3: [(2, 1)]}))
    example = yaml.safe_load(re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
    assert await async_setup_component(hass, "automation", {"automation": example})
    runs = async_capture_events(hass, "automation_triggered")

    site.gateway.activate_pattern(7)
    await until(lambda: module.authorized == {1} and not module.latches)
    await hass.async_block_till_done()
    await site.port.unplug()
    await site.until("group3", "unavailable")
    await site.port.plug()
    await site.until("group3", "off")
    await site.reload()
    await site.cycles()

    assert len(runs) == 1
