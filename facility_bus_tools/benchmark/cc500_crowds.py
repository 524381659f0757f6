"""A CC500 when much is switched at once, beside the tuned peer."""

import asyncio
from collections.abc import Awaitable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ..home_assistant.flows import add_entry, change_options, connection_fields
from ..simulators.cc500.line import RTU_SILENCE
from ..simulators.ports import Port, TcpPort
from . import peers
from .cc500 import WRITE_COIL, WRITE_TIME, Contender, toggle
from .figures import Figure, Target, Unit
from .peers import DIMMER_REGISTERS, FIRST_OUTPUT_COIL, OUTPUTS_PER_MODULE
from .rig import Rig, heard, now, progress, require, until
from .sites import lighting

_PEER = "the same, tuned peer"
_BUTTON = "lt1_di1"
_DIMMERS = [f"lt{module}_ao{number}" for module in (1, 2) for number in range(1, 5)]
_LIT_SHARE = 10 / 128
_LONGEST_PAUSE = 0.5
# After this long, no write is settling and no series of taps is going on.
_REST = 3.5
_MOST_DELAY = Target("at most", 1.0, on_percentile=True)


@dataclass
class _AllOff:
    """The samples of one contender's rounds of "all off"."""

    dark: list[float] = field(default_factory=list)
    ended: list[float] = field(default_factory=list)
    taps: list[float] = field(default_factory=list)
    walls: list[float] = field(default_factory=list)


async def measure(rig: Rig) -> list[Figure]:
    """Measure "all off", dimmers and a series of taps."""
    size = rig.size
    relays = ["LT2508"] * size.modules
    with_button = ["LT3100", *relays[1:]]
    with_dimmers = ["KT454", "KT454", *relays[2:]]
    peer_lamps, peer_dimmers = [
        await rig.serve(lighting(models, groups=size.groups))
        for models in (relays, with_dimmers)
    ]
    assert isinstance(peer_lamps, TcpPort)
    assert isinstance(peer_dimmers, TcpPort)
    await rig.start(
        peers.crowd_configuration(
            size, lamps_port=peer_lamps.port, dimmers_port=peer_dimmers.port
        )
    )
    ours, _ = await _add(rig, relays, [], "")
    buttons, (button,) = await _add(rig, with_button, [_BUTTON], "button")
    dimming, dimmers = await _add(rig, with_dimmers, _DIMMERS, "dimmer")
    coils = range(FIRST_OUTPUT_COIL, FIRST_OUTPUT_COIL + len(ours.lights))
    peer = Contender(_PEER, peer_lamps, [peers.light_id("tuned", c) for c in coils])
    own_dimmers = replace(dimming, lights=dimmers)
    their_dimmers = Contender(
        _PEER, peer_dimmers, [peers.light_id("dimmer", r) for r in DIMMER_REGISTERS]
    )
    await rig.states.follow(rig.home.api)
    for contender in (ours, buttons, dimming, peer, own_dimmers, their_dimmers):
        await rig.states.reach(contender.lights, "off")

    progress("All lights off")
    all_off, presses = await asyncio.gather(
        _all_off(rig, ours, peer), _later(_later(_presses(rig, buttons, button)))
    )
    progress("Dimmers")
    levels = await _dimmers(rig, own_dimmers, their_dimmers)
    outputs = await _wall_switches(rig, dimming, range(len(dimming.lights)))
    name = "a wall switch on that gateway, to state"
    progress("A series of taps")
    return [
        *all_off,
        presses,
        *levels,
        Figure(name, outputs, target=Target("at most", 0.45)),
        *await _series(rig, ours, peer),
    ]


async def _add(
    rig: Rig, models: Sequence[str], points: list[str], kind: str
) -> tuple[Contender, list[str]]:
    """Add a gateway, give some of its points a kind, and return their entity ids."""
    site, api = lighting(models, groups=rig.size.groups, patterns=64), rig.home.api
    port = await rig.serve(site)
    answers = {**connection_fields(port), **site.answers}
    entry_id = await add_entry(api, (site.system, site.connection), answers)
    if points:
        await change_options(api, entry_id, "points", {"points": points, "kind": kind})
    ids = await api.entity_ids(entry_id)
    lights = [
        ids[f"lt{module + 1}_do{output + 1}"]
        for module in range(len(models))
        for output in range(OUTPUTS_PER_MODULE)
    ]
    return Contender("", port, lights), [ids[point] for point in points]


