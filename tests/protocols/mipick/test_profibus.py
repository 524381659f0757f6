"""The toggle-byte handshake, through the simulated gateway."""

import asyncio
from contextlib import closing

from hypothesis import given, strategies as st
import pytest

from .common import polls, writes
from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.errors import NoReplyError
from custom_components.facility_bus.protocols.mipick.commands import Code
from custom_components.facility_bus.protocols.mipick.messages import (
    Confirmation,
    Event,
    Keys,
)
from custom_components.facility_bus.protocols.mipick.process_image import Layout
from custom_components.facility_bus.protocols.mipick.profibus import ProfibusTransport
from custom_components.facility_bus.protocols.tags import Content
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import MipickProfibusSimulator
from tests.common import link_to, until

THREE = Content(quantity=3, color="green")
TWELVE = bytes.fromhex("04 08 80 20 20 31 32 00 00 00")


@pytest.fixture
async def bare(serve):
    """Return a port, a transport with no client, and the messages that it reads."""
    port = await serve(MipickProfibusSimulator([4]))
    messages = []
    async with link_to(port) as link:
        bus = Bus(link)
        with closing(ProfibusTransport(bus, Layout())) as transport:
            transport.on_message.add(messages.append)
            await transport.open()
            yield port, transport, messages
        await bus.close()


def event(number):
    return bytes([4, 3, 0, 0x81, number])


async def at_rest(unit):
    await until(lambda: unit.dp_in[:2] == unit.dp_out[:2])


async def test_the_manuals_example(bare):
    port, transport, messages = bare
    unit = port.simulator

    await transport.send(TWELVE)
    await until(lambda: unit.dp_out[1] == 1)
    assert unit.dp_out[:13] == bytes.fromhex("01 01 0A 04 08 80 20 20 31 32 00 00 00")
    assert unit.dp_in[:6] == bytes.fromhex("01 01 03 04 01 80")

    unit.set_contact(4, "button", True)
    await until(lambda: unit.dp_out[1] == 2)
    assert unit.dp_in[1:8] == bytes.fromhex("02 05 04 03 00 81 0C")
    assert messages == [
        Confirmation(4, Code.CONTROL),
        Event(address=4, keys=Keys.BUTTON, value=12),
    ]


async def test_the_commands_are_written_before_their_toggle_byte(bare):
    port, transport, _ = bare

    await transport.send(TWELVE)

    requests = [data[7:].hex(" ") for _, data in port.wire.heard if data[7] == 16]
    assert requests[:2] == [
        "10 00 01 00 06 0c 0a 04 08 80 20 20 31 32 00 00 00 00",
        "10 00 00 00 01 02 01 00",
    ]


async def test_both_toggle_bytes_wrap_around(bare):
    port, transport, messages = bare
    port.simulator.one_at_a_time = True
    port.simulator.cycle_time = 0

    for number in range(300):
        port.simulator.forward(event(number % 100), 0)
        await transport.send(bytes([9, 1, 5]))

    await until(lambda: len(messages) >= 300)
    assert [each.value for each in messages] == [each % 100 for each in range(300)]
    assert len(port.simulator.commands) == 300
    assert port.simulator.dp_out[0] == 300 - 256


# A step is three reads, and then the commands and the toggle bytes.
@pytest.mark.parametrize("after", range(5))
@pytest.mark.parametrize("fault", [Fault.DROPPED, Fault.CORRUPT, Fault.DEAF, "hang_up"])
async def test_a_fault_at_any_request_loses_and_repeats_nothing(
    impatient, bare, fault, after
):
    port, transport, messages = bare
    unit = port.simulator
    receive, requests = unit.receive, []

    def strike(data):
        requests.append(data)
        if len(requests) != after + 1:
            receive(data)
        elif fault in (Fault.DROPPED, Fault.CORRUPT):
            port.faults.add(fault, times=1)
            receive(data)
        elif fault == "hang_up":
            port.hang_up()
            receive(data)

    unit.receive = strike
    unit.forward(event(1), 0)
    (failure,) = await asyncio.gather(
        transport.send(bytes([9, 1, 5])), return_exceptions=True
    )
    unit.forward(event(2), 0)

    await until(lambda: messages and messages[-1].value == 2)
    assert [(each.address, each.value) for each in messages] == [(4, 1), (4, 2)]
    # A lost link fails the command, which then may or may not have gone.
    assert len(unit.commands) in ((0, 1) if failure else (1,))
    assert failure is None or fault == "hang_up"


