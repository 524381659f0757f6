"""The actions that only mipick has."""

from datetime import timedelta

import voluptuous as vol

from homeassistant.core import (
    EntityServiceResponse,
    HomeAssistant,
    ServiceCall,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ....const import ATTR_DURATION
from ....core.errors import translated
from ....entities.actions import async_finish_all, async_register_action
from ....entities.base import PointEntity
from ....protocols.mipick.control import MODEL
from ....protocols.mipick.messages import Keys
from ....protocols.tags import Content
from ..actions import async_register_picking_actions
from ..const import ATTR_BLINK, ATTR_COLOR, ATTR_TEXT, OFF
from ..entities import TagEntity
from ..fields import DURATION, WORD
from ..points import DISPLAY, PICK_LIST
from .coordinator import MipickCoordinator

type _Tag = TagEntity[MipickCoordinator]
type _Controller = PointEntity[MipickCoordinator]

_NOTICE_FIELDS: VolDictType = {
    vol.Optional(ATTR_TEXT, default=""): cv.string,
    vol.Optional(ATTR_COLOR, default=MODEL.default_color): WORD,
    vol.Optional(ATTR_BLINK, default=False): cv.boolean,
    vol.Optional(ATTR_DURATION, default=timedelta(seconds=10)): DURATION,
}


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register the shared actions, and mipick's own."""
    async_register_picking_actions(hass)
    async_register_action(
        hass,
        "query_tag",
        targets=(DISPLAY,),
        fields={},
        run=_async_query_tags,
        system="mipick",
        supports_response=SupportsResponse.ONLY,
    )
    async_register_action(
        hass,
        "display_all",
        targets=(PICK_LIST,),
        fields=_NOTICE_FIELDS,
        run=_async_display_all,
        system="mipick",
    )


async def _async_query_tags(
    displays: list[_Tag], call: ServiceCall
) -> EntityServiceResponse:
    answers: EntityServiceResponse = {}

    async def query(display: _Tag) -> None:
        client = display.coordinator.client
        address = display.address
        with translated(display.device_name):
            keys = await client.query_inputs(address)
            answers[display.entity_id] = {
                "value": await client.query_value(address),
                "version": await client.query_version(address),
                **{str(key.name).lower(): key in keys for key in Keys},
            }

    await async_finish_all(map(query, displays))
    return answers


async def _async_display_all(lists: list[_Controller], call: ServiceCall) -> None:
    color = call.data[ATTR_COLOR]
    notice = Content(
        text=call.data[ATTR_TEXT],
        color=None if color == OFF else color,
        blink=call.data[ATTR_BLINK],
    )
    seconds = call.data[ATTR_DURATION].total_seconds()

    async def show(pick_list: _Controller) -> None:
        client = pick_list.coordinator.client
        with translated(pick_list.device_name):
            await client.show_on_all(notice, seconds)

    await async_finish_all(map(show, lists))
