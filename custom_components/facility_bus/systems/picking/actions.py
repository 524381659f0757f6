"""The actions that work on tags of either make."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import voluptuous as vol

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import verify_domain_control
from homeassistant.helpers.typing import VolDictType

from ...actions import async_finish_all, async_register_action
from ...const import ATTR_DURATION, DOMAIN
from ...errors import translated
from ...protocols.segments import UnsupportedFieldError
from ...protocols.tags import Content, TagModel
from ...protocols.values import whole_number
from .bins import set_aliases
from .const import ATTR_ARROW, ATTR_BLINK, ATTR_COLOR, ATTR_QUANTITY, ATTR_TEXT, OFF
from .entities import TagFace
from .fields import DURATION, EXTRA_FIELDS, NAME, WORD
from .locate import LOCATE_SCHEMA, async_handle_locate
from .orders import START_PICK_FIELDS, async_start_pick
from .todo import PickListEntity

ATTR_NAMES = "names"

_FACES = (Platform.TEXT, Platform.SELECT)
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
    on_tags = partial(async_register_action, hass, platform=_FACES, target=TagFace)
    on_tags("display", fields=_DISPLAY_FIELDS, run=_async_display)
    on_tags("clear_display", fields={}, run=_async_clear_display)
    on_tags("set_bin_names", fields=_NAME_FIELDS, run=_async_set_names, admin_only=True)
    async_register_action(
        hass,
        "start_pick",
        platform=Platform.TODO,
        target=PickListEntity,
        fields=START_PICK_FIELDS,
        run=async_start_pick,
    )
    hass.services.async_register(
        DOMAIN,
        "locate",
        verify_domain_control(DOMAIN)(async_handle_locate),
        LOCATE_SCHEMA,
        SupportsResponse.OPTIONAL,
    )


async def async_show_all(
    faces: Iterable[TagFace],
    content_for: Callable[[TagModel], Content],
    seconds: float | None = None,
) -> None:
    """Check a manual display on every tag, and only then light them all together."""

    async def show(face: TagFace, content: Content) -> None:
        with translated(face.device_name):
            await face.coordinator.client.show(face.address, content, seconds=seconds)

    checked = []
    # An area or a device brings both the display and the lamp of a tag.
    for face in {face.tag_state: face for face in faces}.values():
        with translated(face.device_name):
            content = content_for(face.model)
            face.coordinator.client.check(face.address, content)
        checked.append((face, content))
    try:
        await async_finish_all(show(face, content) for face, content in checked)
    finally:
        if seconds:
            for coordinator in {face.coordinator for face, _ in checked}:
                await coordinator.async_save_displays()


async def _async_display(faces: list[TagFace], call: ServiceCall) -> None:
    if ATTR_TEXT in call.data and ATTR_QUANTITY in call.data:
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key="text_and_quantity"
        )
    duration = call.data.get(ATTR_DURATION)
    await async_show_all(
        faces,
        lambda model: _content(model, call.data),
        duration and duration.total_seconds(),
    )


async def _async_clear_display(faces: list[TagFace], call: ServiceCall) -> None:
    await async_show_all(faces, lambda _: Content())


async def _async_set_names(faces: list[TagFace], call: ServiceCall) -> None:
    for face in faces:
        set_aliases(face.coordinator, face.address, call.data[ATTR_NAMES])


def _content(model: TagModel, data: dict[str, Any]) -> Content:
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
