"""Tells the activity log how to name the cause of a change that no action made."""

from collections.abc import Callable

from homeassistant.components.logbook.const import (
    LOGBOOK_ENTRY_MESSAGE,
    LOGBOOK_ENTRY_NAME,
)
from homeassistant.components.logbook.models import LazyEventPartialState
from homeassistant.core import HomeAssistant, callback

from .const import DOMAIN
from .core.causes import ATTR_CAUSE, ATTR_ENTITY, EVENT_CHANGED
from .core.texts import loaded_texts

type _Describe = Callable[[LazyEventPartialState], dict[str, str]]


@callback
def async_describe_events(
    hass: HomeAssistant, async_describe_event: Callable[[str, str, _Describe], None]
) -> None:
    """Describe the event whose context such a change carries."""

    def describe(event: LazyEventPartialState) -> dict[str, str]:
        cause, entity_id = event.data[ATTR_CAUSE], event.data[ATTR_ENTITY]
        state = hass.states.get(entity_id)
        # Beside a change, the front end shows only the name. The message is for the
        # event's own row, which the log of the whole building has.
        return {
            LOGBOOK_ENTRY_NAME: loaded_texts(hass, "common").get(
                f"cause_{cause}", cause
            ),
            LOGBOOK_ENTRY_MESSAGE: state.name if state else entity_id,
        }

    async_describe_event(DOMAIN, EVENT_CHANGED, describe)
