"""The actions that work on tags of either make."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import verify_domain_control
from homeassistant.helpers.typing import VolDictType

from ...const import ATTR_DURATION, DOMAIN
from ...core.errors import refusal, translated
from ...entities.actions import async_finish_all, async_register_action
from ...entities.base import PointEntity, command
from ...protocols.segments import UnsupportedFieldError
from ...protocols.tags import Content, TagModel
from ...protocols.values import whole_number
from .bins import set_aliases
from .const import ATTR_ARROW, ATTR_BLINK, ATTR_COLOR, ATTR_QUANTITY, ATTR_TEXT, OFF
from .entities import TagEntity
from .fields import DURATION, EXTRA_FIELDS, NAME, WORD
from .locate import LOCATE_SCHEMA, async_locate
from .order_actions import async_register_order_actions
from .points import DISPLAY, LAMP

ATTR_NAMES = "names"

_EXTRAS = frozenset(map(str, EXTRA_FIELDS))
_MAX_NAMES = 100

_DISPLAY_FIELDS: VolDictType = {
    vol.Optional(ATTR_TEXT): cv.string,
    vol.Optional(ATTR_QUANTITY): vol.Coerce(float),
    vol.Optional(ATTR_COLOR): WORD,
    vol.Optional(ATTR_BLINK, default=False): cv.boolean,
    vol.Optional(ATTR_ARROW): WORD,
    vol.Optional(ATTR_DURATION): DURATION,
    **EXTRA_FIELDS,
}
_NAME_FIELDS: VolDictType = {
    vol.Required(ATTR_NAMES): vol.All(
        cv.ensure_list, vol.Length(max=_MAX_NAMES), [NAME]
    )
}


@callback
def async_register_picking_actions(hass: HomeAssistant) -> None:
    """Register the shared actions, unless the other make has."""
    if hass.services.has_service(DOMAIN, "display"):
        return
    on_tags = partial(async_register_action, hass, targets=(DISPLAY, LAMP))
    on_tags("display", fields=_DISPLAY_FIELDS, run=_async_display)
    on_tags("clear_display", fields={}, run=_async_clear_display)
    on_tags("set_bin_names", fields=_NAME_FIELDS, run=_async_set_names, admin_only=True)
    async_register_order_actions(hass)
    hass.services.async_register(
        DOMAIN,
        "locate",
        verify_domain_control(DOMAIN)(async_locate),
        LOCATE_SCHEMA,
        SupportsResponse.OPTIONAL,
    )


def one_for_each_device[E: PointEntity](entities: Iterable[E]) -> list[E]:
    """Return one target for each device, since an area brings all its entities."""
    # Targets come in no fixed order, and an answer is keyed by the one that is kept.
    by_device: dict[object, E] = {}
    for each in sorted(entities, key=lambda each: each.point.name):
        by_device.setdefault((each.coordinator, each.point.unit), each)
    return list(by_device.values())


async def _async_show_all(
    targets: Iterable[TagEntity],
    content_for: Callable[[TagModel], Content],
    seconds: float | None = None,
) -> None:
    """Check a manual display on every tag, and only then light them all together."""
    checked = []
    for tag in one_for_each_device(targets):
        with translated(tag.device_name):
            content = content_for(tag.model)
            tag.coordinator.client.check(tag.address, content)
        checked.append((tag, content))
    try:
        await async_finish_all(
            _async_show(tag, content, seconds) for tag, content in checked
        )
    finally:
        if seconds:
            for coordinator in {tag.coordinator for tag, _ in checked}:
                await coordinator.async_save_displays()


@command
async def _async_show(tag: TagEntity, content: Content, seconds: float | None) -> None:
    await tag.coordinator.client.show(tag.address, content, seconds=seconds)


async def _async_display(tags: list[TagEntity], call: ServiceCall) -> None:
    if ATTR_TEXT in call.data and ATTR_QUANTITY in call.data:
        raise refusal("text_and_quantity")
    duration = call.data.get(ATTR_DURATION)
    await _async_show_all(
        tags,
        lambda model: _content(model, call.data),
        duration and duration.total_seconds(),
    )


async def _async_clear_display(tags: list[TagEntity], call: ServiceCall) -> None:
    await _async_show_all(tags, lambda _: Content())


async def _async_set_names(tags: list[TagEntity], call: ServiceCall) -> None:
    for tag in tags:
        set_aliases(tag.coordinator, tag.address, call.data[ATTR_NAMES])


def _content(model: TagModel, data: dict[str, Any]) -> Content:
    """Return what the fields of `display` mean on one model."""
    color = data.get(ATTR_COLOR, model.default_color)
    quantity = data.get(ATTR_QUANTITY)
    if quantity is not None:
        if not model.quantity_digits:
            raise UnsupportedFieldError(ATTR_QUANTITY)
        quantity = whole_number(ATTR_QUANTITY, quantity, model.quantities)
    return Content(
        text=data.get(ATTR_TEXT, ""),
        quantity=quantity,
        color=None if color == OFF else color,
        blink=data[ATTR_BLINK],
        arrow=data.get(ATTR_ARROW),
        extras={name: value for name, value in data.items() if name in _EXTRAS},
    )
