"""All systems at once, under random commands, changes and faults."""

import os

import pytest

from .drivers import LINES

SEED = int(os.environ.get("SOAK_SEED", "1"))
OPERATIONS = int(os.environ.get("SOAK_OPERATIONS", "2800"))
CHOSEN = [line for line in LINES if os.environ.get("SOAK_LINES", "") in line]


@pytest.mark.timeout(240 + OPERATIONS // 10)
async def test_soak(soak, capsys):
    await soak.run(OPERATIONS, SEED, CHOSEN)

    if "SOAK_OPERATIONS" in os.environ:
        with capsys.disabled():
            print(f"\n{soak.report()}")  # noqa: T201
