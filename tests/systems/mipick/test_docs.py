"""The tables in the docs say what the code does."""

import re

from homeassistant.helpers import entity_registry as er

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.mipick.commands import Code, Command
from custom_components.facility_bus.protocols.mipick.control import CHARACTERS
from custom_components.facility_bus.protocols.tags import Content
from custom_components.facility_bus.systems.picking.fields.mipick import DISPLAY_FIELDS
from tests.common import system_docs
from tests.systems.common import call

PAGE = system_docs("mipick")


def table(heading):
    """Return the rows of a section's first table, as each cell's code spans."""
    section = PAGE.split(f"# {heading}\n")[1]
    rows = re.search(r"(^\|.*\n)+", section, re.MULTILINE)[0].splitlines()[2:]
    return [
        [re.findall("`(.+?)`", cell) for cell in row.split("|")[1:-1]] for row in rows
    ]


def test_every_command_field_and_character_is_listed():
    assert {int(row[0][0], 16) for row in table("Commands")} == set(Code)
    assert {name for row in table("Fields of display") for name in row[0]} == {
        *map(str, DISPLAY_FIELDS)
    }
    assert f"`{CHARACTERS}`" in PAGE


async def test_each_listed_way_sends_its_command(hass, bench):
    for entity_id in bench.ids.values():
        er.async_get(hass).async_update_entity(entity_id, disabled_by=None)
    await hass.config_entries.async_reload(bench.entry.entry_id)
    client, ids = bench.entry.runtime_data.client, bench.ids

    def action(name, point="tag4_display", **fields):
        return hass.services.async_call(
            DOMAIN,
            name,
            {"entity_id": ids[point], **fields},
            blocking=True,
            return_response=name == "query_tag",
        )

    # Each gets the code of its row.
    ways = {
        "tag4_display": lambda _: call(
            hass, "text.set_value", ids["tag4_display"], value="1"
        ),
        "tag4_lamp": lambda _: call(
            hass, "select.select_option", ids["tag4_lamp"], option="red"
        ),
        "display": lambda _: action("display", quantity=2),
        "clear_display": lambda _: action("clear_display"),
        "display_all": lambda _: action("display_all", "pick_list"),
        "query_tag": lambda _: action("query_tag"),
        "show()": lambda _: client.show(4, Content(quantity=3)),
        "show_on_all()": lambda _: client.show_on_all(Content(text="A"), 60),
        "clear()": lambda _: client.clear(4),
        "clear_all()": lambda _: client.clear_all(),
        "show_address(4)": lambda _: client.show_address(4, 60),
        "show_address(None)": lambda _: client.show_address(None, 60),
        "lamp_test(4)": lambda _: client.lamp_test(4, 60),
        "lamp_test(None)": lambda _: client.lamp_test(None, 60),
        "query_value()": lambda _: client.query_value(4),
        "query_version()": lambda _: client.query_version(4),
        "query_inputs()": lambda _: client.query_inputs(4),
        "query_all()": lambda code: client.query_all(Command(code)),
        "query_members()": lambda code: client.query_members(Command(code)),
    }
    bench.unit.wide = True

    for (digits,), _, *columns in table("Commands"):
        code = Code(int(digits, 16))
        for address, names in zip((4, 255), columns, strict=True):
            for name in names:
                await client.uncover()
                bench.unit.commands.clear()
                if name in ways:
                    await ways[name](code)
                else:
                    await call(hass, "button.press", ids[name])
                sent = {(each[0], each[2]) for each in bench.unit.commands}
                assert (address, code) in sent, name


async def test_the_listed_entities_are_those_that_exist(hass, bench):
    shared = {"tag4_display", "tag4_lamp", "tag4_button"}
    shared |= {"pick_list", "open_orders", "lines_picked"}
    others = ("tag1", "tag2", "link")
    own = {point for point in bench.ids if not point.startswith(others)} - shared

    assert {name for row in table("Entities") for name in row[0]} == own
