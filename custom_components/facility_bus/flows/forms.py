"""Shows a form, in set-up and in the options alike."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult, OptionsFlow
from homeassistant.helpers.typing import VolDictType

from ..core.texts import async_load_texts
from ..protocols.errors import BusError, InvalidValueError


async def async_show_fields(
    flow: ConfigFlow | OptionsFlow,
    step_id: str,
    fields: VolDictType,
    values: Mapping[str, Any] | None = None,
    error: BusError | None = None,
    *,
    placeholders: Mapping[str, str] | None = None,
) -> ConfigFlowResult:
    """Show a form that holds `values`, with an error at the field that it names."""
    errors: dict[str, str] = {}
    filled = dict(placeholders or {})
    if isinstance(error, InvalidValueError):
        errors[error.field] = error.key
        filled |= error.details
        filled["field"] = await _async_field_label(flow, step_id, error.field)
    elif error is not None:
        errors["base"] = error.key
        filled |= error.details
    return flow.async_show_form(
        step_id=step_id,
        data_schema=flow.add_suggested_values_to_schema(vol.Schema(fields), values),
        errors=errors,
        description_placeholders=filled,
    )


async def _async_field_label(
    flow: ConfigFlow | OptionsFlow, step_id: str, field: str
) -> str:
    """Return what the form calls a field, so that an error can call it the same."""
    category = "options" if isinstance(flow, OptionsFlow) else "config"
    texts = await async_load_texts(flow.hass, category)
    return texts.get(f"step.{step_id}.data.{field}", default=field)
