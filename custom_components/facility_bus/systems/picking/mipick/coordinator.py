"""A distribution unit and its tags."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback

from ....entity import PointEntity
from ....lines import Line
from ....protocols.mipick.client import MipickClient
from ....protocols.mipick.control import BRIGHTEST, BRIGHTNESSES, MODEL
from ....protocols.mipick.messages import Keys
from ....protocols.mipick.tag_state import Preferences
from ....protocols.tags import Content, Tag, TagModel
from ....settings import Catalog, PointSettings, Setting
from ..const import ATTR_CORRECTABLE, tag_name
from ..coordinator import PickingCoordinator
from .connection import create_transport
from .entities import DISPLAY_ERROR, SECOND_INPUT, controller_entities, tag_entities

BRIGHTNESS = Setting("mipick_brightness", BRIGHTNESSES, BRIGHTEST)
SECOND_INPUT_CONFIRMS = Setting("mipick_input2_confirms", (False, True), False)


class MipickCoordinator(PickingCoordinator[MipickClient]):
    """Adds the second input, the error flag and the tests to what both makes have."""

    @override
    def create_client(self) -> MipickClient:
        transport = create_transport(self.line, self.config_entry.data)
        return MipickClient(transport, self._preferences)

    @classmethod
    @override
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        with closing(MipickClient(create_transport(line, entry.data))) as client:
            await client.discover()

    @override
    def tag_model(self, address: int, key: str) -> TagModel:
        return MODEL

    @override
    def tag_entities(self, tag: Tag) -> list[PointEntity[Any]]:
        return tag_entities(self, tag.address)

    @override
    def controller_entities(self) -> list[PointEntity[Any]]:
        return controller_entities(self)

    @override
    def tag_settings(self, address: int) -> Sequence[Setting[Any]]:
        return BRIGHTNESS, SECOND_INPUT_CONFIRMS

    @override
    def tag_points(self, address: int, points: PointSettings) -> Catalog:
        own = {entity.point: () for entity in tag_entities(self, address)}
        return {**super().tag_points(address, points), **own}

    @override
    def controller_points(self) -> Catalog:
        return {entity.point: () for entity in controller_entities(self)}

    @override
    def line_content(self, tag: Tag, quantity: int, color: str | None) -> Content:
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
            BRIGHTNESS.of(self.points, name),
            SECOND_INPUT_CONFIRMS.of(self.points, name),
        )

    @callback
    def _handle_status(self, address: int) -> None:
        name = tag_name(address)
        faulty = self.client.has_display_error(address)
        others = self.data[DISPLAY_ERROR] - {address}
        self.async_publish(
            {
                f"{name}_{SECOND_INPUT}": Keys.SECOND_INPUT
                in self.client.keys(address),
                f"{name}_{DISPLAY_ERROR}": faulty,
                DISPLAY_ERROR: others | {address} if faulty else others,
            }
        )