@pytest.mark.parametrize("batches", [1, 2, 5])
@pytest.mark.parametrize("restart", ["restart_gateway", "restart_dp", "clear_outputs"])
async def test_a_restart_at_any_toggle_loses_and_repeats_nothing(
    bare, restart, batches
):
    port, transport, messages = bare
    unit = port.simulator
    for number in range(batches):
        unit.forward(event(number), 0)
        await until(lambda number=number: len(messages) > number)
    await at_rest(unit)

    getattr(unit, restart)()
    unit.forward(event(batches), 0)
    await transport.send(bytes([4, 1, 5]))

    await until(lambda: isinstance(messages[-1], Confirmation))
    assert [each.value for each in messages[:-1]] == list(range(batches + 1))


async def test_a_damaged_batch_is_counted_and_the_next_is_read(bare):
    port, transport, messages = bare
    port.simulator.one_at_a_time = True

    port.simulator.forward(bytes.fromhex("04 03 00 81 05 01 80"), 0)
    port.simulator.forward(event(2), 0)

    await until(lambda: messages)
    assert [each.value for each in messages] == [2]
    assert transport.link.counters.bad_frames == 1


@pytest.mark.parametrize(
    "layout",
    [
        {"input_width": 14, "output_width": 14},
        {"input_width": 19, "output_width": 23, "byte_order": "little"},
        {"input_width": 200, "output_width": 100, "unit_id": 255},
        {"input_width": 100, "output_width": 200, "output_register": 65436},
        {"input_type": "holding", "input_register": 2048, "output_register": 7},
    ],
    ids=str,
)
async def test_layouts(connect, layout):
    rig = await connect(MipickProfibusSimulator(range(12), **layout), **layout)

    await asyncio.gather(*(rig.client.show(each, THREE) for each in range(12)))
    for address in range(12):
        rig.unit.press(address)

    await until(lambda: len(rig.presses) == 12)
    assert [each.finished for each in rig.presses] == [THREE] * 12
    has_version = rig.client.tags[0].version == "HL123-V1.00"
    assert has_version == (layout.get("input_width", 16) >= 18)


async def test_what_an_earlier_master_left_behind_does_nothing(connect):
    unit = MipickProfibusSimulator([4])
    unit.dp_in[:2] = unit.dp_out[:2] = 200, 77
    unit.press(4)
    unit.press(4)

    rig = await connect(unit)

    await polls(unit)
    assert (rig.presses, writes(unit)) == ([], [])
    await rig.client.show(4, THREE)
    assert unit.tags[4].text == "3"


async def test_a_restarted_unit_gets_its_displays_back(connect):
    rig = await connect(MipickProfibusSimulator([4]), run=False)
    await rig.client.show(4, Content(text="A"))
    await at_rest(rig.unit)

    rig.unit.power_cycle()

    await until(lambda: rig.unit.tags[4].text == "A")


async def test_a_command_that_the_unit_does_not_take_is_withdrawn(impatient, connect):
    rig = await connect(MipickProfibusSimulator([4]), run=False)
    await at_rest(rig.unit)
    rig.unit.online = False

    with pytest.raises(NoReplyError):
        await rig.client.show(4, THREE)
    rig.unit.online = True

    assert await rig.client.query_value(4) == 0
    assert writes(rig.unit) == []


@given(st.lists(st.integers(0, 0xFFFF), min_size=8, max_size=8))
def test_any_registers_give_a_batch_within_the_area(words):
    inputs = Layout(input_width=15).inputs(words)
    assert len(inputs.batch) <= 12
    assert inputs.fits == (words[1] >> 8 <= 12)
