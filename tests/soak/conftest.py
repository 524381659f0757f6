"""Fixtures for the soak test."""

import pytest

from .clock import Clock
from .soak import Soak


@pytest.fixture
async def soak(hass, enable_custom_integrations, socket_enabled, tmp_path):
    """Give a `Soak` that runs in simulated time."""
    with pytest.MonkeyPatch.context() as monkeypatch:
        Clock(monkeypatch)
        yield Soak(hass, monkeypatch, tmp_path)
