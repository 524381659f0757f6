"""The `start_pick` action: a whole order, or none of it."""

from collections.abc import Sequence
from typing import Any

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.translation import async_get_translations
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN
from ...errors import translated
from ...protocols.errors import BusError, LinkError
from .bins import bins_of
from .const import ATTR_COLOR, ATTR_ITEM, ATTR_ORDER, ATTR_QUANTITY, face_points
from .coordinator import PickingCoordinator
from .fields import NAME, WORD
from .names import BinNames
from .pick_list import MAX_LINES, PickLine
from .todo import PickListEntity

ATTR_INDICATOR = "indicator"
ATTR_LINES = "lines"

# Finding the nearest names takes time, and nobody reads more.
_MAX_PROBLEMS = 50

_LINE = vol.Schema(
    {
        vol.Required(ATTR_ITEM): NAME,
        vol.Optional(ATTR_QUANTITY, default=1): vol.Coerce(float),
    }
)
START_PICK_FIELDS: VolDictType = {
    vol.Required(ATTR_ORDER): NAME,
    vol.Required(ATTR_LINES): vol.All(
        cv.ensure_list, vol.Length(min=1, max=MAX_LINES), [_LINE]
    ),
    vol.Optional(ATTR_COLOR): WORD,
    vol.Optional(ATTR_INDICATOR): cv.entity_id,
}

type _Problem = tuple[int, str, BusError]


async def async_start_pick(lists: list[PickListEntity], call: ServiceCall) -> None:
    """Check every line of an order, and then add them all."""
    if len(lists) != 1:
        raise _refusal("one_pick_list")
    (entity,) = lists
    order = call.data[ATTR_ORDER]
    if entity.pick_list.is_open(order):
        raise _refusal("order_open", order=order)
    shared = {
        "order": order,
        "order_id": ulid_now(),
        "color": call.data.get(ATTR_COLOR),
        **_indicator(call.hass, call.data.get(ATTR_INDICATOR)),
    }
    with translated(entity.device_name):
        lines, problems = _read_lines(entity, call.data[ATTR_LINES], shared)
        if problems:
            raise _refusal(
                "order_refused",
                order=order,
                problems=await _async_describe(call.hass, problems),
            )
        for line in lines:
            entity.coordinator.async_credit(call.context, face_points(line.address))
        await entity.pick_list.async_add(lines)


def _read_lines(
    entity: PickListEntity, rows: Sequence[dict[str, Any]], shared: dict[str, Any]
) -> tuple[list[PickLine], list[_Problem]]:
    names = BinNames(bins_of(entity.coordinator))
    lines: list[PickLine] = []
    problems: list[_Problem] = []
    for number, row in enumerate(rows, 1):
        try:
            found = names.only(row[ATTR_ITEM])
            quantity = entity.pick_list.quantity(found.address, row[ATTR_QUANTITY])
            line = PickLine(
                summary=f"{quantity} {found.name}",
                address=found.address,
                item=found.name,
                quantity=quantity,
                **shared,
            )
            entity.pick_list.check(line)
        except LinkError:
            raise
        except BusError as error:
            problems.append((number, row[ATTR_ITEM], error))
            if len(problems) == _MAX_PROBLEMS:
                break
        else:
            lines.append(line)
    return lines, problems


def _indicator(hass: HomeAssistant, entity_id: str | None) -> dict[str, Any]:
    if entity_id is None:
        return {}
    entity = er.async_get(hass).async_get(entity_id)
    for entry_id, coordinator in PickingCoordinator.running(hass).items():
        for each in bins_of(coordinator):
            if entity and entity.device_id == each.device_id:
                return {
                    "indicator_entry_id": entry_id,
                    "indicator_address": each.address,
                }
    raise _refusal("not_an_indicator", entity_id=entity_id)


async def _async_describe(hass: HomeAssistant, problems: list[_Problem]) -> str:
    """Return each line's own message, in Home Assistant's language."""
    texts = await async_get_translations(
        hass, hass.config.language, "exceptions", {DOMAIN}
    )
    return "\n".join(
        f"{number}. "
        + texts[f"component.{DOMAIN}.exceptions.{error.key}.message"].format_map(
            {**error.details, "device": item}
        )
        for number, item, error in problems
    )


def _refusal(key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders=placeholders,
    )
