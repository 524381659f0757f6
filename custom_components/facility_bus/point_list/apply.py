"""Carries out the plan of an import, or of an edit in the panel."""

from typing import Any

from homeassistant.core import callback

from ..const import CONF_POINTS
from ..core.coordinator import BusCoordinator
from .areas import Areas
from .changes import Plan
from .labels import CONF_WAITING_LABELS, Labels


@callback
def async_apply_plan(coordinator: BusCoordinator, plan: Plan) -> dict[str, Any]:
    """Write a plan's areas and labels, and return the options that it changes."""
    # In the plan's order, so that each area gets the name that the preview gave.
    areas = Areas(coordinator.hass)
    for place in plan.places:
        areas.async_get_or_create(*place)
    options: dict[str, Any] = {}
    if waiting := Labels(coordinator).async_write_all(plan.labels):
        earlier = coordinator.config_entry.options.get(CONF_WAITING_LABELS, {})
        merged = {name: earlier.get(name, {}) | waiting[name] for name in waiting}
        options[CONF_WAITING_LABELS] = earlier | merged
    if plan.points != coordinator.settings:
        options[CONF_POINTS] = plan.points
    return options
