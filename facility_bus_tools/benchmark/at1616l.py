"""A full line of AT1616L boards, whole and with some of them dead."""

import asyncio
from collections.abc import Iterable
from functools import partial
from pathlib import Path
import sys

from ..simulators.at1616l import At1616lLine
from ..simulators.ports import Port
from .figures import Figure, Target, Unit
from .rig import Rig, heard, now, progress, repeat_times, until, wire_time
from .sites import numbers, relay_boards

# Three characters ask for a board's status, and sixteen give it.
_POLL_TIME = wire_time(3 + 16)
_BARE_POLLER = Path(__file__).with_name("bare_poller.py")
_INPUTS = (1, 6, 11, 16)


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
    return [whole, bare, damaged, Figure("AT1616L input to state", [*delays.values()])]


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
