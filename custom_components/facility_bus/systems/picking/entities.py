"""The entities that a tag has on either make."""

from dataclasses import replace
from typing import Any, override

from homeassistant.components.event import EventEntity
from homeassistant.components.select import SelectEntity
from homeassistant.components.text import TextEntity
from homeassistant.const import Platform
from homeassistant.core import callback

from ...entities.base import PointEntity, command
from ...protocols.tags import Content, Press, TagModel
from ...protocols.tags.state import Layer, TagState
from .const import ATTR_BLINK_LAMP, ATTR_BLINK_RATE, ATTR_QUANTITY, ATTR_TEXT, OFF
from .tag_coordinator import TagCoordinator


class TagEntity[C: TagCoordinator[Any] = TagCoordinator](PointEntity[C]):
    """One part of a tag, such as `tag4_display`."""

    @property
    def address(self) -> int:
        """Return the tag's address."""
        return self.point.address

    @property
    def model(self) -> TagModel:
        """Return the tag's model, which changes when the tag is swapped."""
        return self.coordinator.tags[self.address].model


class _DisplayOrLamp(TagEntity):
    """Changes its own share of what the tag shows, and keeps the other's."""

    @property
    def tag_state(self) -> TagState:
        """Return what decides the tag's display."""
        return self.coordinator.client.states[self.address]

    async def _async_change(self, **changes: Any) -> None:
        """Show what is or is about to be visible, with these changes, as a display."""
        visible = next(iter(self.tag_state.wanted), Content())
        blinking = {
            name: value
            for name, value in visible.extras.items()
            if name in (ATTR_BLINK_LAMP, ATTR_BLINK_RATE)
        }
        content = replace(visible, extras=blinking, **changes)
        if self.tag_state.messages(Layer.LOCATE):
            content = replace(content, blink=False)
        await self.coordinator.client.show(
            self.address, content if content.label or content.color else Content()
        )


class TagDisplay(_DisplayOrLamp, TextEntity):
    """A tag's digits. It sets no limits, so that the client's error names the cause."""

    platform_type = Platform.TEXT

    @property
    @override
    def native_value(self) -> str:
        return self.tag_state.shown.label

    @override
    @command
    async def async_set_value(self, value: str) -> None:
        await self._async_change(text=value, quantity=None)


class TagLamp(_DisplayOrLamp, SelectEntity):
    """A tag's lamp. As a light it would go out with the room's."""

    platform_type = Platform.SELECT

    @property
    @override
    def options(self) -> list[str]:
        return [OFF, *self.model.colors]

    @property
    @override
    def current_option(self) -> str:
        option: str = self.expected_or(self.tag_state.shown.color or OFF)
        return option

    @override
    @command
    async def async_select_option(self, option: str) -> None:
        with self.expecting(option):
            await self._async_change(color=None if option == OFF else option)


class TagButton(TagEntity, EventEntity):
    """A tag's keys."""

    platform_type = Platform.EVENT

    @property
    @override
    def event_types(self) -> list[str]:
        return list(self.model.keys)

    @override
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        presses = self.coordinator.on_press[self.address]
        self.async_on_remove(presses.add(self._handle_press))

    @callback
    def _handle_press(self, press: Press) -> None:
        if press.key in self.model.keys:
            self._trigger_event(
                press.key,
                {ATTR_QUANTITY: press.quantity, ATTR_TEXT: press.text, **press.details},
            )
            self.async_write_ha_state()