async def _later[T](work: Awaitable[T]) -> T:
    """Start after a rest, so that two large actions do not share the processor."""
    await asyncio.sleep(_REST)
    return await work


def _in_writes(writes: float) -> Target:
    return Target("at most", writes * WRITE_TIME, f"{writes} writes")


def _writes(port: Port, since: float) -> Mapping[int, float]:
    """Return when each output was first written, by its index."""
    return {
        int.from_bytes(data[2:4]) - FIRST_OUTPUT_COIL: at
        for at, data in reversed(heard(port, since))
        if data[1] == WRITE_COIL
    }


async def _light_only(rig: Rig, contender: Contender, lit: Sequence[int]) -> None:
    """Work the wall switches until only these lamps are on, and let that show."""
    for index in range(len(contender.lights)):
        if contender.is_on(index) != (index in lit):
            contender.switch_at_wall(index)
    await asyncio.sleep(_REST)
    await rig.states.reach([contender.lights[index] for index in lit], "on")


def _plan_all_off(rig: Rig, count: int) -> tuple[list[int], dict[int, float]]:
    """Return the lamps that are on, and a moment for a tap on each of some others."""
    lit = max(round(count * _LIT_SHARE), 1)
    chosen = rig.random.sample(range(count), 2 * lit)
    # Any sooner, the taps' own writes would count towards the time until dark.
    earliest, latest = (lit + 2) * WRITE_TIME, count * WRITE_TIME
    moments = (rig.random.uniform(earliest, latest) for _ in range(lit))
    return chosen[:lit], dict(zip(chosen[lit:], moments, strict=True))


