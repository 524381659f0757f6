"""Offers the intents to language models."""

from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.components.llm import LLMTools
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.llm import (
    LLM_API_ASSIST,
    IntentTool,
    LLMContext,
    ToolAnnotations,
)

from .const import DOMAIN
from .voice.handler import states_of
from .voice.locate import LocateIntent
from .voice.picks import AddPickIntent, GetPicksIntent
from .voice.signs import ClearMessageIntent, ShowMessageIntent

_REPEATABLE = ToolAnnotations(destructive=False, idempotent=True, open_world=False)
_ADDING = ToolAnnotations(destructive=False, idempotent=False, open_world=False)
_REMOVING = ToolAnnotations(destructive=True, idempotent=True, open_world=False)
_READING = ToolAnnotations(
    read_only=True, destructive=False, idempotent=True, open_world=False
)
# A tool is offered once an entity of its platform is exposed.
_TOOLS = (
    (LocateIntent(), "Locate a bin", Platform.TODO, _REPEATABLE),
    (AddPickIntent(), "Add a pick", Platform.TODO, _ADDING),
    (GetPicksIntent(), "List the open picks", Platform.TODO, _READING),
    (ShowMessageIntent(), "Show a message on a sign", Platform.NOTIFY, _REPEATABLE),
    (ClearMessageIntent(), "Clear a sign", Platform.NOTIFY, _REMOVING),
)


@callback
def async_get_tools(
    hass: HomeAssistant, llm_context: LLMContext, api_id: str
) -> LLMTools | None:
    """Return the tools for what the user has exposed to this assistant."""
    if api_id != LLM_API_ASSIST or not (assistant := llm_context.assistant):
        return None
    return LLMTools(
        tools=[
            IntentTool(
                f"{DOMAIN}__{handler.intent_type}",
                handler,
                title=title,
                integration=DOMAIN,
                annotations=annotations,
            )
            for handler, title, platform, annotations in _TOOLS
            if any(
                async_should_expose(hass, assistant, state.entity_id)
                for state in states_of(hass, platform)
            )
        ]
    )
