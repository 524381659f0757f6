"""The options' steps that import and export a point list."""

from dataclasses import asdict
from functools import partial
from typing import Any, override

import voluptuous as vol

from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.selector import (
    BooleanSelector,
    FileSelector,
    FileSelectorConfig,
)
from homeassistant.helpers.typing import VolDictType

from ..core.texts import Texts, async_load_texts
from ..point_list.apply import async_apply_plan
from ..point_list.changes import Plan
from ..point_list.choices import CONF_IMPORT_CHOICES, Choices
from ..point_list.entity_ids import IdPlan, async_apply_entity_ids, plan_entity_ids
from ..point_list.errors import CONF_FILE, BadRowsError, FileError, MissingUploadError
from ..point_list.export import LINK_MINUTES, async_export_links
from ..point_list.plan import make_plan
from ..point_list.report import describe, describe_problems, full_report
from ..point_list.report_view import (
    REPORT_NAME,
    async_offer_report,
    async_withdraw_report,
)
from ..point_list.sheets import MAX_BYTES
from .forms import async_show_fields
from .point_list_questions import QuestionSteps

CONF_CHOOSE_COLUMNS = "choose_columns"
CONF_MATCH_IDS = "match_ids"
_UPLOAD = FileSelector(
    FileSelectorConfig(accept=".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods")
)


class PointListSteps(QuestionSteps):
    """Upload, answer what the file leaves open, then confirm."""

    _shown: tuple[Plan, IdPlan]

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
        self._asks_all = user_input[CONF_CHOOSE_COLUMNS]
        return await self._async_read()

    @override
    async def async_step_import_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show what would change, and apply it if that still holds."""
        if user_input and user_input[CONF_CHOOSE_COLUMNS]:
            self._asks_all = True
            return await self._async_read(self._encoding)
        texts = await async_load_texts(self.hass, "exceptions")
        plan = make_plan(self.coordinator, self._table)
        if plan.problems:
            first, listed = describe_problems(texts, plan.problems)
            link = self._offer_report(texts, plan, IdPlan()) if listed else ""
            return await self._async_show_upload(
                BadRowsError(problems=first), listed, link
            )
        ids = plan_entity_ids(self.coordinator, plan.points, plan.labels, plan.listed)
        if user_input is None or (plan, ids) != self._shown:
            return await self._async_show_preview(texts, plan, ids)
        return self._apply(plan, ids if user_input[CONF_MATCH_IDS] else IdPlan())

    async_step_import_unchanged = async_step_import_confirm

    async def async_step_export_points(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer the downloads."""
        if user_input is not None:
            return self.async_save({})
        paths = async_export_links(self.hass, self.coordinator.config_entry.entry_id)
        links = {suffix: _link(paths[suffix], f"points.{suffix}") for suffix in paths}
        placeholders = {"minutes": str(LINK_MINUTES), **links}
        return await async_show_fields(
            self, "export_points", {}, placeholders=placeholders
        )

    @callback
    @override
    def async_remove(self) -> None:
        """Drop the report when the dialog closes."""
        async_withdraw_report(self.hass, self.flow_id)

    @override
    async def _async_show_upload(
        self, error: FileError | None = None, rows: str = "", report: str = ""
    ) -> ConfigFlowResult:
        fields: VolDictType = {
            vol.Required(CONF_FILE): _UPLOAD,
            vol.Optional(CONF_CHOOSE_COLUMNS, default=False): BooleanSelector(),
        }
        placeholders = {"rows": rows, "report": report}
        return await async_show_fields(
            self, "import_points", fields, error=error, placeholders=placeholders
        )

    async def _async_show_preview(
        self, texts: Texts, plan: Plan, ids: IdPlan
    ) -> ConfigFlowResult:
        """Show a plan, and keep it to compare with the one that would be applied."""
        self._shown = plan, ids
        fields: VolDictType = {
            vol.Optional(box, default=False): BooleanSelector()
            for box in (CONF_MATCH_IDS, CONF_CHOOSE_COLUMNS)
        }
        placeholders = describe(texts, plan, ids)
        placeholders["report"] = self._offer_report(texts, plan, ids)
        step_id = "import_confirm" if plan.changes else "import_unchanged"
        return await async_show_fields(self, step_id, fields, placeholders=placeholders)

    def _offer_report(self, texts: Texts, plan: Plan, ids: IdPlan) -> str:
        """Return a link to all that a form shows only the start of."""
        report = partial(full_report, texts, plan, ids)
        return _link(async_offer_report(self.hass, self.flow_id, report), REPORT_NAME)

    def _apply(self, plan: Plan, ids: IdPlan) -> ConfigFlowResult:
        """Carry out a plan. Nothing is awaited, so it cannot stop half-way."""
        changes = async_apply_plan(self.coordinator, plan)
        changes |= async_apply_entity_ids(self.coordinator, ids)
        if self._choices != Choices.stored_in(self.config_entry.options):
            changes[CONF_IMPORT_CHOICES] = asdict(self._choices)
        return self.async_save(changes)


def _link(path: str, name: str) -> str:
    """Return a download's link."""
    # Without a target, the front end takes the link for one of its own pages.
    return f'<a href="{path}" target="_blank">{name}</a>'


def _read_upload(hass: HomeAssistant, file_id: str) -> bytes:
    """Return an uploaded file's content."""
    try:
        with process_uploaded_file(hass, file_id) as path, path.open("rb") as file:
            # One byte more than the limit is enough to refuse it.
            return file.read(MAX_BYTES + 1)
    except ValueError as error:
        raise MissingUploadError from error
