"""Keeps a sign card told of the messages that its sign holds."""

from typing import Any

import voluptuous as vol

from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import websocket_command
from homeassistant.const import ATTR_ENTITY_ID, Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.event import async_track_state_change_event

from ...const import DOMAIN
from ...core.errors import refusal
from ...core.points import join_name
from ...core.storage import Record
from ...systems.bestlink.entities import SignNotify
from ...systems.bestlink.messages import text_of
from ...systems.bestlink.state import Message
from .access import may_control, may_read


@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/sign/subscribe",
        vol.Required(ATTR_ENTITY_ID): cv.entity_id,
    }
)
@callback
def subscribe(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Send all of a sign's messages, now and whenever they change."""
    entity_id = message[ATTR_ENTITY_ID]
    if not may_read(connection, entity_id):
        raise Unauthorized(entity_id=entity_id)
    entity = er.async_get(hass).async_get(entity_id)
    if not entity or (entity.platform, entity.domain) != (DOMAIN, Platform.NOTIFY):
        raise refusal("not_a_sign", entity_id=entity_id)
    feed = _SignFeed(hass, connection, message["id"], entity_id)
    connection.subscriptions[message["id"]] = feed.stop
    connection.send_result(message["id"])
    feed.follow_entity()


class _SignFeed:
    """One subscription. It outlasts a reload of the sign's entry."""

    def __init__(
        self,
        hass: HomeAssistant,
        connection: ActiveConnection,
        message_id: int,
        entity_id: str,
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._message_id = message_id
        self._entity_id = entity_id
        self._sign: SignNotify | None = None
        self._sent: object = None
        self._stop_watching: CALLBACK_TYPE = lambda: None
        self._stop_tracking = async_track_state_change_event(
            hass, entity_id, self.follow_entity
        )

    @callback
    def stop(self) -> None:
        """End the subscription."""
        self._stop_tracking()
        self._stop_watching()

    @callback
    def follow_entity(self, _: object = None) -> None:
        """Watch the entity that has the ID now, if any."""
        sign = _loaded_sign(self._hass, self._entity_id)
        if sign is not None and sign is not self._sign:
            self._stop_watching()
            # The entity's state tells neither of durations nor of outranked texts.
            self._stop_watching = sign.coordinator.async_watch(
                sign.target.topic, self._send
            )
        self._sign = sign
        self._send()

    @callback
    def _send(self) -> None:
        """Send the messages, the highest priority first, unless they are the same."""
        sign = self._sign if may_read(self._connection, self._entity_id) else None
        messages = sign.sign.messages if sign else ()
        if (sign, messages) == self._sent:
            return
        self._sent = sign, messages
        ranked = sorted(messages, key=lambda each: -each.priority)
        preview = sign and sign.coordinator.inventory.entity(
            join_name(sign.target.name, "preview")
        )
        update = {
            "messages": [self._row(each, ranked[0].priority) for each in ranked],
            "preview": preview.entity_id if preview else None,
            "can_control": may_control(self._connection, self._entity_id),
        }
        self._connection.send_event(self._message_id, update)

    def _row(self, message: Message, top_priority: int) -> Record:
        """Describe a message. Its end is relative, as a tablet's clock may be wrong."""
        ends, now = message.ends, self._hass.loop.time()
        return {
            "key": message.key,
            "text": text_of(message.frames),
            "priority": message.priority,
            "is_shown": message.priority == top_priority,
            "seconds_left": message.duration if ends is None else ends - now,
            "is_counting": ends is not None,
        }


def _loaded_sign(hass: HomeAssistant, entity_id: str) -> SignNotify | None:
    """Return a sign's entity, unless its entry is not loaded."""
    for platform in async_get_platforms(hass, DOMAIN):
        if isinstance(entity := platform.entities.get(entity_id), SignNotify):
            return entity
    return None
