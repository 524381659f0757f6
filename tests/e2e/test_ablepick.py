"""ABLEPick in a real Home Assistant."""

from .common import until_state
from facility_bus_tools.demo.sites.ablepick import ABLEPICK
from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from tests.common import until


async def test_the_demo_site_works_in_both_directions(home, serve):
    sim = ABLEPICK.build()
    port = await serve(sim)
    api, tags = home.api, sim.tags
    ids = await api.entity_ids(
        await add_entry(api, ["ablepick"], connection_fields(port))
    )

    async def event(point):
        async def fired():
            attributes = (await api.state(ids[point]))["attributes"]
            return attributes["event_type"] and attributes

        return await until(fired)

    displays = [ids[f"tag{address}_display"] for address in (1, 5, 6, 7)]
    await api.call("facility_bus.display", entity_id=displays, quantity=12, color="red")
    await api.call("siren.turn_on", entity_id=ids["tag8_siren"], tone="carmen")
    await api.call("switch.turn_on", entity_id=ids["tag10_relay2"])
    assert {(tags[each].text, tags[each].color) for each in (1, 5, 6, 7)} == {
        ("12", "red")
    }
    assert (tags[8].sounding, tags[10].relays) == (True, 0b10)

    sim.press(1)
    tags[9].port.scan("4006381333931")
    tags[10].set_input(3, True)
    sim.set_alarm(0x01, True)
    assert (await event("tag1_button"))["quantity"] == 12
    assert (await event("tag9_scanner"))["text"] == "4006381333931"
    await until_state(home, ids["tag10_input3"], "on")
    await until_state(home, ids["voltage_low"], "on")

    answer = await api.call(
        "facility_bus.read_tag", respond=True, entity_id=displays[0]
    )
    assert answer[displays[0]]["model"] == "at705"
    assert home.complaints() == []
