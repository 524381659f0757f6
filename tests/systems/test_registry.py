"""What the user has set for a point, and what voice assistants get."""

import pytest

from homeassistant.components.homeassistant.exposed_entities import (
    KNOWN_ASSISTANTS,
    async_expose_entity,
    async_should_expose,
)
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component

from .common import change_options, entity_ids, set_points
from .every_system import install
from facility_bus_tools.simulators.at1616l import At1616lLine

USER_S_OWN = {
    "aliases": ["fan"],
    "categories": {"entity": "doors"},
    "disabled_by": er.RegistryEntryDisabler.USER,
    "hidden_by": er.RegistryEntryHider.USER,
    "icon": "mdi:gate",
    "labels": {"secure"},
    "name": "Gate",
}


@pytest.fixture(autouse=True)
async def assistants(hass):
    """Store Home Assistant's default for each new entity, as running assistants do."""
    assert await async_setup_component(hass, "homeassistant", {})
    for assistant in KNOWN_ASSISTANTS:
        hass.data["homeassistant.exposed_entities"].async_set_expose_new_entities(
            assistant, True
        )

    @callback
    def decide(event):
        if event.data["action"] == "create":
            exposure(hass, event.data["entity_id"])

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, decide)


def exposure(hass, entity_id):
    return {async_should_expose(hass, each, entity_id) for each in KNOWN_ASSISTANTS}


async def change_kind(hass, entry, point, kind):
    await set_points(hass, entry, point, kind=kind)
    return er.async_get(hass).async_get(entity_ids(hass, entry)[point])


@pytest.mark.parametrize(
    ("point", "kinds"),
    [
        ("lt2_do5", ["switch", "light", "switch"]),
        ("lt2_ao1", ["dimmer", "number", "dimmer"]),
        ("lt2_di1", ["button", "door", "button"]),
    ],
)
async def test_all_that_the_user_set_follows_a_point(hass, serve, point, kinds):
    entry, _, _ = await install(hass, serve, "cc500", module_2="lt4514")
    first = await change_kind(hass, entry, point, kinds[0])
    er.async_get(hass).async_update_entity(first.entity_id, **USER_S_OWN)
    for assistant in KNOWN_ASSISTANTS:
        async_expose_entity(hass, assistant, first.entity_id, False)

    for kind in kinds[1:]:
        entity = await change_kind(hass, entry, point, kind)
        assert {name: getattr(entity, name) for name in USER_S_OWN} == USER_S_OWN
        assert exposure(hass, entity.entity_id) == {False}


@pytest.mark.parametrize("exposed", [False, True])
async def test_the_newest_choice_outlasts_an_earlier_kind_s(hass, serve, exposed):
    entry, _, ids = await install(hass, serve, "cc500")
    for assistant in KNOWN_ASSISTANTS:
        async_expose_entity(hass, assistant, ids["lt2_do5"], not exposed)
    switch = await change_kind(hass, entry, "lt2_do5", "switch")
    assert exposure(hass, switch.entity_id) == {not exposed}
    for assistant in KNOWN_ASSISTANTS:
        async_expose_entity(hass, assistant, switch.entity_id, exposed)

    light = await change_kind(hass, entry, "lt2_do5", "light")
    assert exposure(hass, light.entity_id) == {exposed}


async def test_a_number_that_becomes_a_dimmer_answers_to_voice(hass, serve):
    entry, _, ids = await install(hass, serve, "cc500", module_2="lt4514")
    assert exposure(hass, ids["lt2_ao1"]) == {False}
    dimmer = await change_kind(hass, entry, "lt2_ao1", "dimmer")
    assert exposure(hass, dimmer.entity_id) == {True}


@pytest.mark.parametrize("hidden_as", ["number", "dimmer"])
async def test_a_level_that_the_user_hid_stays_hidden(hass, serve, hidden_as):
    entry, _, _ = await install(hass, serve, "cc500", module_2="lt4514")
    entity = await change_kind(hass, entry, "lt2_ao1", hidden_as)
    for exposed in (True, False):
        for assistant in KNOWN_ASSISTANTS:
            async_expose_entity(hass, assistant, entity.entity_id, exposed)
    for kind in ("number", "dimmer") * 2:
        entity = await change_kind(hass, entry, "lt2_ao1", kind)
        assert exposure(hass, entity.entity_id) == {False}


@pytest.mark.parametrize("stored_default", [False, True])
async def test_a_relay_that_starts_disabled_is_hidden(hass, serve, stored_default):
    entry, _, _ = await install(hass, serve, "at1616l", At1616lLine(15, 16))
    hass.config_entries.async_update_entry(entry, pref_disable_new_entities=True)
    await change_options(hass, entry, "at1616l_boards", {"addresses": "15-16"})
    relay = entity_ids(hass, entry)["board16_relay1"]
    assert hass.states.get(relay) is None
    if stored_default:
        # As an earlier release left it.
        async_expose_entity(hass, "conversation", relay, True)
        await hass.config_entries.async_reload(entry.entry_id)
    assert exposure(hass, relay) == {False}

    er.async_get(hass).async_update_entity(relay, disabled_by=None)
    await hass.config_entries.async_reload(entry.entry_id)
    assert hass.states.get(relay)
    assert exposure(hass, relay) == {False}


async def test_a_relay_that_the_user_exposed_stays_so(hass, serve):
    entry, _, ids = await install(hass, serve, "at1616l")
    async_expose_entity(hass, "conversation", ids["board15_relay1"], True)
    await hass.config_entries.async_reload(entry.entry_id)
    assert async_should_expose(hass, "conversation", ids["board15_relay1"])
