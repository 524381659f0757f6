"""Finds what the front end would show as a raw key or an unfilled placeholder."""

from functools import reduce
from operator import getitem

from homeassistant.data_entry_flow import FlowResultType, section

from tests.test_metadata import ENGLISH, placeholders


def _field_paths(path, schema):
    for key, field in schema.schema.items():
        if isinstance(field, section):
            yield (*path, "sections", str(key), "name")
            yield from _field_paths((*path, "sections", str(key)), field.schema)
        else:
            yield (*path, "data", str(key))


def _paths(result):
    step = ("step", result.get("step_id"))
    match result["type"]:
        case FlowResultType.FORM:
            yield (*step, "title")
            yield from _field_paths(step, result["data_schema"])
            yield from (("error", key) for key in (result["errors"] or {}).values())
        case FlowResultType.MENU:
            yield from ((*step, "menu_options", key) for key in result["menu_options"])
        case FlowResultType.ABORT:
            yield "abort", result["reason"]
        case FlowResultType.SHOW_PROGRESS:
            yield "progress", result["progress_action"]


def missing_texts(category, result):
    """Return what a flow's result lacks among the texts at a dotted path."""
    own = reduce(getitem, category.split("."), ENGLISH)
    given = set(result.get("description_placeholders") or ())
    missing = []
    step = own["step"].get(result.get("step_id"), {})
    texts = [step.get("description", "")]
    for path in _paths(result):
        text = own
        for key in path:
            text = text.get(key, {})
        if text:
            texts.append(text)
        else:
            missing.append(".".join((category, *path)))
    return missing + [name for text in texts for name in placeholders(text) - given]
