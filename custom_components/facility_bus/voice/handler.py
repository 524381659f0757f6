"""What the intents share: they run an action, and speak its result or its refusal."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, override

import voluptuous as vol

from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er, intent

from ..const import DOMAIN
from ..core.errors import refusal
from .sentences import as_said
from .speech import Speech

ASSIST = "conversation"


def states_of(hass: HomeAssistant, platform: Platform) -> list[State]:
    """Return the states of this integration's entities on one platform."""
    registry = er.async_get(hass)
    return [
        state
        for state in hass.states.async_all(platform)
        if (entity := registry.async_get(state.entity_id)) and entity.platform == DOMAIN
    ]


@dataclass(frozen=True, slots=True)
class Answer:
    """What is said to the speaker."""

    speech: str
    data: dict[str, Any] = field(default_factory=dict)
    """The action's response, for a language model or a script."""
    error: HomeAssistantError | None = None
    """The cause of a refusal."""


@dataclass(frozen=True, slots=True)
class Request:
    """One spoken request."""

    spoken: intent.Intent
    slots: dict[str, Any]
    speech: Speech

    def exposed(self, states: list[State]) -> list[State]:
        """Return those entities that the assistant may use."""
        hass, assistant = self.spoken.hass, self.spoken.assistant
        return [
            state
            for state in states
            if not assistant or async_should_expose(hass, assistant, state.entity_id)
        ]

    async def async_run(
        self, action: str, data: dict[str, Any], *, respond: bool = False
    ) -> Any:
        """Run one of our actions for the speaker."""
        try:
            return await self.spoken.hass.services.async_call(
                DOMAIN,
                action,
                data,
                blocking=True,
                context=self.spoken.context,
                return_response=respond,
            )
        except vol.Invalid as error:
            raise refusal("voice_invalid", cause=str(error)) from error


class SpokenIntent(intent.IntentHandler):
    """An intent whose refusals are spoken with their cause."""

    @abstractmethod
    async def async_act(self, request: Request) -> Answer:
        """Carry out the request, or raise a translated error."""

    async def async_answer(self, spoken: intent.Intent) -> Answer:
        """Carry out an intent, and return the answer also for a refusal."""
        slots = {
            name: as_said(value, spoken.text_input) if isinstance(value, str) else value
            for name, slot in self.async_validate_slots(spoken.slots).items()
            if (value := slot["value"]) is not None
        }
        speech = await Speech.async_load(spoken.hass, spoken.language)
        try:
            return await self.async_act(Request(spoken, slots, speech))
        except HomeAssistantError as error:
            return Answer(speech.cause_of(error), error=error)

    @override
    async def async_handle(self, intent_obj: intent.Intent) -> intent.IntentResponse:
        answer = await self.async_answer(intent_obj)
        response = intent_obj.create_response()
        if answer.error is None:
            response.async_set_speech(answer.speech)
            response.async_set_speech_slots(answer.data)
        elif intent_obj.platform == ASSIST:
            # For an error that is raised, Assist says only that it was unexpected.
            response.async_set_error(
                intent.IntentResponseErrorCode.FAILED_TO_HANDLE, answer.speech
            )
        elif isinstance(answer.error.__cause__, intent.MatchFailedError):
            raise answer.error.__cause__
        else:
            raise intent.IntentHandleError(answer.speech) from answer.error
        return response
