"""A browser's side of the monitor, and its words as the browser would put them."""

import json
import re

from facility_bus_tools.paths import INTEGRATION
from tests.common import until

_ENTRY = re.compile(r"^  (\w+): (\[.*?\]),$", re.MULTILINE | re.DOTALL)
PHRASES = {
    key: json.loads(re.sub(r",\s*\]$", "]", texts))
    for path in (INTEGRATION / "www/panel/monitor/phrases").glob("*.js")
    for key, texts in _ENTRY.findall(path.read_text())
}


def in_english(value):
    """Word phrases, and fail on a key or a value that the browser would miss."""
    if isinstance(value, list | tuple):
        return ", ".join(map(in_english, value))
    if not isinstance(value, dict):
        return str(value)
    if value["key"] == "link_failed":
        return f"no connection: {value['values']['cause']['key']}"
    values = {name: in_english(each) for name, each in value["values"].items()}
    return PHRASES[value["key"]][0].format_map(values)


class Browser:
    """Subscribes, and gathers the batches."""

    def __init__(self, socket):
        self.socket = socket
        self.batches = []
        self.rows = []

    async def open(self):
        await self.socket.send_json_auto_id({"type": "facility_bus/monitor/subscribe"})
        await self.take_batch()
        return self

    async def take_batch(self):
        while (message := await self.socket.receive_json())["type"] != "event":
            assert message["success"], message
        self.batches.append(batch := message["event"])
        for row in batch["rows"]:
            self.rows.append(row | {"words": in_english(row["phrases"])})
        return batch

    async def next_batch(self):
        feed = self.batches[-1]["feed"]
        await self.socket.send_json_auto_id(
            {"type": "facility_bus/monitor/acknowledge", "feed": feed}
        )
        return await self.take_batch()

    async def row(self, outcome, words=""):
        """Wait for a row with this outcome that has these words in it."""

        async def find():
            for row in self.rows:
                if row["outcome"] == outcome and words in row["words"]:
                    return row
            await self.next_batch()
            return None

        return await until(find)

    async def line(self, state):
        """Wait until the first line is in a state, and return its health."""
        while self.batches[-1]["lines"][0]["state"] != state:
            await self.next_batch()
        return self.batches[-1]["lines"][0]
