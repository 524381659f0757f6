"""A CC500's lights, beside the same lights in Home Assistant's Modbus integration."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
import math

from ..simulators.cc500 import CC500Simulator, Gateway, Module
from ..simulators.cc500.line import LATENCY, RTU_SILENCE
from ..simulators.ports import Port, TcpPort
from . import peers
from .figures import Figure, Target, Unit
from .peers import FIRST_OUTPUT_COIL, OUTPUTS_PER_MODULE
from .rig import Rig, heard, now, progress, repeat_times, require, until, wire_time
from .sites import lighting

_READ_REGISTERS = 3
WRITE_COIL = 5
_REQUEST_SIZE = 8
_READ_REPLY_OVERHEAD = 5
WRITE_TIME = RTU_SILENCE + LATENCY + wire_time(2 * _REQUEST_SIZE)
# Several polls long, so that a command meets them at any phase.
_LONGEST_PAUSE = 0.5


@dataclass(frozen=True)
class Contender:
    """One way to drive a gateway, with a gateway of its own."""

    name: str
    port: Port
    lights: Sequence[str]
    """The outputs' entity ids, in the order of their coils."""

    @property
    def gateway(self) -> Gateway:
        """Return its simulated gateway."""
        assert isinstance(self.port.simulator, CC500Simulator)
        return self.port.simulator.gateways[0]

    def is_on(self, index: int) -> bool:
        """Tell whether an output is on at its module."""
        module, output = self._output(index)
        return output in module.outputs

    def switch_at_wall(self, index: int) -> None:
        """Switch an output the other way, as its wall switch does."""
        module, output = self._output(index)
        module.switch(output, output not in module.outputs)

    def _output(self, index: int) -> tuple[Module, int]:
        module, output = divmod(index, OUTPUTS_PER_MODULE)
        return self.gateway.modules[module + 1], output + 1


async def measure(rig: Rig) -> list[Figure]:
    """Measure the sweep, wall switches and commands."""
    ours, plain, tuned = contenders = await _set_up(rig)
    progress("Wall switches and sweeps")
    since = now()
    wall = await _wall_switches(rig, contenders)
    sweeps = await _sweeps(rig, contenders, since)
    progress("Single commands")
    commands = await _commands(rig, ours, plain, tuned)
    progress("Lights switched together")
    # The plain peer would need minutes for this.
    bursts = await _bursts(rig, ours, tuned)
    return [*sweeps, *wall, *commands, *bursts]


async def _set_up(rig: Rig) -> list[Contender]:
    size = rig.size
    site = lighting(["LT2508"] * size.modules, groups=size.groups, patterns=64)
    own, plain, tuned = [await rig.serve(site) for _ in range(3)]
    assert isinstance(plain, TcpPort)
    assert isinstance(tuned, TcpPort)
    await rig.start(
        peers.configuration(size, plain_port=plain.port, tuned_port=tuned.port)
    )
    ids = await rig.add(site, own)
    indexes = range(size.modules * OUTPUTS_PER_MODULE)
    places = (divmod(index, OUTPUTS_PER_MODULE) for index in indexes)
    contenders = [
        Contender("", own, [ids[f"lt{a + 1}_do{b + 1}"] for a, b in places]),
        *(
            Contender(
                f"the same, {form} peer",
                port,
                [peers.light_id(form, FIRST_OUTPUT_COIL + index) for index in indexes],
            )
            for form, port in (("plain", plain), ("tuned", tuned))
        ),
    ]
    await rig.states.follow(rig.home.api)
    for contender in contenders:
        await rig.states.reach(contender.lights, "off")
    return contenders


def _read_time(bits: int) -> float:
    reply = _READ_REPLY_OVERHEAD + math.ceil(bits / 8)
    return RTU_SILENCE + LATENCY + wire_time(_REQUEST_SIZE + reply)


