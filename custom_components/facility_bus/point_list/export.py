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
from ..core.partners import driven_outputs
from ..core.settings import KIND
from .cells import ALIASES, FLOOR, STANDARD_COLUMNS, guard, heading
from .labels import Labels
from .plan import cells_of

LINK_MINUTES = 10
_MAX_COLUMN_WIDTH = 40

type Rows = list[list[str]]


def export_rows(coordinator: BusCoordinator) -> Rows:
    """Return the header, then a row for each unit and point."""
    labels, stored = Labels(coordinator), coordinator.settings
    rows = {
        point: cells_of(point, labels, settings, stored)
        for point, settings in coordinator.catalog(stored).items()
    }
    # A close output is part of its cover, whatever kind it would be on its own.
    for point in driven_outputs(coordinator.system.unit_points, stored).keys() & rows:
        rows[point][KIND] = ""
    # A tag and its display have one list of aliases, which stands in the tag's row.
    for unit in coordinator.inventory.units:
        if (point := coordinator.main_point(unit)) != unit and point in rows:
            rows[point][ALIASES] = ""

    keys = (key for row in rows.values() for key in row)
    columns = dict.fromkeys([*STANDARD_COLUMNS, *keys])
    if not any(row[FLOOR] for row in rows.values()):
        columns.pop(FLOOR, None)
    return [
        [heading(key) for key in columns],
        *([row.get(key, "") for key in columns] for row in rows.values()),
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
        cells = [WriteOnlyCell(sheet, _for_workbook(text) or None) for text in row]
        for cell in cells:
            cell.data_type, cell.number_format = "s", "@"
            if row is rows[0]:
                cell.font = bold
        sheet.append(cells)
    content = BytesIO()
    workbook.save(content)
    return content.getvalue()


def _for_workbook(text: str) -> str:
    """Guard only an apostrophe of the text's own, which the import would remove."""
    return guard(text) if text.startswith("'") else text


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
