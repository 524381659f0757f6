"""Serves the whole of an import's preview, for as long as its dialog is open."""

from collections.abc import Callable
from datetime import timedelta

from aiohttp import hdrs, web

from homeassistant.components.http.auth import async_sign_path
from homeassistant.components.http.decorators import require_admin
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from .export import LINK_MINUTES, Rows, write_csv

REPORT_NAME = "preview.csv"
_REPORTS: HassKey[dict[str, Callable[[], Rows]]] = HassKey(f"{DOMAIN}_import_reports")


class ReportView(HomeAssistantView):
    """Downloads all the changes or problems of an import."""

    url = f"/api/{DOMAIN}/import/{{flow_id}}/{REPORT_NAME}"
    name = f"api:{DOMAIN}:import"

    @require_admin
    async def get(self, request: web.Request, flow_id: str) -> web.Response:
        """Return the report that a flow offers now."""
        hass = request.app[KEY_HASS]
        if (report := hass.data.get(_REPORTS, {}).get(flow_id)) is None:
            raise web.HTTPNotFound
        return web.Response(
            body=await hass.async_add_executor_job(lambda: write_csv(report())),
            content_type="text/csv",
            headers={hdrs.CONTENT_DISPOSITION: f'attachment; filename="{REPORT_NAME}"'},
        )


@callback
def async_offer_report(
    hass: HomeAssistant, flow_id: str, report: Callable[[], Rows]
) -> str:
    """Keep a flow's report, and return its path, signed for the present user."""
    hass.data.setdefault(_REPORTS, {})[flow_id] = report
    path = ReportView.url.format(flow_id=flow_id)
    return async_sign_path(hass, path, timedelta(minutes=LINK_MINUTES))


@callback
def async_withdraw_report(hass: HomeAssistant, flow_id: str) -> None:
    """Forget the report of a flow that has ended."""
    hass.data.get(_REPORTS, {}).pop(flow_id, None)
