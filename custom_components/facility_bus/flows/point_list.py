"""The options' steps that import and export a point list."""

from functools import partial
from typing import Any

import voluptuous as vol

from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import (
    FileSelector,
    FileSelectorConfig,
    SelectSelector,
    SelectSelectorMode,
)

from ..const import CONF_POINTS
from ..point_list.errors import (
    CONF_FILE,
    AmbiguityError,
    BadRowsError,
    FileError,
    MissingUploadError,
)
from ..point_list.export import LINK_MINUTES, async_export_links
from ..point_list.labels import CONF_WAITING_LABELS, Labels
from ..point_list.plan import Plan, make_plan
from ..point_list.report import async_describe_problems, describe
from ..point_list.sheets import MAX_BYTES
from ..point_list.table import Table, read_table
from .fields import labelled_choices
from .forms import async_show_fields
from .options_base import OptionsBase

_UPLOAD = FileSelector(FileSelectorConfig(accept=".csv,.tsv,.txt,.xlsx,.xlsm"))


class PointListSteps(OptionsBase):
    """Upload, choose where the file is ambiguous, then confirm."""

    _upload: bytes
    _ambiguity: AmbiguityError
    _table: Table
    _plan: Plan

    async def async_step_import_points(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take the file."""
        if user_input is None:
            return await self._async_show_upload()
        try:
            self._upload = await self.hass.async_add_executor_job(
                _read_upload, self.hass, user_input[CONF_FILE]
            )
        except FileError as error:
            return await self._async_show_upload(error)
        return await self._async_read({})

    async def async_step_import_encoding(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Take the user's answer to an ambiguity."""
        if user_input is not None:
            return await self._async_read(user_input)
        question = self._ambiguity.question
        choices = labelled_choices(self._ambiguity.choices, SelectSelectorMode.LIST)
        return await async_show_fields(
            self,
            f"import_{question}",
            {vol.Required(question): SelectSelector(choices)},
        )

    async_step_import_sheet = async_step_import_encoding

    async def async_step_import_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show what would change, and apply it if that still holds."""
        plan = make_plan(self.coordinator, self._table)
        if plan.problems:
            first, listed = await async_describe_problems(self.hass, plan.problems)
            return await self._async_show_upload(BadRowsError(problems=first), listed)
        if user_input is None or plan != self._plan:
            self._plan = plan
            step_id = "import_confirm" if plan.changes else "import_unchanged"
            return await async_show_fields(
                self, step_id, {}, placeholders=describe(plan)
            )

        # Nothing is awaited from here on, so the import cannot stop half-way.
        changes: dict[str, Any] = {}
        if waiting := Labels(self.coordinator).async_write_all(plan.labels):
            earlier = self.config_entry.options.get(CONF_WAITING_LABELS, {})
            changes[CONF_WAITING_LABELS] = earlier | waiting
        if plan.points != self.coordinator.settings:
            changes[CONF_POINTS] = plan.points
        return self.async_save(changes)

    async_step_import_unchanged = async_step_import_confirm

    async def async_step_export_points(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer the downloads."""
        if user_input is not None:
            return self.async_save({})
        paths = async_export_links(self.hass, self.coordinator.config_entry.entry_id)
        # Without a target, the front end takes the link for one of its own pages.
        links = {
            suffix: f'<a href="{path}" target="_blank">points.{suffix}</a>'
            for suffix, path in paths.items()
        }
        placeholders = {"minutes": str(LINK_MINUTES), **links}
        return await async_show_fields(
            self, "export_points", {}, placeholders=placeholders
        )

    async def _async_read(self, answers: dict[str, str]) -> ConfigFlowResult:
        """Read the upload, and go to the step that its outcome calls for."""
        try:
            self._table = await self.hass.async_add_executor_job(
                partial(read_table, self._upload, **answers)
            )
        except FileError as error:
            return await self._async_show_upload(error)
        except AmbiguityError as ambiguity:
            self._ambiguity = ambiguity
            return await self.async_step_import_encoding()
        return await self.async_step_import_confirm()

    async def _async_show_upload(
        self, error: FileError | None = None, rows: str = ""
    ) -> ConfigFlowResult:
        """Show the upload form, with what was wrong with the last file."""
        return await async_show_fields(
            self,
            "import_points",
            {vol.Required(CONF_FILE): _UPLOAD},
            error=error,
            placeholders={"rows": rows},
        )


def _read_upload(hass: HomeAssistant, file_id: str) -> bytes:
    try:
        with process_uploaded_file(hass, file_id) as path, path.open("rb") as file:
            # One byte more than the limit is enough to refuse it.
            return file.read(MAX_BYTES + 1)
    except ValueError as error:
        raise MissingUploadError from error
