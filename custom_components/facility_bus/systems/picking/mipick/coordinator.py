"""A distribution unit and its tags."""

from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback

from ....core.lines import Line
from ....core.settings import Setting
from ....protocols.mipick.client import MipickClient
from ....protocols.mipick.control import BRIGHTEST, BRIGHTNESSES, MODEL
from ....protocols.mipick.messages import Keys
from ....protocols.mipick.tag_state import Preferences
from ....protocols.tags import Content, TagModel
from ..const import ATTR_CORRECTABLE, tag_name, tag_point
from ..coordinator import PickingCoordinator
from .connection import async_discover, create_transport

SECOND_INPUT = "input2"
DISPLAY_ERROR = "display_error"

BRIGHTNESS = Setting("mipick_brightness", BRIGHTNESSES, BRIGHTEST)
SECOND_INPUT_CONFIRMS = Setting("mipick_input2_confirms", (False, True), False)


class MipickCoordinator(PickingCoordinator[MipickClient]):
    """Adds the second input, the error flag and the tests to what both makes have."""

    tag_settings = (BRIGHTNESS, SECOND_INPUT_CONFIRMS)

    @override
    def create_client(self) -> MipickClient:
        transport = create_transport(self.line, self.config_entry.data)
        return MipickClient(transport, self._preferences)

    @classmethod
    @override
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        await async_discover(line, entry.data)

    @override
    def absent_model(self, address: int, key: str) -> TagModel:
        return MODEL

    @override
    def pick_content(self, quantity: int, color: str | None) -> Content:
        # With no shortage key, lowering the quantity is how a picker reports one.
        return Content(quantity=quantity, color=color, extras={ATTR_CORRECTABLE: True})

    @override
    async def async_start(self) -> None:
        self.async_publish({DISPLAY_ERROR: frozenset()})
        for address in self.client.tags:
            self._handle_status(address)
        self.config_entry.async_on_unload(
            self.client.on_status.add(self._handle_status)
        )
        await super().async_start()

    @override
    async def async_stop(self) -> None:
        # Nothing else would end a lamp test.
        await self.client.uncover()
        await super().async_stop()

    def _preferences(self, address: int) -> Preferences:
        name = tag_name(address)
        return Preferences(
            BRIGHTNESS.of(self.settings, name),
            SECOND_INPUT_CONFIRMS.of(self.settings, name),
        )

    @callback
    def _handle_status(self, address: int) -> None:
        """Publish a tag's second input and error flag, and all tags with an error."""
        second_input = Keys.SECOND_INPUT in self.client.keys(address)
        faulty = self.client.has_display_error(address)
        others = self.data[DISPLAY_ERROR] - {address}
        self.async_publish(
            {
                tag_point(address, SECOND_INPUT): second_input,
                tag_point(address, DISPLAY_ERROR): faulty,
                DISPLAY_ERROR: others | {address} if faulty else others,
            }
        )
