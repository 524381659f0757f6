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
from .intent import LocateIntent, ShowMessageIntent, states_of

# A tool is offered once an entity of its platform is exposed.
_TOOLS = (
    (LocateIntent(), "Locate a bin", Platform.TODO),
    (ShowMessageIntent(), "Show a message on a sign", Platform.NOTIFY),
)
_ANNOTATIONS = ToolAnnotations(destructive=False, idempotent=True, open_world=False)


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
                annotations=_ANNOTATIONS,
            )
            for handler, title, platform in _TOOLS
            if any(
                async_should_expose(hass, assistant, state.entity_id)
                for state in states_of(hass, platform)
            )
        ]
    )
