"""Words a plan for the options' forms, in Home Assistant's language.

A form shows the start of each list. The download has all of it.
"""

from collections.abc import Sequence
import re

from ..core.texts import Texts
from .changes import Plan
from .entity_ids import IdPlan
from .errors import Problem

_SHOWN_CHANGES = 200
_SHOWN_ITEMS = 30
_SHOWN_LENGTH = 60
_LISTED_LENGTH = 120
_SHOWN_CAUSE_LENGTH = 500
_PROBLEMS_IN_ERROR = 3
_NOTHING = "\N{EN DASH}"


def describe_problems(texts: Texts, problems: Sequence[Problem]) -> tuple[str, str]:
    """Word each problem's row, cell and cause: for the form's error, and as a list.

    An error has no line breaks, so where there are many it names only the first.
    """
    lines = [_word(texts, each) for each in problems[:_PROBLEMS_IN_ERROR]]
    if len(problems) <= _PROBLEMS_IN_ERROR:
        return " ".join(lines), ""
    return f"{lines[0]} (+{len(problems) - 1})", _bullets(texts, problems)


def describe(texts: Texts, plan: Plan, ids: IdPlan) -> dict[str, str]:
    """Return the placeholders of the confirmation form."""
    shown = plan.changes[:_SHOWN_CHANGES]
    lines = [
        f"| {' | '.join(map(plain, (each.point, each.column, each.old, each.new)))} |"
        for each in shown
    ]
    if len(plan.changes) > len(shown):
        lines.append(f"| … | | | +{len(plan.changes) - len(shown)} |")
    return {
        "count": str(len(plan.changes)),
        "changes": "\n".join(lines),
        "areas": _listed(plan.new_areas),
        "floors": _listed(plan.new_floors),
        "removed": _listed(plan.removed, _SHOWN_CHANGES),
        "ignored": _listed(plan.ignored_columns),
        "left_out": _listed(plan.left_out),
        "notes": _bullets(texts, plan.notes),
        "new_ids": _listed(
            [f"{each.old or each.point} → {each.new}" for each in ids.changed],
            as_bullets=True,
        ),
        "kept_ids": _listed(
            [f"{each.entity_id} ({', '.join(each.users)})" for each in ids.kept],
            as_bullets=True,
        ),
    }


def full_report(texts: Texts, plan: Plan, ids: IdPlan) -> list[list[str]]:
    """Return the rows of a file with all of a plan's problems, or all that it does."""

    def label(name: str) -> str:
        return texts.fill(f"point_list_report_{name}.message")

    if plan.problems:
        return [[_word(texts, each)] for each in plan.problems]
    lists = {
        "area": plan.new_areas,
        "floor": plan.new_floors,
        "removed": plan.removed,
        "ignored": plan.ignored_columns,
        "left_out": plan.left_out,
    }
    return [
        [label(name) for name in ("point", "column", "old", "new")],
        *([each.point, each.column, each.old, each.new] for each in plan.changes),
        *([each.point, label("id"), each.old, each.new] for each in ids.changed),
        *(
            [each.point, label("kept_id"), each.entity_id, ", ".join(each.users)]
            for each in ids.kept
        ),
        *([label(name), item] for name, items in lists.items() for item in items),
        *([_word(texts, each)] for each in plan.notes),
    ]


def short(text: str, length: int = _SHOWN_LENGTH) -> str:
    """Return the start of a long text."""
    return text if len(text) <= length else f"{text[:length]}…"


def plain(text: str) -> str:
    """Return a user's text, short and safe enough for a form's description."""
    return _escape(short(text))


def _word(texts: Texts, problem: Problem) -> str:
    """Return a problem as plain text."""
    details = {
        key: short(value, _SHOWN_CAUSE_LENGTH) for key, value in problem.details.items()
    }
    return texts.fill(
        "point_list_sheet_row.message" if problem.sheet else "point_list_row.message",
        sheet=short(problem.sheet),
        row=problem.row,
        column=short(problem.column),
        cell=short(problem.cell),
        cause=texts.fill(f"point_list_{problem.cause}.message", **details),
    )


def _bullets(texts: Texts, problems: Sequence[Problem]) -> str:
    """Return the first problems as a list, and the count of the others."""
    lines = [f"- {_escape(_word(texts, each))}" for each in problems[:_SHOWN_ITEMS]]
    if len(problems) > len(lines):
        lines.append(f"- … +{len(problems) - len(lines)}")
    return "\n".join(lines)


def _listed(
    names: Sequence[str], count: int = _SHOWN_ITEMS, *, as_bullets: bool = False
) -> str:
    """Join the first names for a form and count the others, or give a dash for none."""
    shown = [_escape(short(name, _LISTED_LENGTH)) for name in names[:count]]
    if len(names) > len(shown):
        shown.append(f"… +{len(names) - len(shown)}")
    if as_bullets:
        return "\n\n- " + "\n- ".join(shown) if shown else _NOTHING
    return ", ".join(shown) or _NOTHING


def _escape(text: str) -> str:
    """Keep a user's text from becoming Markdown or HTML."""
    line = " ".join(text.split())
    return re.sub(
        r"(?i)[\\`*\[\]<>|&~:@]|\b_+|_+\b|(?<=www)\.", _with_backslashes, line
    )


def _with_backslashes(marks: re.Match[str]) -> str:
    """Put a backslash before each of these characters."""
    return "".join(f"\\{mark}" for mark in marks[0])
