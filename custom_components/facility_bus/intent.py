"""Intents for assistants. They run the actions, and so know no system."""

from typing import Any, override

import voluptuous as vol

from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE, Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv, entity_registry as er, intent

from .const import ATTR_DURATION, DOMAIN
from .core.texts import async_load_texts

INTENT_LOCATE = "FacilityBusLocate"
INTENT_SHOW_MESSAGE = "FacilityBusShowMessage"

# Spoken messages replace each other, and leave those of automations alone.
_MESSAGE_KEY = "assistant"
_DEFAULT_MINUTES = 10


async def async_setup_intents(hass: HomeAssistant) -> None:
    """Register the intents."""
    intent.async_register(hass, LocateIntent())
    intent.async_register(hass, ShowMessageIntent())


def states_of(hass: HomeAssistant, platform: Platform) -> list[State]:
    """Return the states of this integration's entities on one platform."""
    registry = er.async_get(hass)
    return [
        state
        for state in hass.states.async_all(platform)
        if (entity := registry.async_get(state.entity_id)) and entity.platform == DOMAIN
    ]


class LocateIntent(intent.IntentHandler):
    """Blinks the bins that hold an item, and says where they are."""

    intent_type = INTENT_LOCATE
    description = (
        "Finds the stockroom bins that hold an item, by name, part number or barcode. "
        "Makes their tags blink, and tells where they are"
    )

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        return {vol.Required("item"): intent.non_empty_string}

    @override
    async def async_handle(self, intent_obj: intent.Intent) -> intent.IntentResponse:
        item = self.async_validate_slots(intent_obj.slots)["item"]["value"]
        found = await _async_run(intent_obj, "locate", {"item": item}, respond=True)
        places = (
            f"{each['name']} ({each['area']})" if each["area"] else each["name"]
            for each in found["bins"]
        )
        response = await _async_answer(intent_obj, "located", bins=", ".join(places))
        response.async_set_speech_slots(found)
        return response


class ShowMessageIntent(intent.IntentHandler):
    """Shows text for a while on the signs that are exposed to the assistant."""

    intent_type = INTENT_SHOW_MESSAGE
    description = (
        f"Shows a message on LED signs for {_DEFAULT_MINUTES} minutes by default. "
        "Without a name or an area, it goes to every sign"
    )

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        return {
            vol.Required("message"): intent.non_empty_string,
            vol.Optional("name"): cv.string,
            vol.Optional("area"): cv.string,
            vol.Optional("minutes"): vol.All(vol.Coerce(int), vol.Range(1, 1440)),
        }

    @override
    async def async_handle(self, intent_obj: intent.Intent) -> intent.IntentResponse:
        hass = intent_obj.hass
        slots = {
            name: slot["value"]
            for name, slot in self.async_validate_slots(intent_obj.slots).items()
        }
        constraints = intent.MatchTargetsConstraints(
            name=slots.get("name"),
            area_name=slots.get("area"),
            domains=[Platform.NOTIFY],
            assistant=intent_obj.assistant,
        )
        match = intent.MatchTargetsResult(False, intent.MatchFailedReason.DOMAIN)
        # Given no states, the matcher would take every notify entity, phones too.
        if states := states_of(hass, Platform.NOTIFY):
            match = intent.async_match_targets(hass, constraints, states=states)
        if not match.is_match:
            raise intent.MatchFailedError(match, constraints)
        # One dead line must not keep the message from the others.
        signs = [each for each in match.states if each.state != STATE_UNAVAILABLE]
        await _async_run(
            intent_obj,
            "show_message",
            {
                ATTR_ENTITY_ID: [each.entity_id for each in signs or match.states],
                "message": slots["message"],
                "key": _MESSAGE_KEY,
                ATTR_DURATION: {"minutes": slots.get("minutes", _DEFAULT_MINUTES)},
            },
        )
        names = ", ".join(each.name for each in signs)
        return await _async_answer(intent_obj, "shown", signs=names)


async def _async_run(
    intent_obj: intent.Intent,
    action: str,
    data: dict[str, Any],
    *,
    respond: bool = False,
) -> Any:
    """Run one of our actions for the speaker, and make its error the intent's."""
    try:
        return await intent_obj.hass.services.async_call(
            DOMAIN,
            action,
            data,
            blocking=True,
            context=intent_obj.context,
            return_response=respond,
        )
    except HomeAssistantError as error:
        raise intent.IntentHandleError(str(error)) from error


async def _async_answer(
    intent_obj: intent.Intent, key: str, **placeholders: str
) -> intent.IntentResponse:
    """Return a response that speaks one of our texts, in the speaker's language."""
    texts = await async_load_texts(intent_obj.hass, "common", intent_obj.language)
    response = intent_obj.create_response()
    response.async_set_speech(texts.fill(key, **placeholders))
    return response
