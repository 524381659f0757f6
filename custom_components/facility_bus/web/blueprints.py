"""Lists the blueprints that come with the integration, and installs them."""

import asyncio
from enum import StrEnum, auto
from hashlib import sha256
import json
from pathlib import Path
from typing import Any

import voluptuous as vol

from homeassistant.components import automation
from homeassistant.components.automation.helpers import async_get_blueprints
from homeassistant.components.websocket_api import async_register_command
from homeassistant.components.websocket_api.connection import ActiveConnection
from homeassistant.components.websocket_api.decorators import (
    async_response,
    require_admin,
    websocket_command,
)
from homeassistant.const import SERVICE_RELOAD, STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import (
    async_dispatcher_connect,
    async_dispatcher_send,
)
from homeassistant.util.file import write_utf8_file
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.signal_type import SignalType

from ..const import DOMAIN
from ..core.errors import refusal

_AUTOMATION = "automation"
_SHIPPED = Path(__file__).parents[1] / "blueprints"
# The digests of every version that was ever shipped, by name.
_VERSIONS = _SHIPPED / "versions.json"
_INSTALLING: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_installing_blueprints")
_LISTED: SignalType[dict[str, Any]] = SignalType(f"{DOMAIN}_blueprints")


class State(StrEnum):
    """What the configuration folder has of a blueprint."""

    MISSING = auto()
    OUTDATED = auto()
    CURRENT = auto()
    CHANGED = auto()
    """The file is the user's, and is never written."""


@callback
def async_register_blueprints(hass: HomeAssistant) -> None:
    """Register the commands."""
    hass.data[_INSTALLING] = asyncio.Lock()
    async_register_command(hass, _subscribe)
    async_register_command(hass, _install)


@require_admin
@websocket_command({vol.Required("type"): f"{DOMAIN}/blueprints/subscribe"})
@async_response
async def _subscribe(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Send the list now, and after each installation."""
    number = message["id"]

    @callback
    def send(listing: dict[str, Any]) -> None:
        connection.send_event(number, listing)

    connection.subscriptions[number] = async_dispatcher_connect(hass, _LISTED, send)
    connection.send_result(number)
    async with hass.data[_INSTALLING]:
        send(await _async_list(hass))


@require_admin
@websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/blueprints/install",
        vol.Required("names"): vol.All([str], vol.Length(min=1)),
    }
)
@async_response
async def _install(
    hass: HomeAssistant, connection: ActiveConnection, message: dict[str, Any]
) -> None:
    """Install or update some blueprints, and put them to use."""
    names = message["names"]
    written: list[str] = []
    async with hass.data[_INSTALLING]:
        try:
            await hass.async_add_executor_job(_write, _folder(hass), names, written)
        finally:
            # A refusal means that the browser's list was out of date.
            async_dispatcher_send(hass, _LISTED, await _async_list(hass))
            if written:
                await _async_put_to_use(hass, written, connection.context(message))
    connection.send_result(message["id"])


async def _async_list(hass: HomeAssistant) -> dict[str, Any]:
    """Return each blueprint's state, and how many automations use it."""
    states = await hass.async_add_executor_job(_read_states, _folder(hass))
    blueprints = [
        {"name": name, "state": state, "automations": len(_users(hass, name))}
        for name, state in states.items()
    ]
    return {"blueprints": blueprints}


async def _async_put_to_use(
    hass: HomeAssistant, names: list[str], context: Context
) -> None:
    """Have Home Assistant read the files anew, and reload what is made from them."""
    await async_get_blueprints(hass).async_reset_cache()
    # An automation whose blueprint was missing is unavailable, and names none.
    any_waits = any(
        state.state == STATE_UNAVAILABLE for state in hass.states.async_all(_AUTOMATION)
    )
    is_needed = any_waits or any(_users(hass, name) for name in names)
    if is_needed and hass.services.has_service(_AUTOMATION, SERVICE_RELOAD):
        await hass.services.async_call(
            _AUTOMATION, SERVICE_RELOAD, blocking=True, context=context
        )


def _users(hass: HomeAssistant, name: str) -> list[str]:
    """Return the automations that are made from a blueprint."""
    return automation.automations_with_blueprint(hass, f"{DOMAIN}/{name}.yaml")


def _folder(hass: HomeAssistant) -> Path:
    """Return where Home Assistant looks for our blueprints."""
    return Path(hass.config.path("blueprints", _AUTOMATION, DOMAIN))


def _source(name: str) -> Path:
    """Return a blueprint as it is shipped."""
    return _SHIPPED / _AUTOMATION / DOMAIN / f"{name}.yaml"


def _write(folder: Path, names: list[str], written: list[str]) -> None:
    """Check all names, then write each file whole and add it to `written`."""
    states = _read_states(folder)
    for name in names:
        if name not in states:
            raise refusal("blueprint_unknown", name=name)
        if states[name] is State.CHANGED:
            raise refusal("blueprint_changed", name=name)
    for name in names:
        if states[name] is State.CURRENT:
            continue
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write_utf8_file(
                str(folder / f"{name}.yaml"), _source(name).read_text("utf-8")
            )
        except (OSError, HomeAssistantError) as error:
            raise HomeAssistantError(
                translation_domain=DOMAIN,
                translation_key="blueprint_not_written",
                translation_placeholders={"name": name, "error": str(error)},
            ) from error
        written.append(name)


def _read_states(folder: Path) -> dict[str, State]:
    """Return the state of each blueprint, by name."""
    versions: dict[str, list[str]] = json.loads(_VERSIONS.read_bytes())
    return {
        name: _read_state(folder / f"{name}.yaml", _source(name), digests)
        for name, digests in versions.items()
    }


def _read_state(copy: Path, source: Path, shipped_digests: list[str]) -> State:
    """Compare a copy with every version. A link or an unreadable file is the user's."""
    try:
        digest = _digest(copy)
    except FileNotFoundError, NotADirectoryError:
        return State.CHANGED if copy.is_symlink() else State.MISSING
    except OSError:
        return State.CHANGED
    if digest == _digest(source):
        return State.CURRENT
    is_ours = digest in shipped_digests and not copy.is_symlink()
    return State.OUTDATED if is_ours else State.CHANGED


def _digest(path: Path) -> str:
    """Return a file's digest. Git on Windows changes the line ends by itself."""
    return sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
