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

from ...const import ATTR_DURATION
from ...core.errors import translated
from ...entities.actions import async_finish_all, async_register_action
from ...entities.base import PointEntity, command
from ...protocols.at1616l.frames import TIMED_RELAYS
from ...protocols.at1616l.timers import TIMER_DURATIONS
from .coordinator import LineCoordinator
from .points import RELAY
from .pulses import HOST_DURATIONS

type _Relay = PointEntity[LineCoordinator, bool]


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register `pulse` and `read_timer`."""
    async_register_action(
        hass,
        "pulse",
        targets=(RELAY,),
        # On a cover or a lock, it would get round their rules.
        platforms=(Platform.LIGHT, Platform.SWITCH),
        fields={vol.Required(ATTR_DURATION): cv.time_period},
        run=_async_pulse_all,
    )
    async_register_action(
        hass,
        "read_timer",
        targets=(RELAY,),
        fields={},
        run=_async_read_timers,
        supports_response=SupportsResponse.ONLY,
    )


async def _async_pulse_all(relays: list[_Relay], call: ServiceCall) -> None:
    """Pulse every relay, or none if one of them can never meet the duration."""
    seconds = call.data[ATTR_DURATION].total_seconds()
    for relay in relays:
        number = relay.point.number
        durations = TIMER_DURATIONS if number in TIMED_RELAYS else HOST_DURATIONS
        with translated(relay.device_name):
            durations.check(number, seconds)
    await async_finish_all(_async_pulse(relay, seconds) for relay in relays)


@command
async def _async_pulse(relay: _Relay, seconds: float) -> None:
    with relay.expecting(True):
        await relay.coordinator.async_pulse(relay.point, seconds)


async def _async_read_timers(
    relays: list[_Relay], call: ServiceCall
) -> EntityServiceResponse:
    return {
        relay.entity_id: {"remaining": await _async_remaining(relay)}
        for relay in relays
    }


@command
async def _async_remaining(relay: _Relay) -> float:
    return await relay.coordinator.async_remaining(relay.point)
