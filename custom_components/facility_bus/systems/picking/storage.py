"""What a controller's tags and pick list keep on disk."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ...const import DOMAIN
from ...protocols.tags import Content, Tag
from ...protocols.tags.state import Layer, Message, Request, TagState

VERSION = 1
# A record of 1.1 has no "settings", and is read as one that has none to undo.
TAGS_MINOR_VERSION = 2
SAVE_DELAY = 0.1

type Record = dict[str, Any]


class PromptStore(Store[Record]):
    """Writes soon after a change, however many more keep coming."""

    _due = False

    def __init__(
        self, hass: HomeAssistant, entry_id: str, name: str, minor_version: int = 1
    ) -> None:
        """Name the file after its entry."""
        key = f"{DOMAIN}.{entry_id}.{name}"
        super().__init__(
            hass, VERSION, key, atomic_writes=True, minor_version=minor_version
        )

    @callback
    def async_save_soon(self, data: Callable[[], Record]) -> None:
        """Write what `data` returns in a moment."""

        def take() -> Record:
            self._due = False
            return data()

        # Each further call to the base class would put the write off again.
        if not self._due:
            self._due = True
            self.async_delay_save(take, SAVE_DELAY)

    async def async_save_now(self, data: Record) -> None:
        """Write at once, in place of a write that is due."""
        self._due = False
        await self.async_save(data)


def stored_layers(state: TagState) -> dict[Layer, Request]:
    """Return the requests that are kept with a tag. Its line is the pick list's."""
    return {
        layer: request
        for layer, request in state.requests.items()
        if layer is not Layer.LINE and request.contents
    }


def tag_record(tag: Tag, state: TagState, now: float) -> Record:
    """Return what brings a tag and its display back. `now` is the loop's time."""

    def by_the_calendar(until: float) -> str:
        return (dt_util.utcnow() + timedelta(seconds=until - now)).isoformat()

    return {
        "model": tag.model.key,
        "version": tag.version,
        "lit": state.lit,
        "requests": {
            layer.value: {
                "contents": [asdict(content) for content in request.contents],
                "until": request.until and by_the_calendar(request.until),
            }
            for layer, request in stored_layers(state).items()
        },
    }


def stored_requests(record: Record, now: float) -> dict[Layer, Request]:
    """Return the requests in a tag's record that have not run out meanwhile."""

    def by_the_loop(until: str) -> float:
        return now + (datetime.fromisoformat(until) - dt_util.utcnow()).total_seconds()

    requests = {
        Layer(layer): Request(
            tuple(Message(Content(**content)) for content in request["contents"]),
            request["until"] and by_the_loop(request["until"]),
        )
        for layer, request in record["requests"].items()
    }
    return {
        layer: request
        for layer, request in requests.items()
        if request.until is None or request.until > now
    }
