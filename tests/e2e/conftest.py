"""A real Home Assistant process of the newest release."""

import pytest

from facility_bus_tools.home_assistant.process import HomeAssistantProcess


@pytest.fixture
async def home(serve, tmp_path):
    """Run Home Assistant, and stop it before the simulators."""
    async with HomeAssistantProcess(tmp_path / "config") as process:
        yield process
