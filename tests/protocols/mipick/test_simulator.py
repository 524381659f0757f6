"""The simulators are as strict as the manual, and can be worked from their page."""

import asyncio

import pytest

from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.common import until


def listen(unit):
    sent = []
    unit.transmit = lambda data, _: sent.append(data.hex(" ").upper())
    return sent


async def test_the_manuals_example_from_the_page():
    unit = MipickSimulator([4])
    sent = listen(unit)
    unit.receive(bytes.fromhex("04 08 80 20 20 31 32 00 00 00"))
    await until(lambda: sent)

    (card,) = unit.cards()
    widgets = {each.label: each for row in card.rows for each in row.widgets}
    widgets["Confirm"].act()
    widgets["Plugged in"].act(False)

    assert widgets["Display"].cells == ["1", "2"]
    assert sent == ["04 01 80", "04 03 00 81 0C", "04 03 00 80 0C"]
    assert not unit.cards()[0].powered


@pytest.mark.parametrize(
    "command",
    [
        "05 01 02",
        "04 01 03",
        "04 02 04 02",
        "04 08 80 20 20 41 32 00 00 00",
        "04 08 80 01 20 31 32 00 00 00",
        "04 08 80 20 20 31 32 00 00 40",
        "FF 01 C2",
    ],
)
async def test_an_invalid_command_meets_silence(command):
    unit = MipickSimulator([4, 6])
    sent = listen(unit)

    unit.receive(bytes.fromhex(f"{command} 06 01 02"))

    assert await until(lambda: sent) == ["06 01 02"]


async def test_a_second_command_before_the_confirmation_is_lost():
    unit = MipickSimulator([4])
    sent = listen(unit)

    unit.receive(bytes.fromhex("04 01 02 04 01 01"))

    assert await until(lambda: sent) == ["04 01 02"]
    assert list(unit.overrun) == [b"\x04\x01\x01"]


async def test_the_profibus_unit_holds_a_batch_until_it_is_acknowledged():
    unit = MipickProfibusSimulator([4])
    unit.one_at_a_time = True
    unit.press(4)
    await asyncio.sleep(0.01)

    for _ in range(2):
        unit.exchange()
        assert unit.dp_in[1:8].hex(" ") == "01 05 04 03 00 81 00"
    unit.dp_out[1] = 1
    unit.exchange()
    assert unit.dp_in[1:8].hex(" ") == "02 05 04 03 00 80 00"
