"""Named triggers for a finished order and for a shortage."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, cast, override

import voluptuous as vol

from homeassistant.const import CONF_OPTIONS
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers.trigger import (
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType, VolDictType

from .systems.picking.const import EVENT_LINE_PICKED, EVENT_ORDER_FINISHED

CONF_OUTCOME = "outcome"
CONF_UNFILLED_ONLY = "unfilled_only"

_COMPLETE_BY_OUTCOME = {
    "any": (True, False),
    "complete": (True,),
    "incomplete": (False,),
}


class _EventTrigger(Trigger):
    """Fires on some of our events of one type, and hands on their keys."""

    event_type: ClassVar[str]
    description: ClassVar[str]
    fields: ClassVar[VolDictType]

    @classmethod
    @override
    async def async_validate_config(
        cls, hass: HomeAssistant, config: ConfigType
    ) -> ConfigType:
        schema = vol.Schema({vol.Required(CONF_OPTIONS, default=dict): cls.fields})
        return cast("ConfigType", schema(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._options = config.options or {}

    @abstractmethod
    def _matches(self, data: Mapping[str, Any]) -> bool:
        """Tell whether an event is one that the automation asks for."""

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def handle(event: Event) -> None:
            if self._matches(event.data):
                run_action(dict(event.data), self.description, event.context)

        return self._hass.bus.async_listen(self.event_type, handle)


class OrderFinishedTrigger(_EventTrigger):
    """An order's last open pick has ended."""

    event_type = EVENT_ORDER_FINISHED
    description = "order finished"
    fields: ClassVar[VolDictType] = {
        vol.Optional(CONF_OUTCOME, default="any"): vol.In(_COMPLETE_BY_OUTCOME)
    }

    @override
    def _matches(self, data: Mapping[str, Any]) -> bool:
        return data["complete"] in _COMPLETE_BY_OUTCOME[self._options[CONF_OUTCOME]]


class ShortageTrigger(_EventTrigger):
    """A bin had fewer than it was asked for. A mipick tag has no key for that."""

    event_type = EVENT_LINE_PICKED
    description = "shortage at a bin"
    fields: ClassVar[VolDictType] = {
        vol.Optional(CONF_UNFILLED_ONLY, default=False): bool
    }

    @override
    def _matches(self, data: Mapping[str, Any]) -> bool:
        if self._options[CONF_UNFILLED_ONLY] and data.get("remaining"):
            return False
        return bool(data["picked"] < data["quantity"])


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers, by name."""
    return {"order_finished": OrderFinishedTrigger, "shortage": ShortageTrigger}
