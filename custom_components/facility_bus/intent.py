"""Registers the intents for assistants."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import intent

from .voice.action import HANDLERS
from .voice.locate import INTENT_LOCATE
from .voice.signs import INTENT_SHOW_MESSAGE

__all__ = ["INTENT_LOCATE", "INTENT_SHOW_MESSAGE", "async_setup_intents"]


async def async_setup_intents(hass: HomeAssistant) -> None:
    """Register the intents."""
    for handler in HANDLERS.values():
        intent.async_register(hass, handler)
