"""Writes an entry's point list, and serves it to administrators."""

from collections.abc import Callable
import csv
from datetime import timedelta
from io import BytesIO, StringIO

from aiohttp import hdrs, web

from homeassistant.components.http.auth import async_sign_path
from homeassistant.components.http.decorators import require_admin
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView
from homeassistant.util import slugify

from ..const import DOMAIN
from ..core.coordinator import BusCoordinator
from .cells import guard, heading
from .labels import Labels
from .plan import cells_of
from .table import STANDARD_COLUMNS

LINK_MINUTES = 10
_MAX_COLUMN_WIDTH = 40

type Rows = list[list[str]]


def export_rows(coordinator: BusCoordinator) -> Rows:
    """Return the header, then a row for each unit and point."""
    labels, stored = Labels(coordinator), coordinator.settings
    rows = [
        cells_of(point, labels, settings, stored)
        for point, settings in coordinator.catalog(stored).items()
    ]
    columns = dict.fromkeys([*STANDARD_COLUMNS, *(key for row in rows for key in row)])
    return [
        [heading(key) for key in columns],
        *([row.get(key, "") for key in columns] for row in rows),
    ]


def write_csv(rows: Rows) -> bytes:
    """Return UTF-8 with a mark, without which Excel assumes a legacy encoding."""
    text = StringIO()
    # Quotes keep a cell whole where the spreadsheet splits at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_STRINGS)
    writer.writerows([guard(cell) or None for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(rows: Rows) -> bytes:
    """Return a workbook in which every cell is text."""
    # Few starts meet a workbook, so they do not pay for these imports.
    from openpyxl import Workbook  # noqa: PLC0415
    from openpyxl.cell import WriteOnlyCell  # noqa: PLC0415
    from openpyxl.styles import Font  # noqa: PLC0415
    from openpyxl.utils import get_column_letter  # noqa: PLC0415

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Points")
    sheet.freeze_panes = "B2"
    for number, column in enumerate(zip(*rows, strict=True), start=1):
        width = min(max(map(len, column)) + 3, _MAX_COLUMN_WIDTH)
        sheet.column_dimensions[get_column_letter(number)].width = width
    bold = Font(bold=True)
    for row in rows:
        cells = [WriteOnlyCell(sheet, text or None) for text in row]
        for cell in cells:
            cell.data_type, cell.number_format = "s", "@"
            if row is rows[0]:
                cell.font = bold
        sheet.append(cells)
    content = BytesIO()
    workbook.save(content)
    return content.getvalue()


_FORMATS: dict[str, tuple[Callable[[Rows], bytes], str]] = {
    "csv": (write_csv, "text/csv"),
    "xlsx": (
        write_xlsx,
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ),
}


class ExportView(HomeAssistantView):
    """Downloads a point list."""

    url = f"/api/{DOMAIN}/{{entry_id}}/points.{{suffix}}"
    name = f"api:{DOMAIN}:points"

    @require_admin
    async def get(
        self, request: web.Request, entry_id: str, suffix: str
    ) -> web.Response:
        """Return the entry's points as they are now."""
        hass = request.app[KEY_HASS]
        entry = hass.config_entries.async_get_entry(entry_id)
        if entry is None or entry.domain != DOMAIN or suffix not in _FORMATS:
            raise web.HTTPNotFound
        if entry.state is not ConfigEntryState.LOADED:
            raise web.HTTPConflict(text="The entry is not running.")
        write, content_type = _FORMATS[suffix]
        body = await hass.async_add_executor_job(write, export_rows(entry.runtime_data))
        name = f"{slugify(entry.title)}_points.{suffix}"
        return web.Response(
            body=body,
            content_type=content_type,
            headers={hdrs.CONTENT_DISPOSITION: f'attachment; filename="{name}"'},
        )


@callback
def async_export_links(hass: HomeAssistant, entry_id: str) -> dict[str, str]:
    """Return a link for each format, signed for the user whose request this is."""
    return {
        suffix: async_sign_path(
            hass,
            ExportView.url.format(entry_id=entry_id, suffix=suffix),
            timedelta(minutes=LINK_MINUTES),
        )
        for suffix in _FORMATS
    }
