"""Home Assistant's REST and WebSocket API."""

import asyncio
from collections.abc import Callable
from itertools import count
from typing import Any

import aiohttp

USERNAME = "demo"
PASSWORD = "demo"


class ApiError(Exception):
    """Home Assistant refused a request."""


class Api:
    """An administrator's session."""

    def __init__(self, url: str) -> None:
        """Prepare a session that `sign_in` starts."""
        self.url = url
        self.tokens: dict[str, Any] = {}
        self.session = aiohttp.ClientSession(url)
        self._socket: aiohttp.ClientWebSocketResponse | None = None
        self._reader: asyncio.Task[None] | None = None
        self._ids = count(1)
        self._answers: dict[int, asyncio.Future[dict[str, Any]]] = {}
        self._subscribers: dict[int, Callable[[Any], object]] = {}

    async def sign_in(self) -> None:
        """Sign in, after creating the user if Home Assistant is new."""
        if self._socket is not None:
            return
        client = {"client_id": f"{self.url}/"}
        login = {"username": USERNAME, "password": PASSWORD, **client}
        try:
            user = {**login, "name": "Demo", "language": "en"}
            code = (await self.post("onboarding/users", user))["auth_code"]
        except ApiError:
            start = {"handler": ["homeassistant", None], "redirect_uri": self.url}
            flow = await self.post("/auth/login_flow", start | client)
            done = await self.post(f"/auth/login_flow/{flow['flow_id']}", login)
            if (code := done.get("result")) is None:
                raise ApiError(f"The user {USERNAME} cannot sign in yet") from None
        grant = {"grant_type": "authorization_code", "code": code, **client}
        self.tokens = await self.request("POST", "/auth/token", data=grant)
        token = self.tokens["access_token"]
        self.session.headers["Authorization"] = f"Bearer {token}"

        socket = await self.session.ws_connect("/api/websocket", max_msg_size=0)
        await socket.receive_json()
        await socket.send_json({"type": "auth", "access_token": token})
        await socket.receive_json()
        self._socket, self._reader = socket, asyncio.create_task(self._read(socket))

    async def close(self) -> None:
        """End the session."""
        if self._socket is not None:
            await self._socket.close()
        if self._reader is not None:
            await self._reader
        await self.session.close()

    async def request(self, method: str, path: str, **options: Any) -> Any:
        """Make a request, to a path under `/api/` unless it starts with a slash."""
        url = path if path.startswith("/") else f"/api/{path}"
        async with self.session.request(method, url, **options) as response:
            if not response.ok:
                raise ApiError(f"{method} {url}: {await response.text()}")
            return await response.json()

    async def get(self, path: str) -> Any:
        """Read JSON."""
        return await self.request("GET", path)

    async def post(self, path: str, body: object) -> Any:
        """Send JSON."""
        return await self.request("POST", path, json=body)

    async def send(self, kind: str, /, **fields: object) -> Any:
        """Send a WebSocket command, and return its result."""
        return await self._send(next(self._ids), kind, fields)

    async def subscribe(
        self, event_type: str, listener: Callable[[Any], object]
    ) -> None:
        """Pass each event of a type to the listener."""
        await self.follow("subscribe_events", listener, event_type=event_type)

    async def follow(
        self, kind: str, listener: Callable[[Any], object], /, **fields: object
    ) -> None:
        """Send a command that subscribes, and pass each of its messages on."""
        number = next(self._ids)
        self._subscribers[number] = listener
        await self._send(number, kind, fields)

    async def call(
        self, action: str, /, *, respond: bool = False, **data: object
    ) -> Any:
        """Run an action such as `light.turn_on` to its end; return its response."""
        domain, service = action.split(".")
        result = await self.send(
            "call_service",
            domain=domain,
            service=service,
            service_data=data,
            return_response=respond,
        )
        return result.get("response")

    async def state(self, entity_id: str) -> Any:
        """Return an entity's state object."""
        return await self.get(f"states/{entity_id}")

    async def entity_ids(self, entry_id: str) -> dict[str, str]:
        """Return an entry's entity ids, by point."""
        return {
            entity["unique_id"].removeprefix(f"{entry_id}_"): entity["entity_id"]
            for entity in await self.send("config/entity_registry/list")
            if entity["config_entry_id"] == entry_id
        }

    async def _send(self, number: int, kind: str, fields: dict[str, object]) -> Any:
        if self._socket is None or self._socket.closed:
            raise ApiError("The connection to Home Assistant is closed")
        answer = self._answers[number] = asyncio.get_running_loop().create_future()
        await self._socket.send_json({"id": number, "type": kind, **fields})
        message = await answer
        if not message["success"]:
            raise ApiError(message["error"]["message"])
        return message["result"]

    async def _read(self, socket: aiohttp.ClientWebSocketResponse) -> None:
        async for frame in socket:
            if frame.type is not aiohttp.WSMsgType.TEXT:
                break
            message = frame.json()
            if message["type"] == "event":
                self._subscribers[message["id"]](message["event"])
            elif not (answer := self._answers.pop(message["id"])).done():
                answer.set_result(message)
        for answer in self._answers.values():
            if not answer.done():
                answer.set_exception(ApiError("Home Assistant closed the connection"))
