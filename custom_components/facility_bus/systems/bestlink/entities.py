"""The entities of a sign, and the same for all signs together."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.components.image import ImageEntity
from homeassistant.components.notify import NotifyEntity
from homeassistant.components.notify.const import NotifyEntityFeature
from homeassistant.components.select import SelectEntity
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import callback
from homeassistant.util import dt as dt_util

from ...entity import PointEntity, command
from ...protocols.bestlink import groups
from ...protocols.bestlink.content import CHOICES, Kind
from .commands import Command
from .const import CONF_TWELVE_HOURS
from .entity import SignEntity, Target
from .messages import NOTIFICATION_KEY, plain_message
from .preview.animation import render
from .preview.layout import Scene

if TYPE_CHECKING:
    from .coordinator import BestlinkCoordinator

_MAX_TEXT = 255
_STYLE_FIELDS = ("color", "mode", "font")


class SignNotify(SignEntity, NotifyEntity):
    """Takes plain notifications, and is the target of the signs' actions."""

    platform_type = Platform.NOTIFY
    _attr_supported_features = NotifyEntityFeature.TITLE
    _unrecorded_attributes = frozenset({"keys"})

    def __init__(self, coordinator: BestlinkCoordinator, target: Target) -> None:
        """Take the device's name on a sign, and a name of its own on the line."""
        super().__init__(coordinator, target)
        if target.unit is not None:
            self._attr_name = None

    @property
    @override
    def affected_points(self) -> Sequence[str]:
        return [
            target.point_of(feature)
            for target in self.coordinator.targets
            if target.sample in self.target.addresses
            for feature in ("", "preview")
        ]

    @property
    @override
    def aspect(self) -> object:
        return self.extra_state_attributes

    @property
    @override
    def extra_state_attributes(self) -> dict[str, Any]:
        text = " | ".join(
            "".join(
                part.value if part.kind is Kind.TEXT else f"[{part.value}]"
                for part in frame.parts
            )
            for frame in self.sign.shown
        )
        ranked = sorted(self.sign.messages, key=lambda each: -each.priority)
        return {"text": text[:_MAX_TEXT], "keys": [each.key for each in ranked]}

    @override
    @command
    async def async_send_message(self, message: str, title: str | None = None) -> None:
        plain = plain_message(message, title)
        await self.dispatcher.change(
            self.target.addresses,
            lambda state: (
                state.with_message(plain)
                if plain
                else state.without_message(NOTIFICATION_KEY)
            ),
        )


class SignPreview(SignEntity, ImageEntity):
    """Draws what the sign was sent, when somebody looks."""

    platform_type = Platform.IMAGE
    _attr_content_type = "image/png"

    def __init__(self, coordinator: BestlinkCoordinator, target: Target) -> None:
        """Start with nothing drawn."""
        super().__init__(coordinator, target, "preview")
        ImageEntity.__init__(self, coordinator.hass)
        self._attr_image_last_updated = dt_util.utcnow()
        self._drawn: tuple[Scene, Awaitable[bytes]] | None = None

    @property
    @override
    def aspect(self) -> object:
        return self.sign.shown, self.sign.graphics

    @callback
    @override
    def _handle_new_aspect(self) -> None:
        self._attr_image_last_updated = dt_util.utcnow()
        self._drawn = None
        super()._handle_new_aspect()

    @override
    async def async_image(self) -> bytes:
        scene = Scene.at(
            dt_util.now(),
            self.sign.shown,
            self.sign.graphics,
            twelve_hours=self.coordinator.options[CONF_TWELVE_HOURS],
        )
        if self._drawn is None or self._drawn[0] != scene:
            self._drawn = scene, self.hass.async_add_executor_job(render, scene)
        # Several viewers share one drawing, and one who leaves must not cancel it.
        return await asyncio.shield(self._drawn[1])


class StyleSelect(SignEntity, SelectEntity):
    """The colour, mode or font of a message that names none."""

    platform_type = Platform.SELECT
    _attr_entity_category = EntityCategory.CONFIG

    def __init__(
        self, coordinator: BestlinkCoordinator, target: Target, field: str
    ) -> None:
        """Bind to one field of the style."""
        super().__init__(coordinator, target, field)
        self._field = field
        self._attr_options = list(CHOICES[field])

    @property
    @override
    def aspect(self) -> object:
        return self.current_option

    @property
    @override
    def current_option(self) -> str:
        option: str = self.or_aim(getattr(self.sign.style, self._field))
        return option

    @override
    @command
    async def async_select_option(self, option: str) -> None:
        with self.aiming_at(option):
            await self.dispatcher.change(
                self.target.addresses,
                lambda state: state.with_style(**{self._field: option}),
            )


@dataclass(frozen=True, kw_only=True)
class _ButtonDescription(ButtonEntityDescription):
    press: Callable[[BestlinkCoordinator, Collection[int]], Awaitable[None]]


_BUTTONS = (
    _ButtonDescription(
        key="resend", press=lambda line, signs: line.async_resend(signs)
    ),
    _ButtonDescription(
        key="set_clock",
        entity_category=EntityCategory.CONFIG,
        press=lambda line, signs: line.async_set_clock(signs),
    ),
    _ButtonDescription(
        key="display_test",
        entity_category=EntityCategory.DIAGNOSTIC,
        press=lambda line, signs: line.dispatcher.command(
            signs, Command(groups=lambda: [groups.display_test()])
        ),
    ),
)


class SignButton(SignEntity, ButtonEntity):
    """Sends something that needs no further input."""

    platform_type = Platform.BUTTON
    entity_description: _ButtonDescription

    def __init__(
        self,
        coordinator: BestlinkCoordinator,
        target: Target,
        description: _ButtonDescription,
    ) -> None:
        """Bind to a description."""
        super().__init__(coordinator, target, description.key)
        self.entity_description = description

    @override
    @command
    async def async_press(self) -> None:
        await self.entity_description.press(self.coordinator, self.target.addresses)


def points_of(target: Target) -> list[str]:
    """Return the points of a target's entities."""
    features = ("", "preview", *_STYLE_FIELDS, *(each.key for each in _BUTTONS))
    return [target.point_of(feature) for feature in features]


def entities_of(line: BestlinkCoordinator, target: Target) -> list[PointEntity[Any]]:
    """Return a target's entities."""
    return [
        SignNotify(line, target),
        SignPreview(line, target),
        *(StyleSelect(line, target, field) for field in _STYLE_FIELDS),
        *(SignButton(line, target, description) for description in _BUTTONS),
    ]
