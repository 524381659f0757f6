"""A controller in the site's stockroom. Each make's coordinator builds on this."""

from collections.abc import Collection
from typing import override

from homeassistant.core import HomeAssistant, callback

from ...protocols.errors import BusError
from ...protocols.tags import Press, TagClient
from .stockroom.stockroom import Stockroom, stockroom_of
from .tag_coordinator import TagCoordinator


class PickingCoordinator[C: TagClient = TagClient](TagCoordinator[C]):
    """Passes the tags' comings, goings and presses on to the stockroom."""

    @property
    def stockroom(self) -> Stockroom:
        """Return what all controllers share."""
        return stockroom_of(self.hass)

    @override
    async def async_start(self) -> None:
        await self.stockroom.async_attach(self.config_entry.entry_id)
        await super().async_start()

    @override
    async def async_stop(self) -> None:
        await super().async_stop()
        await self.stockroom.async_detach(self.config_entry.entry_id)

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await super().async_remove_stored(hass, entry_id)
        await stockroom_of(hass).async_forget_entry(entry_id)

    @callback
    @override
    def _handle_tags_set(self, addresses: Collection[int]) -> None:
        self.stockroom.async_follow_tags(self, addresses)

    @callback
    @override
    def _handle_reachable(self, error: BusError | None) -> None:
        super()._handle_reachable(error)
        self.stockroom.async_follow_tags(self)

    @callback
    @override
    def _handle_press(self, press: Press) -> None:
        super()._handle_press(press)
        if press.address in self.tags:
            self.stockroom.async_handle_press(self, press)
