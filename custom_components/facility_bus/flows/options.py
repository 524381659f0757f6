"""An entry's options: a menu of the system's own forms and the shared ones."""

from collections.abc import Mapping
from typing import Any, ClassVar

import voluptuous as vol

from homeassistant.config_entries import (
    ConfigEntryState,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers.selector import (
    BooleanSelector,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.typing import VolDictType

from ..const import CONF_POINTS
from ..coordinator import BusCoordinator
from ..protocols.errors import BusError, InvalidValueError
from ..settings import Setting, Value, with_value
from .fields import async_describe_error, dropdown


class MixedPointsError(InvalidValueError):
    """The chosen points have no setting in common."""

    key = "mixed_points"
    template = "{field} must be one or more points of the same sort"


class OptionsSteps(OptionsFlowWithReload):
    """A system adds `async_step_<id>` for each id in its `menu`."""

    menu: ClassVar[tuple[str, ...]] = ()

    _chosen: list[str]

    @property
    def coordinator(self) -> BusCoordinator:
        """Return the entry's coordinator, or end the flow if it is not running."""
        if self.config_entry.state is not ConfigEntryState.LOADED:
            raise AbortFlow("not_loaded")
        coordinator: BusCoordinator = self.config_entry.runtime_data
        return coordinator

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the menu."""
        menu = list(self.menu)
        if self.config_entry.state is ConfigEntryState.LOADED and self._settable():
            menu.append("points")
        if not menu:
            return self.async_abort(reason="no_options")
        return self.async_show_menu(step_id="init", menu_options=menu)

    async def async_step_points(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Choose the points or units to set."""
        error = None
        if user_input is not None:
            self._chosen = user_input[CONF_POINTS]
            if self._shared_settings():
                return await self.async_step_point_settings()
            error = MixedPointsError(CONF_POINTS)
        choices = SelectSelectorConfig(
            options=[
                SelectOptionDict(value=name, label=self._label(name))
                for name in self._settable()
            ],
            multiple=True,
            mode=SelectSelectorMode.DROPDOWN,
        )
        return await self.async_show_fields(
            "points",
            {vol.Required(CONF_POINTS): SelectSelector(choices)},
            user_input,
            error,
        )

    async def async_step_point_settings(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the chosen points."""
        points = self.coordinator.points
        settings = self._shared_settings()
        if user_input is not None:
            for setting in settings:
                if setting.key in user_input:
                    value = _choice(setting, user_input[setting.key])
                    for name in self._chosen:
                        points = with_value(points, name, setting, value)
            return self.async_save({CONF_POINTS: points})

        fields: VolDictType = {}
        values: dict[str, Value] = {}
        for setting in settings:
            is_flag = isinstance(setting.default, bool)
            fields[vol.Optional(setting.key)] = (
                BooleanSelector() if is_flag else dropdown(setting.choices, setting.key)
            )
            # Where the points differ the field stays empty, and changes nothing.
            value, *others = {setting.of(points, name) for name in self._chosen}
            if not others:
                values[setting.key] = value if is_flag else str(value)
        return await self.async_show_fields(
            "point_settings", fields, values, points=", ".join(self._chosen)
        )

    async def async_show_fields(
        self,
        step_id: str,
        fields: VolDictType,
        values: Mapping[str, Any] | None = None,
        error: BusError | None = None,
        **placeholders: str,
    ) -> ConfigFlowResult:
        """Show a form that holds `values`, with an error at the field it names."""
        errors, details = await async_describe_error(
            self.hass, "options", step_id, error
        )
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), values),
            errors=errors,
            description_placeholders={**placeholders, **details},
        )

    def async_save(self, changes: Mapping[str, Any]) -> ConfigFlowResult:
        """Store these options beside the others, and reload the entry."""
        return self.async_create_entry(data={**self.config_entry.options, **changes})

    def _settable(self) -> dict[str, list[Setting[Any]]]:
        catalog = self.coordinator.catalog(self.coordinator.points)
        return {name: list(settings) for name, settings in catalog.items() if settings}

    def _shared_settings(self) -> list[Setting[Any]]:
        settable = self._settable()
        each = [settable.get(name, []) for name in self._chosen] or [[]]
        return [setting for setting in each[0] if all(setting in own for own in each)]

    def _label(self, name: str) -> str:
        inventory = self.coordinator.inventory
        if name in inventory.units:
            return f"{name}: {inventory.device_name(name)}"
        entity = inventory.entity(name)
        state = entity and self.hass.states.get(entity.entity_id)
        return f"{name}: {state.name}" if state else name


def _choice(setting: Setting[Any], answer: object) -> Value:
    choice: Value = next(each for each in setting.choices if str(each) == str(answer))
    return choice
