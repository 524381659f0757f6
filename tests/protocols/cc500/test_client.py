"""The client against the simulator."""

import asyncio

import pytest

from custom_components.facility_bus.protocols.cc500 import client as cc500, tables
from custom_components.facility_bus.protocols.cc500.blocks import Traits
from custom_components.facility_bus.protocols.cc500.channel import Replies
from custom_components.facility_bus.protocols.cc500.errors import (
    GatewayLostError,
    NotAuthorizedError,
)
from custom_components.facility_bus.protocols.errors import (
    InvalidValueError,
    NoReplyError,
)
from custom_components.facility_bus.protocols.modbus import Framing
from facility_bus_tools.simulators.cc500 import Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from tests.common import until

SHORT = 0.15
CLEAR_18, AUTHORIZE_18 = (6, 0xD81, 0xFFFD), (6, 0xD90, 18)


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(cc500, "AUTHORIZE_WAITS", (0.01, 0.01, 0.01))


async def nonzero(client, table, **options):
    values = await client.read(table, **options)
    return {(cell.module, cell.channel): v for cell, v in values.items() if v}


@pytest.mark.parametrize("framing", Framing)
async def test_what_is_written_is_read_back(connect, connection, framing):
    module = Module("LT4514")
    gateway = Gateway({64: module}, capacity=64)
    client, _ = await connect(gateway, connection, framing=framing)

    await client.set_group(63, True)
    await client.activate_pattern(64)
    await client.set_output(64, 8, True)
    await client.authorize_output(64, 3)
    await client.set_level(tables.ANALOG_OUTPUTS.cell(4, module=64), 33)
    await client.write_registers(tables.LOWER_LIMITS, 0xCFC, [7, 8, 9, 10])
    module.set_input(16, True)
    module.press(9)

    assert module.outputs == {8}
    for as_bits in (False, True):
        for table, expected in {
            tables.GROUPS: {(1, 63)},
            tables.PATTERNS: {(1, 64)},
            tables.OUTPUTS: {(64, 8)},
            tables.INPUTS: {(64, 16)},
            tables.LATCHES: {(64, 9), (64, 16)},
            tables.AUTHORIZED: {(64, 3)},
            tables.ALIVE: {(64, 1)},
        }.items():
            assert set(await nonzero(client, table, as_bits=as_bits)) == expected
    assert await nonzero(client, tables.ANALOG_OUTPUTS) == {(64, 4): 33}
    assert list((await nonzero(client, tables.LOWER_LIMITS)).values()) == [7, 8, 9, 10]
    assert {request.function for request in gateway.reads} == {1, 2, 3}


@pytest.mark.parametrize(("capacity", "joined"), [(16, True), (64, True), (64, False)])
async def test_a_survey_only_reads_and_finds_the_traits(connect, capacity, joined):
    gateway = Gateway(
        {2: Module(), 3: Module(alive=False), capacity: Module()},
        capacity=capacity,
        reads_across_tables=joined,
    )
    client, port = await connect(gateway, timeout=SHORT)
    port.faults.add(Fault.DROPPED, times=1, after=1)

    assert await client.survey() == {2, capacity}
    assert client.traits == Traits(capacity, joined)
    assert not gateway.writes


@pytest.mark.parametrize(
    "arguments",
    [
        ("set_group", 0, True),
        ("set_group", 64, True),
        ("activate_pattern", 65),
        ("set_output", 17, 1, True),
        ("set_output", 1, 9, True),
        ("pulse", 1, 0),
        ("pulse_pair", 1, 2),
        ("authorize_group", 64),
        ("authorize_output", 1, 9),
        ("set_level", tables.ANALOG_OUTPUTS.cell(1), 101),
        ("set_level", tables.ANALOG_OUTPUTS.cell(1), 1.5),
        ("set_level", tables.ANALOG_OUTPUTS.cell(1, module=17), 1),
        ("set_level", tables.UPPER_LIMITS.cell(1), 6),
        ("set_level", tables.LOWER_LIMITS.cell(1), 100),
        ("set_level", tables.LATCHES.cell(1), 0),
        ("clear_flags", [tables.LATCHES.cell(1), tables.ANALOG_OUTPUTS.cell(1)]),
        ("write_register", tables.OUTPUTS, 0, 1),
        ("write_registers", tables.ANALOG_OUTPUTS, 0x200, [1] * 5),
        ("write_registers", tables.ANALOG_OUTPUTS, 0x23F, [1, 1]),
    ],
    ids=str,
)
async def test_bad_input_sends_nothing(connect, arguments):
    client, _ = await connect(Gateway())
    with pytest.raises(InvalidValueError):
        await getattr(client, arguments[0])(*arguments[1:])
    assert client.channel.link.counters.requests == 0


