"""Tells automations and pickers that a pick or an order is done."""

from collections.abc import Sequence

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID
from homeassistant.core import callback

from ...const import DOMAIN, LOGGER
from ...core.storage import Record
from ...protocols.errors import BusError
from ...protocols.segments import TagAbsentError
from .const import ATTR_COLOR, ATTR_ITEM, ATTR_ORDER, ATTR_QUANTITY, PICK_LIST, tag_name
from .pick_checks import may_be_cut
from .picks import Pick
from .tag_coordinator import TagCoordinator, running_controllers

EVENT_LINE_PICKED = f"{DOMAIN}_line_picked"
EVENT_ORDER_FINISHED = f"{DOMAIN}_order_finished"


@callback
def async_announce_pick(controller: TagCoordinator, pick: Pick) -> None:
    """Fire the event for a pick that is done."""
    device = controller.inventory.device(tag_name(pick.address))
    data = {"uid": pick.uid, ATTR_DEVICE_ID: device and device.id}
    _fire(controller, EVENT_LINE_PICKED, pick, data | _report(controller, pick))


@callback
def async_announce_order(controller: TagCoordinator, picks: Sequence[Pick]) -> None:
    """Fire the event for a finished order, and set off its completion indicator."""
    first = picks[0]
    data = {
        "complete": all(pick.picked == pick.quantity for pick in picks),
        "lines": [_report(controller, pick) for pick in picks],
    }
    _fire(controller, EVENT_ORDER_FINISHED, first, data)
    if first.indicator_entry_id and first.indicator_address is not None:
        controller.async_run(
            _async_signal(
                controller, first.indicator_entry_id, first.indicator_address
            ),
            "completion",
        )


def _report(controller: TagCoordinator, pick: Pick) -> Record:
    """Return what events say about a pick, with a warning where one is due."""
    report: Record = {
        ATTR_ITEM: pick.item,
        "address": pick.address,
        ATTR_QUANTITY: pick.quantity,
        "picked": pick.picked,
        "result": pick.result,
    }
    if may_be_cut(controller, pick):
        report["unverified"] = True
    return report


def _fire(
    controller: TagCoordinator, event_type: str, pick: Pick, data: Record
) -> None:
    """Fire an event that names the list, and the pick's order and colour."""
    entity = controller.inventory.entity(PICK_LIST)
    controller.hass.bus.async_fire(
        event_type,
        {
            ATTR_ENTITY_ID: entity and entity.entity_id,
            ATTR_ORDER: pick.order,
            ATTR_COLOR: pick.color,
            **data,
        },
    )


async def _async_signal(
    controller: TagCoordinator, entry_id: str, address: int
) -> None:
    """Blink an indicator, which may be on another controller. Only log a failure."""
    try:
        owner = running_controllers(controller.hass).get(entry_id)
        if owner is None or address not in owner.tags:
            raise TagAbsentError(address=address)
        await owner.async_signal_completion(address)
    except BusError as error:
        LOGGER.warning(
            "%s: the completion indicator failed: %s", controller.name, error
        )
