"""The WebSocket commands of the panel's monitor."""

from typing import Any

import voluptuous as vol

from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.const import ERR_NOT_FOUND
from homeassistant.components.websocket_api.decorators import (
    require_admin,
    websocket_command,
)
from homeassistant.core import HomeAssistant, callback

from ...const import DOMAIN
from .feed import Feed


@callback
def async_register_monitor(hass: HomeAssistant) -> None:
    """Register the commands. Nothing runs until a browser subscribes."""
    async_register_command(hass, _subscribe)
    async_register_command(hass, _acknowledge)


@require_admin
@websocket_command({vol.Required("type"): f"{DOMAIN}/monitor/subscribe"})
@callback
def _subscribe(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Start a feed, which ends with its subscription."""
    number = message["id"]
    feed = Feed(
        hass, lambda batch: connection.send_event(number, {"feed": number, **batch})
    )
    connection.subscriptions[number] = feed
    connection.send_result(number)
    feed.async_start()


@require_admin
@websocket_command(
    {vol.Required("type"): f"{DOMAIN}/monitor/acknowledge", vol.Required("feed"): int}
)
@callback
def _acknowledge(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Let one of this connection's feeds send its next batch."""
    feed = connection.subscriptions.get(message["feed"])
    if not isinstance(feed, Feed):
        connection.send_error(
            message["id"],
            ERR_NOT_FOUND,
            "The monitor is not open",
            translation_domain=DOMAIN,
            translation_key="monitor_not_open",
        )
        return
    feed.async_acknowledge()
    connection.send_result(message["id"])
