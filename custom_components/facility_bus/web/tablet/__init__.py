"""The WebSocket commands of the dashboard and the cards in `www/tablet`.

They only read, and any user may call them. The cards act through the actions.
"""

from homeassistant.components.websocket_api import async_register_command
from homeassistant.core import HomeAssistant, callback

from . import pick_checks, pick_feed, points, sign_feed


@callback
def async_register_tablet(hass: HomeAssistant) -> None:
    """Register the commands."""
    for command in (
        points.list_points,
        sign_feed.subscribe,
        pick_feed.subscribe,
        pick_checks.read,
        pick_checks.check,
        pick_checks.search,
    ):
        async_register_command(hass, command)
