"""Serves the JavaScript, and puts the panel in the sidebar."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components import frontend, panel_custom
from homeassistant.components.http import StaticPathConfig  # type: ignore[attr-defined]
from homeassistant.core import HomeAssistant

from ..const import DOMAIN

PANEL = "facility-bus"

_FOLDER = Path(__file__).parents[1] / "www"


async def async_serve_front_end(hass: HomeAssistant) -> None:
    """Register the files, unless this Home Assistant has no front end."""
    if frontend.DOMAIN not in hass.config.components:
        return
    # In the folder's name, the version reaches the modules that others import too.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(_version)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(_FOLDER))])
    frontend.add_extra_js_url(hass, f"{url}/facility-bus.js")
    await panel_custom.async_register_panel(
        hass,
        frontend_url_path=PANEL,
        webcomponent_name=f"{PANEL}-panel",
        sidebar_title="Facility Bus",
        sidebar_icon="mdi:sitemap",
        module_url=f"{url}/panel/panel.js",
        require_admin=True,
    )


def _version() -> str:
    """Return a name that changes with any file, so that browsers may cache them all."""
    digest = sha256()
    for path in sorted(_FOLDER.rglob("*.js")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
