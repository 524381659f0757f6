"""Cells that must not be taken at their word, and what the preview shows."""

import csv
from io import StringIO

import pytest

from homeassistant.helpers import entity_registry as er

from .common import entity_ids
from .every_system import install
from .importing import answer, download_report, label, report_path, shown, snapshot
from facility_bus_tools.simulators.at1616l import At1616lLine
from tests.point_list.common import Formatted, workbook


def column(content, heading):
    rows = csv.DictReader(StringIO(content.decode("utf-8-sig")))
    return {row["Point"]: row[heading] for row in rows}


@pytest.mark.parametrize(
    ("cell", "advice"),
    [
        ("#REF!", "error of the spreadsheet"),
        ("=A1", "never calculated"),
        (Formatted(46000, "d-mmm"), "Format the column as text"),
        ("7.61234E+12", "Format the column as text"),
        (Formatted(0.5, "0%"), "Format the column as text"),
    ],
)
async def test_a_doubtful_cell_is_named(hass, serve, upload, cell, advice):
    entry, _, _ = await install(hass, serve, "mipick")
    before = snapshot(hass, entry)
    rows = [["Point", "Name", "Part no", "Notes"], ["tag4", "Clips", cell, cell]]
    step = await upload(entry, workbook(Bins=rows))

    assert shown(step, "problems").startswith("Row 2, Part no")
    assert shown(step, "problems").count(advice) == 1
    assert snapshot(hass, entry) == before


async def test_an_export_of_a_name_that_looks_damaged_imports(
    hass, serve, upload, export
):
    entry, _, ids = await install(hass, serve, "cc500")
    er.async_get(hass).async_update_entity(ids["group1"], name="1. Mai")
    step = await upload(entry, await export(entry, "csv"))
    assert step["step_id"] == "import_unchanged"


@pytest.mark.parametrize("cell", ["-", "–", "N/A", "n.a.", "k.A.", "?", "TBD"])
async def test_a_placeholder_is_an_empty_cell(hass, serve, upload, cell):
    entry, _, _ = await install(hass, serve, "cc500")
    text = "Point,Name,Area,Kind,Aliases\ngroup1" + f",{cell}" * 4
    assert (await upload(entry, text))["step_id"] == "import_unchanged"


@pytest.mark.parametrize("word", ["(clear)", "(Leeren)", "（清除）"])
async def test_a_value_can_be_cleared(hass, serve, upload, word):
    entry, _, _ = await install(hass, serve, "at1616l")
    header, point = "Point,Name,Area,Aliases,Invert\n", "board15_input1"
    untouched = label(hass, entry, point)
    await upload(entry, f"{header}{point},Hatch,Roof,trap,yes", {})

    clearing = f"{header}{point}" + f",{word}" * 4
    await upload(entry, clearing, {})
    assert label(hass, entry, point) == untouched
    assert point not in entry.options["points"]
    assert (await upload(entry, clearing))["step_id"] == "import_unchanged"


@pytest.mark.parametrize("language", ["en", "de", "zh-Hant"])
async def test_an_old_export_keeps_the_names_given_since(
    hass, serve, upload, export, language
):
    hass.config.language = language
    entry, _, _ = await install(hass, serve, "cc500")
    old = await export(entry, "csv")
    hass.config.language = "en"
    await hass.config_entries.async_reload(entry.entry_id)
    await upload(entry, "Point,Name\ngroup1,Porch\nlt2,Cellar box\n", {})

    step = await upload(entry, old)
    assert step["step_id"] == "import_unchanged"
    assert "“Porch” stays" in shown(step, "notes")
    assert "“Cellar box” stays" in shown(step, "notes")


async def test_zeros_that_a_spreadsheet_dropped_are_kept(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "mipick")
    await upload(entry, "Point,Area,Aliases\ntag4,2.20,00815\n", {})
    step = await upload(entry, "Point;Area;Aliases\ntag4;2,2;815\n")

    assert step["step_id"] == "import_unchanged"
    assert shown(step, "notes").count("dropped the zeros") == 2


async def test_a_tag_has_one_list_of_aliases(hass, serve, upload, export):
    entry, _, _ = await install(hass, serve, "ablepick")
    await upload(entry, "Point,Aliases\ntag4,A; B\ntag4_display,B;A\n", {})
    aliases = column(await export(entry, "csv"), "Aliases")
    assert {point: cell for point, cell in aliases.items() if cell} == {"tag4": "A; B"}

    step = await upload(entry, "Point,Aliases\ntag4,C\ntag4_display,A; B\n")
    assert "Row 3, Aliases “A; B”: Row 2 gives" in shown(step, "problems")


async def test_a_close_output_is_exported_without_a_kind(hass, serve, upload, export):
    entry, _, _ = await install(hass, serve, "at1616l")
    cover = "board15_relay1,blind,20,board15_relay2"
    await upload(entry, f"Point,Kind,Seconds,Close output\n{cover}\n", {})

    kinds = column(await export(entry, "csv"), "Kind")
    assert [kinds[f"board15_relay{n}"] for n in (1, 2, 3)] == ["blind", "", "switch"]
    earlier_export = await upload(entry, "Point,Kind\nboard15_relay2,switch\n")
    assert earlier_export["step_id"] == "import_unchanged"


async def test_thousands_of_problems_make_a_small_form(
    hass, serve, upload, hass_client
):
    entry, _, _ = await install(hass, serve, "cc500")
    step = await upload(entry, "Point,Name\n" + "nowhere,Lamp\n" * 3000)

    assert shown(step, "problems").endswith("(+2999)")
    assert shown(step, "rows").endswith("+2970")
    assert len(str(step["description_placeholders"])) < 10_000
    assert len(await download_report(await hass_client(), step)) == 3000


async def test_every_change_can_be_seen_before_it_is_applied(
    hass, serve, upload, hass_client, hass_read_only_access_token
):
    line = At1616lLine(*range(8))
    entry, _, ids = await install(hass, serve, "at1616l", line, addresses="0-7")
    points = [point for point in ids if "relay" in point or "input" in point]
    text = "Point,Name\n" + "".join(f"{point},={point}\n" for point in points)
    preview = await upload(entry, text)

    admin, user = await hass_client(), await hass_client(hass_read_only_access_token)
    rows = await download_report(admin, preview)
    assert [row[3] for row in rows if row[1] == "Name"] == [f"'={p}" for p in points]
    path, signature = report_path(preview).split("?")
    assert signature.startswith("authSig=")
    assert (await user.get(path)).status == 401

    await answer(hass, preview)
    assert (await admin.get(path)).status == 404


async def test_text_from_a_file_is_never_markup(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "cc500")
    text = "<b>__a__</b>|![x](//y)"
    rows = [["Point", "Name", "Area", "Floor", text], [text], ["group1", *[text] * 4]]
    preview = await upload(entry, workbook(Plan=rows))

    for placeholder in ("changes", "areas", "floors", "ignored", "notes"):
        assert r"\<b\>\_\_a\_\_\</b\>\|!\[x\](//y)" in shown(preview, placeholder)


async def test_ids_match_the_names_only_if_the_user_says_so(hass, serve, upload):
    entry, _, ids = await install(hass, serve, "cc500")
    text = "Point,Name\ngroup1,Porch\n"
    preview = await upload(entry, text)
    assert shown(preview, "new_ids") == f"\n\n- {ids['group1']} → light.porch"
    await answer(hass, preview)
    assert entity_ids(hass, entry) == ids

    await upload(entry, text, {"match_ids": True})
    assert entity_ids(hass, entry) == ids | {"group1": "light.porch"}
