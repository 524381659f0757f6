"""The actions that only ABLEPick tags and controllers have."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial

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
from homeassistant.util.json import JsonObjectType

from ....const import ATTR_DURATION
from ....core.errors import refusal, translated
from ....core.points import PointType
from ....entities.actions import async_finish_all, async_register_action
from ....entities.base import PointEntity, command
from ....protocols.ablepick import tuning
from ....protocols.ablepick.client import AblePickClient
from ....protocols.ablepick.tuning import FUNCTION_BITS, MODE_BITS, Work
from ..actions import async_register_picking_actions, one_for_each_device
from ..const import ATTR_COLOR, ATTR_TEXT
from ..entities import TagEntity
from ..fields import WORD
from ..points import DISPLAY, LAMP, PICK_LIST
from .coordinator import AblePickCoordinator
from .points import CONTROLLER_SCANNER, INPUT, TAG_SCANNER

type _Prepare = Callable[..., Work]
type _Target = PointEntity[AblePickCoordinator]
type _Tag = TagEntity[AblePickCoordinator]

_TAGS = (DISPLAY, LAMP)
_PORTS = (TAG_SCANNER, CONTROLLER_SCANNER)
_NUMBER = vol.Coerce(float)
_WAIT: VolDictType = {
    vol.Optional(ATTR_DURATION, default=timedelta(minutes=1)): vol.All(
        cv.time_period,
        vol.Range(min=timedelta(0), max=timedelta(minutes=10), min_included=False),
    )
}


def _flag_fields(names: Iterable[str]) -> VolDictType:
    return {vol.Optional(name): cv.boolean for name in names}


def _set_mode(client: AblePickClient, address: int, **bits: bool) -> Work:
    return tuning.prepare_modes(client, address, bits)


def _store_mode(
    client: AblePickClient, address: int, color: str | None = None, **bits: bool
) -> Work:
    return tuning.prepare_modes(client, address, bits, store=True, color=color)


def _report_inputs(client: AblePickClient, address: int, enabled: bool) -> Work:
    return partial(client.io.report_inputs, address, on=enabled)


# Each action's targets, its fields, and the function that takes them by name.
_DEVICE_ACTIONS: dict[str, tuple[tuple[PointType, ...], VolDictType, _Prepare]] = {
    "set_tag_mode": (_TAGS, _flag_fields([*MODE_BITS, *FUNCTION_BITS]), _set_mode),
    "store_tag_mode": (
        _TAGS,
        {**_flag_fields(MODE_BITS), vol.Optional(ATTR_COLOR): WORD},
        _store_mode,
    ),
    "lock_tag_keys": (
        _TAGS,
        _flag_fields(["confirm", "shortage"]),
        tuning.prepare_locks,
    ),
    "set_tag_counting": (
        _TAGS,
        {
            vol.Optional("counting_digits"): _NUMBER,
            vol.Optional("counting_places"): vol.All(cv.ensure_list, [_NUMBER]),
            vol.Optional("key_delay"): _NUMBER,
        },
        tuning.prepare_counting,
    ),
    "press_tag": (
        _TAGS,
        {vol.Optional("key", default="confirm"): WORD},
        tuning.prepare_press,
    ),
    "send_to_port": (
        _PORTS,
        {vol.Required(ATTR_TEXT): cv.string, vol.Optional("line_end"): WORD},
        tuning.prepare_text,
    ),
    "configure_port": (
        _PORTS,
        {vol.Optional("block_interval"): _NUMBER, **_flag_fields(["flow_control"])},
        tuning.prepare_port,
    ),
    "report_inputs": ((INPUT,), {vol.Required("enabled"): cv.boolean}, _report_inputs),
}
# The manual does not say whether the last two write an EEPROM.
_ADMIN_ONLY = frozenset(
    {
        "store_tag_mode",
        "set_tag_address",
        "assign_tag_address",
        "configure_port",
        "report_inputs",
    }
)


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register the actions of both makes, and then this make's."""
    async_register_picking_actions(hass)
    register = partial(async_register_action, hass, system="ablepick")
    for name, (targets, fields, prepare) in _DEVICE_ACTIONS.items():
        register(
            name,
            targets=targets,
            fields=fields,
            run=partial(_async_on_devices, prepare, frozenset(map(str, fields))),
            admin_only=name in _ADMIN_ONLY,
        )
    register(
        "read_tag",
        targets=_TAGS,
        fields={},
        run=_async_read_tags,
        supports_response=SupportsResponse.ONLY,
    )
    new_address: VolDictType = {vol.Required("new_address"): _NUMBER}
    addressing: dict[str, VolDictType] = {
        "set_tag_address": {vol.Required("address"): _NUMBER, **new_address},
        "assign_tag_address": {**new_address, **_WAIT},
        "find_tag": _WAIT,
    }
    for name, fields in addressing.items():
        register(
            name,
            targets=(PICK_LIST,),
            fields=fields,
            run=_async_run_addressing,
            admin_only=name in _ADMIN_ONLY,
            supports_response=SupportsResponse.OPTIONAL,
        )


async def _async_on_devices(
    prepare: _Prepare,
    fields: frozenset[str],
    entities: list[_Target],
    call: ServiceCall,
) -> None:
    """Check an action's fields for every device, and only then send to them all."""
    values = {name: call.data[name] for name in fields & call.data.keys()}
    checked = []
    for entity in one_for_each_device(entities):
        client, address = entity.coordinator.client, entity.point.unit_address
        with translated(entity.device_name):
            checked.append((entity, prepare(client, address, **values)))
    await async_finish_all(_async_send(entity, work) for entity, work in checked)


@command
async def _async_send(entity: _Target, work: Work) -> None:
    """Do prepared work. An error names the entity's device."""
    await work()


async def _async_read_tags(
    tags: list[_Tag], call: ServiceCall
) -> EntityServiceResponse:
    response: EntityServiceResponse = {}

    async def read(tag: _Tag) -> None:
        response[tag.entity_id] = await _async_read_tag(tag)

    await async_finish_all(map(read, one_for_each_device(tags)))
    return response


@command
async def _async_read_tag(tag: _Tag) -> JsonObjectType:
    """Ask a tag what it is, how it is set, and whether it has a malfunction."""
    coordinator, address = tag.coordinator, tag.address
    details = await tuning.read_details(coordinator.client, address)
    # A sound tag does not answer the query, and a faulty one raises the issue again.
    coordinator.async_clear_malfunction(address)
    await tuning.query_malfunction(coordinator.client, address)
    answer: JsonObjectType = {
        "address": address,
        "model": tag.model.key,
        "product_id": details.product,
        "firmware": details.version,
        "malfunction": address in coordinator.faulty,
    }
    for flags, bits in ((details.mode, MODE_BITS), (details.functions, FUNCTION_BITS)):
        if flags is not None:
            answer |= {name: bool(flags & bit) for name, bit in bits.items()}
    return answer


async def _async_run_addressing(
    pick_lists: list[_Target], call: ServiceCall
) -> EntityServiceResponse:
    """Re-address a tag that is named or pressed, or only tell which one is pressed."""
    if len(pick_lists) != 1:
        raise refusal("ablepick_one_controller")
    (entity,) = pick_lists
    addressing = entity.coordinator.addressing
    new_address = call.data.get("new_address")
    with translated(entity.device_name):
        if "address" in call.data:
            address = call.data["new_address"]
            await addressing.set_address(call.data["address"], address)
        else:
            seconds = call.data[ATTR_DURATION].total_seconds()
            address = await addressing.wait_for_press(seconds, new_address)
    return {entity.entity_id: {"address": int(new_address or address)}}
