"""The benchmark's arithmetic."""

import pytest

from facility_bus_tools.benchmark.figures import Figure, Target, table
from facility_bus_tools.benchmark.rig import repeat_times

ONE_TO_100_MS = [number / 1000 for number in range(100, 0, -1)]


@pytest.mark.parametrize(
    ("target", "result"),
    [
        (Target("at most", 0.06), "met"),
        (Target("at most", 0.05), "missed"),
        (Target("at least", 0.05), "met"),
        (Target("at least", 0.06), "missed"),
        (Target("at most", 0.095, on_percentile=True), "met"),
        (Target("at most", 0.094, on_percentile=True), "missed"),
    ],
)
def test_a_target_is_judged_on_its_statistic(target, result):
    assert Figure("Delay", ONE_TO_100_MS, target=target).cells()[-1] == result


def test_the_table_gives_a_percentile_only_of_enough_samples():
    figures = [
        Figure("Many", ONE_TO_100_MS, target=Target("at most", 0.06, "x")),
        Figure("Few", [1, 2, 9]),
    ]
    assert table(figures).splitlines()[2:] == [
        "| Many    | 100     | 50.5 ms    | 95.0 ms   | at most 60.0 ms (x) | met    |",
        "| Few     | 3       | 2,000.0 ms |           |                     |        |",
    ]


def test_a_frame_is_timed_against_its_own_repeat():
    frames = [(0, b"a"), (1, b"b"), (3, b"a"), (4, b"once"), (5, b"b"), (8, b"a")]
    assert repeat_times(frames) == [3, 5, 4]
