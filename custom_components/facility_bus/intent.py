"""Registers the intents for assistants."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import intent

from .voice.action import HANDLERS
from .voice.locate import INTENT_LOCATE as INTENT_LOCATE
from .voice.signs import INTENT_SHOW_MESSAGE as INTENT_SHOW_MESSAGE


async def async_setup_intents(hass: HomeAssistant) -> None:
    """Register the intents."""
    for handler in HANDLERS.values():
        intent.async_register(hass, handler)
