"""Both mipick units in a real Home Assistant process."""

from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from tests.e2e.common import until_state
from tests.protocols.mipick.common import SIMULATORS


async def test_tags_work_in_both_directions_on_both_units(home, serve):
    for way, kind in SIMULATORS.items():
        unit = kind([1, 4])
        port = await serve(unit, timed=True)
        entry_id = await add_entry(home.api, ["mipick", way], connection_fields(port))
        ids = await home.api.entity_ids(entry_id)
        display = ids["tag4_display"]

        await home.api.call(
            "facility_bus.display",
            entity_id=display,
            quantity=12,
            color="blue",
            alternate_text="PC",
            correctable=True,
        )
        tag = unit.tags[4]
        assert (tag.text, tag.alternate_text, tag.color) == ("12", "PC", "blue")
        answers = await home.api.call(
            "facility_bus.query_tag", entity_id=display, respond=True
        )
        assert answers[display]["value"] == 12

        unit.press(4, quantity=10)
        await until_state(home, display, "")
        button = (await home.api.state(ids["tag4_button"]))["attributes"]
        assert (button["event_type"], button["quantity"]) == ("confirm", 10)

        unit.set_faulty(1, True)
        await until_state(home, ids["display_error"], "on")

    assert home.complaints() == []
