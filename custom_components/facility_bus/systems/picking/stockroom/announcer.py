"""Tells automations and pickers what has happened, once it is on the disk."""

from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass

from homeassistant.core import Context, HomeAssistant

from ....const import DOMAIN, LOGGER
from ....core.storage import Record
from ....protocols.errors import BusError
from ....protocols.segments import TagAbsentError
from ..names import Place
from ..orders.book import Ended, Happening
from ..orders.order import Status
from .controllers import Controllers
from .reports import Reports


@dataclass(frozen=True, slots=True)
class _Announcement:
    event_type: str
    data: Record
    context: Context | None
    indicator: Place | None


class Announcer:
    """Fires events in the order in which things happened."""

    def __init__(self, hass: HomeAssistant, controllers: Controllers) -> None:
        """Start with nothing to tell."""
        self._hass = hass
        self._controllers = controllers
        self._waiting: list[_Announcement] = []

    def queue(
        self, happened: Iterable[Happening], reports: Reports, context: Context | None
    ) -> None:
        """Word the events now, since the book may change again before they fire."""
        for each in happened:
            indicator = None
            if isinstance(each, Ended) and each.order.status == Status.FINISHED:
                indicator = each.order.indicator
            event_type, data = reports.event(each)
            self._waiting.append(_Announcement(event_type, data, context, indicator))

    async def async_announce_after(self, save: Callable[[], Awaitable[object]]) -> None:
        """Save, then fire what was queued before, and set off its indicators."""
        due, self._waiting = self._waiting, []
        await save()
        for each in due:
            self._hass.bus.async_fire(each.event_type, each.data, context=each.context)
            if each.indicator is not None:
                self._hass.async_create_background_task(
                    self._async_signal(each.indicator), f"{DOMAIN} completion"
                )

    async def _async_signal(self, place: Place) -> None:
        """Blink a completion indicator. Only log a failure."""
        try:
            owner = self._controllers.running.get(place.entry_id)
            if owner is None or place.address not in owner.tags:
                raise TagAbsentError(address=place.address)
            await owner.async_signal_completion(place.address)
        except BusError as error:
            name = self._controllers.title(place.entry_id)
            LOGGER.warning("%s: the completion indicator failed: %s", name, error)
