"""Words a plan for the options' forms, in Home Assistant's language."""

import re

from homeassistant.core import HomeAssistant

from ..core.texts import async_load_texts
from .errors import Problem
from .plan import Plan

_SHOWN_CHANGES = 200
_SHOWN_LENGTH = 60
_PROBLEMS_IN_ERROR = 3
_NOTHING = "\N{EN DASH}"


async def async_describe_problems(
    hass: HomeAssistant, problems: list[Problem]
) -> tuple[str, str]:
    """Word each problem's row, cell and cause: for the form's error, and as a list.

    An error has no line breaks, so where there are many it names only the first.
    """
    texts = await async_load_texts(hass, "exceptions")
    lines = [
        texts.fill(
            "point_list_row.message",
            row=problem.row,
            column=_short(problem.column),
            cell=_short(problem.cell),
            cause=texts.fill(f"point_list_{problem.cause}.message", **problem.details),
        )
        for problem in problems
    ]
    if len(lines) <= _PROBLEMS_IN_ERROR:
        return " ".join(lines), ""
    listed = "\n".join(f"- {_escape(line)}" for line in lines)
    return f"{lines[0]} (+{len(lines) - 1})", listed


def describe(plan: Plan) -> dict[str, str]:
    """Return the placeholders of the confirmation form."""
    shown = plan.changes[:_SHOWN_CHANGES]
    lines = [
        f"| {' | '.join(map(_plain, (each.point, each.column, each.old, each.new)))} |"
        for each in shown
    ]
    if len(plan.changes) > len(shown):
        lines.append(f"| … | | | +{len(plan.changes) - len(shown)} |")
    return {
        "count": str(len(plan.changes)),
        "changes": "\n".join(lines),
        "areas": _listed(plan.new_areas),
        "removed": _listed(plan.removed),
        "ignored": _listed(plan.ignored_columns),
    }


def _listed(names: list[str]) -> str:
    """Join names for a form, or give a dash for none."""
    return ", ".join(map(_plain, names)) or _NOTHING


def _short(text: str) -> str:
    return text if len(text) <= _SHOWN_LENGTH else f"{text[:_SHOWN_LENGTH]}…"


def _plain(text: str) -> str:
    """Return a user's text, short and safe enough for a form."""
    return _escape(_short(text))


def _escape(text: str) -> str:
    """Keep a user's text from becoming Markdown or HTML."""
    return re.sub(r"[\\`*\[\]<>|&~:@]|\b_|_\b|(?<=www)\.", r"\\\g<0>", text)
