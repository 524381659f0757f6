"""The bus: turns, priority, and matching replies to requests."""

import asyncio
from contextlib import AsyncExitStack

import pytest

from .toy import Toy, question, write
from custom_components.facility_bus.protocols import (
    bus as bus_module,
    errors,
    exchange,
    turn_order,
)
from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.urgency import (
    Precedence,
    Urgency,
    urgently,
)
from facility_bus_tools.simulators.faults import Fault
from tests.common import link_to, until


@pytest.fixture
async def port(serve):
    return await serve(Toy())


@pytest.fixture
async def open_bus(port):
    async with AsyncExitStack() as stack:

        async def start(**options):
            bus = Bus(await stack.enter_async_context(link_to(port)), **options)
            stack.push_async_callback(bus.close)
            return bus

        yield start


@pytest.fixture
async def bus(open_bus):
    return await open_bus()


def ask(word, **options):
    return lambda turn: turn.ask(question(word, **options))


def start(coroutine):
    return asyncio.create_task(coroutine, eager_start=True)


async def hold(bus):
    """Occupy the line until the returned event is set."""
    running, release = asyncio.Event(), asyncio.Event()

    async def job(turn):
        running.set()
        await release.wait()

    task = start(bus.poll(job))
    task.add_done_callback(lambda done: done.cancelled() or done.exception())
    await running.wait()
    return release


async def test_commands_go_before_polls_and_keep_their_order(bus, port):
    release = await hold(bus)
    jobs = [
        start(bus.poll(ask("poll"))),
        start(bus.command(ask("first"))),
        start(bus.command(ask("second"))),
    ]
    release.set()

    assert await asyncio.gather(*jobs) == ["poll", "first", "second"]
    assert port.simulator.asked == ["first", "second", "poll"]


async def test_an_urgent_command_overtakes_all_but_those_for_its_target(bus, port):
    async def command(word, target):
        await bus.command(ask(word), precedence=Precedence(targets=frozenset(target)))

    async def door():
        with urgently():
            # A task that starts here, as an automation may, is not urgent.
            automation = start(command("automation", "c"))
            await command("door", "b")
        await automation

    release = await hold(bus)
    jobs = [start(command("lamp", "a")), start(command("same", "b")), start(door())]
    release.set()
    await asyncio.gather(*jobs)

    assert port.simulator.asked == ["same", "door", "lamp", "automation"]


async def test_a_job_that_is_held_back_lets_others_by_and_then_runs(bus, port):
    soon = asyncio.get_running_loop().time() + 0.05
    held = Precedence(urgency=Urgency.SPARE, not_before=soon)
    await asyncio.gather(
        start(bus.command(ask("held"), precedence=held)), start(bus.command(ask("now")))
    )

    assert port.simulator.asked == ["now", "held"]
    assert asyncio.get_running_loop().time() >= soon


async def test_a_poll_that_has_waited_too_long_goes_between_commands(
    bus, port, monkeypatch
):
    monkeypatch.setattr(turn_order, "MAX_WAIT", 0.2)
    release = await hold(bus)
    jobs = [start(bus.poll(ask("poll"))), start(bus.command(ask("command")))]
    await asyncio.sleep(0.25)
    release.set()
    await asyncio.gather(*jobs)

    assert port.simulator.asked == ["poll", "command"]


async def test_nothing_comes_between_the_requests_of_one_turn(bus, port):
    async def pair(turn):
        await turn.ask(question("select"))
        return await turn.ask(question("switch"))

    poll = start(bus.poll(pair))
    await until(lambda: port.simulator.asked)
    await asyncio.gather(bus.command(ask("other")), poll)

    assert port.simulator.asked == ["select", "switch", "other"]


async def test_only_the_newest_value_for_an_output_is_sent(bus, port):
    release = await hold(bus)
    levels = [start(bus.command(ask(level), output="dimmer")) for level in range(100)]
    group = start(bus.command(ask("group")))
    off = start(bus.command(ask("off"), output="dimmer"))
    release.set()

    assert set(await asyncio.gather(*levels, off)) == {"off"}
    await group
    assert port.simulator.asked == ["group", "off"]


async def test_a_cancelled_command_is_dropped_unless_it_has_begun(bus, port):
    selected, go_on = asyncio.Event(), asyncio.Event()

    async def pair(turn):
        await turn.ask(question("select"))
        selected.set()
        await go_on.wait()
        await turn.ask(question("switch"))

    begun, waiting = start(bus.command(pair)), start(bus.command(ask("never")))
    await selected.wait()
    begun.cancel()
    waiting.cancel()
    go_on.set()
    await bus.poll(ask("poll"))

    assert port.simulator.asked == ["select", "switch", "poll"]


async def test_a_late_reply_reaches_no_other_request(bus, port):
    port.faults.lateness = 0.6
    port.faults.add(Fault.LATE, times=1)
    late = start(bus.poll(ask("late", timeout=0.5)))
    following = start(bus.poll(ask("next")))

    with pytest.raises(errors.NoReplyError):
        await late
    assert await following == "next"
    assert bus.link.counters.timeouts == 1


