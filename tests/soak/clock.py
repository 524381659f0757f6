"""Simulated time over real sockets and pseudo-terminals.

The clock stands still while a callback, a thread or the kernel has work, and
then jumps to the next timer. So every time-out keeps its real value, an hour
passes in minutes, and a busy machine changes nothing but the wait.
"""

import asyncio
from datetime import UTC, datetime
import fcntl
import os
import select
import socket
import termios
import time
from time import perf_counter

from homeassistant.helpers import event
from homeassistant.util import dt as dt_util

from custom_components.facility_bus.core import causes
from custom_components.facility_bus.systems.at1616l import pulse_ends
from custom_components.facility_bus.systems.cc500 import effects
from facility_bus_tools.simulators.bestlink import sign

_START = 1_000_000.0
_EPOCH = datetime(2027, 1, 4, 18, tzinfo=UTC).timestamp() - _START
# Each jump goes this far past its timer, so that rounding cannot leave it short.
_TICK = 1e-6
# Bytes for a peer that does not read would hold the clock for good.
_LONGEST_DELIVERY = 5.0
_ZERO_INT = bytes(4)


class Clock:
    """Takes over the running loop's time, and each clock that the code reads."""

    def __init__(self, monkeypatch):
        self._now = _START
        self._thread_jobs = 0
        self._loop = loop = asyncio.get_running_loop()
        self._selector = loop._selector  # noqa: SLF001 - the loop's only place to wait
        self._select = self._selector.select
        self._run_in_executor = loop.run_in_executor
        self._sort_descriptors([])
        loop.set_debug(False)
        for owner, name, replacement in (
            (self._selector, "select", self._wait),
            (loop, "run_in_executor", self._run_job),
            (loop, "time", self.monotonic),
            (time, "monotonic", self.monotonic),
            *(
                (module, "monotonic", self.monotonic)
                for module in (sign, causes, effects, pulse_ends)
            ),
            (time, "time", self._timestamp),
            (event, "time_tracker_timestamp", self._timestamp),
            (event, "time_tracker_utcnow", self._utcnow),
            (dt_util, "utcnow", self._utcnow),
            (dt_util, "now", self._local_now),
        ):
            monkeypatch.setattr(owner, name, replacement)

    def monotonic(self):
        return self._now

    def _timestamp(self):
        return _EPOCH + self._now

    def _utcnow(self):
        return datetime.fromtimestamp(self._timestamp(), UTC)

    def _local_now(self, time_zone=None):
        return self._utcnow().astimezone(time_zone or dt_util.get_default_time_zone())

    def _run_job(self, *job):
        """Run a job in a thread. The clock stands still until it ends."""
        future = self._run_in_executor(*job)
        self._thread_jobs += 1
        future.add_done_callback(self._end_job)
        return future

    def _end_job(self, _):
        self._thread_jobs -= 1

    def _wait(self, timeout):
        """Stand in for the loop's `select`: jump ahead where that would sleep."""
        events = self._select(0)
        if events or timeout == 0:
            return events
        if self._thread_jobs or timeout is None:
            return self._select(None)
        self._deliver()
        events = self._select(0)
        if not events:
            self._now += timeout + _TICK
        return events

    def _deliver(self):
        """Return once the kernel holds no byte between a sender and its reader."""
        keys = list(self._selector._fd_to_key.values())  # noqa: SLF001
        if keys != self._keys:
            self._sort_descriptors(keys)
        deadline = perf_counter() + _LONGEST_DELIVERY
        while (
            any(map(_has_unacknowledged_bytes, self._sockets))
            and perf_counter() < deadline
        ):
            for each in self._sockets.values():
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            if self._select(0):
                return
        # Unlike epoll, this makes a pseudo-terminal hand over what it holds.
        self._terminals.poll(0)

    def _sort_descriptors(self, keys):
        """Note which of the loop's descriptors are sockets, and which terminals."""
        self._keys, self._sockets, self._terminals = keys, {}, select.poll()
        for key in keys:
            transport = self._loop._transports.get(key.fd)  # noqa: SLF001
            if os.isatty(key.fd):
                self._terminals.register(key.fd, select.POLLIN)
            elif transport and not transport.is_closing():
                self._sockets[key.fd] = transport.get_extra_info("socket")


def _has_unacknowledged_bytes(descriptor):
    return fcntl.ioctl(descriptor, termios.TIOCOUTQ, _ZERO_INT) != _ZERO_INT


def now():
    """Return the simulated time."""
    return asyncio.get_running_loop().time()
