"""The entities that a tag has on either make."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, override

from homeassistant.components.event import EventEntity
from homeassistant.components.select import SelectEntity
from homeassistant.components.text import TextEntity
from homeassistant.const import Platform
from homeassistant.core import callback

from ...entity import PointEntity, command
from ...protocols.tags import Content, Press, Tag, TagModel
from ...protocols.tags.state import Layer, TagState
from .const import (
    ATTR_BLINK_LAMP,
    ATTR_BLINK_RATE,
    ATTR_QUANTITY,
    ATTR_TEXT,
    OFF,
    face_points,
    tag_name,
)

if TYPE_CHECKING:
    from .coordinator import PickingCoordinator


class TagEntity[C: PickingCoordinator[Any] = PickingCoordinator[Any]](PointEntity[C]):
    """One part of a tag, such as `tag4_display`."""

    def __init__(
        self, coordinator: C, address: int, part: str, **placeholders: object
    ) -> None:
        """Bind to the tag at an address."""
        unit = tag_name(address)
        super().__init__(coordinator, unit, f"{unit}_{part}", **placeholders)
        self.address = address

    @property
    def model(self) -> TagModel:
        """Return the tag's model, which changes when the tag is swapped."""
        return self.coordinator.tags[self.address].model

    @property
    def tag_state(self) -> TagState:
        """Return what decides the tag's display."""
        state: TagState = self.coordinator.client.states[self.address]
        return state


class TagFace(TagEntity):
    """The display or the lamp. Either stands for its tag as an action's target."""

    @property
    @override
    def affected_points(self) -> Sequence[str]:
        return face_points(self.address)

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


class TagDisplay(TagFace, TextEntity):
    """A tag's digits. It sets no limits, so that the client's error names the cause."""

    platform_type = Platform.TEXT
    _attr_translation_key = "tag_display"

    @property
    @override
    def native_value(self) -> str:
        return self.tag_state.shown.label

    @override
    @command
    async def async_set_value(self, value: str) -> None:
        await self._async_change(text=value, quantity=None)


class TagLamp(TagFace, SelectEntity):
    """A tag's lamp. As a light it would go out with the room's."""

    platform_type = Platform.SELECT
    _attr_translation_key = "tag_lamp"

    @property
    @override
    def options(self) -> list[str]:
        return [OFF, *self.model.colors]

    @property
    @override
    def current_option(self) -> str:
        option: str = self.or_aim(self.tag_state.shown.color or OFF)
        return option

    @override
    @command
    async def async_select_option(self, option: str) -> None:
        with self.aiming_at(option):
            await self._async_change(color=None if option == OFF else option)


class TagButton(TagEntity, EventEntity):
    """A tag's keys."""

    platform_type = Platform.EVENT
    _attr_translation_key = "tag_button"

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


def shared_entities(
    coordinator: PickingCoordinator[Any], tag: Tag
) -> list[PointEntity[Any]]:
    """Return those that the tag has the hardware for."""
    model = tag.model
    return [
        kind(coordinator, tag.address, part)
        for kind, part, fitted in (
            (TagDisplay, "display", model.digits),
            (TagLamp, "lamp", model.colors),
            (TagButton, "button", model.keys),
        )
        if fitted
    ]
