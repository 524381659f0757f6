"""Helpers for the tests of both mipick units."""

import asyncio

import pytest

from custom_components.facility_bus.protocols.mipick import (
    client,
    dispatcher,
    lit_tag_checker,
    profibus,
    transport,
)
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.common import until

SIMULATORS = {"network": MipickSimulator, "profibus": MipickProfibusSimulator}


def set_pace(monkeypatch, *, timeout):
    """Poll often, and give an answer so long."""
    monkeypatch.setattr(client, "MEMBER_INTERVAL", 0.05)
    monkeypatch.setattr(lit_tag_checker, "SECOND_LOOK", 0.02)
    monkeypatch.setattr(dispatcher, "CONFIRMATION_TIMEOUT", timeout)
    monkeypatch.setattr(transport, "PAUSE", timeout / 2)
    monkeypatch.setattr(profibus, "POLL_INTERVAL", 0.01)
    monkeypatch.setattr(profibus, "RETRY_INTERVAL", 0.02)
    monkeypatch.setattr(profibus, "GATEWAY_TIMEOUT", min(timeout, 1))
    monkeypatch.setattr(profibus, "ADOPTION_TIMEOUT", 3 * timeout)
    monkeypatch.setattr(profibus, "ANSWER_DELAY", 2 * timeout)


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    set_pace(monkeypatch, timeout=10)


@pytest.fixture
def impatient(patient, monkeypatch):
    """Shorten the time-outs, where silence is the subject."""
    set_pace(monkeypatch, timeout=0.3)


def writes(unit):
    """Return the commands that can change a display, in hexadecimal."""
    return [
        command.hex(" ").upper()
        for command in unit.commands
        if command[2] in (0x80, 0x01, 0x02, 0x04)
    ]


async def polls(unit, count=3):
    """Wait for more member queries, by when all that came before is handled."""

    def so_far():
        return sum(command[2] == 0xC0 for command in unit.commands)

    goal = so_far() + count
    await until(lambda: so_far() >= goal)
    await asyncio.sleep(0)
