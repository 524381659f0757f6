"""Decides whether and how a point or unit may show where it is."""

from homeassistant.const import Platform
from homeassistant.core import Context

from ...const import DOMAIN
from ...core.coordinator import BusCoordinator
from ...core.errors import refusal, translated
from ...core.names import given_name
from ...core.points import Point, Unit
from ...core.settings import Role
from ...entities.buttons import ButtonType
from ...point_list.labels import Labels
from ...protocols.tags import Content, TagModel
from ...protocols.tags.state import Layer
from ...systems.at1616l.coordinator import LineCoordinator
from ...systems.bestlink.coordinator import BestlinkCoordinator
from ...systems.bestlink.messages import PRIORITIES
from ...systems.cc500.points import ANALOG_OUTPUT
from ...systems.picking.tag_coordinator import TagCoordinator
from .blinks import Blinks

SHOW_SECONDS = 10
_LIGHT_BLINKS = 3
_IDENTIFY = "identify"


def can_blink(point: Point) -> bool:
    """Tell whether a point is one plain output.

    A cover, a lock or a button has rules of its own. A group or a pattern has members
    that nobody can tell us, so these could not be put back.
    """
    is_output = point.type.role is Role.OUTPUT or point.type is ANALOG_OUTPUT
    plain = (Platform.LIGHT, Platform.SWITCH, Platform.NUMBER)
    return is_output and point.is_used and point.platform in plain


def shows_address(coordinator: BusCoordinator, unit: Unit) -> bool:
    """Tell whether a unit is a sign, or a tag with digits or a lamp."""
    if isinstance(unit.hardware, TagModel):
        return bool(unit.hardware.digits or unit.hardware.colors)
    return isinstance(coordinator, BestlinkCoordinator)


async def async_identify(
    blinks: Blinks,
    coordinator: BusCoordinator,
    name: str,
    context: Context,
    confirmed: bool,
) -> None:
    """Blink an output, or have a tag or a sign show its address for a while."""
    unit = coordinator.inventory.units.get(name)
    point = coordinator.find_point(name)
    if point is not None and can_blink(point):
        with translated(coordinator.inventory.device_name(point.unit)):
            await _async_blink(blinks, coordinator, point, context, confirmed)
    elif unit is None or not shows_address(coordinator, unit):
        raise refusal("identify_impossible", point=name)
    elif isinstance(coordinator, BestlinkCoordinator):
        await _async_show_on_sign(coordinator, unit, context, confirmed)
    elif isinstance(coordinator, TagCoordinator):
        with translated(coordinator.inventory.device_name(name)):
            await _async_show_on_tag(coordinator, unit)


async def _async_blink(
    blinks: Blinks,
    coordinator: BusCoordinator,
    point: Point,
    context: Context,
    confirmed: bool,
) -> None:
    """Blink a light a few times. Anything else needs consent, and moves once."""
    # A cover's close output has no entity, whatever kind it would be on its own.
    if point.name not in coordinator.entities:
        raise refusal("identify_impossible", point=point.name)
    is_assumed = point.type.is_assumed(coordinator, point)
    if is_assumed or not coordinator.is_available(point):
        raise refusal("identify_unknown_state", point=point.name)
    is_light = _is_known_as_light(coordinator, point)
    if not is_light and not confirmed:
        raise refusal("panel_confirm_output", point=point.name)
    # Switched back on, a relay that is in a pulse would stay on for good.
    if (
        isinstance(coordinator, LineCoordinator)
        and coordinator.data.get(point.name)
        and await coordinator.async_remaining(point)
    ):
        raise refusal("identify_busy", point=point.name)
    times = _LIGHT_BLINKS if is_light else 1
    await blinks.async_blink(coordinator, point, times, context)


def _is_known_as_light(coordinator: BusCoordinator, point: Point) -> bool:
    """Tell whether somebody has chosen a light's kind, or has named it as a light."""
    if point.platform is not Platform.LIGHT:
        return False
    if point.kind != point.type.kind_setting.default:
        return True
    entity = coordinator.inventory.entity(point.name)
    name = entity and given_name(entity)
    return bool(name) and name not in Labels(coordinator).default_names(point.name)


async def _async_show_on_tag(controller: TagCoordinator, unit: Unit) -> None:
    """Use the tag's own button, even if that is disabled, or else blink its lamp."""
    button = controller.find_point(f"{unit.name}_{_IDENTIFY}")
    if button is not None and isinstance(button.type, ButtonType):
        await button.type.press(controller, button)
    # A tag that is being located blinks already, and that must not be cut short.
    elif not controller.client.states[unit.address].messages(Layer.LOCATE):
        color = controller.tags[unit.address].model.default_color
        await controller.client.show(
            unit.address,
            Content(color=color, blink=True),
            layer=Layer.LOCATE,
            seconds=SHOW_SECONDS,
        )


async def _async_show_on_sign(
    line: BestlinkCoordinator, unit: Unit, context: Context, confirmed: bool
) -> None:
    """Lay a message over the others, which ends by itself."""
    if (entity := line.entities.get(unit.name)) is None:
        raise refusal("identify_impossible", point=unit.name)
    if not line.dispatcher.signs[unit.address].taken_over and not confirmed:
        raise refusal("panel_confirm_sign", point=unit.name)
    fields = {
        "entity_id": entity.entity_id,
        "message": f"#{unit.address}",
        "mode": "immediate",
        "key": f"{DOMAIN}_{_IDENTIFY}",
        "priority": PRIORITIES[-1],
        "duration": SHOW_SECONDS,
    }
    await line.hass.services.async_call(
        DOMAIN, "show_message", fields, blocking=True, context=context
    )