async def _all_off(rig: Rig, ours: Contender, peer: Contender) -> list[Figure]:
    """Measure rounds of "all off", with taps and wall switches meanwhile."""
    own, theirs = _AllOff(), _AllOff()
    for _ in range(max(rig.size.bursts // 2, 1)):
        lit, taps = _plan_all_off(rig, len(ours.lights))
        await asyncio.gather(
            _all_off_round(rig, ours, lit, taps, own),
            _later(_all_off_round(rig, peer, lit, taps, theirs)),
        )
    name = f"CC500, {len(ours.lights)} lights off with {len(lit)} on, until dark"
    dark = Figure(name, own.dark, target=_in_writes(12))
    peer_dark = Figure(_PEER, theirs.dark)
    lead = [peer_dark.median / dark.median]
    return [
        dark,
        peer_dark,
        Figure("sooner than the tuned peer", lead, Unit.TIMES, Target("at least", 8)),
        Figure("until the action has ended", own.ended, Unit.SECONDS),
        Figure(_PEER, theirs.ended, Unit.SECONDS),
        Figure("a single command meanwhile", own.taps, target=_in_writes(2)),
        Figure(_PEER, theirs.taps),
        Figure("a wall switch meanwhile, to state", own.walls, target=_MOST_DELAY),
        Figure(_PEER, theirs.walls),
    ]


async def _all_off_round(
    rig: Rig,
    contender: Contender,
    lit: Sequence[int],
    taps: Mapping[int, float],
    samples: _AllOff,
) -> None:
    """Switch all lights off once, and add to the samples."""
    await _light_only(rig, contender, lit)
    start, used = now(), {*lit, *taps}

    async def tap(index: int, moment: float) -> None:
        await asyncio.sleep(moment)
        light = contender.lights[index]
        sent, ended = await rig.timed_call("light.turn_on", entity_id=light)
        samples.taps.append(ended - sent)

    def written_and_unused() -> set[int]:
        written = _writes(contender.port, start)
        return {
            index for index in written if now() > written[index] + WRITE_TIME
        } - used

    async def wall(moment: float) -> None:
        await asyncio.sleep(moment)
        # Only a lamp whose write is over is sure to stay on at the peer.
        index = min(await until(written_and_unused, "a write"))
        used.add(index)
        switch = partial(contender.switch_at_wall, index)
        samples.walls.append(await rig.states.delay(contender.lights[index], switch))

    async with asyncio.TaskGroup() as group:
        for index, moment in taps.items():
            group.create_task(tap(index, moment))
            group.create_task(wall(moment + rig.random.random()))
        _, end = await rig.timed_call("light.turn_off", entity_id=contender.lights)
    require(not any(map(contender.is_on, lit)), "a lamp has stayed on")
    require(all(map(contender.is_on, taps)), "a tap was undone")
    written = _writes(contender.port, start)
    samples.dark.append(max(written[index] for index in lit) - start)
    samples.ended.append(end - start)


async def _presses(rig: Rig, contender: Contender, button: str) -> Figure:
    """Press a push button again and again, while all lights are switched off."""
    lit, _ = _plan_all_off(rig, len(contender.lights))
    await _light_only(rig, contender, lit)
    press = partial(contender.gateway.modules[1].press, 1)
    delays: list[float] = []
    async with asyncio.TaskGroup() as group:
        action = group.create_task(
            rig.timed_call("light.turn_off", entity_id=contender.lights)
        )
        await until(lambda: not any(map(contender.is_on, lit)), "the dark")
        while not (delays and action.done()):
            delays.append(await rig.states.delay(button, press))
            # A press before the last one's latch is cleared would be no event.
            await asyncio.sleep(rig.random.uniform(1.5, 2.5))
    return Figure("a push button meanwhile, to its event", delays, target=_MOST_DELAY)


async def _dimmers(rig: Rig, ours: Contender, peer: Contender) -> list[Figure]:
    """Set eight dimmers together, and change each at its wall."""
    pauses = [rig.random.uniform(0, _LONGEST_PAUSE) for _ in range(rig.size.bursts)]
    modules = [each.gateway.modules for each in (ours, peer)]

    async def together(contender: Contender) -> list[float]:
        samples = []
        for percent, pause in enumerate(pauses, 20):
            await asyncio.sleep(_REST + pause)
            start, end = await rig.timed_call(
                "light.turn_on", entity_id=contender.lights, brightness_pct=percent
            )
            samples.append(end - start)
            for number in (1, 2):
                levels = contender.gateway.modules[number].analog_outputs
                require([*levels.values()] == [percent] * 4, "a dimmer was not set")
        return samples

    def dim_at_wall(which: int, index: int) -> None:
        module, channel = divmod(index, 4)
        levels = modules[which][module + 1].analog_outputs
        levels[channel + 1] = 0 if levels[channel + 1] else 50

    own, theirs = await asyncio.gather(together(ours), together(peer))
    await asyncio.sleep(_REST)
    walls: dict[str, list[float]] = {"": [], _PEER: []}
    for _ in pauses:
        delays = await rig.scattered_delays(
            (
                {
                    each.lights[index]: partial(dim_at_wall, which, index)
                    for which, each in enumerate((ours, peer))
                }
                for index in range(len(ours.lights))
            ),
            rig.size.wall_window / 10,
        )
        for each in (ours, peer):
            walls[each.name] += [delays[light] for light in each.lights]
    name = "CC500 dimmer changed at the wall, to state"
    return [
        Figure("CC500, 8 dimmers set together", own, target=_in_writes(3.5)),
        Figure(_PEER, theirs),
        Figure(name, walls[""], target=Target("at most", 0.7)),
        Figure(_PEER, walls[_PEER]),
    ]


async def _wall_switches(
    rig: Rig, contender: Contender, indexes: Sequence[int]
) -> list[float]:
    """Work each of these wall switches once, and return the delays of their states."""
    changes = (
        {contender.lights[index]: partial(contender.switch_at_wall, index)}
        for index in indexes
    )
    delays = await rig.scattered_delays(changes, rig.size.wall_window / 2)
    return list(delays.values())


async def _series(rig: Rig, ours: Contender, peer: Contender) -> list[Figure]:
    """Tap some lamps in quick succession, while others are switched at the wall."""
    half = len(ours.lights) // 2
    plan = [
        (rig.random.uniform(0, _LONGEST_PAUSE), rig.random.randrange(half))
        for _ in range(rig.size.commands)
    ]

    async def taps(contender: Contender) -> list[float]:
        samples = []
        for pause, index in plan:
            await asyncio.sleep(pause)
            start, _ = await toggle(rig, contender, [index])
            samples.append(_writes(contender.port, start)[index] - start)
        return samples[1:]

    own, theirs, walls = await asyncio.gather(
        taps(ours), taps(peer), _wall_switches(rig, ours, range(half, 2 * half, 3))
    )
    peer_taps = Figure(_PEER, theirs)
    level = Target("at most", peer_taps.median + RTU_SILENCE, "the peer and the gap")
    return [
        Figure("CC500, later taps of a series, to the wire", own, target=level),
        peer_taps,
        Figure("a wall switch meanwhile, to state", walls, target=_MOST_DELAY),
    ]
