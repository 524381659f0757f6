"""The intents for "pick 3 washers" and "what is left to pick?"."""

from typing import Any, override

import voluptuous as vol

from homeassistant.const import ATTR_ENTITY_ID, Platform
from homeassistant.helpers import entity_registry as er, intent

from ..core.errors import refusal, translated
from ..systems.picking.bins import site_bins
from ..systems.picking.names import BinNames
from .handler import Answer, Request, SpokenIntent, states_of
from .speech import Speech


class AddPickIntent(SpokenIntent):
    """Lights a bin with a quantity."""

    intent_type = "FacilityBusAddPick"
    description = (
        "Adds a pick to the stockroom's pick list, which lights the bin. "
        "The item is a quantity and a bin's name, such as '3 M4 screws'"
    )

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        return {vol.Required("item"): intent.non_empty_string}

    @override
    async def async_act(self, request: Request) -> Answer:
        data = {"text": request.slots["item"]}
        exposed, hidden = _pick_lists(request)
        if hidden:
            data[ATTR_ENTITY_ID] = _list_that_has_the_bin(request, exposed)
        added = await request.async_run("add_pick", data, respond=True)
        pick = _pick_in_words(request.speech, added, added["quantity"])
        return Answer(request.speech.say("pick_added", pick=pick), added)


class GetPicksIntent(SpokenIntent):
    """Says what is still to be picked."""

    intent_type = "FacilityBusGetPicks"
    description = "Lists what is left to pick in the stockroom, and where it is"

    @property
    @override
    def slot_schema(self) -> dict[Any, Any]:
        return {}

    @override
    async def async_act(self, request: Request) -> Answer:
        speech = request.speech
        _, hidden = _pick_lists(request)
        response = await request.async_run("get_picks", {}, respond=True)
        picks = [each for each in response["picks"] if each["entity_id"] not in hidden]
        if not picks:
            return Answer(speech.say("nothing_left"), {"picks": []})
        left = [_open_pick_in_words(speech, each) for each in picks]
        return Answer(speech.say("left", picks=speech.listed(left)), {"picks": picks})


def _pick_lists(request: Request) -> tuple[set[str], set[str]]:
    """Return the exposed pick lists and the others, or refuse if none is exposed."""
    states = states_of(request.spoken.hass, Platform.TODO)
    exposed = {each.entity_id for each in request.exposed(states)}
    if not exposed:
        raise refusal("voice_no_list")
    return exposed, {each.entity_id for each in states} - exposed


def _list_that_has_the_bin(request: Request, lists: set[str]) -> str:
    """Return which of these lists has the bin, or refuse a name that none has."""
    hass, text = request.spoken.hass, request.slots["item"]
    entities = er.async_get(hass).entities
    by_entry = {entities[each].config_entry_id: each for each in lists}
    names = BinNames(each for each in site_bins(hass) if each.entry_id in by_entry)
    with translated(text):
        _, found = names.parse(text)
    return by_entry[found.entry_id]


def _pick_in_words(speech: Speech, pick: dict[str, Any], quantity: int) -> str:
    """Return a quantity with its item and its area."""
    counted = speech.say("counted", quantity=quantity, item=pick["item"])
    return speech.in_area(counted, pick["area"])


def _open_pick_in_words(speech: Speech, pick: dict[str, Any]) -> str:
    """Return what remains of a pick, and why its tag is dark if it is."""
    words = _pick_in_words(speech, pick, pick["remaining"])
    problem = pick["problem"]
    return speech.say(f"pick_{problem}", pick=words) if problem else words
