"""What was measured, its target, and the table of both."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
import math
from statistics import median
from typing import Literal

_HEADER = ("Measure", "Samples", "Median", "95th pct.", "Target", "Result")
# Of fewer samples, the 95th percentile would only be the largest.
_FEWEST_FOR_PERCENTILE = 20


class Unit(Enum):
    """Samples are in seconds, bytes or fractions. This says how each is shown."""

    MILLISECONDS = (1e3, "{:,.1f} ms")
    FINE_MILLISECONDS = (1e3, "{:.2f} ms")
    SECONDS = (1, "{:.2f} s")
    MEGABYTES = (1e-6, "{:.1f} MB")
    PERCENT = (100, "{:.1f} %")
    TIMES = (1, "{:.2f} x")
    COUNT = (1, "{:,.0f}")

    def __init__(self, factor: float, form: str) -> None:
        """Keep what a sample is multiplied by, and its format."""
        self._factor = factor
        self._form = form

    def show(self, value: float) -> str:
        """Return a value with its unit."""
        return self._form.format(value * self._factor)


@dataclass(frozen=True)
class Target:
    """A bound on the median, or on the 95th percentile."""

    relation: Literal["at most", "at least"]
    bound: float
    reason: str = ""
    on_percentile: bool = False


@dataclass(frozen=True)
class Figure:
    """One row of the table. A name in lower case continues the subject above."""

    name: str
    samples: Sequence[float]
    unit: Unit = Unit.MILLISECONDS
    target: Target | None = None

    @property
    def median(self) -> float:
        """Return the middle of the samples."""
        return median(self.samples)

    @property
    def percentile(self) -> float:
        """Return the smallest sample that 95 % of all do not exceed."""
        return sorted(self.samples)[math.ceil(0.95 * len(self.samples)) - 1]

    def cells(self) -> tuple[str, ...]:
        """Return the row's texts."""
        show, count = self.unit.show, len(self.samples)
        tail = show(self.percentile) if count >= _FEWEST_FOR_PERCENTILE else ""
        return self.name, str(count), show(self.median), tail, *self._verdict()

    def _verdict(self) -> tuple[str, str]:
        if (target := self.target) is None:
            return "", ""
        value = self.percentile if target.on_percentile else self.median
        met = (
            value <= target.bound
            if target.relation == "at most"
            else value >= target.bound
        )
        words = (
            "95th" if target.on_percentile else "",
            f"{target.relation} {self.unit.show(target.bound)}",
            target.reason and f"({target.reason})",
        )
        return " ".join(filter(None, words)), "met" if met else "missed"


def table(figures: Iterable[Figure]) -> str:
    """Return a Markdown table that also lines up in a terminal."""
    rows = [_HEADER, *(figure.cells() for figure in figures)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, tuple("-" * width for width in widths))
    padded = (map(str.ljust, row, widths, strict=True) for row in rows)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in padded)
