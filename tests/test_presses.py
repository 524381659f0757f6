"""The state machine that turns a push button's readings into events."""

import random
import re

import pytest

from custom_components.facility_bus.core.presses import EventType, PressReader, Sensing

LETTERS = dict(zip(EventType, "duLlsm", strict=True))
# The last press may still be under way.
SEQUENCE = re.compile(r"((du)+[sm]?|dLul)*(dL?)?")


def letters(events):
    return "".join(LETTERS[event.type] for event in events)


def play(readings, **sensing):
    """Read every 0.1 s: `#` is closed, `.` open, `!` a latch, and a space nothing."""
    reader = PressReader(Sensing(**{"round_time": 0.1} | sensing))
    events = []
    for step, reading in enumerate(readings):
        if reading == "!":
            events += reader.read_latch(step / 10)
        elif reading != " ":
            events += reader.read_contact(step / 10, closed=reading == "#")
    return letters(events)


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ("......#......", "dus"),
        ("......#..#......", "dudum"),
        ("......#......#......", "dusdus"),
        ("......#.############......", "dudLul"),
        ("###############......", ""),
        ("......#               ##......", "du"),
        ("......#.        ......", "du"),
    ],
)
def test_readings_of_a_contact(readings, expected):
    assert play(readings) == expected


@pytest.mark.parametrize(
    ("readings", "normally_closed", "expected"),
    [
        ("..!......", False, "du"),
        ("..#!#!#..", False, "dudu"),
        ("##!##", True, "du"),
        ("##..#!##", True, "du"),
        ("##..!##", True, "du"),
        ("....#!##", True, ""),
    ],
)
def test_a_latch_and_a_contact_tell_of_one_press(readings, normally_closed, expected):
    assert play(readings, latched=True, normally_closed=normally_closed) == expected


@pytest.mark.parametrize("seed", range(20))
def test_any_readings_give_whole_sequences_of_declared_types(seed):
    chance = random.Random(seed)
    sensing = Sensing(
        round_time=chance.choice([0.05, 0.1, 0.5, 2.0]),
        latched=chance.random() < 0.5,
        normally_closed=chance.random() < 0.5,
    )
    reader, now, closed, events = PressReader(sensing), 0.0, False, []
    for _ in range(2000):
        now += chance.choice([sensing.round_time] * 30 + [3.0])
        closed ^= chance.random() < 0.15
        if chance.random() < 0.01:
            reader.note_gap()
        events += reader.read_contact(now, closed=closed)
        if sensing.latched and chance.random() < 0.05:
            events += reader.read_latch(now)
    assert SEQUENCE.fullmatch(letters(events))
    assert {event.type for event in events} <= set(sensing.event_types)


@pytest.mark.parametrize("seed", range(20))
def test_gestures_that_outlast_a_round_are_told_exactly(seed):
    chance = random.Random(seed)
    reader, now = PressReader(Sensing(round_time=0.1)), 0.0

    def stay(closed, shortest, longest):
        nonlocal now
        events, end = [], now + chance.uniform(shortest, longest)
        while now < end:
            now += chance.uniform(0.02, 0.1)
            events += reader.read_contact(now, closed=closed)
        return events

    stay(False, 1, 1)
    for _ in range(30):
        clicks, events = chance.randrange(5), []
        for _ in range(clicks):
            events += stay(True, 0.1, 0.8) + stay(False, 0.1, 0.25)
        if not clicks:
            events += stay(True, 1.2, 3)
        events += stay(False, 0.6, 2)
        assert letters(events) == {0: "dLul", 1: "dus"}.get(clicks, "du" * clicks + "m")
        assert events[-1].press_count == (clicks if clicks > 1 else None)
