"""A card's end of the WebSocket."""

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ


class Tablet:
    def __init__(self, socket):
        self.socket = socket
        self.events = []

    async def answer(self, command, **fields):
        """Send a command and return its answer. Events that come first are kept."""
        await self.socket.send_json_auto_id({"type": command, **fields})
        while (message := await self.socket.receive_json())["type"] == "event":
            self.events.append(message["event"])
        return message

    async def ask(self, command, **fields):
        answer = await self.answer(f"facility_bus/{command}", **fields)
        assert answer["success"], answer
        return answer["result"]

    async def error(self, command, **fields):
        error = (await self.answer(f"facility_bus/{command}", **fields))["error"]
        return error.get("translation_key", error["code"])

    async def news(self):
        """Return the events since the last call."""
        await self.answer("ping")
        news, self.events = self.events, []
        return news


def allow(user, *, read=(), control=()):
    """Give a user the right to just these entities."""
    rights = {each: {POLICY_READ: True} for each in read}
    rights |= {each: {POLICY_READ: True, POLICY_CONTROL: True} for each in control}
    user.mock_policy({"entities": {"entity_ids": rights}})