@pytest.mark.parametrize("fault", [Fault.SPLIT, Fault.NOISE])
async def test_a_reply_is_found_in_pieces_and_after_noise(bus, port, fault):
    port.faults.add(fault)
    assert await bus.poll(ask("word")) == "word"


async def test_a_broken_reply_is_named_and_not_repeated(bus, port):
    port.faults.add(Fault.CUT_OFF, times=1)
    with pytest.raises(errors.GarbledReplyError):
        await bus.command(ask("pulse", timeout=0.3))

    assert await bus.poll(ask("next")) == "next"
    assert port.simulator.asked == ["pulse", "next"]
    assert bus.link.counters.bad_frames == 1


async def test_an_unexpected_echo_is_named_and_confirms_no_write(bus, port):
    port.faults.add(Fault.ECHO)
    with pytest.raises(errors.EchoError):
        await bus.poll(ask("read", timeout=0.2))
    with pytest.raises(errors.EchoError):
        await bus.command(lambda turn: turn.ask(write("on")))
    assert port.simulator.asked == ["read"]

    port.faults.clear()
    await bus.poll(ask("read"))
    assert await bus.command(lambda turn: turn.ask(write("on")))


async def test_an_expected_echo_is_no_confirmation(open_bus, port):
    bus = await open_bus(echo=True)
    port.faults.add(Fault.ECHO)
    assert await bus.command(lambda turn: turn.ask(write("on")))

    port.faults.add(Fault.DEAF)
    with pytest.raises(errors.NoReplyError):
        await bus.command(lambda turn: turn.ask(write("on", timeout=0.05)))


async def test_a_missing_echo_is_named(open_bus):
    bus = await open_bus(echo=True)
    with pytest.raises(errors.MissingEchoError):
        await bus.poll(ask("read", timeout=0.3))


async def test_a_pause_cures_a_device_that_needs_one(bus, port):
    port.faults.needed_pause = 0.05
    for word in "abc":
        assert await bus.poll(ask(word, pause=0.06)) == word


async def test_a_frame_without_a_reply_holds_the_line_while_it_leaves(bus, port):
    began = asyncio.get_running_loop().time()
    await bus.command(lambda turn: turn.tell(b"-" * 95 + b"."))
    await bus.poll(ask("next"))

    assert port.wire.heard[-1][0] - began >= 96 * 10 / 9600


async def test_losing_the_link_fails_every_job_and_keeps_none(bus, port):
    port.faults.add(Fault.DROPPED, times=1)
    running = start(bus.command(ask("running", timeout=0.5)))
    waiting = start(bus.command(ask("waiting")))
    await until(lambda: port.simulator.asked)
    await port.unplug()

    for job in (running, waiting, bus.command(ask("during"))):
        with pytest.raises(errors.LinkError):
            await job
    await port.plug()
    await until(lambda: bus.link.connected)
    await bus.poll(ask("after"))
    assert port.simulator.asked == ["running", "after"]


async def test_a_turn_does_not_go_on_over_a_new_connection(bus, port):
    async def pair(turn):
        await turn.ask(question("select"))
        port.hang_up()
        await until(lambda: bus.link.counters.reconnects)
        await turn.ask(question("switch"))

    with pytest.raises(errors.LinkError):
        await bus.command(pair)
    assert port.simulator.asked == ["select"]


async def test_a_silent_peer_gets_a_new_connection(bus, port, monkeypatch):
    monkeypatch.setattr(exchange, "MAX_SILENCE", 0.1)
    port.go_half_open()

    async def answered():
        try:
            return await bus.poll(ask("ping", timeout=0.1))
        except errors.BusError:
            return False

    await until(answered)
    assert port.accepted >= 2


async def test_silence_while_probing_keeps_the_connection(bus, port, monkeypatch):
    monkeypatch.setattr(exchange, "MAX_SILENCE", 0.0)
    port.faults.add(Fault.DEAF)
    for _ in range(3):
        with pytest.raises(errors.NoReplyError):
            await bus.poll(ask("anyone", timeout=0.01, probing=True))

    assert bus.link.connected
    assert bus.link.counters.timeouts == 0


async def test_a_peer_that_floods_is_dropped(bus, port):
    port.faults.noise = bytes(exchange.MAX_REPLY_BYTES + 1)
    port.faults.add(Fault.NOISE, times=1)
    with pytest.raises(errors.LinkError):
        await bus.poll(ask("read"))


async def test_the_queue_is_bounded(bus, monkeypatch):
    monkeypatch.setattr(bus_module, "MAX_WAITING_JOBS", 2)
    release = await hold(bus)
    jobs = [start(bus.command(ask(word))) for word in "ab"]
    with pytest.raises(errors.OverloadError):
        await bus.command(ask("c"))
    release.set()
    assert await asyncio.gather(*jobs) == ["a", "b"]
