"""The intents, also as a language model gets them."""

import pytest

from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.core import Context
from homeassistant.helpers import intent, llm
from homeassistant.setup import async_setup_component

from .every_system import install
from custom_components.facility_bus import llm as our_llm
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.intent import INTENT_LOCATE, INTENT_SHOW_MESSAGE
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.common import until

ASSISTANT = "conversation"


@pytest.fixture(autouse=True)
async def assist(hass):
    for domain in ("homeassistant", "intent", "llm"):
        assert await async_setup_component(hass, domain, {})


def llm_context():
    return llm.LLMContext("test", Context(), "en", ASSISTANT, None)


async def our_tools(hass):
    api = await llm.async_get_api(hass, llm.LLM_API_ASSIST, llm_context())
    return api, [tool.name for tool in api.tools if tool.name.startswith(DOMAIN)]


async def handle(hass, intent_type, **slots):
    values = {name: {"value": value} for name, value in slots.items()}
    response = await intent.async_handle(
        hass, "test", intent_type, values, assistant=ASSISTANT
    )
    return response.speech["plain"]["speech"]


async def test_a_model_can_locate_a_bin(hass, serve):
    _, port, _ = await install(hass, serve, "mipick")
    api, (tool, *_) = await our_tools(hass)

    result = await api.async_call_tool(llm.ToolInput(tool, {"item": "mipick tag 4"}))

    assert result.data["speech_slots"]["bins"][0]["address"] == 4
    assert port.simulator.tags[4].blinking
    assert our_llm.async_get_tools(hass, llm_context(), "another API") is None


async def test_an_unknown_item_fails_with_the_cause(hass, serve):
    await install(hass, serve, "mipick")
    with pytest.raises(intent.IntentHandleError, match="unicorn"):
        await handle(hass, INTENT_LOCATE, item="unicorn")


async def test_a_message_goes_only_to_exposed_signs(hass, serve):
    simulator = BestlinkSimulator([0, 1])
    _, _, ids = await install(hass, serve, "bestlink", simulator, addresses="0-1")
    assert not (await our_tools(hass))[1]
    with pytest.raises(intent.MatchFailedError):
        await handle(hass, INTENT_SHOW_MESSAGE, message="Lunch")

    async_expose_entity(hass, ASSISTANT, ids["sign1"], True)
    assert (await our_tools(hass))[1] == [
        f"{DOMAIN}__{INTENT_SHOW_MESSAGE}",
        f"{DOMAIN}__FacilityBusClearMessage",
    ]
    speech = await handle(hass, INTENT_SHOW_MESSAGE, message="Lunch", minutes=5)

    assert speech == "The message is on Bestlink sign 1"
    await until(lambda: simulator.signs[1].texts == ["Lunch"])
    assert not simulator.signs[0].texts


async def test_a_phone_is_no_sign(hass, serve):
    await install(hass, serve, "mipick")
    hass.states.async_set("notify.phone", "unknown")
    async_expose_entity(hass, ASSISTANT, "notify.phone", True)
    with pytest.raises(intent.MatchFailedError):
        await handle(hass, INTENT_SHOW_MESSAGE, message="Lunch")


async def test_a_model_can_add_a_pick_and_list_it(hass, serve):
    _, port, _ = await install(hass, serve, "mipick")
    api, (_, add, left) = await our_tools(hass)

    await api.async_call_tool(llm.ToolInput(add, {"item": "3 mipick tag 4"}))
    result = await api.async_call_tool(llm.ToolInput(left, {}))

    assert result.data["speech_slots"]["picks"][0]["remaining"] == 3
    await until(lambda: port.simulator.tags[4].text == "3")
