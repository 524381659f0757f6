"""The activity log can name who ran one of our actions."""

import pytest

from homeassistant.core import Context

from .common import call, until_state
from .every_system import install
from custom_components.facility_bus.const import DOMAIN
from tests.common import until

FACES = ["tag4_display", "tag4_lamp"]
ORDER = {"order": "1", "lines": [{"item": "mipick tag 4", "quantity": 2}]}


@pytest.mark.parametrize(
    ("system", "action", "target", "data", "changed"),
    [
        ("at1616l", "pulse", "board15_relay1", {"duration": 60}, ["board15_relay1"]),
        ("at1616l", "pulse", "board15_relay9", {"duration": 60}, ["board15_relay9"]),
        ("cc500", "authorize", "lt2_do5", {}, ["lt2_do5_authorized"]),
        ("cc500", "authorize", "group3", {}, ["lt2_do5_authorized"]),
        ("cc500", "clear_latch", "lt2_di1_latched", {}, ["lt2_di1_latched"]),
        ("ablepick", "display", "tag4_display", {"quantity": 3}, FACES),
        ("mipick", "display", "tag4_lamp", {"quantity": 3}, FACES),
        ("mipick", "locate", None, {"item": "tag 4"}, ["tag4_lamp"]),
        ("mipick", "start_pick", "pick_list", ORDER, ["pick_list", *FACES]),
        ("bestlink", "show_message", "sign0", {"message": "Hi"}, ["sign0_preview"]),
        ("bestlink", "show_message", "sign_all", {"message": "Hi"}, ["sign0"]),
    ],
)
async def test_what_an_action_changes_names_its_user(
    hass, hass_admin_user, serve, system, action, target, data, changed
):
    answers = {"module_2": "lt4514"} if system == "cc500" else {}
    _, port, ids = await install(hass, serve, system, **answers)
    if action == "clear_latch":
        port.simulator.gateways[0].modules[2].press(1)
        await until_state(hass, ids[target], "on")
    context = Context(user_id=hass_admin_user.id)
    targets = {"entity_id": ids[target]} if target else {}

    await hass.services.async_call(DOMAIN, action, data | targets, True, context)

    await until(
        lambda: all(hass.states.get(ids[each]).context is context for each in changed)
    )


async def test_reading_a_timer_takes_no_credit(hass, hass_admin_user, serve):
    _, port, ids = await install(hass, serve, "at1616l")
    relay, reader = ids["board15_relay1"], Context(user_id=hass_admin_user.id)
    await call(hass, "facility_bus.pulse", relay, duration=60)
    await hass.services.async_call(
        DOMAIN, "read_timer", {"entity_id": relay}, True, reader, return_response=True
    )
    port.simulator.boards[15].set_relay(1, False)
    assert (await until_state(hass, relay, "off")).context.user_id is None
