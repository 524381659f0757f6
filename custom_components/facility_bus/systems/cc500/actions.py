"""The actions `authorize` and `clear_latch`."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError

from ...actions import async_finish_all, async_register_action
from ...const import DOMAIN
from .entities.inputs import Latch
from .entities.outputs import Switched


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register both."""
    async_register_action(
        hass,
        "authorize",
        platform=(Platform.LIGHT, Platform.SWITCH),
        target=Switched,  # type: ignore[type-abstract]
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


async def _authorize(targets: list[Switched], call: ServiceCall) -> None:
    for target in targets:
        if not target.can_authorize:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="cc500_cannot_authorize",
                translation_placeholders={
                    "entity_id": target.entity_id,
                    "device": target.device_name,
                },
            )
    await async_finish_all(target.async_authorize() for target in targets)


async def _clear_latch(targets: list[Latch], call: ServiceCall) -> None:
    await async_finish_all(target.async_clear() for target in targets)
