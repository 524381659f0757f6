"""Decides what one tag shows when several want it.

- `locate` covers a manual display, and a manual display covers a pick line.
- A new request replaces the one on its layer, with its timer, and ends any above.
- A press or a timer ends one request, and what was beneath it returns.
- A line lights only on a tag that has been dark and untouched for a moment, so
  that a press meant for something else cannot complete it.
- A command that fails changes nothing.
"""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import partial
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later, async_track_point_in_utc_time
from homeassistant.util import dt as dt_util

from ...const import LOGGER
from ...protocols.errors import BusError, InvalidValueError
from ...protocols.tags import Content, TagClient

REST = 1.0
"""Seconds of darkness before a line lights."""
RETRY = 2.0

DARK = Content()


class Layer(StrEnum):
    """Who wants the tag, from the top down."""

    LOCATE = "locate"
    MANUAL = "manual"
    LINE = "line"


@dataclass(eq=False, slots=True)
class Request:
    """What one layer wants shown. Only a tag with buffers holds several contents."""

    contents: tuple[Content, ...]
    until: datetime | None = None


# The tag may still show something of ours, as after a restart or a failed send.
_UNKNOWN = Request(())


class Stage:
    """The requests for one tag, of which it keeps the top one on show."""

    def __init__(
        self,
        hass: HomeAssistant,
        client: TagClient,
        address: int,
        *,
        run: Callable[[Coroutine[Any, Any, None], str], asyncio.Task[None]],
        on_change: Callable[[Stage], None],
    ) -> None:
        """Start with no request, which leaves the tag alone."""
        self.address = address
        self.requests: dict[Layer, Request] = {}
        self.visible = DARK
        self._hass = hass
        self._client = client
        self._run = run
        self._on_change = on_change
        self._shown: Request | None = None
        self._newest_send: object | None = None
        self._commands = 0
        self._accepted: dict[Layer, Request | None] = {}
        """The requests to go back to if the commands in flight fail."""
        self._catching_up: asyncio.Task[None] | None = None
        self._timers: dict[Layer, CALLBACK_TYPE] = {}
        self._end_rest: CALLBACK_TYPE | None = None
        self._closed = False

    @property
    def lit(self) -> bool:
        """Tell whether the tag may show something that we sent."""
        return self._shown is not None

    @callback
    def async_restore(self, requests: dict[Layer, Request], *, lit: bool) -> None:
        """Take over from an earlier run."""
        self._shown = _UNKNOWN if lit else None
        for layer, request in requests.items():
            self._put(layer, request)

    async def async_show(
        self, layer: Layer, content: Content, until: datetime | None = None
    ) -> None:
        """Show a content now, or raise a `BusError`. A dark one clears the tag."""
        self._client.check(self.address, content)
        if not self._commands:
            self._accepted = dict(self.requests)
        request = None if content == DARK else Request((content,), until)
        steps = self._steps_to(layer, content)
        self._put(Layer.LOCATE, None)
        self._put(layer, request)
        if request is None and self._shows(Layer.LINE):
            return
        self._commands += 1
        try:
            await self._send(request, steps)
        except BusError:
            # Its duration may have run out while it waited for an answer.
            expired = layer not in self.requests and self._commands == 1
            if expired or self.requests.get(layer) is request:
                self._put(layer, self._accepted.get(layer))
                if Layer.LOCATE not in self.requests:
                    self._put(Layer.LOCATE, self._accepted.get(Layer.LOCATE))
            raise
        else:
            self._accepted |= {Layer.LOCATE: None, layer: request}
        finally:
            self._commands -= 1
            self.async_refresh()

    @callback
    def async_set_line(self, content: Content | None) -> None:
        """Give the tag the pick line whose turn it is, or none."""
        line = self.requests.get(Layer.LINE)
        if content is not (line.contents[0] if line else None):
            self._put(Layer.LINE, Request((content,)) if content else None)
            self.async_refresh()

    @callback
    def async_rest(self) -> None:
        """Keep any line that is not lit yet dark for a moment."""
        if self._end_rest:
            self._end_rest()
        if not self._closed:
            self._end_rest = async_call_later(self._hass, REST, self._rested)

    @callback
    def async_refresh(self) -> None:
        """Follow what the tag holds now, and put it right if need be."""
        if self._newest_send or self._closed:
            return
        held = self._client.contents(self.address)
        if self._shown not in (None, _UNKNOWN):
            self._follow(held)
        self.visible = held[0] if held else DARK
        self._on_change(self)
        idle = self._catching_up is None or self._catching_up.done()
        if idle and self._is_behind():
            self._catching_up = self._run(self._catch_up(), f"tag {self.address}")

    @callback
    def async_close(self) -> None:
        """Stop all timers, and leave the tag as it is."""
        self._closed = True
        if self._newest_send:
            # The send is about to fail, but may have lit the tag all the same.
            if self._commands:
                for layer in (Layer.LOCATE, Layer.MANUAL):
                    self._put(layer, self._accepted.get(layer))
            self._shown = _UNKNOWN
            self._on_change(self)
        for cancel in (*self._timers.values(), self._end_rest):
            if cancel:
                cancel()

    def _shows(self, layer: Layer) -> bool:
        return self._shown is not None and self._shown is self.requests.get(layer)

    def _steps_to(self, layer: Layer, content: Content) -> Sequence[Content]:
        # An extra can queue the content, which must not land behind another layer's.
        if content.extras and self.lit and not self._shows(layer):
            covered = self.requests.get(layer)
            return (DARK, *(covered.contents if covered else ()), content)
        return (content,)

    def _follow(self, held: tuple[Content, ...]) -> None:
        if not held:
            # A press took it off, or the tag's own timer.
            for layer in (Layer.LOCATE, Layer.MANUAL):
                if self._shows(layer):
                    self._put(layer, None)
            self._shown = None
            self.async_rest()
        elif self._shows(Layer.MANUAL):
            self.requests[Layer.MANUAL].contents = held

    def _wanted(self) -> Request | None:
        for layer in (Layer.LOCATE, Layer.MANUAL):
            if layer in self.requests:
                return self.requests[layer]
        rested = self._shown in (None, _UNKNOWN) and self._end_rest is None
        if rested or self._shows(Layer.LINE):
            return self.requests.get(Layer.LINE)
        return None

    def _is_behind(self) -> bool:
        if self._closed or self._newest_send or self._wanted() is self._shown:
            return False
        try:
            self._client.check(self.address, DARK)
        except BusError:
            return False
        return True

    async def _catch_up(self) -> None:
        # The client first finishes telling everyone about the change.
        await asyncio.sleep(0)
        while self._is_behind():
            request = self._wanted()
            steps = request.contents if request else (DARK,)
            if steps[0].extras and self.lit and Layer.MANUAL in self.requests:
                steps = (DARK, *steps)
            try:
                await self._send(request, steps)
            except InvalidValueError as error:
                # The tag has become another model since this was checked.
                LOGGER.warning("Tag %s stays dark: %s", self.address, error)
                for layer in Layer:
                    if self.requests.get(layer) is request:
                        self._put(layer, None)
            except BusError:
                self.async_refresh()
                await asyncio.sleep(RETRY)
            self.async_refresh()

    async def _send(self, request: Request | None, steps: Sequence[Content]) -> None:
        was_lit, self._shown = self.lit, request
        self._newest_send = this = object()
        outcome: Request | None = _UNKNOWN
        try:
            for content in steps:
                await self._client.show(self.address, content)
                if self._newest_send is not this:
                    return
            outcome = request
            if request is None and was_lit:
                self.async_rest()
        finally:
            if self._newest_send is this:
                self._newest_send, self._shown = None, outcome

    def _put(self, layer: Layer, request: Request | None) -> None:
        if cancel := self._timers.pop(layer, None):
            cancel()
        if request is None or (request.until and request.until <= dt_util.utcnow()):
            self.requests.pop(layer, None)
            return
        self.requests[layer] = request
        if request.until and not self._closed:
            self._timers[layer] = async_track_point_in_utc_time(
                self._hass, partial(self._expired, layer), request.until
            )

    @callback
    def _expired(self, layer: Layer, _: datetime) -> None:
        self._put(layer, None)
        self.async_refresh()

    @callback
    def _rested(self, _: datetime) -> None:
        self._end_rest = None
        self.async_refresh()
