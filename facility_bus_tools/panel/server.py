"""Serves the page, streams the building to it, and takes its clicks."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
import inspect
import json
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from ..simulators.ports import HOST, Port
from ..simulators.widgets import Entry, Level, Toggle, Widget
from .view import View

_STATIC = Path(__file__).with_name("static")
_REFRESH = 0.1
_VALUE_TYPES: dict[type[Widget], type] = {Toggle: bool, Level: int, Entry: str}


@asynccontextmanager
async def serve_panel(ports: Mapping[str, Port], port: int) -> AsyncIterator[str]:
    """Serve the page for simulators keyed by their titles, and yield its address."""

    async def page(_: web.Request) -> web.FileResponse:
        policy = {"Content-Security-Policy": "default-src 'self'"}
        return web.FileResponse(_STATIC / "index.html", headers=policy)

    async def state(_: web.Request) -> web.Response:
        return web.json_response(View(ports).systems)

    async def events(request: web.Request) -> web.StreamResponse:
        stream = web.StreamResponse(headers={"Content-Type": "text/event-stream"})
        await stream.prepare(request)
        shown = None
        with suppress(ConnectionError):
            while True:
                if (now := json.dumps(View(ports).systems)) != shown:
                    await stream.write(f"data: {now}\n\n".encode())
                    shown = now
                await asyncio.sleep(_REFRESH)
        return stream

    async def act(request: web.Request) -> web.Response:
        try:
            await _operate(View(ports), await request.json())
        except (ValueError, OSError) as error:
            raise web.HTTPBadRequest(text=str(error)) from error
        return web.Response(status=204)

    app = web.Application(middlewares=[_same_origin_only])
    app.add_routes(
        [
            web.get("/", page),
            web.get("/state", state),
            web.get("/events", events),
            web.post("/act", act),
            web.static("/static", _STATIC),
        ]
    )
    runner = web.AppRunner(
        app, access_log=None, shutdown_timeout=0.1, handler_cancellation=True
    )
    await runner.setup()
    try:
        await web.TCPSite(runner, HOST, port).start()
        yield f"http://{HOST}:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()


async def _operate(view: View, click: object) -> None:
    if not isinstance(click, dict) or str(click.get("id")) not in view.controls:
        raise ValueError("The page has no such control.")
    widget, action = view.controls[click["id"]]
    value = click.get("value")
    if (kind := _VALUE_TYPES.get(type(widget))) is None:
        result = action()
    elif type(value) is not kind:
        raise ValueError(f"{widget.label} takes a value of type {kind.__name__}.")
    elif kind is int and value not in range(101):
        raise ValueError(f"{widget.label} takes 0 to 100.")
    else:
        result = action(value)
    if inspect.isawaitable(result):
        await result


@web.middleware
async def _same_origin_only(
    request: web.Request, handler: Handler
) -> web.StreamResponse:
    """Keep other sites in the user's browser from operating the building."""
    own = f"http://{request.host}"
    if (
        request.url.host not in (HOST, "localhost")
        or request.headers.get("Origin", own) != own
    ):
        raise web.HTTPForbidden(text="Only this page may use the simulators.")
    return await handler(request)
