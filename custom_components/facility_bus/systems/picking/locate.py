"""The `locate` action: blink the bins that match a name, and say where they are."""

import asyncio
from datetime import timedelta
from typing import Any

import voluptuous as vol

from homeassistant.core import Context, HomeAssistant, ServiceCall
from homeassistant.util.json import JsonObjectType

from ...const import ATTR_DURATION
from ...errors import translated
from ...protocols.errors import BusError
from ...protocols.tags import Content, TagModel
from ...protocols.tags.state import Layer
from ...protocols.values import one_of
from .bins import bins_of, place_of
from .const import ATTR_COLOR, ATTR_ITEM, face_points
from .coordinator import PickingCoordinator
from .fields import DURATION, NAME, WORD
from .names import Bin, BinNames

DEFAULT_DURATION = timedelta(seconds=30)

LOCATE_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_ITEM): NAME,
        vol.Optional(ATTR_DURATION, default=DEFAULT_DURATION): DURATION,
        vol.Optional(ATTR_COLOR): WORD,
    }
)


async def async_handle_locate(call: ServiceCall) -> JsonObjectType:
    """Run the action."""
    return await async_locate(
        call.hass,
        call.data[ATTR_ITEM],
        call.data[ATTR_DURATION],
        call.data.get(ATTR_COLOR),
        call.context,
    )


async def async_locate(
    hass: HomeAssistant,
    item: str,
    duration: timedelta,
    color: str | None,
    context: Context,
) -> JsonObjectType:
    """Blink the matching bins of all controllers. It fails if none of them lights."""
    running = PickingCoordinator.running(hass)
    names = BinNames(each for one in running.values() for each in bins_of(one))
    with translated(item):
        bins = names.search(item)

    contents = {}
    for each in bins:
        with translated(each.name):
            model = running[each.entry_id].tags[each.address].model
            contents[each] = _beacon(model, color)

    for each in bins:
        running[each.entry_id].async_credit(context, face_points(each.address))
    seconds = duration.total_seconds()
    errors = await asyncio.gather(
        *(
            _blink(running[each.entry_id], each, contents[each], seconds)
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


def _beacon(model: TagModel, color: str | None) -> Content:
    if not model.colors:
        return Content(text="-" * model.digits, blink=True)
    color = one_of(ATTR_COLOR, color or model.colors[0], model.colors)
    return Content(color=color, blink=True)


async def _blink(
    coordinator: PickingCoordinator[Any], target: Bin, content: Content, seconds: float
) -> BusError | None:
    try:
        await coordinator.client.show(
            target.address, content, layer=Layer.LOCATE, seconds=seconds
        )
    except BusError as error:
        return error
    return None
