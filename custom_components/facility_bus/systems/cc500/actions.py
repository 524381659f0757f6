"""The actions `authorize` and `clear_latch`."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback

from ...entities.actions import async_finish_all, async_register_action
from ...entities.base import PointEntity, command
from .coordinator import CC500Coordinator
from .points import AUTHORIZABLE_OUTPUT, GROUP, LATCH

type _Target = PointEntity[CC500Coordinator]


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register both."""
    async_register_action(
        hass,
        "authorize",
        targets=(GROUP, AUTHORIZABLE_OUTPUT),
        platforms=(Platform.LIGHT, Platform.SWITCH),
        fields={},
        run=_async_authorize_all,
    )
    async_register_action(
        hass, "clear_latch", targets=(LATCH,), fields={}, run=_async_clear_latches
    )


async def _async_authorize_all(targets: list[_Target], call: ServiceCall) -> None:
    await async_finish_all(map(_async_authorize, targets))


@command
async def _async_authorize(target: _Target) -> None:
    """Let it be operated locally, until it is next switched from here."""
    gateway, point = target.coordinator, target.point
    if point.type is GROUP:
        await gateway.client.authorize_group(point.number)
        gateway.poller.hurry_authorization()
    else:
        await gateway.client.authorize_output(point.address, point.number)


async def _async_clear_latches(latches: list[_Target], call: ServiceCall) -> None:
    try:
        await async_finish_all(map(_async_clear_latch, latches))
    finally:
        # A latch can be set again at once, so it shows only what is read.
        for gateway in {latch.coordinator for latch in latches}:
            own = [latch for latch in latches if latch.coordinator is gateway]
            await gateway.poller.read_back([latch.point.wiring.cell for latch in own])


@command
async def _async_clear_latch(latch: _Target) -> None:
    await latch.coordinator.client.clear_flags([latch.point.wiring.cell])
