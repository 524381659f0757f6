"""Pulses of any length on K1 to K8, although their timers share one time base.

A pulse that runs alone gets a time base that suits it, and the board ends it.
Beside a longer one, it gets the counts that are sure to outlast it, and we end it:

    K1 for 300 s    time base 1.2 s    250 counts    the board ends it
    K2 for 1 s      time base 1.2 s      2 counts    we end it; else the board, by 2.4 s

Beside a shorter one, the time base has to grow, and we end the shorter one.
"""

import asyncio
from collections.abc import Callable, Mapping

from ..errors import NoReplyError
from ..listeners import Listeners
from .client import Client, Session
from .errors import TimeBaseUnknownError
from .frames import TIMED_RELAYS
from .time_base import TimeBase
from .timers import (
    COUNTS,
    TIME_BASES,
    best_time_base,
    outlasting_count,
    precise_count,
    to_seconds,
)

# While the time base changes, a timer keeps this long, so that its relay holds.
_MARGIN_SECONDS = 1.0
# The time base grows by this factor at most in one step. So whenever the host dies,
# a timer that was cut to the margin runs out within this many margins.
_MOST_GROWTH = 4
# Before the time base follows a cut, each other timer takes up to so many requests.
_REQUESTS_PER_TIMER = 5


class Pulser:
    """Starts one board's timers, and says which pulses the host has to end."""

    def __init__(self, client: Client, end_after: Callable[[int, float], None]) -> None:
        """Have `end_after` called with a relay, and the seconds until its end."""
        self.time_base = TimeBase()
        self.on_planned: Listeners[[int, float]] = Listeners()
        """Gets a relay and the seconds until its pulse ends, whoever will end it."""
        self._client = client
        self._end_after = end_after
        self._now = asyncio.get_running_loop().time
        self._end_times: dict[int, float] = {}
        """When each of our pulses is to end."""
        self._ended_by_host: set[int] = set()
        """The relays whose pulses we end, since their timers may run longer."""

    async def start(self, session: Session, relay: int, seconds: float) -> int:
        """Switch a relay on for so long, in one try, and return the time base."""
        time_base = await self._fitting_time_base(session, relay, seconds)
        count = precise_count(seconds, time_base)
        # Where the time base may be another than we think, we watch over the pulse too.
        by_host = count is None or not self.time_base.is_sure(time_base)
        if count is None:
            count = outlasting_count(seconds, time_base)
        await self._end_overdue(session)
        # Select now, so that the time this takes is not counted as part of the pulse.
        await session.select()
        # The relay may go on even if the confirmation is lost.
        self._plan_end(relay, self._now() + seconds, by_host=by_host)
        await session.start_timer(relay, count)
        return time_base

    async def remaining(self, session: Session, relay: int) -> float:
        """Return the seconds that a relay's pulse has left, or 0."""
        count = await session.timer(relay)
        if count is None:
            return 0.0
        if relay in self._ended_by_host:
            return round(max(self._end_times[relay] - self._now(), 0.0), 2)
        return to_seconds(await self._time_base_in_use(session, relay), count)

    async def end(self, session: Session, relay: int) -> None:
        """End a pulse ahead of its timer, if that is still up to the host."""
        if relay not in self._ended_by_host:
            return
        count = await session.timer(relay)
        # A relay whose timer has stopped is off, or has been switched on for good.
        if count is not None:
            await session.set_relay(relay, on=False)
        self._ended_by_host.discard(relay)

    async def _end_overdue(self, session: Session) -> None:
        """Keep our long turns from holding up another pulse's end."""
        for relay in sorted(self._ended_by_host):
            if self._end_times[relay] <= self._now():
                await self.end(session, relay)

    async def _running_timers(self, session: Session) -> dict[int, int]:
        """Return the counts that are left, by relay."""
        status = await session.select()
        if not status.left_relays:
            # With all of K1 to K8 off, no timer runs.
            return {}
        running: dict[int, int] = {}
        for relay in TIMED_RELAYS:
            await self._end_overdue(session)
            count = await session.timer(relay)
            if count is not None:
                running[relay] = count
        return running

    def _plan_end(self, relay: int, end: float, *, by_host: bool) -> None:
        """Note when a pulse is to end, and whether we or its timer will end it."""
        self._end_times[relay] = end
        self.on_planned.notify(relay, end - self._now())
        if by_host:
            self._ended_by_host.add(relay)
            self._end_after(relay, end - self._now())
        else:
            self._ended_by_host.discard(relay)

    async def _fitting_time_base(
        self, session: Session, relay: int, seconds: float
    ) -> int:
        """Return a time base on which a timer can last so long. Set one if need be."""
        running = await self._running_timers(session)
        if not running:
            return await self._set_best_time_base(session, seconds)
        time_base = await self._time_base_in_use(session, min(running))
        best = best_time_base(seconds, time_base)
        # A finer time base also hurries the relay's own timer, which must not run out.
        if (
            running.keys() == {relay}
            and to_seconds(best, running[relay]) >= _MARGIN_SECONDS
        ):
            return await self._set_best_time_base(session, seconds)
        if best > time_base and outlasting_count(seconds, time_base) not in COUNTS:
            await self._lengthen_time_base(session, running, time_base, best)
            return best
        return time_base

    async def _set_best_time_base(self, session: Session, seconds: float) -> int:
        """Set the best time base for a pulse, where no other timer depends on it."""
        # Read it every time, because a power cut resets it without a sign.
        present = await self.time_base.read_if_sure(session)
        best = best_time_base(seconds, preferred=present or TIME_BASES[0])
        if best != present:
            await self.time_base.write(session, best)
            await self.time_base.check(session)
        return best

    async def _time_base_in_use(self, session: Session, running_relay: int) -> int:
        """Return the time base on which a relay's timer runs, or raise."""
        if self.time_base.written is not None:
            return self.time_base.written
        time_base = await self.time_base.read(session)
        if time_base is not None:
            return time_base
        if self.time_base.readable:
            raise NoReplyError
        raise TimeBaseUnknownError(relay=running_relay)

    async def _lengthen_time_base(
        self, session: Session, running: Mapping[int, int], time_base: int, wanted: int
    ) -> None:
        """Make the time base longer, and cut the running timers' counts to match.

        The two cannot be sent as one. Cutting first keeps a door from staying open
        if the host dies in between, and small steps keep it from closing early.
        """
        for relay, count in running.items():
            # A timer that we did not start has only its count to say when it ends.
            counted = self._now() + to_seconds(time_base, count)
            self._plan_end(relay, self._end_times.get(relay, counted), by_host=True)
        round_trip = self._client.bus.link.counters.round_trip or 0.0
        margin = _MARGIN_SECONDS + _REQUESTS_PER_TIMER * len(running) * round_trip
        while time_base < wanted:
            longer = min(time_base * _MOST_GROWTH, wanted)
            for relay in running:
                await self._end_overdue(session)
                keep = max(
                    outlasting_count(margin, time_base),
                    outlasting_count(self._end_times[relay] - self._now(), longer),
                )
                try:
                    await _cut_timer(session, relay, keep)
                except NoReplyError:
                    await _cut_timer(session, relay, keep)
            await self._end_overdue(session)
            await self.time_base.write(session, longer)
            time_base = longer
        await self.time_base.check(session)


async def _cut_timer(session: Session, relay: int, count: int) -> None:
    """Lower a timer's count. It is read first, so that no ended pulse starts again."""
    left = await session.timer(relay)
    if left is not None and left > count:
        await session.start_timer(relay, count)
