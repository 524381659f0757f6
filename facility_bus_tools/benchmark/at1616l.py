"""A full line of AT1616L boards, whole and with some of them dead."""

import asyncio
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
import sys

from ..simulators.at1616l import At1616lLine
from ..simulators.ports import Port
from .figures import Figure, Target, Unit
from .rig import Rig, heard, now, progress, repeat_times, require, until, wire_time
from .sites import numbers, relay_boards

# Three characters ask for a board's status, and sixteen give it.
_POLL_TIME = wire_time(3 + 16)
_BARE_POLLER = Path(__file__).with_name("bare_poller.py")
_INPUTS = (1, 6, 11, 16)
_RELAYS = numbers(16)
# A status before each write, and one after the last: G KA G KF G.
_FEWEST_FRAMES = 5
# KA would end the timer, so K2 to K8 take a write each.
_FEWEST_BESIDE_TIMER = 1 + 2 * (7 + 1)


async def measure(rig: Rig) -> list[Figure]:
    """Measure the polling cycle, and how soon an input shows."""
    size = rig.size
    site = relay_boards(size.boards, "serial")
    port = await rig.serve(site)
    line = port.simulator
    assert isinstance(line, At1616lLine)
    await rig.start()
    ids = await rig.add(site, port)
    await rig.states.follow(rig.home.api)
    addresses = numbers(size.boards)
    await rig.states.reach([ids[f"board{each}_relay1"] for each in addresses], "off")

    twin = await rig.serve(site)
    await _start_bare_poller(rig, twin)

    progress("All boards alive")
    since = now()
    delays = await rig.scattered_delays(
        (
            {ids[f"board{at}_input{number}"]: partial(board.set_input, number, True)}
            for at, board in line.boards.items()
            for number in _INPUTS
        ),
        size.board_window,
    )
    limit = size.boards * _POLL_TIME
    reason = f"1.15 x the wire's {Unit.MILLISECONDS.show(limit)}"
    whole = Figure(
        f"AT1616L cycle of {size.boards} boards",
        await _cycles(port, addresses, since),
        target=Target("at most", 1.15 * limit, reason),
    )

    bare = Figure("the same, bare poller", await _cycles(twin, addresses, since))

    progress("Relays together")
    together = await _measure_together(rig, port, ids)

    progress(f"{size.dead_boards} of them dead")
    dead = rig.random.sample(addresses, size.dead_boards)
    for address in dead:
        line.boards[address].set_power(False)
    await rig.states.reach([ids[f"board{each}_relay1"] for each in dead], "unavailable")
    since = now()
    await asyncio.sleep(size.board_window)
    damaged = Figure(
        f"AT1616L cycle with {size.dead_boards} of them dead",
        await _cycles(port, {*addresses} - {*dead}, since),
        target=Target("at most", whole.median, "the whole line's"),
    )
    inputs = Figure("AT1616L input to state", [*delays.values()])
    return [whole, bare, damaged, inputs, *together]


async def _measure_together(
    rig: Rig, port: Port, ids: Mapping[str, str]
) -> list[Figure]:
    """Switch all of the first board's relays, and then all but one that pulses."""
    frames, times = await _switch_on_and_off(rig, port, ids, _RELAYS)
    await rig.timed_call(
        "facility_bus.pulse", entity_id=ids["board1_relay1"], duration=600
    )
    beside_timer, _ = await _switch_on_and_off(rig, port, ids, _RELAYS[1:])

    def target(fewest: int) -> Target:
        return Target("at most", int(1.3 * fewest), f"1.3 x the {fewest} that are safe")

    return [
        Figure(
            "AT1616L, 16 relays together: frames",
            frames,
            Unit.COUNT,
            target(_FEWEST_FRAMES),
        ),
        Figure("the same, until the action has ended", times),
        Figure(
            "frames for 15 beside a running timer",
            beside_timer,
            Unit.COUNT,
            target(_FEWEST_BESIDE_TIMER),
        ),
    ]


async def _switch_on_and_off(
    rig: Rig, port: Port, ids: Mapping[str, str], relays: range
) -> tuple[list[float], list[float]]:
    """Return the frames and the time of each action on these relays of board 1."""
    assert isinstance(port.simulator, At1616lLine)
    board = port.simulator.boards[1]
    others = board.relays - {*relays}
    entity_ids = [ids[f"board1_relay{relay}"] for relay in relays]
    frames: list[float] = []
    times = []
    for action, on in (("turn_on", {*relays}), ("turn_off", set())) * (
        rig.size.relay_rounds
    ):
        await asyncio.sleep(rig.random.uniform(0.05, 0.2))
        start, end = await rig.timed_call(f"switch.{action}", entity_id=entity_ids)
        require(board.relays == others | on, f"The relays on are {board.relays}")
        frames.append(_count_frames([frame for _, frame in heard(port, start)]))
        times.append(end - start)
    return frames, times


def _count_frames(frames: list[bytes]) -> int:
    """Count from the first look at board 1 to the status after its last write."""
    writes = [place for place, frame in enumerate(frames) if frame.startswith(b"K")]
    first = writes[0]
    while first and frames[first - 1] in (b"G01", b"J"):
        first -= 1
    return writes[-1] + 2 - first


async def _start_bare_poller(rig: Rig, port: Port) -> None:
    poller = await asyncio.create_subprocess_exec(
        sys.executable,
        "-I",
        _BARE_POLLER,
        port.address,
        str(rig.size.boards),
        process_group=0,
    )
    rig.push_async_callback(poller.wait)
    rig.callback(poller.kill)
    await until(lambda: port.wire.heard, "the bare poller")


async def _cycles(port: Port, addresses: Iterable[int], since: float) -> list[float]:
    """Return the times from each poll of these boards to the same board's next."""
    polls = {f"G{address:02X}".encode() for address in addresses}
    return await until(
        lambda: repeat_times(each for each in heard(port, since) if each[1] in polls),
        "a second cycle",
    )
