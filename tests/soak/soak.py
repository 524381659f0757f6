"""Runs the drivers side by side in one Home Assistant, and watches over it."""

import asyncio
from collections import Counter
from contextlib import AsyncExitStack, asynccontextmanager
import gc
import logging

from homeassistant.components.event import EventEntity
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_setup_component

from .census import Census
from .clock import now
from .drivers import LINES
from custom_components.facility_bus.const import DOMAIN

STAGES = 4
"""After each, the resources in use are held against those after the first."""
# What comes and goes on a quiet line: a poll's task and timer, and a full trace.
SPARE_TASKS = 3
SPARE_TIMERS = 4
SPARE_ITEMS = 6000
SPARE_BLOCKS = 10_000

_LOGGERS = ("homeassistant", "custom_components", "asyncio", "pymodbus", "serialx")


def _share(total, index, parts):
    """Return the size of one part, when a total is split as evenly as it can be."""
    return len(range(index, total, parts))


class _Errors(logging.Handler):
    """Reports each error that is logged."""

    def __init__(self, report):
        super().__init__(logging.ERROR)
        self._report = report

    def emit(self, record):
        self._report(f"an error in the log: {self.format(record)}")


class Soak:
    """Runs the drivers, and makes the checks that concern no single line."""

    def __init__(self, hass, monkeypatch, folder):
        self._hass = hass
        self._monkeypatch = monkeypatch
        self._folder = folder
        self._points = {}
        """The driver and the point of each entity ID."""
        self.drivers = []
        self.censuses = []
        self.seconds = 0.0

    async def run(self, operations, seed, lines=LINES):
        """Raise an `AssertionError` at the first violation."""
        # What exists already cannot grow in number, and would slow each census.
        gc.freeze()
        try:
            async with self.running(seed, lines):
                began = now()
                for stage in range(STAGES):
                    await self._run_stage(_share(operations, stage, STAGES))
                    self._check_growth()
                self.seconds = now() - began
        finally:
            gc.unfreeze()

    @asynccontextmanager
    async def running(self, seed, lines):
        """Give the drivers of these lines, and check what their entries leave."""
        self.drivers = [
            kind(self._hass, connection, seed, self._folder)
            for kind, connection in map(LINES.get, lines)
        ]
        assert await async_setup_component(self._hass, DOMAIN, {})
        await asyncio.sleep(1)
        tasks = asyncio.all_tasks()
        async with AsyncExitStack() as stack:
            self._watch_log(stack)
            self._watch_states(stack)
            self._watch_events()
            for driver in self.drivers:
                await driver.start(stack)
                for point, entity_id in driver.ids.items():
                    self._points[entity_id] = driver, point
            yield self.drivers
        await asyncio.sleep(5)
        self._check_remains(tasks)

    def report(self):
        """Return the run's figures as text."""
        counts = sum((driver.counts for driver in self.drivers), Counter())
        return "\n".join(
            [
                f"simulated seconds: {self.seconds:.0f}",
                *(f"{name}: {number}" for name, number in sorted(counts.items())),
                *(
                    f"{each.name}: true after at most {each.slowest_recovery:.1f} s, "
                    f"{dict(each.counts)}"
                    for each in self.drivers
                ),
                *(
                    f"tasks {each.tasks}, timers {each.timers}, "
                    f"descriptors {each.descriptors}, items {each.held.total()}, "
                    f"blocks {each.blocks}"
                    for each in self.censuses
                ),
            ]
        )

    async def _run_stage(self, operations):
        """Share operations among the drivers, and raise the first error as it is."""
        lines = len(self.drivers)
        try:
            async with asyncio.TaskGroup() as group:
                for index, driver in enumerate(self.drivers):
                    group.create_task(driver.run(_share(operations, index, lines)))
        except ExceptionGroup as errors:
            first = errors
            while isinstance(first, ExceptionGroup):
                first = first.exceptions[0]
            raise first from None
        for driver in self.drivers:
            driver.raise_violation()

    def _watch_log(self, stack):
        """Fail on any error in the log."""
        errors = _Errors(self.drivers[0].fail)
        for name in _LOGGERS:
            # pytest would keep every record.
            logger = logging.getLogger(name)
            self._monkeypatch.setattr(logger, "propagate", False)
            logger.addHandler(errors)
            stack.callback(logger.removeHandler, errors)

    def _watch_states(self, stack):
        """Pass each new state to the driver of its entity."""

        @callback
        def changed(event):
            driver, point = self._points.get(event.data["entity_id"], (None, None))
            if driver and (state := event.data["new_state"]):
                driver.state_changed(point, state.state)

        stack.callback(self._hass.bus.async_listen(EVENT_STATE_CHANGED, changed))

    def _watch_events(self):
        """Pass each event to its driver, also one of an unavailable entity."""
        trigger = EventEntity._trigger_event  # noqa: SLF001

        def fire(entity, event_type, attributes=None):
            # A tag that a lying peer has made up has no point.
            unknown = self.drivers[0], entity.entity_id
            driver, point = self._points.get(entity.entity_id, unknown)
            quantity = (attributes or {}).get("quantity")
            driver.fired(point, quantity, available=entity.available)
            trigger(entity, event_type, attributes)

        self._monkeypatch.setattr(EventEntity, "_trigger_event", fire)

    def _census(self):
        """Count the resources in use, without the test's own logs."""
        # The test plug-in's storage and the simulators keep logs of their own.
        for mock in (Store._async_load, Store._async_write_data):  # noqa: SLF001
            mock.reset_mock()
        for driver in self.drivers:
            driver.clear_logs()
        return Census.take()

    def _check_growth(self):
        """Check that nothing has grown past its margin since the first stage."""
        last = self._census()
        self.censuses.append(last)
        first, lines = self.censuses[0], len(self.drivers)
        most = (last.held - first.held).most_common(5)
        for name, growth, spare in (
            ("descriptors", last.descriptors - first.descriptors, 0),
            ("tasks", last.tasks - first.tasks, SPARE_TASKS),
            ("timers", last.timers - first.timers, SPARE_TIMERS),
            ("items", last.held.total() - first.held.total(), SPARE_ITEMS),
            ("blocks", last.blocks - first.blocks, SPARE_BLOCKS),
        ):
            assert growth <= spare * lines, f"{growth} more {name}; most in {most}"
        for driver in self.drivers:
            assert not getattr(driver.port, "turned_away", 0), "a second connection"

    def _check_remains(self, tasks_before):
        """Check that the unloaded entries left no task, and caused no violation."""
        tasks = asyncio.all_tasks() - tasks_before
        assert not tasks, f"tasks outlive their entries: {tasks}"
        for driver in self.drivers:
            driver.raise_violation()
