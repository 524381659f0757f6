"""Finds out the models of tags that answer alike, from a test pattern."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from itertools import accumulate, islice, pairwise
from typing import Any, override

import voluptuous as vol

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers.selector import SelectSelector

from ....const import CONF_POINTS
from ....core.settings import with_values
from ....flows.fields import labelled_choices
from ....protocols.ablepick.drawing import TEST_PATTERN
from ....protocols.ablepick.frames import ADDRESSES
from ....protocols.ablepick.models import MODELS, Model
from ....protocols.background import ignoring_bus_errors
from ....protocols.errors import InvalidValueError
from ....protocols.values import format_ranges, parse_ranges
from ..const import tag_name
from .coordinator import MODEL, AblePickCoordinator

# Time for a walk through the stockroom. Closing the dialog ends it sooner.
PATTERN_TIME = 900.0

# More would push the fields out of sight.
_NAMED_TAGS = 6
_TAGS = "tags"
_DISPLAY = "display"


class ModelRepairFlow(RepairsFlow):
    """Each answer sets the tags that look alike, until none is a guess any more."""

    def __init__(self, entry_id: str) -> None:
        """Work on one controller's entry."""
        self._entry_id = entry_id
        self._covered: list[int] = []
        """The tags that show the pattern."""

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
            return self._pattern_form()
        coordinator = self._running()
        if (model := MODELS.get(user_input.get(_DISPLAY, ""))) is None:
            return self._pattern_form(user_input, {_DISPLAY: "no_display"})
        try:
            addresses = parse_ranges(_TAGS, user_input.get(_TAGS, ""), ADDRESSES)
        except InvalidValueError:
            addresses = []
        if not addresses or not set(addresses) <= set(self._covered):
            return self._pattern_form(user_input, {_TAGS: "no_tags"})
        candidates = coordinator.client.candidates
        if others := [each for each in addresses if model not in candidates(each)]:
            return self._pattern_form(user_input, {_TAGS: "other_family"}, others)
        settings = with_values(
            coordinator.settings,
            ((tag_name(each), MODEL, model.key) for each in addresses),
        )
        coordinator.async_update_options({CONF_POINTS: settings})
        await self.hass.config_entries.async_reload(self._entry_id)
        return await self._async_show_pattern()

    @callback
    @override
    def async_remove(self) -> None:
        with suppress(AbortFlow):
            for address in self._covered:
                self._running().addressing.uncover(address)

    async def _async_show_pattern(self) -> RepairsFlowResult:
        """Light the tags that are still guesses and ask about them, or finish."""
        coordinator = self._running()
        self._covered = coordinator.guessed_tags()
        if not self._covered:
            return self.async_create_entry(data={})
        # A tag that refuses the pattern shows nothing, which is an answer too.
        await asyncio.gather(
            *(
                ignoring_bus_errors(
                    coordinator.addressing.show_test_pattern(address, PATTERN_TIME)
                )
                for address in self._covered
            )
        )
        return self._pattern_form()

    def _pattern_form(
        self,
        answers: dict[str, Any] | None = None,
        errors: dict[str, str] | None = None,
        others: Iterable[int] = (),
    ) -> RepairsFlowResult:
        """Return the form. `others` are the tags that cannot be the chosen model."""
        coordinator = self._running()
        displays = {
            model.key: f"{_pattern_on(model)} ({model.name})"
            for address in self._covered
            for model in coordinator.client.candidates(address)
        }
        # Nothing is preselected, since a wrong answer would silence the warning.
        schema = vol.Schema(
            {
                vol.Optional(_DISPLAY): SelectSelector(labelled_choices(displays)),
                vol.Optional(_TAGS): str,
            }
        )
        names = (
            f"- {address}: {coordinator.inventory.device_name(tag_name(address))}"
            for address in self._covered
        )
        return self.async_show_form(
            step_id="pattern",
            data_schema=self.add_suggested_values_to_schema(schema, answers),
            errors=errors,
            description_placeholders={
                "addresses": format_ranges(self._covered),
                "names": "\n".join(islice(names, _NAMED_TAGS)),
                "others": format_ranges(others),
            },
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
