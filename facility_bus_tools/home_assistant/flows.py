"""Walks through the integration's flows as a person would."""

import asyncio
from collections.abc import Iterable, Mapping
from typing import Any

from aiohttp import FormData

from ..simulators.ports import HOST, Port, TcpPort
from .api import Api, ApiError

DOMAIN = "facility_bus"
_SETUP = "config/config_entries/flow"
_OPTIONS = "config/config_entries/options/flow"
_LOAD_TIMEOUT = 60.0


def connection_fields(port: Port) -> dict[str, object]:
    """Return what a person enters to reach a simulator."""
    if isinstance(port, TcpPort):
        return {"host": HOST, "port": port.port}
    return {"device": port.address}


async def add_entry(
    api: Api, choices: Iterable[str], answers: Mapping[str, object]
) -> str:
    """Add an entry, and return its id once it is loaded.

    Each menu takes the one of `choices` that it offers, and each form those of
    `answers` that it asks for.
    """
    result = await _walk(api, _SETUP, {"handler": DOMAIN}, choices, answers)
    entry_id: str = result["result"]["entry_id"]
    await wait_until_loaded(api, entry_id)
    return entry_id


async def reconfigure(
    api: Api, entry_id: str, choices: Iterable[str], answers: Mapping[str, object]
) -> None:
    """Change an entry's connection."""
    await _walk(
        api, _SETUP, {"handler": DOMAIN, "entry_id": entry_id}, choices, answers
    )
    await wait_until_loaded(api, entry_id)


async def change_options(
    api: Api, entry_id: str, choice: str, answers: Mapping[str, object]
) -> None:
    """Take one choice of an entry's options menu to its end."""
    await _walk(api, _OPTIONS, {"handler": entry_id}, [choice], answers)
    await wait_until_loaded(api, entry_id)


async def import_points(
    api: Api, entry_id: str, content: bytes, *, match_ids: bool = False
) -> None:
    """Upload a point list, and confirm its changes."""
    form = FormData()
    form.add_field("file", content, filename="points")
    upload = await api.request("POST", "file_upload", data=form)
    answers = {"file": upload["file_id"], "match_ids": match_ids}
    await change_options(api, entry_id, "import_points", answers)


async def wait_until_loaded(api: Api, entry_id: str) -> None:
    """Wait until an entry runs."""
    deadline = asyncio.get_running_loop().time() + _LOAD_TIMEOUT
    while True:
        await asyncio.sleep(0.1)
        result = await api.send("config_entries/get_single", entry_id=entry_id)
        if (entry := result["config_entry"])["state"] == "loaded":
            return
        if asyncio.get_running_loop().time() > deadline:
            raise ApiError(f"{entry['title']} does not load: {entry['reason']}")


async def _walk(
    api: Api,
    path: str,
    start: Mapping[str, str],
    choices: Iterable[str],
    answers: Mapping[str, object],
) -> Any:
    wanted = set(choices)
    step = await api.post(path, start)
    flow = f"{path}/{step['flow_id']}"
    while True:
        match step:
            case {"type": "create_entry"} | {"reason": "reconfigure_successful"}:
                return step
            case {"type": "menu", "menu_options": offered}:
                (choice,) = wanted.intersection(offered)
                step = await api.post(flow, {"next_step_id": choice})
            case {"type": "form", "data_schema": fields} if not step["errors"]:
                step = await api.post(flow, _fill(fields, answers))
            case {"type": "progress" | "progress_done"}:
                await asyncio.sleep(0.2)
                step = await api.get(flow)
            case _:
                cause = step.get("errors") or step.get("reason")
                details = step.get("description_placeholders")
                raise ApiError(f"The flow stopped with {cause}: {details}")


def _fill(fields: list[Any], answers: Mapping[str, object]) -> dict[str, object]:
    filled: dict[str, object] = {}
    for field in fields:
        name = field["name"]
        if field.get("type") == "expandable":
            filled[name] = _fill(field["schema"], answers)
        elif name in answers:
            filled[name] = answers[name]
        elif "suggested_value" in (field.get("description") or {}):
            filled[name] = field["description"]["suggested_value"]
    return filled