async def _wall_switches(rig: Rig, contenders: Sequence[Contender]) -> list[Figure]:
    delays = await rig.scattered_delays(
        (
            {each.lights[at]: partial(each.switch_at_wall, at) for each in contenders}
            for at in range(len(contenders[0].lights))
        ),
        rig.size.wall_window,
    )
    ours, plain, tuned = (
        Figure(
            each.name or "CC500 wall switch to state",
            [delays[light] for light in each.lights],
        )
        for each in contenders
    )
    leads = (
        Figure(
            f"sooner than the {form} peer",
            [peer.median / ours.median],
            Unit.TIMES,
            Target("at least", factor),
        )
        for form, peer, factor in (("plain", plain, 25), ("tuned", tuned, 1.4))
    )
    return [ours, plain, tuned, *leads]


async def _sweeps(
    rig: Rig, contenders: Sequence[Contender], since: float
) -> list[Figure]:
    async def times(port: Port) -> list[float]:
        return await until(lambda: repeat_times(heard(port, since)), "a second sweep")

    ours, *others = contenders
    limit = _read_time(len(ours.lights)) + _read_time(rig.size.groups)
    reason = f"1.1 x the wire's {Unit.MILLISECONDS.show(limit)}"
    return [
        Figure(
            "CC500 sweep of outputs and groups",
            await times(ours.port),
            target=Target("at most", 1.1 * limit, reason),
        ),
        *[Figure(each.name, await times(each.port)) for each in others],
    ]


async def _commands(rig: Rig, ours: Contender, *others: Contender) -> list[Figure]:
    plan = [
        (rig.random.uniform(0, _LONGEST_PAUSE), rig.random.randrange(len(ours.lights)))
        for _ in range(rig.size.commands)
    ]
    finished = asyncio.Event()

    async def delays(contender: Contender) -> list[float]:
        """Follow the plan, until the first contender is through with it."""
        samples: list[float] = []
        for pause, index in plan:
            await asyncio.sleep(pause)
            start, _ = await toggle(rig, contender, [index])
            frames = heard(contender.port, start)
            samples += [at - start for at, data in frames if data[1] == WRITE_COIL][:1]
            if contender is not ours and finished.is_set():
                break
        finished.set()
        return samples

    own, *theirs = await asyncio.gather(*map(delays, (ours, *others)))
    in_flight = max(
        _read_time(read.value * (16 if read.function == _READ_REGISTERS else 1))
        for read in ours.gateway.reads
    )
    return [
        Figure(
            "CC500 command to the wire, while polling",
            own,
            target=Target(
                "at most", in_flight, "the longest read and the gap", on_percentile=True
            ),
        ),
        *map(Figure, (each.name for each in others), theirs, strict=True),
    ]


async def _bursts(rig: Rig, ours: Contender, peer: Contender) -> list[Figure]:
    count = rig.size.lights_together
    indexes = rig.random.sample(range(len(ours.lights)), count)
    pauses = [rig.random.uniform(0, _LONGEST_PAUSE) for _ in range(rig.size.bursts)]

    async def durations(contender: Contender) -> list[float]:
        samples = []
        for pause in pauses:
            await asyncio.sleep(pause)
            start, end = await toggle(rig, contender, indexes)
            samples.append(end - start)
        return samples

    own, theirs = await asyncio.gather(durations(ours), durations(peer))
    target = Target("at most", 1.1 * count * WRITE_TIME, f"1.1 x {count} writes")
    return [
        Figure(f"CC500, {count} lights switched together", own, target=target),
        Figure(peer.name, theirs),
    ]


async def toggle(
    rig: Rig, contender: Contender, indexes: Sequence[int]
) -> tuple[float, float]:
    """Switch lights to the opposite of the first one's state, in one action."""
    on = not contender.is_on(indexes[0])
    times = await rig.timed_call(
        "light.turn_on" if on else "light.turn_off",
        entity_id=[contender.lights[index] for index in indexes],
    )
    require(
        all(contender.is_on(index) == on for index in indexes),
        f"{contender.lights[indexes[0]]} or another light did not switch",
    )
    return times
