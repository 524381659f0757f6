"""The WebSocket commands of the two tabs. All are for administrators."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

import voluptuous as vol

from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import ERR_HOME_ASSISTANT_ERROR
from homeassistant.components.websocket_api.decorators import (
    async_response,
    require_admin,
    websocket_command,
)
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.typing import VolDictType

from ...const import DOMAIN
from ...core.coordinator import BusCoordinator
from ...core.errors import refusal
from .blinks import Blinks
from .editing import async_edit, settings_form
from .identify import async_identify
from .listing import PointFeed
from .walk_test import WalkTest

type _Message = dict[str, Any]
type _Handler = Callable[[BusCoordinator, _Message], Awaitable[object]]

_CONFIRMED: VolDictType = {vol.Optional("confirmed", default=False): bool}
# Far above any name, so that the point list's own limit words the refusal.
_TEXT = vol.All(str, vol.Length(max=10_000))


async def async_register_points(hass: HomeAssistant) -> None:
    """Register the commands, and take up any blink that a crash has cut short."""
    blinks = Blinks(hass)
    await blinks.async_load()

    async def settings(coordinator: BusCoordinator, message: _Message) -> object:
        return settings_form(coordinator, message["point"], message.get("kind"))

    async def edit(coordinator: BusCoordinator, message: _Message) -> object:
        point, cells = message["point"], message["cells"]
        return await async_edit(coordinator, point, cells, message["confirmed"])

    async def identify(coordinator: BusCoordinator, message: _Message) -> None:
        point, context = message["point"], message["context"]
        await async_identify(blinks, coordinator, point, context, message["confirmed"])

    _register_subscription(hass, "points/subscribe", PointFeed)
    _register_subscription(hass, "walk_test/subscribe", WalkTest)
    _register_command(hass, "points/settings", settings, {vol.Optional("kind"): _TEXT})
    _register_command(
        hass, "points/edit", edit, {vol.Required("cells"): {_TEXT: _TEXT}, **_CONFIRMED}
    )
    _register_command(hass, "points/identify", identify, _CONFIRMED)


def _register_subscription(
    hass: HomeAssistant, name: str, source: type[PointFeed | WalkTest]
) -> None:
    """Register a command that runs a source of events until its browser leaves."""

    @require_admin
    @websocket_command({vol.Required("type"): f"{DOMAIN}/{name}"})
    @callback
    def subscribe(
        hass: HomeAssistant, connection: ActiveConnection, message: _Message
    ) -> None:
        connection.send_result(message["id"])
        running = source(hass, partial(connection.send_event, message["id"]))
        connection.subscriptions[message["id"]] = running.async_stop

    async_register_command(hass, subscribe)


def _register_command(
    hass: HomeAssistant, name: str, handler: _Handler, fields: VolDictType
) -> None:
    """Register a command for one point or unit of a running entry."""

    @require_admin
    @websocket_command(
        {
            vol.Required("type"): f"{DOMAIN}/{name}",
            vol.Required("entry_id"): str,
            vol.Required("point"): _TEXT,
            **fields,
        }
    )
    @async_response
    async def handle(
        hass: HomeAssistant, connection: ActiveConnection, message: _Message
    ) -> None:
        try:
            coordinator = _coordinator_of(hass, message["entry_id"], message["point"])
            context = connection.context(message)
            result = await handler(coordinator, {**message, "context": context})
        except HomeAssistantError as error:
            # Home Assistant would log it, though the user reads it and it may only ask.
            connection.send_error(
                message["id"],
                ERR_HOME_ASSISTANT_ERROR,
                str(error),
                translation_key=error.translation_key,
                translation_domain=error.translation_domain,
                translation_placeholders=error.translation_placeholders,
            )
        else:
            connection.send_result(message["id"], result)

    async_register_command(hass, handle)


def _coordinator_of(hass: HomeAssistant, entry_id: str, point: str) -> BusCoordinator:
    """Return an entry's coordinator, if it is running and has this point or unit."""
    entry = hass.config_entries.async_get_entry(entry_id)
    if (
        not entry
        or entry.domain != DOMAIN
        or entry.state is not ConfigEntryState.LOADED
    ):
        raise refusal("panel_not_running")
    coordinator: BusCoordinator = entry.runtime_data
    if point not in coordinator.catalog(coordinator.settings):
        raise refusal("point_list_unknown_point")
    return coordinator
