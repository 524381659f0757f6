"""The relays' actions."""

import voluptuous as vol

from homeassistant.const import Platform
from homeassistant.core import (
    EntityServiceResponse,
    HomeAssistant,
    ServiceCall,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv

from ...actions import async_finish_all, async_register_action
from ...const import ATTR_DURATION
from .entities import Relay


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register `pulse` and `read_timer`."""
    async_register_action(
        hass,
        "pulse",
        platform=Platform.SWITCH,
        target=Relay,
        fields={vol.Required(ATTR_DURATION): cv.time_period},
        run=_async_pulse,
    )
    async_register_action(
        hass,
        "read_timer",
        platform=Platform.SWITCH,
        target=Relay,
        fields={},
        run=_async_read_timers,
        supports_response=SupportsResponse.ONLY,
    )


async def _async_pulse(relays: list[Relay], call: ServiceCall) -> None:
    seconds = call.data[ATTR_DURATION].total_seconds()
    for relay in relays:
        relay.check_pulse(seconds)
    await async_finish_all(relay.async_pulse(seconds) for relay in relays)


async def _async_read_timers(
    relays: list[Relay], call: ServiceCall
) -> EntityServiceResponse:
    return {
        relay.entity_id: {"remaining": await relay.async_remaining()}
        for relay in relays
    }
