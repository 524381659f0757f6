"""Finds the signs that a speaker means by "the lobby sign"."""

import re

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import area_registry as ar, entity_registry as er, intent

from ..core.errors import refusal
from ..systems.picking.names import name_key
from .handler import Request, states_of

# A sentence keeps its own word for "sign", so the slot has only "lobby".
_SIGN = "(?:sign|display|schild|anzeige|laufschrift|看板|字幕機|顯示器|告示牌)"
_SIGN_WORD = re.compile(f"^{_SIGN}|的?{_SIGN}?$")
_REFUSALS = {
    intent.MatchFailedReason.ASSISTANT: "voice_sign_hidden",
    intent.MatchFailedReason.DUPLICATE_NAME: "voice_sign_ambiguous",
}


def signs_meant(request: Request, name: str | None, area: str | None) -> list[State]:
    """Return the exposed signs with a name or in an area, or refuse with the cause."""
    hass = request.spoken.hass
    signs = states_of(hass, Platform.NOTIFY)
    constraints = intent.MatchTargetsConstraints(
        name=name,
        area_name=area,
        domains=[Platform.NOTIFY],
        assistant=request.spoken.assistant,
    )
    match = _match(hass, constraints, signs)
    if name and match.no_match_reason is intent.MatchFailedReason.NAME:
        match = _match_short_name(request, name, area, signs)
    if match.is_match:
        return match.states

    key = "voice_no_sign"
    if (name or area) and match.no_match_reason:
        key = _REFUSALS.get(match.no_match_reason, "voice_sign_unknown")
    raise refusal(
        key, name=(name or area or "").strip(" -")
    ) from intent.MatchFailedError(match, constraints)


def _match(
    hass: HomeAssistant, constraints: intent.MatchTargetsConstraints, signs: list[State]
) -> intent.MatchTargetsResult:
    """Run Home Assistant's matcher on these signs only."""
    # Given no states, the matcher would take every notify entity, phones too.
    if not signs:
        return intent.MatchTargetsResult(False, intent.MatchFailedReason.DOMAIN)
    return intent.async_match_targets(hass, constraints, states=signs)


def _match_short_name(
    request: Request, name: str, area: str | None, signs: list[State]
) -> intent.MatchTargetsResult:
    """Match "lobby" to the sign called Lobby sign, or else to those in the Lobby."""
    hass = request.spoken.hass
    # German joins some words with an s: "Empfangsschild".
    wanted = {_short(name), _short(name).removesuffix("s")}
    named = [each for each in signs if wanted & _short_names_of(hass, each)]
    if not named:
        area = None if area else _area_called(hass, wanted)
        if area is None:
            return intent.MatchTargetsResult(False, intent.MatchFailedReason.NAME)
    constraints = intent.MatchTargetsConstraints(
        area_name=area, assistant=request.spoken.assistant
    )
    match = _match(hass, constraints, named or signs)
    if named and match.is_match and len(match.states) > 1:
        return intent.MatchTargetsResult(False, intent.MatchFailedReason.DUPLICATE_NAME)
    return match


def _short_names_of(hass: HomeAssistant, sign: State) -> set[str]:
    """Return a sign's name and aliases, without the word for "sign"."""
    entity = er.async_get(hass).async_get(sign.entity_id)
    return set(map(_short, intent.async_get_entity_aliases(hass, entity, state=sign)))


def _area_called(hass: HomeAssistant, wanted: set[str]) -> str | None:
    """Return the name of the area that has one of these as its name or an alias."""
    for area in ar.async_get(hass).async_list_areas():
        if wanted & set(map(_short, (area.name, *area.aliases))):
            return area.name
    return None


def _short(name: str) -> str:
    """Return a name without its spacing and its word for "sign"."""
    return _SIGN_WORD.sub("", re.sub(r"\W", "", name_key(name)))
