"""The benchmark at a tiny size. It has to work, however long anything takes."""

import os
import re
import subprocess

import pytest

from facility_bus_tools.home_assistant.process import PYTHON
from facility_bus_tools.paths import PROJECT

# For each group: its rows, and how many of them have a target.
ROWS = {
    "cc500": (13, 5),
    "crowds": (18, 10),
    "at1616l": (7, 4),
    "ablepick": (5, 4),
    "picks": (4, 2),
    "scale": (20, 7),
    "panel": (2, 2),
}
# The others take minutes together, even at this size.
QUICK = ("at1616l", "ablepick", "picks")
GROUPS = ROWS if os.environ.get("BENCHMARK_ALL") else QUICK


def benchmark(*arguments):
    return subprocess.run(
        [PYTHON, "-m", "facility_bus_tools.benchmark", "--size", "tiny", *arguments],
        cwd=PROJECT,
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.timeout(900)
@pytest.mark.parametrize("group", GROUPS)
def test_every_row_has_a_figure(group):
    run = benchmark(group)

    assert run.returncode == 0, run.stderr
    assert re.findall(r"==> Measuring (\w+)", run.stderr) == [group]
    _, _, *rows = (
        [cell.strip() for cell in line.strip("|").split("|")]
        for line in run.stdout.splitlines()
        if line.startswith("|")
    )
    judged = [row for row in rows if row[-1]]
    assert (len(rows), len(judged)) == ROWS[group]
    for name, samples, median, _, target, result in rows:
        assert int(samples) > 0, name
        assert re.match(r"-?\d|inf", median), name
        assert result in (("met", "missed") if target else ("",)), name


def test_an_unknown_group_is_refused_with_the_known_ones():
    run = benchmark("lights")

    assert run.returncode == 2
    assert all(group in run.stderr for group in ROWS)
