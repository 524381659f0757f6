"""An entry's options: a menu of the system's own forms and the shared ones."""

from typing import Any, ClassVar

import voluptuous as vol

from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult
from homeassistant.helpers.selector import BooleanSelector, SelectSelector
from homeassistant.helpers.typing import VolDictType

from ..const import CONF_POINTS
from ..core.settings import Catalog, Setting, Value, with_values
from ..protocols.errors import InvalidValueError
from .fields import dropdown, labelled_choices
from .forms import async_show_fields
from .point_list import PointListSteps


class MixedPointsError(InvalidValueError):
    """The chosen points have no setting in common."""

    key = "mixed_points"
    template = "{field} must be one or more points of the same sort"


class OptionsSteps(PointListSteps):
    """A system adds `async_step_<id>` for each id in its `menu`."""

    menu: ClassVar[tuple[str, ...]] = ()

    _chosen: list[str]
    """The points or units that are being set."""

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the menu."""
        menu = list(self.menu)
        if self.config_entry.state is ConfigEntryState.LOADED:
            if self._settable():
                menu.append("points")
            menu += "import_points", "export_points"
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
        choices = labelled_choices(
            {name: self._label(name) for name in self._settable()}
        )
        choices["multiple"] = True
        fields: VolDictType = {
            vol.Required(CONF_POINTS, default=[]): SelectSelector(choices)
        }
        return await async_show_fields(self, "points", fields, user_input, error)

    async def async_step_point_settings(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set the chosen points."""
        stored = self.coordinator.settings
        shared = self._shared_settings()
        if user_input is not None:
            changes = (
                (name, setting, _choice_named(setting, user_input[setting.key]))
                for setting in shared
                if setting.key in user_input
                for name in self._chosen
            )
            return self.async_save({CONF_POINTS: with_values(stored, changes)})

        fields: VolDictType = {}
        values: dict[str, Value] = {}
        for setting in shared:
            is_flag = isinstance(setting.default, bool)
            fields[vol.Optional(setting.key)] = (
                BooleanSelector() if is_flag else dropdown(setting.choices, setting.key)
            )
            # Where the points differ the field stays empty, and changes nothing.
            value, *others = {setting.of(stored, name) for name in self._chosen}
            if not others:
                values[setting.key] = value if is_flag else str(value)
        placeholders = {"points": ", ".join(self._chosen)}
        return await async_show_fields(
            self, "point_settings", fields, values, placeholders=placeholders
        )

    def _settable(self) -> Catalog:
        """Return the points and units that have something to set."""
        catalog = self.coordinator.catalog(self.coordinator.settings)
        return {name: settings for name, settings in catalog.items() if settings}

    def _shared_settings(self) -> list[Setting[Any]]:
        """Return the settings that every one of the chosen points has."""
        if not self._chosen:
            return []
        settable = self._settable()
        first, *others = (settable.get(name, ()) for name in self._chosen)
        return [each for each in first if all(each in other for other in others)]

    def _label(self, name: str) -> str:
        """Return a point's or a unit's name, followed by what the user calls it."""
        inventory = self.coordinator.inventory
        if name in inventory.units:
            return f"{name}: {inventory.device_name(name)}"
        entity = inventory.entity(name)
        state = entity and self.hass.states.get(entity.entity_id)
        return f"{name}: {state.name}" if state else name


def _choice_named(setting: Setting[Any], answer: object) -> Value:
    """Return the choice that a form's answer stands for. A list gives only text."""
    choice: Value = next(each for each in setting.choices if str(each) == str(answer))
    return choice
