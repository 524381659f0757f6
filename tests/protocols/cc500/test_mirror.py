"""What the mirror makes of reads and writes, with the time given to it."""

import pytest

from custom_components.facility_bus.protocols.cc500 import tables
from custom_components.facility_bus.protocols.cc500.blocks import Traits
from custom_components.facility_bus.protocols.cc500.mirror import Mirror
from custom_components.facility_bus.protocols.cc500.settling import SETTLE_TIME

LATER = SETTLE_TIME + 1


def play(cell, steps, *, events=False):
    """Feed it steps such as `("read", 1, 0.5)`; return what it shows and fires."""
    mirror, shown, fired = Mirror(Traits()), [], []
    mirror.watch("point", [cell], events=events)
    mirror.on_values.add(lambda values: shown.extend(values.values()))
    mirror.on_event.add(fired.append)
    polled = mirror.plan[0]
    for action, value, time in steps:
        if action == "write":
            mirror.note_write(cell, value, time)
        else:
            registers = polled.block.registers
            words = [cell.mask * value * (at == cell.register) for at in registers]
            mirror.note_read(polled, words, time)
    return shown, len(fired)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        pytest.param([("read", 0, 1), ("read", 0, 2)], [], id="unchanged"),
        pytest.param(
            [("write", 1, 0), ("read", 0, 1), ("read", 1, 2)], [1, 1, 1], id="lagging"
        ),
        pytest.param([("write", 1, 0), ("read", 0, LATER)], [1, 0], id="no effect"),
        pytest.param(
            [("write", 1, 0), ("read", 1, 0.1), ("read", 0, 0.2)],
            [1, 1, 0],
            id="a wall switch just after",
        ),
        pytest.param(
            [("write", 1, 0), ("write", 0, 0.1), ("read", 0, 0.2), ("read", 1, 1)],
            [1, 0, 0, 0],
            id="on and off before either shows",
        ),
    ],
)
def test_written_values_stand_until_reads_catch_up(steps, expected):
    shown, _ = play(tables.GROUPS.cell(3), [("read", 0, 0), *steps])
    assert shown == [0, *expected]


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        pytest.param([("read", 1, 0), ("read", 0, 1)], 0, id="set from the start"),
        pytest.param([("read", v, 0) for v in (0, 1, 1, 0, 1)], 2, id="twice"),
        pytest.param([("read", 0, 0), ("write", 1, 0), ("read", 1, 1)], 1, id="ours"),
        pytest.param(
            [("read", 0, 0), ("write", 1, 0), *(("read", v, 1) for v in (1, 0, 1))],
            2,
            id="ours, then a panel's",
        ),
        pytest.param(
            [("read", 0, 0), ("write", 1, 0), ("read", 0, LATER), ("read", 1, LATER)],
            2,
            id="ours raises no flag",
        ),
        pytest.param(
            [("read", 1, 0), ("write", 1, 0), ("read", 0, 1), ("read", 1, 1)],
            2,
            id="ours is cleared with an older one",
        ),
    ],
)
def test_each_activation_is_one_event(steps, expected):
    assert play(tables.PATTERNS.cell(7), steps, events=True) == ([], expected)
