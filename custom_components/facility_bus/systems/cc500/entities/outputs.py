"""Groups, and the modules' relay outputs."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, override

from homeassistant.components.binary_sensor import BinarySensorEntity
from homeassistant.components.button import ButtonEntity
from homeassistant.components.light import LightEntity
from homeassistant.components.light.const import ColorMode
from homeassistant.components.switch import SwitchEntity
from homeassistant.const import EntityCategory, Platform
from homeassistant.helpers.entity import ToggleEntity

from ....entity import command
from .base import CC500Entity


class _Switched(CC500Entity, ToggleEntity):
    """A group or an output."""

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported_on

    @override
    @command
    async def async_turn_on(self, /, **kwargs: Any) -> None:
        with self.aiming_at(1):
            await self._switch(True)

    @override
    @command
    async def async_turn_off(self, /, **kwargs: Any) -> None:
        with self.aiming_at(0):
            await self._switch(False)

    @abstractmethod
    async def _switch(self, on: bool) -> None: ...


class Authorizable(CC500Entity):
    """A group, or an output of a model that knows authorization."""

    @property
    @override
    def affected_points(self) -> Sequence[str]:
        return (f"{self.point}_authorized",)

    @command
    async def async_authorize(self) -> None:
        """Let it be operated locally, until it is next switched from here."""
        await self.client.authorize_output(self.cell.module, self.cell.channel)


class _OnOffLight(LightEntity):
    _attr_color_mode = ColorMode.ONOFF
    _attr_supported_color_modes = {ColorMode.ONOFF}  # noqa: RUF012 - never changed


class Group(_Switched, Authorizable, _OnOffLight):
    """Outputs on any modules that the installer has tied together."""

    platform_type = Platform.LIGHT
    _attr_translation_key = "cc500_group"

    @property
    @override
    def affected_points(self) -> Sequence[str]:
        # The gateway does not tell which outputs are in a group.
        return [
            each for each in self.coordinator.entities if each.endswith("_authorized")
        ]

    @override
    @command
    async def async_authorize(self) -> None:
        await self.client.authorize_group(self.cell.channel)
        self.coordinator.poller.hurry_authorization()

    @override
    async def _switch(self, on: bool) -> None:
        await self.client.set_group(self.cell.channel, on)


class _Output(_Switched):
    _attr_translation_key = "cc500_output"

    @override
    async def _switch(self, on: bool) -> None:
        await self.client.set_output(self.cell.module, self.cell.channel, on)


class OutputLight(_Output, _OnOffLight):
    """An output that feeds a lamp."""

    platform_type = Platform.LIGHT


class OutputSwitch(_Output, SwitchEntity):
    """An output that feeds a fan or a socket."""

    platform_type = Platform.SWITCH


class AuthorizableLight(OutputLight, Authorizable):
    """Such a light, as a target for `authorize`."""


class AuthorizableSwitch(OutputSwitch, Authorizable):
    """Such a switch, as a target for `authorize`."""


class Authorized(CC500Entity, BinarySensorEntity):
    """Whether an output may be operated locally."""

    platform_type = Platform.BINARY_SENSOR
    _attr_translation_key = "cc500_authorized"
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    @override
    def is_on(self) -> bool | None:
        return self.reported_on


class Pulse(CC500Entity, ButtonEntity):
    """Closes an output for a time that the module decides."""

    platform_type = Platform.BUTTON
    hidden_from_voice = True
    _attr_translation_key = "cc500_pulse"

    @override
    @command
    async def async_press(self) -> None:
        await self.client.pulse(self.cell.module, self.cell.channel)


class PairPulse(Pulse):
    """Pulses two neighbouring outputs together."""

    _attr_translation_key = "cc500_pair_pulse"

    @override
    @command
    async def async_press(self) -> None:
        await self.client.pulse_pair(self.cell.module, self.cell.channel)
