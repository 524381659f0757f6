"""The actions `authorize` and `clear_latch`."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback

from ...actions import async_finish_all, async_register_action
from .entities.inputs import Latch
from .entities.outputs import Authorizable


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register both."""
    async_register_action(
        hass,
        "authorize",
        platform=(Platform.LIGHT, Platform.SWITCH),
        target=Authorizable,
        fields={},
        run=_authorize,
    )
    async_register_action(
        hass,
        "clear_latch",
        platform=Platform.BINARY_SENSOR,
        target=Latch,
        fields={},
        run=_clear_latch,
    )


async def _authorize(targets: list[Authorizable], call: ServiceCall) -> None:
    await async_finish_all(target.async_authorize() for target in targets)


async def _clear_latch(targets: list[Latch], call: ServiceCall) -> None:
    try:
        await async_finish_all(target.async_clear() for target in targets)
    finally:
        # A latch can be set again at once, so it shows only what is read.
        for gateway in {target.coordinator for target in targets}:
            await gateway.poller.read_back(
                [target.cell for target in targets if target.coordinator is gateway]
            )
