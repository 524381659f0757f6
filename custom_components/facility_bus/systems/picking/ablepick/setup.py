"""Adds an ABLEPick controller."""

from typing import override

from ....core.lines import Line
from ....flows.setup import SetupSteps
from .coordinator import async_ask_status


class AblePickSetup(SetupSteps):
    """Needs only the host and the port, since tags are discovered."""

    @override
    async def async_probe(self, line: Line) -> None:
        await async_ask_status(line)
