"""Gives Assist back the questions that a sentence trigger took from it."""

from homeassistant.helpers import intent

from .handler import ASSIST


async def async_own_answer(spoken: intent.Intent) -> str | None:
    """Return Assist's answer, if the sentence asks about an entity that it knows."""
    hass = spoken.hass
    if not spoken.text_input or ASSIST not in hass.config.components:
        return None
    # Its libraries are installed only where Assist is.
    from homeassistant.components import conversation  # noqa: PLC0415

    question = conversation.ConversationInput(
        text=spoken.text_input,
        context=spoken.context,
        conversation_id=None,
        device_id=None,
        satellite_id=None,
        language=spoken.language,
        agent_id=conversation.HOME_ASSISTANT_AGENT,
    )
    response = await conversation.async_handle_intents(
        hass,
        question,
        # The trigger's own run records the answer, so this log is dropped.
        conversation.ChatLog(hass, spoken.context.id),
        intent_filter=lambda result: result.intent.name != intent.INTENT_GET_STATE,
    )
    return response.speech.get("plain", {}).get("speech") if response else None
