"""The `start_pick` action: a whole order, or none of it."""

from collections.abc import Sequence
from typing import Any

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.ulid import ulid_now

from ...core.errors import refusal, translated
from ...core.texts import async_load_texts
from ...protocols.errors import BusError, LinkError
from .bins import bins_of
from .const import ATTR_COLOR, ATTR_ITEM, ATTR_ORDER, ATTR_QUANTITY, display_and_lamp
from .fields import NAME, WORD
from .names import BinNames
from .pick_checks import check_pick, checked_quantity
from .picks import MAX_PICKS, Pick
from .tag_coordinator import running_controllers
from .todo import PickListEntity

ATTR_INDICATOR = "indicator"
ATTR_LINES = "lines"

# Finding the nearest names takes time, and nobody reads more.
_MAX_PROBLEMS = 50

_PICK = vol.Schema(
    {
        vol.Required(ATTR_ITEM): NAME,
        vol.Optional(ATTR_QUANTITY, default=1): vol.Coerce(float),
    }
)
START_PICK_FIELDS: VolDictType = {
    vol.Required(ATTR_ORDER): NAME,
    vol.Required(ATTR_LINES): vol.All(
        cv.ensure_list, vol.Length(min=1, max=MAX_PICKS), [_PICK]
    ),
    vol.Optional(ATTR_COLOR): WORD,
    vol.Optional(ATTR_INDICATOR): cv.entity_id,
}

type _Problem = tuple[int, str, BusError]
"""A row's number, the item that it names, and why it is refused."""


async def async_start_pick(lists: list[PickListEntity], call: ServiceCall) -> None:
    """Check every pick of an order, and then add them all."""
    if len(lists) != 1:
        raise refusal("one_pick_list")
    (entity,) = lists
    order = call.data[ATTR_ORDER]
    if entity.pick_list.is_open(order):
        raise refusal("order_open", order=order)
    shared = {
        "order": order,
        "order_id": ulid_now(),
        "color": call.data.get(ATTR_COLOR),
        **_indicator_fields(call.hass, call.data.get(ATTR_INDICATOR)),
    }
    with translated(entity.device_name):
        picks, problems = _read_picks(entity, call.data[ATTR_LINES], shared)
        if problems:
            raise refusal(
                "order_refused",
                order=order,
                problems=await _async_describe(call.hass, problems),
            )
        for pick in picks:
            entity.coordinator.async_credit(
                call.context, display_and_lamp(pick.address)
            )
        await entity.pick_list.async_add(picks)


def _read_picks(
    entity: PickListEntity, rows: Sequence[dict[str, Any]], shared: dict[str, Any]
) -> tuple[list[Pick], list[_Problem]]:
    """Turn an order's rows into picks with the `shared` fields, or into problems."""
    names = BinNames(
        bins_of(entity.hass, entity.coordinator.config_entry, entity.coordinator)
    )
    picks: list[Pick] = []
    problems: list[_Problem] = []
    for number, row in enumerate(rows, 1):
        try:
            found = names.only(row[ATTR_ITEM])
            quantity = checked_quantity(
                entity.coordinator, found.address, row[ATTR_QUANTITY]
            )
            pick = Pick(
                summary=f"{quantity} {found.name}",
                address=found.address,
                item=found.name,
                quantity=quantity,
                **shared,
            )
            check_pick(entity.coordinator, pick)
        except LinkError:
            raise
        except BusError as error:
            problems.append((number, row[ATTR_ITEM], error))
            if len(problems) == _MAX_PROBLEMS:
                break
        else:
            picks.append(pick)
    return picks, problems


def _indicator_fields(hass: HomeAssistant, entity_id: str | None) -> dict[str, Any]:
    """Return a pick's fields for the tag that an entity is on, or refuse it."""
    if entity_id is None:
        return {}
    entity = er.async_get(hass).async_get(entity_id)
    for entry_id, coordinator in running_controllers(hass).items():
        for each in bins_of(hass, coordinator.config_entry, coordinator):
            if entity and entity.device_id == each.device_id:
                return {
                    "indicator_entry_id": entry_id,
                    "indicator_address": each.address,
                }
    raise refusal("not_an_indicator", entity_id=entity_id)


async def _async_describe(hass: HomeAssistant, problems: list[_Problem]) -> str:
    """Return each row's own message, in Home Assistant's language."""
    texts = await async_load_texts(hass, "exceptions")
    messages = []
    for number, item, error in problems:
        placeholders = {**error.details, "device": item}
        messages.append(
            f"{number}. {texts.fill(f'{error.key}.message', **placeholders)}"
        )
    return "\n".join(messages)
