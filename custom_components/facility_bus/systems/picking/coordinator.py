"""A controller with its pick list. Each make's coordinator builds on this."""

from collections.abc import Collection
from typing import override

from homeassistant.core import HomeAssistant, callback

from ...core.coordinator import FacilityBusEntry
from ...core.lines import Line
from ...core.storage import PromptStore
from ...core.system_info import SystemInfo
from ...protocols.tags import Press, TagClient
from .const import PICK_LIST
from .pick_list import PickList
from .tag_coordinator import TagCoordinator


class PickingCoordinator[C: TagClient = TagClient](TagCoordinator[C]):
    """Passes the tags' comings, goings and presses on to the pick list."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        system: SystemInfo,
        line: Line,
    ) -> None:
        """Start with an empty list."""
        super().__init__(hass, entry, system, line)
        self.pick_list = PickList(self)

    @override
    async def async_start(self) -> None:
        await self.pick_list.async_load()
        await super().async_start()

    @override
    async def async_stop(self) -> None:
        await super().async_stop()
        if self._started:
            await self.pick_list.async_save()

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await super().async_remove_stored(hass, entry_id)
        await PromptStore(hass, entry_id, PICK_LIST).async_remove()

    @callback
    @override
    def _handle_tags_set(self, addresses: Collection[int]) -> None:
        self.pick_list.async_light(addresses)

    @callback
    @override
    def _handle_press(self, press: Press) -> None:
        super()._handle_press(press)
        if press.address in self.tags:
            self.pick_list.async_handle_press(press)
