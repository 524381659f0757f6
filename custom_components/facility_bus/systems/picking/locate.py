"""The `locate` action: blink the bins that match a name, and say where they are."""

import asyncio
from datetime import timedelta

import voluptuous as vol

from homeassistant.core import ServiceCall
from homeassistant.util.json import JsonObjectType

from ...const import ATTR_DURATION
from ...core.errors import translated
from ...protocols.errors import BusError
from ...protocols.tags import Content, TagModel
from ...protocols.tags.state import Layer
from ...protocols.values import one_of
from .bins import place_of, site_bins
from .const import ATTR_COLOR, ATTR_ITEM, display_and_lamp
from .fields import DURATION, NAME, WORD
from .names import Bin, BinNames
from .tag_coordinator import TagCoordinator, running_controllers

DEFAULT_DURATION = timedelta(seconds=30)

LOCATE_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_ITEM): NAME,
        vol.Optional(ATTR_DURATION, default=DEFAULT_DURATION): DURATION,
        vol.Optional(ATTR_COLOR): WORD,
    }
)


async def async_locate(call: ServiceCall) -> JsonObjectType:
    """Blink the matching bins of all controllers. It fails if none of them lights."""
    hass, item = call.hass, call.data[ATTR_ITEM]
    running = running_controllers(hass)
    names = BinNames(each for each in site_bins(hass) if each.entry_id in running)
    with translated(item):
        bins = names.search(item)

    contents = {}
    for each in bins:
        with translated(each.name):
            model = running[each.entry_id].tags[each.address].model
            contents[each] = _blinking_content(model, call.data.get(ATTR_COLOR))

    for each in bins:
        running[each.entry_id].async_credit(
            call.context, display_and_lamp(each.address)
        )
    seconds = call.data[ATTR_DURATION].total_seconds()
    errors = await asyncio.gather(
        *(
            _async_blink(running[each.entry_id], each, contents[each], seconds)
            for each in bins
        )
    )
    for entry_id in {each.entry_id for each in bins}:
        await running[entry_id].async_save_displays()
    if all(errors) and errors[0]:
        with translated(bins[0].name):
            raise errors[0]
    return {
        "bins": [
            {
                "name": each.name,
                **place_of(hass, each.device_id),
                "controller": running[each.entry_id].config_entry.title,
                "address": each.address,
                "device_id": each.device_id,
                "lit": error is None,
            }
            for each, error in zip(bins, errors, strict=True)
        ]
    }


def _blinking_content(model: TagModel, color: str | None) -> Content:
    """Return what draws the eye to a tag: its lamp, or without one dashes."""
    if not model.colors:
        return Content(text="-" * model.digits, blink=True)
    color = one_of(ATTR_COLOR, color or model.colors[0], model.colors)
    return Content(color=color, blink=True)


async def _async_blink(
    coordinator: TagCoordinator, target: Bin, content: Content, seconds: float
) -> BusError | None:
    """Blink one bin, and return the error if that fails."""
    try:
        await coordinator.client.show(
            target.address, content, layer=Layer.LOCATE, seconds=seconds
        )
    except BusError as error:
        return error
    return None
