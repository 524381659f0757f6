"""The `run_intent` action, which gives a sentence trigger the answer to speak.

A script cannot read an error's message, so a refusal is a response here too.
"""

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv, intent
from homeassistant.helpers.service import verify_domain_control
from homeassistant.util.json import JsonObjectType

from ..const import ATTR_DURATION, DOMAIN
from ..core.errors import refusal
from ..systems.picking.fields import DURATION
from .assist import async_own_answer
from .handler import ASSIST
from .locate import INTENT_LOCATE, LocateIntent
from .picks import AddPickIntent, GetPicksIntent
from .signs import ClearMessageIntent, ShowMessageIntent

HANDLERS = {
    handler.intent_type: handler
    for handler in (
        LocateIntent(),
        AddPickIntent(),
        GetPicksIntent(),
        ShowMessageIntent(),
        ClearMessageIntent(),
    )
}

_SCHEMA = vol.Schema(
    {
        vol.Required("intent"): vol.In(HANDLERS),
        vol.Optional("slots", default=dict): {cv.string: cv.string},
        vol.Optional("sentence"): cv.string,
        vol.Optional("language"): cv.string,
        vol.Optional(ATTR_DURATION): DURATION,
    }
)


@callback
def async_register_run_intent(hass: HomeAssistant) -> None:
    """Register the action."""
    hass.services.async_register(
        DOMAIN,
        "run_intent",
        verify_domain_control(DOMAIN)(_async_run_intent),
        _SCHEMA,
        SupportsResponse.OPTIONAL,
    )


async def _async_run_intent(call: ServiceCall) -> JsonObjectType:
    """Run an intent as Assist would, and return what to say."""
    spoken = _intent_of(call)
    # A sentence trigger goes first, and "where is Anna?" is Assist's to answer.
    if spoken.intent_type == INTENT_LOCATE and (own := await async_own_answer(spoken)):
        return {"speech": own, "refusal": None, "data": {}}
    try:
        answer = await HANDLERS[spoken.intent_type].async_answer(spoken)
    except vol.Invalid as error:
        raise refusal("voice_invalid", cause=str(error)) from error
    if answer.error and not call.return_response:
        # Nobody would hear of it otherwise.
        raise answer.error
    cause = (answer.error.translation_key or "failed") if answer.error else None
    return {"speech": answer.speech, "refusal": cause, "data": answer.data}


def _intent_of(call: ServiceCall) -> intent.Intent:
    """Return the intent that a call describes."""
    slots = dict(call.data["slots"])
    if ATTR_DURATION in call.data:
        # The recorder stores each action's data, and cannot store a timedelta.
        slots[ATTR_DURATION] = call.data[ATTR_DURATION].total_seconds()
    return intent.Intent(
        call.hass,
        platform=DOMAIN,
        intent_type=call.data["intent"],
        slots={name: {"value": value} for name, value in slots.items()},
        text_input=call.data.get("sentence"),
        context=call.context,
        language=call.data.get("language", call.hass.config.language),
        assistant=ASSIST,
    )
