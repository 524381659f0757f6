"""The fields that several forms have."""

from collections.abc import Iterable, Mapping
from typing import Literal

from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)


def number_box(
    unit: str | None = None, *, step: float | Literal["any"] = 1
) -> NumberSelector:
    """Return a box for a number, by default a whole one. Check its value yourself.

    It has no limits of its own, because a selector's errors are not translated.
    """
    config = NumberSelectorConfig(mode=NumberSelectorMode.BOX, step=step)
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


def labelled_choices(
    labels: Mapping[str, str],
    mode: SelectSelectorMode = SelectSelectorMode.DROPDOWN,
) -> SelectSelectorConfig:
    """Return the choices for a list whose labels come from data, by their values."""
    return SelectSelectorConfig(
        options=[
            SelectOptionDict(value=value, label=label)
            for value, label in labels.items()
        ],
        mode=mode,
    )
