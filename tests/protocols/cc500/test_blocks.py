"""The plan of reads."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.cc500 import tables
from custom_components.facility_bus.protocols.cc500.blocks import (
    MAX_BLOCK_SIZE,
    Traits,
    plan_blocks,
    single_read,
)
from custom_components.facility_bus.protocols.cc500.tables import Read

POLLED = [
    *(tables.OUTPUTS, tables.INPUTS, tables.LATCHES, tables.GROUPS, tables.PATTERNS),
    *(tables.ANALOG_INPUTS, tables.ANALOG_OUTPUTS, tables.UPPER_LIMITS),
    *(tables.LOWER_LIMITS, tables.AUTHORIZED),
]
ALL_TRAITS = [Traits(size, joined) for size in (16, 64) for joined in (True, False)]


def check(cells, traits):
    blocks = plan_blocks(cells, traits)
    read = {register for block in blocks for register in block.registers}
    assert {cell.register for cell in cells} <= read
    assert blocks[0].registers.stop == tables.ALIVE.registers(traits.capacity).stop

    shapes = [block.shape for block in blocks]
    shapes.append(single_read(tables.EXECUTED.cell(63), traits.capacity).shape)
    assert len(set(shapes)) == len(shapes)

    for block in blocks[traits.joined_status :]:
        assert set(block.registers) <= set(block.table.registers(traits.capacity))
        assert len(block.registers) <= MAX_BLOCK_SIZE
    assert blocks[0].registers.start >= tables.GROUPS.address


@pytest.mark.parametrize("traits", ALL_TRAITS, ids=str)
def test_a_full_gateway_has_a_plan(traits):
    check([cell for table in POLLED for cell in table.cells(traits.capacity)], traits)


@pytest.mark.parametrize("traits", ALL_TRAITS, ids=str)
def test_the_last_cell_of_each_table_has_a_plan_of_its_own(traits):
    for table in POLLED:
        check(table.cells(traits.capacity)[-1:], traits)


@given(st.sampled_from(ALL_TRAITS), st.data())
def test_blocks_cover_the_cells_stay_in_the_map_and_cannot_be_confused(traits, data):
    cells = []
    for table in POLLED:
        every = table.cells(traits.capacity)
        cells += data.draw(st.lists(st.sampled_from(every), max_size=5))
    check(cells, traits)


def test_outputs_groups_and_patterns_of_sixteen_modules_take_two_reads():
    wanted = (tables.OUTPUTS, tables.GROUPS, tables.PATTERNS)
    blocks = plan_blocks([c for table in wanted for c in table.cells(16)], Traits())
    assert [(block.function, block.registers) for block in blocks] == [
        (Read.REGISTERS, range(0xA0, 0xA9)),
        (Read.COILS, range(8)),
    ]


def test_with_nothing_to_show_only_the_alive_map_is_read():
    assert [block.registers for block in plan_blocks([], Traits())] == [
        range(0xA8, 0xA9)
    ]
