"""The demo's gateway in a real Home Assistant, on a wire that takes its time."""

from facility_bus_tools.demo.sites.cc500 import CC500
from facility_bus_tools.home_assistant.flows import (
    add_entry,
    change_options,
    connection_fields,
)
from tests.common import until
from tests.e2e.common import until_state


async def test_a_gateway_works_in_both_directions(home, serve):
    simulator = CC500.build()
    (gateway,) = simulator.gateways
    hall = gateway.modules[2]
    port = await serve(simulator, "serial", timed=True)
    entry_id = await add_entry(
        home.api, ["cc500", "serial"], {**connection_fields(port), **CC500.answers}
    )
    for point, kind in (("lt2_ao1", "dimmer"), ("lt2_di3", "button")):
        answers = {"points": [point], "kind": kind}
        await change_options(home.api, entry_id, "points", answers)
    ids = await home.api.entity_ids(entry_id)
    await until_state(home, ids["lt4_ai1"], "62")

    await home.api.call("light.turn_on", entity_id=ids["group2"])
    await home.api.call("light.turn_on", entity_id=ids["lt2_ao1"], brightness_pct=30)
    await home.api.call("button.press", entity_id=ids["lt3_do1_do2_pulse"])
    await home.api.call("facility_bus.authorize", entity_id=ids["group2"])
    assert (hall.outputs, hall.analog_outputs) == ({1, 2}, {1: 30})
    assert gateway.modules[3].pulses == {1: 1, 2: 1}
    await until_state(home, ids["lt2_do2_authorized"], "on")

    gateway.activate_pattern(2)
    hall.press(3)
    hall.press(1)
    await until_state(home, ids["lt2_do2"], "off")
    await until_state(home, ids["lt2_di1_latched"], "on")

    async def both_have_fired():
        states = [await home.api.state(ids[point]) for point in ("pattern2", "lt2_di3")]
        return all(state["state"][0].isdigit() for state in states)

    await until(both_have_fired)
    await home.api.call("facility_bus.clear_latch", entity_id=ids["lt2_di1_latched"])
    await until(lambda: not hall.latches)
    assert home.complaints() == []
