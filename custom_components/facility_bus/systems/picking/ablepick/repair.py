"""Finds out the models of tags that answer alike, from a test pattern."""

import asyncio
from contextlib import suppress
from itertools import accumulate, pairwise
from typing import Any, override

import voluptuous as vol

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)

from ....const import CONF_POINTS
from ....protocols.ablepick.drawing import TEST_PATTERN
from ....protocols.ablepick.models import MODELS, Model
from ....protocols.chores import quietly
from ....settings import with_values
from ..const import tag_name
from .coordinator import MODEL, AblePickCoordinator

# Time for a walk through the stockroom. Closing the dialog ends it sooner.
PATTERN_TIME = 900.0

_TAGS = "tags"
_DISPLAY = "display"


class ModelRepairFlow(RepairsFlow):
    """Each answer sets the tags that look alike, until none is a guess any more."""

    def __init__(self, entry_id: str) -> None:
        """Work on one controller's entry."""
        self._entry_id = entry_id
        self._covered: list[int] = []

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Start."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask first, since the pattern hides the open picks."""
        if user_input is not None:
            return await self._async_show_pattern()
        return self.async_show_form(
            step_id="confirm",
            data_schema=vol.Schema({}),
            description_placeholders={
                "count": str(len(self._running().guessed_tags()))
            },
        )

    async def async_step_pattern(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Take what some of the tags display for their model."""
        if user_input is None:
            return self._form()
        coordinator, model = self._running(), MODELS[user_input[_DISPLAY]]
        addresses = [int(each) for each in user_input[_TAGS]]
        if not addresses:
            return self._form(user_input, "no_tags")
        if any(model not in coordinator.client.candidates(each) for each in addresses):
            return self._form(user_input, "other_family")
        entry = coordinator.config_entry
        points = with_values(
            coordinator.points,
            ((tag_name(each), MODEL, model.key) for each in addresses),
        )
        self.hass.config_entries.async_update_entry(
            entry, options={**entry.options, CONF_POINTS: points}
        )
        await self.hass.config_entries.async_reload(entry.entry_id)
        return await self._async_show_pattern()

    @callback
    @override
    def async_remove(self) -> None:
        with suppress(AbortFlow):
            for address in self._covered:
                self._running().addressing.uncover(address)

    async def _async_show_pattern(self) -> RepairsFlowResult:
        coordinator = self._running()
        self._covered = coordinator.guessed_tags()
        if not self._covered:
            return self.async_create_entry(data={})
        # A tag that refuses the pattern shows nothing, which is an answer too.
        await asyncio.gather(
            *(
                quietly(coordinator.addressing.show_test_pattern(address, PATTERN_TIME))
                for address in self._covered
            )
        )
        return self._form()

    def _form(
        self, answers: dict[str, Any] | None = None, error: str | None = None
    ) -> RepairsFlowResult:
        coordinator = self._running()
        tags = {
            str(address): coordinator.inventory.device_name(tag_name(address))
            for address in self._covered
        }
        displays = {
            model.key: f"{_pattern_on(model)} ({model.name})"
            for address in self._covered
            for model in coordinator.client.candidates(address)
        }
        schema = vol.Schema(
            {
                vol.Required(_DISPLAY): _choice(displays),
                vol.Required(_TAGS, default=list(tags)): _choice(tags, multiple=True),
            }
        )
        return self.async_show_form(
            step_id="pattern",
            data_schema=self.add_suggested_values_to_schema(schema, answers),
            errors={_TAGS: error} if error else None,
            description_placeholders={"count": str(len(tags))},
        )

    def _running(self) -> AblePickCoordinator:
        """Return the entry's coordinator, or end the flow if it is not running."""
        entry = self.hass.config_entries.async_get_entry(self._entry_id)
        if entry is None or entry.state is not ConfigEntryState.LOADED:
            raise AbortFlow("not_loaded")
        coordinator: AblePickCoordinator = entry.runtime_data
        if not coordinator.last_update_success:
            raise AbortFlow("not_loaded")
        return coordinator


def _pattern_on(model: Model) -> str:
    """Return what a model makes of the pattern, with a gap between its windows."""
    if model.alphanumeric or not model.digits:
        return "—"
    visible = TEST_PATTERN[-model.digits :]
    edges = pairwise(accumulate(model.windows, initial=0))
    return " ".join(visible[start:end] for start, end in edges)


def _choice(labels: dict[str, str], *, multiple: bool = False) -> SelectSelector:
    return SelectSelector(
        SelectSelectorConfig(
            options=[SelectOptionDict(value=key, label=labels[key]) for key in labels],
            multiple=multiple,
            mode=SelectSelectorMode.DROPDOWN if multiple else SelectSelectorMode.LIST,
        )
    )