async def test_clearing_flags_keeps_all_others(connect):
    gateway = Gateway(pattern_flags={1, 2, 17, 64})
    client, _ = await connect(gateway)
    await client.clear_flags([tables.PATTERNS.cell(2), tables.PATTERNS.cell(64)])
    assert gateway.pattern_flags == {1, 17}


@pytest.mark.parametrize("missed", [0, 2])
async def test_a_group_is_authorized_until_its_flag_says_so(connect, missed):
    module = Module("LT3384")
    gateway = Gateway(
        {1: module},
        {18: [(1, 4)]},
        executed_flags={17, 18},
        authorizations_to_miss=missed,
    )
    client, _ = await connect(gateway)

    await client.authorize_group(18)

    assert list(gateway.writes) == [CLEAR_18, *[AUTHORIZE_18] * (missed + 1), CLEAR_18]
    assert module.authorized == {4}
    assert gateway.executed_flags == {17}


async def test_authorizing_a_group_gives_up(connect):
    client, _ = await connect(Gateway(authorizations_to_miss=3))
    with pytest.raises(NotAuthorizedError, match=r"group 18 .* 3 attempts"):
        await client.authorize_group(18)


async def test_authorizing_a_group_outlasts_lost_replies(connect):
    gateway = Gateway()
    client, port = await connect(gateway, timeout=SHORT)
    port.faults.add(Fault.DROPPED, times=2, after=1)
    await client.authorize_group(18)
    assert list(gateway.writes) == [CLEAR_18, AUTHORIZE_18, AUTHORIZE_18, CLEAR_18]


async def test_an_authorization_is_not_resent_once_the_group_was_switched(
    connect, monkeypatch
):
    monkeypatch.setattr(cc500, "AUTHORIZE_WAITS", (0.5, 0.5))
    gateway = Gateway(authorizations_to_miss=1)
    client, _ = await connect(gateway)
    authorizing = asyncio.create_task(client.authorize_group(18))
    await until(lambda: AUTHORIZE_18 in gateway.writes)

    await client.set_group(18, False)
    await authorizing

    assert list(gateway.writes) == [CLEAR_18, AUTHORIZE_18, (5, 18, 0)]


async def test_where_nothing_is_answered_a_group_is_authorized_once(connect):
    gateway = Gateway(answers_reads=False, answers_writes=False)
    client, _ = await connect(gateway, replies=Replies.NONE, timeout=0.01)
    await client.authorize_group(18)
    assert list(await until(lambda: gateway.writes)) == [AUTHORIZE_18]


async def test_a_write_that_is_safe_to_repeat_is_repeated(connect):
    module = Module()
    client, port = await connect(Gateway({1: module}), timeout=SHORT)
    port.faults.add(Fault.DEAF, times=1)
    await client.set_output(1, 1, True)
    assert module.outputs == {1}


async def test_commands_that_wait_for_a_lost_gateway_are_never_sent(connect):
    gateway = Gateway(alive=False)
    client, _ = await connect(gateway, timeout=0.02)

    outcomes = await asyncio.gather(
        *(client.set_group(group, True) for group in range(1, 21)),
        return_exceptions=True,
    )
    gateway.alive = True
    with pytest.raises(GatewayLostError):
        await client.set_group(1, True)

    assert list(map(type, outcomes)) == [NoReplyError] * 2 + [GatewayLostError] * 18
    assert client.channel.link.counters.requests == 3
