"""The stored form of a tag and its display."""

from dataclasses import asdict

from ...core.storage import Record, seconds_until, to_calendar
from ...protocols.tags import Content, Tag
from ...protocols.tags.state import Layer, Message, Request, TagState

# A record of 1.1 has no "settings", and is read as one that has none to undo.
# A file before 1.3 has no "running", and is read as one that was closed in order.
# Its "settings" have no "borrowed_key_codes" either, which then counts as false.
TAGS_MINOR_VERSION = 3


def stored_layers(state: TagState) -> dict[Layer, Request]:
    """Return the requests that are kept with a tag. Its pick is the stockroom's."""
    return {
        layer: request
        for layer, request in state.requests.items()
        if layer is not Layer.PICK and request.contents
    }


def tag_record(tag: Tag, state: TagState) -> Record:
    """Return what brings a tag and its display back."""
    return {
        "model": tag.model.key,
        "version": tag.version,
        "lit": state.lit,
        "requests": {
            layer.value: {
                "contents": [asdict(content) for content in request.contents],
                "until": request.until and to_calendar(request.until),
            }
            for layer, request in stored_layers(state).items()
        },
    }


def stored_requests(record: Record, now: float) -> dict[Layer, Request]:
    """Return the requests in a tag's record that have not run out meanwhile."""
    requests = {
        Layer(layer): Request(
            tuple(Message(Content(**content)) for content in request["contents"]),
            request["until"] and now + seconds_until(request["until"]),
        )
        for layer, request in record["requests"].items()
    }
    return {
        layer: request
        for layer, request in requests.items()
        if request.until is None or request.until > now
    }
