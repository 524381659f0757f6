"""The intent for "where are the M4 screws?"."""

from typing import Any, override

import voluptuous as vol

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import intent

from ..const import ATTR_DURATION
from ..systems.picking.locate import NothingLitError
from ..systems.picking.names import NO_NEAREST_NAMES, UnknownBinError
from .handler import Answer, Request, SpokenIntent
from .speech import Speech

INTENT_LOCATE = "FacilityBusLocate"


class LocateIntent(SpokenIntent):
    """Blinks the bins that hold an item, and says where they are."""

    intent_type = INTENT_LOCATE
    description = (
        "Finds the stockroom bins that hold an item, by name, part number or barcode. "
        "Makes their tags blink, and tells where they are"
    )

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        return {vol.Required("item"): intent.non_empty_string}

    @override
    async def async_act(self, request: Request) -> Answer:
        data = {
            name: value
            for name, value in request.slots.items()
            if name in ("item", ATTR_DURATION)
        }
        try:
            found = await request.async_run("locate", data, respond=True)
        except NothingLitError as error:
            # The speaker asked where the bin is, and that is known without its tag.
            found = {"bins": error.bins}
        except ServiceValidationError as error:
            if error.translation_key != UnknownBinError.key:
                raise
            details = error.translation_placeholders or {}
            has_nearest = details["nearest"] != NO_NEAREST_NAMES
            key = "not_found_but_near" if has_nearest else "not_found"
            return Answer(request.speech.say(key, **details), error=error)
        return Answer(_directions(request.speech, found["bins"]), found)


def _directions(speech: Speech, bins: list[dict[str, Any]]) -> str:
    """Return where the bins are: first those that blink, then those that cannot."""
    lit = [speech.in_area(each["name"], each["area"]) for each in bins if each["lit"]]
    dark = [_place_in_full(speech, each) for each in bins if not each["lit"]]
    sentences = []
    if lit:
        sentences.append(speech.say("located", bins=speech.listed(lit)))
    if dark:
        key = "tag_down" if len(dark) == 1 else "tags_down"
        sentences.append(speech.say(key, bins=speech.listed(dark)))
    return " ".join(sentences)


def _place_in_full(speech: Speech, found: dict[str, Any]) -> str:
    """Return all that is known of where a bin is, since no lamp leads there."""
    if not found["area"]:
        return speech.say("at_tag", **found)
    return speech.say("on_floor" if found["floor"] else "in_area", **found)
