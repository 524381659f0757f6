"""A new entity ID interrupts nothing that is under way."""

import asyncio

import pytest

from homeassistant.helpers import entity_registry as er

from .relays import TRAVEL, WIRINGS, add_blind, add_relays


@pytest.mark.parametrize("wiring", WIRINGS)
async def test_a_cover_ends_its_run(hass, install, hass_storage, wiring):
    blind = await add_blind(install, hass_storage, wiring)
    await blind.go_to(0)
    await blind.call("set_cover_position", position=70)
    await asyncio.sleep(3)

    registry = er.async_get(hass)
    registry.async_update_entity(blind.relays[blind.up], new_entity_id="cover.hall")
    await asyncio.sleep(3)
    assert hass.states.get("cover.hall").state == "opening"
    await asyncio.sleep(TRAVEL)

    assert len(blind.relays.spans(blind.up)) == 1
    assert blind.position == pytest.approx(70, abs=1)
    assert blind.shown == pytest.approx(70, abs=1)


async def test_a_renamed_cover_still_stops_at_an_unload(hass, install, hass_storage):
    blind = await add_blind(install, hass_storage, "gateway")
    await blind.call("open_cover")
    registry = er.async_get(hass)
    registry.async_update_entity(blind.relays[blind.up], new_entity_id="cover.hall")
    await asyncio.sleep(1)

    await hass.config_entries.async_unload(blind.relays.entry.entry_id)
    assert not blind.is_powered


async def test_a_door_stays_held_open(hass, install, hass_storage):
    door, strike = await add_relays(install, hass_storage, "at1616l"), "board1_relay3"
    await door.make(strike, "lock")
    await door.call("facility_bus.hold_open", strike, duration=300)

    er.async_get(hass).async_update_entity(door[strike], new_entity_id="lock.side")
    await asyncio.sleep(310)

    ((on, off),) = door.spans(strike)
    assert off - on == pytest.approx(300, abs=1)
