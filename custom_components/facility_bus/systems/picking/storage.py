"""What a controller's tags and pick list keep on disk."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store

from ...const import DOMAIN
from ...protocols.tags import Content, Tag
from .stage import Layer, Request, Stage

VERSION = 1
SAVE_DELAY = 0.1

type Record = dict[str, Any]


class PromptStore(Store[Record]):
    """Writes soon after a change, however many more keep coming."""

    _due = False

    def __init__(self, hass: HomeAssistant, entry_id: str, name: str) -> None:
        """Name the file after its entry."""
        key = f"{DOMAIN}.{entry_id}.{name}"
        super().__init__(hass, VERSION, key, atomic_writes=True)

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


def tag_record(tag: Tag, stage: Stage) -> Record:
    """Return what brings a tag and its display back. Its line is the pick list's."""
    return {
        "model": tag.model.key,
        "version": tag.version,
        "lit": stage.lit,
        "requests": {
            layer.value: {
                "contents": [asdict(content) for content in request.contents],
                "until": request.until and request.until.isoformat(),
            }
            for layer, request in stage.requests.items()
            if layer is not Layer.LINE
        },
    }


def stored_requests(record: Record) -> dict[Layer, Request]:
    """Return the requests in a tag's record."""
    return {
        Layer(layer): Request(
            tuple(Content(**content) for content in request["contents"]),
            request["until"] and datetime.fromisoformat(request["until"]),
        )
        for layer, request in record["requests"].items()
    }
