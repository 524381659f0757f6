"""Form fields, and how a form reports a bad value."""

from collections.abc import Iterable

from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..protocols.errors import BusError, InvalidValueError


def number_box(unit: str | None = None) -> NumberSelector:
    """Return a box for a whole number; check its value with `whole_number`.

    It has no limits of its own, because a selector's errors are not translated.
    """
    config = NumberSelectorConfig(mode=NumberSelectorMode.BOX)
    if unit is not None:
        config["unit_of_measurement"] = unit
    return NumberSelector(config)


def dropdown(choices: Iterable[object], translation_key: str) -> SelectSelector:
    """Return a list to choose from.

    A choice with no translation, such as a model, shows in capitals.
    """
    return SelectSelector(
        SelectSelectorConfig(
            options=[
                SelectOptionDict(value=str(choice), label=str(choice).upper())
                for choice in choices
            ],
            mode=SelectSelectorMode.DROPDOWN,
            translation_key=translation_key,
        )
    )


async def async_describe_error(
    hass: HomeAssistant, category: str, step_id: str, error: BusError | None
) -> tuple[dict[str, str], dict[str, str]]:
    """Return a form's `errors` and the placeholders that its message needs."""
    if error is None:
        return {}, {}
    if not isinstance(error, InvalidValueError):
        return {"base": error.key}, error.details
    texts = await async_get_translations(hass, hass.config.language, category, [DOMAIN])
    step = f"component.{DOMAIN}.{category}.step.{step_id}"
    label = texts.get(f"{step}.data.{error.field}", error.field)
    return {error.field: error.key}, {**error.details, "field": label}
