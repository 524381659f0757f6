"""An entry's options: a menu of the system's own forms and the shared ones."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import voluptuous as vol

from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult
from homeassistant.const import UnitOfTime
from homeassistant.helpers.selector import BooleanSelector, Selector, SelectSelector
from homeassistant.helpers.typing import VolDictType

from ..const import CONF_POINTS
from ..core.settings import (
    KIND,
    AnySetting,
    Partner,
    PointSettings,
    Seconds,
    Setting,
    Value,
    with_values,
)
from ..core.texts import async_load_texts
from ..protocols.errors import BusError, InvalidValueError
from .fields import dropdown, labelled_choices, number_box
from .forms import async_show_fields
from .point_list import PointListSteps


class MixedPointsError(InvalidValueError):
    """The chosen points have no setting in common."""

    key = "mixed_points"
    template = "{field} must be one or more points of the same sort"


class BadSettingError(BusError):
    """Settings cannot work together; `problem` words why."""

    key = "bad_setting"
    template = "nothing was changed: {problem}"


class OptionsSteps(PointListSteps):
    """A system adds `async_step_<id>` for each id in its `menu`."""

    menu: ClassVar[tuple[str, ...]] = ()

    _chosen: list[str]
    """The points or units that are being set."""
    _pending: PointSettings
    """The settings with the first form's answers, which are not stored yet."""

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
            if self._shared_settings(self.coordinator.settings):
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
        choices = [
            each for each in self._shared_settings(stored) if isinstance(each, Setting)
        ]
        error = None
        if user_input is not None:
            self._pending = self._with_answers(stored, choices, user_input)
            if KIND in user_input and self._kind_settings():
                return await self.async_step_kind_settings()
            if (error := await self._async_first_fault(self._pending)) is None:
                return self.async_save({CONF_POINTS: self._pending})
        return await self._async_show(
            "point_settings", choices, stored, user_input, error
        )

    async def async_step_kind_settings(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Set what the chosen kind needs, such as a cover's second output."""
        settings = self._kind_settings()
        error = None
        if user_input is not None:
            # The front end leaves out a field that is emptied.
            emptied = {
                each.key: each.default
                for each in settings
                if self._common_value(each, self._pending) is not None
            }
            changed = self._with_answers(self._pending, settings, emptied | user_input)
            if (error := await self._async_first_fault(changed)) is None:
                return self.async_save({CONF_POINTS: changed})
        return await self._async_show(
            "kind_settings", settings, self._pending, user_input, error
        )

    async def _async_show(
        self,
        step_id: str,
        settings: Sequence[AnySetting],
        stored: PointSettings,
        user_input: dict[str, Any] | None,
        error: BusError | None,
    ) -> ConfigFlowResult:
        """Show a field for each setting. Where the points differ, it stays empty."""
        fields: VolDictType = {
            vol.Optional(each.key): self._selector(each) for each in settings
        }
        values: dict[str, Value] = {}
        for setting in settings:
            value = self._common_value(setting, stored)
            if isinstance(setting, Setting) and value is not None:
                values[setting.key] = value if isinstance(value, bool) else str(value)
            elif value:
                values[setting.key] = value
        placeholders = {"points": ", ".join(self._chosen)}
        return await async_show_fields(
            self,
            step_id,
            fields,
            user_input or values,
            error,
            placeholders=placeholders,
        )

    def _selector(self, setting: AnySetting) -> Selector[Any]:
        if isinstance(setting, Seconds):
            return number_box(UnitOfTime.SECONDS, step="any")
        if isinstance(setting, Partner):
            points = self.coordinator.all_points(self._pending).values()
            names = [each.name for each in points if each.type.role is setting.role]
            return SelectSelector(
                labelled_choices({each: self._label(each) for each in names})
            )
        if isinstance(setting.default, bool):
            return BooleanSelector()
        return dropdown(setting.choices, setting.key)

    def _common_value(self, setting: AnySetting, stored: PointSettings) -> Value | None:
        """Return the value that all the chosen points have, if they agree."""
        values: set[Value] = {setting.of(stored, name) for name in self._chosen}
        return values.pop() if len(values) == 1 else None

    def _with_answers(
        self,
        stored: PointSettings,
        settings: Sequence[AnySetting],
        answers: Mapping[str, Any],
    ) -> PointSettings:
        """Return the settings with a form's answers given to each chosen point."""
        changes = (
            (name, setting, _value_of(setting, answers[setting.key]))
            for setting in settings
            if setting.key in answers
            for name in self._chosen
        )
        return with_values(stored, changes)

    async def _async_first_fault(self, settings: PointSettings) -> BusError | None:
        """Return the error for the first thing that these settings would break."""
        if not (faults := self.coordinator.new_faults(settings)):
            return None
        texts = await async_load_texts(self.hass, "exceptions")
        fault = faults[0]
        key = f"point_list_{fault.cause}.message"
        return BadSettingError(
            problem=texts.fill(key, point=fault.point, **fault.details)
        )

    def _shared_settings(self, stored: PointSettings) -> list[AnySetting]:
        """Return the settings that every one of the chosen points has."""
        if not self._chosen:
            return []
        catalog = self.coordinator.catalog(stored)
        first, *others = (catalog.get(name, ()) for name in self._chosen)
        return [each for each in first if all(each in other for other in others)]

    def _kind_settings(self) -> list[AnySetting]:
        """Return the times and partners of the kind that the points will get."""
        shared = self._shared_settings(self._pending)
        return [each for each in shared if not isinstance(each, Setting)]

    def _settable(self) -> list[str]:
        """Return the points and units that have something to set."""
        catalog = self.coordinator.catalog(self.coordinator.settings)
        return [name for name, settings in catalog.items() if settings]

    def _label(self, name: str) -> str:
        """Return a point's or a unit's name, followed by what the user calls it."""
        inventory = self.coordinator.inventory
        if name in inventory.units:
            return f"{name}: {inventory.device_name(name)}"
        entity = inventory.entity(name)
        state = entity and self.hass.states.get(entity.entity_id)
        return f"{name}: {state.name}" if state else name


def _value_of(setting: AnySetting, answer: Any) -> Value:
    """Return the value that a form's answer stands for. A list gives only text."""
    if isinstance(setting, Seconds):
        return round(float(answer), 2)
    if isinstance(setting, Partner):
        return str(answer)
    choice: Value = next(each for each in setting.choices if str(each) == str(answer))
    return choice
