"""The intents for "show hello on the lobby sign" and "clear the lobby sign"."""

from typing import Any, override

import voluptuous as vol

from homeassistant.const import ATTR_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import State
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv, intent

from ..const import ATTR_DURATION
from ..core.errors import refusal
from ..entities.actions import async_finish_all
from ..systems.bestlink.messages import DEFAULT_KEY, NOTIFICATION_KEY
from .handler import Answer, Request, SpokenIntent
from .sentences import split_at_last_on
from .sign_names import signs_meant

INTENT_SHOW_MESSAGE = "FacilityBusShowMessage"

# Spoken messages replace each other, and leave those of automations alone.
_MESSAGE_KEY = "assistant"
# A message with a key of its own, such as an alarm, is its automation's to remove.
_CLEARED_KEYS = (_MESSAGE_KEY, NOTIFICATION_KEY, DEFAULT_KEY)
_DEFAULT_MINUTES = 10
_SIGN_SLOTS = {vol.Optional("name"): cv.string, vol.Optional("area"): cv.string}


class ShowMessageIntent(SpokenIntent):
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
            **_SIGN_SLOTS,
            vol.Optional("minutes"): vol.All(vol.Coerce(int), vol.Range(1, 1440)),
        }

    @override
    async def async_act(self, request: Request) -> Answer:
        slots = request.slots
        message, meant = _message_and_signs(request)
        signs = _reachable(request, meant)
        minutes = {"minutes": slots.get("minutes", _DEFAULT_MINUTES)}
        await request.async_run(
            "show_message",
            {
                ATTR_ENTITY_ID: [each.entity_id for each in signs],
                "message": message,
                "key": _MESSAGE_KEY,
                ATTR_DURATION: slots.get(ATTR_DURATION, minutes),
            },
        )
        return Answer(request.speech.say("shown", signs=_names(request, signs)))


class ClearMessageIntent(SpokenIntent):
    """Takes spoken and plain messages off the signs that are exposed."""

    intent_type = "FacilityBusClearMessage"
    description = (
        "Takes messages off LED signs, except alarms and others that automations keep. "
        "Without a name or an area, it clears every sign"
    )

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        return dict(_SIGN_SLOTS)

    @override
    async def async_act(self, request: Request) -> Answer:
        meant = signs_meant(
            request, request.slots.get("name"), request.slots.get("area")
        )
        signs = _reachable(request, meant)
        target = {ATTR_ENTITY_ID: [each.entity_id for each in signs]}
        await async_finish_all(
            request.async_run("clear_message", {**target, "key": key})
            for key in _CLEARED_KEYS
        )
        keys = {key for each in signs for key in each.attributes.get("keys", ())}
        answer = "cleared_in_part" if keys.difference(_CLEARED_KEYS) else "cleared"
        return Answer(request.speech.say(answer, signs=_names(request, signs)))


def _message_and_signs(request: Request) -> tuple[str, list[State]]:
    """Return the message and its signs, also if the message has an "on" in it."""
    message, name = request.slots["message"], request.slots.get("name")
    area = request.slots.get("area")
    try:
        return message, signs_meant(request, name, area)
    except ServiceValidationError:
        if name is None:
            raise
    message, name = split_at_last_on(message, name, request.spoken.text_input)
    return message, signs_meant(request, name, area)


def _reachable(request: Request, signs: list[State]) -> list[State]:
    """Return the signs whose line is up. One dead line must not stop the others."""
    reachable = [each for each in signs if each.state != STATE_UNAVAILABLE]
    if not reachable:
        raise refusal("not_connected", device=_names(request, signs))
    return reachable


def _names(request: Request, signs: list[State]) -> str:
    """Return the signs' names as a spoken list."""
    return request.speech.listed([each.name for each in signs])
