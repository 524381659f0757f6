"""The `locate` action: blink the bins that match a name, and say where they are."""

import asyncio
from collections.abc import Iterable
from datetime import timedelta

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util.json import JsonObjectType

from ...const import ATTR_DURATION, DOMAIN
from ...core.errors import translated
from ...protocols.errors import BusError, LinkError
from ...protocols.tags import Content, TagModel
from ...protocols.tags.state import Layer
from ...protocols.values import one_of
from .bins import place_of, site_bins
from .const import ATTR_COLOR, ATTR_ITEM, display_and_lamp
from .fields import DURATION, NAME, WORD
from .names import Bin, BinNames
from .tag_coordinator import TagCoordinator, running_controllers

DEFAULT_DURATION = timedelta(seconds=30)
_MOST_NAMED = 5

LOCATE_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_ITEM): NAME,
        vol.Optional(ATTR_DURATION, default=DEFAULT_DURATION): DURATION,
        vol.Optional(ATTR_COLOR): WORD,
    }
)


class NothingLitError(HomeAssistantError):
    """Bins match, but none of their tags answers."""

    bins: list[JsonObjectType]
    """The matches, as the action's response would have listed them."""


async def async_locate(call: ServiceCall) -> JsonObjectType:
    """Blink the matching bins of all controllers. It fails if none of them lights."""
    hass, item = call.hass, call.data[ATTR_ITEM]
    with translated(item):
        bins = BinNames(site_bins(hass)).search(item)

    running = running_controllers(hass)
    models = {
        each: running[each.entry_id].tags[each.address].model
        for each in bins
        if each.entry_id in running
    }
    if color := call.data.get(ATTR_COLOR):
        with translated(bins[0].name):
            one_of(ATTR_COLOR, color, _known_colors(running.values()) or [color])

    for each in models:
        running[each.entry_id].async_credit(
            call.context, display_and_lamp(each.address)
        )
    seconds = call.data[ATTR_DURATION].total_seconds()
    outcomes = await asyncio.gather(
        *(
            _async_blink(
                running[each.entry_id], each, _blinking_content(model, color), seconds
            )
            for each, model in models.items()
        )
    )
    for entry_id in {each.entry_id for each in models}:
        await running[entry_id].async_save_displays()

    # A controller that is not loaded was not even asked.
    errors: dict[Bin, BusError | None] = {each: LinkError() for each in bins}
    errors.update(zip(models, outcomes, strict=True))
    found = [_described(hass, each, lit=errors[each] is None) for each in bins]
    failures = [error for error in errors.values() if error is not None]
    if len(failures) == len(bins):
        raise _nothing_lit(found, failures)
    return {"bins": [*found]}


def _known_colors(controllers: Iterable[TagCoordinator]) -> list[str]:
    """Return the colours that any tag of these controllers has."""
    models = (tag.model for each in controllers for tag in each.tags.values())
    return list(dict.fromkeys(color for model in models for color in model.colors))


def _blinking_content(model: TagModel, color: str | None) -> Content:
    """Return what draws the eye to a tag: its lamp, or without one dashes."""
    if not model.colors:
        return Content(text="-" * model.digits, blink=True)
    return Content(
        color=color if color in model.colors else model.default_color, blink=True
    )


def _described(hass: HomeAssistant, found: Bin, *, lit: bool) -> JsonObjectType:
    """Return a match as the response lists it."""
    entry = hass.config_entries.async_get_entry(found.entry_id)
    return {
        "name": found.name,
        **place_of(hass, found.device_id),
        "controller": entry.title if entry else None,
        "address": found.address,
        "device_id": found.device_id,
        "lit": lit,
    }


def _nothing_lit(
    found: list[JsonObjectType], failures: list[BusError]
) -> NothingLitError:
    """Return the first failure, in the name of the bins that share its cause."""
    alike = [
        each
        for each, failure in zip(found, failures, strict=True)
        if failure.key == failures[0].key
    ][:_MOST_NAMED]
    error = NothingLitError(
        translation_domain=DOMAIN,
        translation_key=failures[0].key,
        translation_placeholders={
            **failures[0].details,
            "device": ", ".join(map(_name_and_place, alike)),
            "address": ", ".join(str(each["address"]) for each in alike),
        },
    )
    error.bins = found
    return error


def _name_and_place(found: JsonObjectType) -> str:
    """Return a match's name with its area and floor, or else with its controller."""
    place = ", ".join(str(found[key]) for key in ("area", "floor") if found[key])
    return f"{found['name']} ({place or found['controller']})"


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
