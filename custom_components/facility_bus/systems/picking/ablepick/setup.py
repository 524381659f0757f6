"""Adds an ABLEPick controller."""

from contextlib import closing
from typing import override

from ....flows.setup import SetupSteps
from ....lines import Line
from ....protocols.ablepick.channel import Channel


class AblePickSetup(SetupSteps):
    """Needs only the host and the port, since tags are discovered."""

    @override
    async def async_probe(self, line: Line) -> None:
        with closing(Channel(line.link)) as channel:
            await channel.status()
