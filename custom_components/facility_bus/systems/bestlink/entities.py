"""The entities of a sign, and the same for all signs together."""

from abc import abstractmethod
import asyncio
from collections.abc import Awaitable
from typing import Any, override

from homeassistant.components.image import ImageEntity
from homeassistant.components.notify import NotifyEntity
from homeassistant.components.notify.const import NotifyEntityFeature
from homeassistant.components.select import SelectEntity
from homeassistant.const import Platform
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ...core.points import Point
from ...entities.base import PointEntity, command
from ...protocols.bestlink.content import CHOICES
from .const import CONF_TWELVE_HOURS
from .coordinator import BestlinkCoordinator
from .messages import NOTIFICATION_KEY, plain_message, text_of
from .preview.animation import render
from .preview.layout import Scene
from .state import SignState
from .targets import target_at


class _SignEntity(PointEntity[BestlinkCoordinator]):
    """Shows a share of a sign's state, and is written only when that share changes."""

    def __init__(self, coordinator: BestlinkCoordinator, point: Point) -> None:
        """Bind to the point's sign, or for a point of the line to all signs."""
        super().__init__(coordinator, point)
        self.target = target_at(point.unit_address)
        self._written_share: object = None

    @property
    def sign(self) -> SignState:
        """Return what the sign was sent."""
        return self.coordinator.dispatcher.signs[self.target.shown_address]

    @property
    @abstractmethod
    def shown_share(self) -> object:
        """Return the share of the sign's state that this entity shows."""

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._written_share = self.shown_share
        self.async_on_remove(
            self.coordinator.async_watch(self.target.topic, self._handle_point_update)
        )

    @callback
    @override
    def _handle_point_update(self) -> None:
        if (share := self.shown_share) != self._written_share:
            self._written_share = share
            self._handle_changed_share()

    @callback
    def _handle_changed_share(self) -> None:
        self.async_write_ha_state()


class SignNotify(_SignEntity, NotifyEntity):
    """Takes plain notifications, and is the target of the signs' actions."""

    platform_type = Platform.NOTIFY
    _attr_supported_features = NotifyEntityFeature.TITLE
    _unrecorded_attributes = frozenset({"keys"})

    def __init__(self, coordinator: BestlinkCoordinator, point: Point) -> None:
        """Take the device's name on a sign, and a name of its own on the line."""
        super().__init__(coordinator, point)
        if point.unit is not None:
            self._attr_name = None

    @property
    @override
    def shown_share(self) -> object:
        return self.extra_state_attributes

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        ranked = sorted(self.sign.messages, key=lambda each: -each.priority)
        return {"text": text_of(self.sign.shown), "keys": [each.key for each in ranked]}

    @override
    @command
    async def async_send_message(self, message: str, title: str | None = None) -> None:
        plain = plain_message(message, title)
        await self.coordinator.dispatcher.change(
            self.target.addresses,
            lambda state: (
                state.with_message(plain)
                if plain
                else state.without_message(NOTIFICATION_KEY)
            ),
        )


class SignPreview(_SignEntity, ImageEntity):
    """Draws what the sign was sent, when somebody looks."""

    platform_type = Platform.IMAGE
    _attr_content_type = "image/png"

    def __init__(self, coordinator: BestlinkCoordinator, point: Point) -> None:
        """Start with nothing drawn."""
        super().__init__(coordinator, point)
        ImageEntity.__init__(self, coordinator.hass)
        self._attr_image_last_updated = dt_util.utcnow()
        self._drawn_scene: Scene | None = None
        self._drawing: Awaitable[bytes] | None = None

    @property
    @override
    def shown_share(self) -> object:
        return self.sign.shown, self.sign.graphics

    @callback
    @override
    def _handle_changed_share(self) -> None:
        self._attr_image_last_updated = dt_util.utcnow()
        self._drawing = None
        super()._handle_changed_share()

    @override
    async def async_image(self) -> bytes:
        scene = Scene.at(
            dt_util.now(),
            self.sign.shown,
            self.sign.graphics,
            twelve_hours=self.coordinator.options[CONF_TWELVE_HOURS],
        )
        if self._drawing is None or self._drawn_scene != scene:
            self._drawn_scene = scene
            self._drawing = self.hass.async_add_executor_job(render, scene)
        # Several viewers share one drawing, and one who leaves must not cancel it.
        return await asyncio.shield(self._drawing)


class StyleSelect(_SignEntity, SelectEntity):
    """The colour, mode or font of a message that names none."""

    platform_type = Platform.SELECT

    def __init__(self, coordinator: BestlinkCoordinator, point: Point) -> None:
        """Bind to the field of the style that ends the point's name."""
        super().__init__(coordinator, point)
        self._field = point.name.removeprefix(f"{self.target.name}_")
        self._attr_options = list(CHOICES[self._field])

    @property
    @override
    def shown_share(self) -> object:
        return self.current_option

    @property
    @override
    def current_option(self) -> str:
        option: str = self.expected_or(getattr(self.sign.style, self._field))
        return option

    @override
    @command
    async def async_select_option(self, option: str) -> None:
        with self.expecting(option):
            await self.coordinator.dispatcher.change(
                self.target.addresses,
                lambda state: state.with_style(**{self._field: option}),
            )
