"""The tables in the ABLEPick pages are true."""

from functools import reduce
import re

from custom_components.facility_bus.protocols.ablepick import commands
from custom_components.facility_bus.protocols.ablepick.channel import Channel
from custom_components.facility_bus.protocols.ablepick.commands import Option
from custom_components.facility_bus.protocols.ablepick.frames import Sub
from custom_components.facility_bus.protocols.ablepick.identity import Identity
from custom_components.facility_bus.protocols.ablepick.models import MODELS
from tests.common import system_docs
from tests.test_metadata import schema_fields

PAGE = system_docs("ablepick")
CALLS = {"Channel": Channel, "Identity": Identity, "commands": commands}
# The manual's list, and those that only its later sections describe.
MANUAL = bytes.fromhex(
    "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0F 10 11 12 13 14 15 16 17 18 19 1A"
    "1B 1C 1E 1F 24 30 31 32 3A 64 F7 FA FB FC  0E 28 3C 3D"
)


def table(first_heading):
    lines = PAGE[PAGE.index(f"| {first_heading} |") :].split("\n\n")[0].splitlines()
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


def test_every_sub_command_has_a_row():
    expected = {f"{sub:02X}H" for sub in MANUAL} - {"1FH"}
    expected |= {f"1FH {option:02X}" for option in Option}

    assert set(Sub) == set(MANUAL)
    assert [code for code, _, _ in table("Sub-command")] == sorted(expected)


async def test_every_row_names_what_exists(hass, stockroom):
    room = await stockroom({1: "AT70C", 2: "AT520"}, model="AT400")
    points = {re.sub(r"^tag\d", "tag4", point) for point in room.ids}
    actions = hass.services.async_services_for_domain("facility_bus")

    for code, _, uses in table("Sub-command"):
        named = re.findall(r"`([\w.]+)`(?: with `(\w+)`)?", uses)
        assert named, code
        for name, field in named:
            owner, *path = name.split(".")
            if path:
                assert callable(reduce(getattr, path, CALLS[owner])), code
            elif field:
                assert field in schema_fields(actions[name].schema), code
            else:
                assert name in points or name in actions, code


def test_the_table_of_models():
    listed = {
        name: row for names, *row, _ in table("Model") for name in names.split(", ")
    }

    assert listed == {
        model.name: [
            " + ".join(map(str, model.windows)),
            model.colors[0] if len(model.colors) == 1 else str(len(model.colors) or ""),
            str(model.buffers) if model.digits else "",
        ]
        for model in MODELS.values()
    }
