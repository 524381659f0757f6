"""The soak test can fail: each of these breaks the code on purpose."""

from dataclasses import replace
import math

import pytest

from . import driver
from custom_components.facility_bus.protocols import modbus, trace, turn_order
from custom_components.facility_bus.protocols.ablepick.client import AblePickClient
from custom_components.facility_bus.protocols.at1616l import frames
from custom_components.facility_bus.protocols.cc500.backlog import Backlog
from custom_components.facility_bus.protocols.cc500.channel import Channel
from custom_components.facility_bus.protocols.cc500.claims import Claim, Progress
from custom_components.facility_bus.protocols.cc500.writer import Writer
from custom_components.facility_bus.protocols.mipick.transport import EthernetTransport
from custom_components.facility_bus.protocols.urgency import Urgency
from custom_components.facility_bus.systems.bestlink.dispatcher import Dispatcher
from facility_bus_tools.simulators.faults import Fault


def take_any_modbus_reply(monkeypatch):
    """Take a late reply for that of the present request."""

    def bodies(received, request, start, size):
        if len(received) >= size + 3 and start[0] < 0x80:
            yield start + received[1 + len(start) : 1 + size]

    monkeypatch.setattr(modbus, "_rtu_bodies", bodies)


def take_any_board_s_status(monkeypatch):
    """Take one board's status for that of every board."""
    find = frames.find_statuses

    def find_for_all(received):
        return {n: each for each in find(received).values() for n in range(16)}

    monkeypatch.setattr(frames, "find_statuses", find_for_all)


def repeat_pulses(monkeypatch):
    """Repeat every unconfirmed write, also a pulse."""
    write = Channel.write

    async def write_repeatably(*args, **fields):
        await write(*args, **fields | {"repeatable": True})

    monkeypatch.setattr(Channel, "write", write_repeatably)


def double_presses(monkeypatch):
    """Handle each report of keys twice."""
    hear = AblePickClient._hear_keys  # noqa: SLF001
    monkeypatch.setattr(
        AblePickClient, "_hear_keys", lambda *args: (hear(*args), hear(*args))
    )


def lose_split_presses(monkeypatch):
    """Drop each byte that arrives alone."""
    receive = EthernetTransport._receive  # noqa: SLF001
    monkeypatch.setattr(
        EthernetTransport,
        "_receive",
        lambda self, data: len(data) > 1 and receive(self, data),
    )


def send_nothing_again(monkeypatch):
    """Trust that the signs got what a dead connection took."""
    monkeypatch.setattr(
        Dispatcher, "go_online", lambda self: setattr(self, "online", True)
    )


def keep_every_frame(monkeypatch):
    """Let the trace grow without bound."""
    monkeypatch.setattr(trace, "TRACED_FRAMES", None)


def queue_doors_with_lights(monkeypatch):
    """Give a door's commands their turn in the order of arrival."""
    claim = Writer.claim
    monkeypatch.setattr(
        Writer,
        "claim",
        lambda *args, **fields: replace(claim(*args, **fields), urgency=Urgency.NORMAL),
    )
    monkeypatch.setattr(turn_order, "BURST_GAP", math.inf)


def let_polls_starve(monkeypatch):
    """Poll only when no command waits."""
    monkeypatch.setattr(turn_order, "MAX_WAIT", math.inf)


def let_groups_overtake(monkeypatch):
    """Keep the order only among the commands for one point."""
    monkeypatch.setattr(
        Claim, "conflicts_with", lambda self, other: self.cell == other.cell
    )


def write_over_the_wall(monkeypatch):
    """Send a write that has waited, whatever has changed since."""
    monkeypatch.setattr(Backlog, "_note_change", lambda *args, **fields: None)


def skip_spare_writes(monkeypatch):
    """Leave out a write that seems to change nothing."""

    def skip(self, claim, now):
        if claim.urgency is Urgency.SPARE:
            claim.progress = Progress.OVERRULED

    monkeypatch.setattr(Backlog, "needs_read", skip)


@pytest.mark.parametrize(
    ("sabotage", "line", "fault", "complaint"),
    [
        (take_any_modbus_reply, "cc500 network", Fault.LATE, "not true|no effect"),
        (take_any_board_s_status, "at1616l serial", Fault.LATE, "not true|unasked"),
        (repeat_pulses, "cc500 serial", Fault.DROPPED, "repeated write: .*pulse"),
        (double_presses, "ablepick network", Fault.SPLIT, "a doubled"),
        (lose_split_presses, "mipick network", Fault.SPLIT, "a lost press"),
        (send_nothing_again, "bestlink network", "half_open", "after the faults"),
        (keep_every_frame, "ablepick network", Fault.SPLIT, "more items"),
        (queue_doors_with_lights, "cc500 crowds", None, "a door waits"),
        (let_polls_starve, "cc500 crowds", None, "starve"),
        (let_groups_overtake, "cc500 crowds", None, "undoes"),
        (write_over_the_wall, "cc500 crowds", None, "undoes"),
        (skip_spare_writes, "cc500 crowds", None, "skipped"),
    ],
)
async def test_the_soak_notices(soak, monkeypatch, sabotage, line, fault, complaint):
    sabotage(monkeypatch)
    # Only the fault that brings the damage out, and often, so that it shows soon.
    monkeypatch.setattr(driver.Driver, "fault_kinds", lambda _: [fault])
    monkeypatch.setattr(driver, "FAULT_SHARES", (0.2,))

    with pytest.raises(AssertionError, match=complaint):
        await soak.run(6400, 1, [line])
