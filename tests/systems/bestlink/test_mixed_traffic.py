"""Whatever overlaps, the signs end up showing what the entities say."""

import asyncio
import random

import pytest

from custom_components.facility_bus.protocols import link
from custom_components.facility_bus.systems.bestlink import dispatcher

# The simulated sign 5 has no device, so it shows what all signs were sent.
POINTS = {"sign0": 0, "sign1": 1, "sign_all": 5}


@pytest.mark.parametrize("seed", range(2))
async def test_overlapping_actions(line, monkeypatch, seed):
    monkeypatch.setattr(link, "_BITS_PER_BYTE", 0.01)
    monkeypatch.setattr(dispatcher, "GATHER_TIME", 0.001)
    choose = random.Random(seed).choice

    async def act():
        point, key, text = choose(list(POINTS)), choose("abc"), choose("STUVWXYZ")
        show = (
            "show_message",
            {"message": text, "key": key, "priority": choose([0, 1])},
        )
        action, fields = choose(
            [
                *[show, ("clear_message", {"key": key})] * 3,
                ("clear_message", {}),
                ("store_file", {"file": choose([1, 2]), "message": text}),
                ("set_playlist", {"slot": 0, "files": [2, 1]}),
                ("erase_sign", {}),
            ]
        )
        for _ in range(choose([0, 1, 5, 50])):
            await asyncio.sleep(0)
        await line.act(action, point, **fields)

    for _ in range(40):
        await asyncio.gather(*(act() for _ in range(5)))
        await line.packets()
        for point, address in POINTS.items():
            shown = " | ".join(line.signs[address].texts)
            assert shown == line.state(point).attributes["text"]
