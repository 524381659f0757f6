"""The actions that only ABLEPick tags and controllers have."""

from collections.abc import Awaitable, Callable, Iterable
from datetime import timedelta
from functools import partial

import voluptuous as vol

from homeassistant.const import Platform
from homeassistant.core import (
    EntityServiceResponse,
    HomeAssistant,
    ServiceCall,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ....actions import async_finish_all, async_register_action
from ....const import ATTR_DURATION, DOMAIN
from ....entity import PointEntity
from ....errors import translated
from ....protocols.ablepick import tuning
from ....protocols.ablepick.client import AblePickClient
from ....protocols.ablepick.tuning import FUNCTION_BITS, MODE_BITS, Work
from ..actions import async_register_picking_actions
from ..const import ATTR_COLOR, ATTR_TEXT
from ..entities import TagFace
from ..fields import WORD
from ..todo import PickListEntity
from .coordinator import AblePickCoordinator
from .tag_entities import Input, Scanner

type _Prepare = Callable[..., Work]
type _Target = TagFace | Scanner | Input

_FACES = (Platform.TEXT, Platform.SELECT)
_NUMBER = vol.Coerce(float)
_WAIT: VolDictType = {
    vol.Optional(ATTR_DURATION, default=timedelta(minutes=1)): vol.All(
        cv.time_period,
        vol.Range(min=timedelta(0), max=timedelta(minutes=10), min_included=False),
    )
}


def _flags(names: Iterable[str]) -> VolDictType:
    return {vol.Optional(name): cv.boolean for name in names}


def _set_mode(client: AblePickClient, address: int, **bits: bool) -> Work:
    return tuning.prepare_modes(client, address, bits)


def _store_mode(
    client: AblePickClient, address: int, color: str | None = None, **bits: bool
) -> Work:
    return tuning.prepare_modes(client, address, bits, store=True, color=color)


def _report_inputs(client: AblePickClient, address: int, enabled: bool) -> Work:
    return partial(client.io.report_inputs, address, on=enabled)


# Each action's target, its fields, and the function that takes them by name.
_DEVICE_ACTIONS: dict[str, tuple[type[_Target], VolDictType, _Prepare]] = {
    "set_tag_mode": (TagFace, _flags([*MODE_BITS, *FUNCTION_BITS]), _set_mode),
    "store_tag_mode": (
        TagFace,
        {**_flags(MODE_BITS), vol.Optional(ATTR_COLOR): WORD},
        _store_mode,
    ),
    "lock_tag_keys": (TagFace, _flags(["confirm", "shortage"]), tuning.prepare_locks),
    "set_tag_counting": (
        TagFace,
        {
            vol.Optional("counting_digits"): _NUMBER,
            vol.Optional("counting_places"): vol.All(cv.ensure_list, [_NUMBER]),
            vol.Optional("key_delay"): _NUMBER,
        },
        tuning.prepare_counting,
    ),
    "press_tag": (
        TagFace,
        {vol.Optional("key", default="confirm"): WORD},
        tuning.prepare_press,
    ),
    "send_to_port": (
        Scanner,
        {vol.Required(ATTR_TEXT): cv.string, vol.Optional("line_end"): WORD},
        tuning.prepare_text,
    ),
    "configure_port": (
        Scanner,
        {vol.Optional("block_interval"): _NUMBER, **_flags(["flow_control"])},
        tuning.prepare_port,
    ),
    "report_inputs": (Input, {vol.Required("enabled"): cv.boolean}, _report_inputs),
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
    for name, (target, fields, prepare) in _DEVICE_ACTIONS.items():
        register(
            name,
            platform=_FACES if target is TagFace else target.platform_type,
            target=target,
            fields=fields,
            run=partial(_async_on_devices, prepare, frozenset(map(str, fields))),
            admin_only=name in _ADMIN_ONLY,
        )
    register(
        "read_tag",
        platform=_FACES,
        target=TagFace,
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
            platform=Platform.TODO,
            target=PickListEntity,
            fields=fields,
            run=_async_address,
            admin_only=name in _ADMIN_ONLY,
            supports_response=SupportsResponse.OPTIONAL,
        )


def _one_for_each_device[E: PointEntity](
    entities: list[E],
) -> list[tuple[E, AblePickCoordinator]]:
    """Return one target for each device, since an area brings all its entities."""
    found = {(entity.coordinator, entity.unit): entity for entity in entities}
    return [(entity, entity.coordinator) for entity in found.values()]


async def _async_named(name: str, work: Callable[[], Awaitable[object]]) -> None:
    with translated(name):
        await work()


async def _async_on_devices(
    prepare: _Prepare,
    fields: frozenset[str],
    entities: list[_Target],
    call: ServiceCall,
) -> None:
    values = {name: call.data[name] for name in fields & call.data.keys()}
    checked = []
    for entity, coordinator in _one_for_each_device(entities):
        with translated(entity.device_name):
            work = prepare(coordinator.client, entity.address, **values)
        checked.append((entity.device_name, work))
    await async_finish_all(_async_named(name, work) for name, work in checked)


async def _async_read_tags(
    faces: list[TagFace], call: ServiceCall
) -> EntityServiceResponse:
    response: EntityServiceResponse = {}

    async def read(face: TagFace, coordinator: AblePickCoordinator) -> None:
        client, address = coordinator.client, face.address
        with translated(face.device_name):
            details = await tuning.read_details(client, address)
            coordinator.async_clear_malfunction(address)
            await tuning.query_malfunction(client, address)
        response[face.entity_id] = {
            "address": address,
            "model": face.model.key,
            "product_id": details.product,
            "firmware": details.version,
            "malfunction": address in coordinator.faulty,
            **{
                name: bool(flags & bit)
                for flags, bits in (
                    (details.mode, MODE_BITS),
                    (details.functions, FUNCTION_BITS),
                )
                if flags is not None
                for name, bit in bits.items()
            },
        }

    await async_finish_all(read(*each) for each in _one_for_each_device(faces))
    return response


async def _async_address(
    lists: list[PickListEntity], call: ServiceCall
) -> EntityServiceResponse:
    if len(controllers := _one_for_each_device(lists)) != 1:
        raise ServiceValidationError(
            translation_domain=DOMAIN, translation_key="ablepick_one_controller"
        )
    entity, coordinator = controllers[0]
    new_address = call.data.get("new_address")
    with translated(entity.device_name):
        if "address" in call.data:
            address = call.data["new_address"]
            await coordinator.addressing.set_address(call.data["address"], address)
        else:
            seconds = call.data[ATTR_DURATION].total_seconds()
            address = await coordinator.addressing.wait_for_press(seconds, new_address)
    return {entity.entity_id: {"address": int(new_address or address)}}
