"""Importing and exporting point lists, through the options and the download."""

import csv
from io import BytesIO, StringIO
from uuid import uuid4

from openpyxl import load_workbook
import pytest

from homeassistant.helpers import entity_registry as er

from .common import call, change_options, entity_ids
from .every_system import INSTALLATIONS, each_system, install
from .importing import label, snapshot
from custom_components.facility_bus.point_list.labels import CONF_WAITING_LABELS
from facility_bus_tools.simulators.at1616l import At1616lLine
from tests.point_list.common import workbook


async def test_a_model_and_its_points_come_in_one_file(hass, serve, upload):
    entry, port, _ = await install(hass, serve, "cc500")
    before = snapshot(hass, entry)
    preview = await upload(
        entry,
        "Aliases;Kind;Point;Name;Area;Cable;Invert\n"
        "stage lights, spots;Dimmer;LT2 AO1;Stage;Hall;W7\n"
        ";LT4514;lt 2;Hall module;hall\n"
        ";Door;LT2 DI03;Side door;;;yes\n"
        ";light;Group 3;Lobby lights;Lobby\n",
    )
    assert preview["step_id"] == "import_confirm"
    shown = preview["description_placeholders"]
    assert (shown["areas"], shown["ignored"]) == ("Hall, Lobby", "Cable")
    assert "| lt2 | Kind | generic | lt4514 |" in shown["changes"]
    assert snapshot(hass, entry) == before

    await hass.config_entries.options.async_configure(preview["flow_id"], {})
    await hass.async_block_till_done()

    ids = entity_ids(hass, entry)
    assert ids["lt2_ao1"].startswith("light.")
    assert label(hass, entry, "lt2_ao1") == (
        "Stage",
        "Hall",
        ["Stage", "stage lights", "spots"],
    )
    assert label(hass, entry, "group3") == ("Lobby lights", "Lobby", ["Lobby lights"])
    assert "Side door" in label(hass, entry, "lt2_di3")[2]
    door = hass.states.get(ids["lt2_di3"])
    assert (door.state, door.attributes["device_class"]) == ("on", "door")
    assert entry.runtime_data.inventory.device_name("lt2") == "Hall module"
    assert CONF_WAITING_LABELS not in entry.options
    assert not port.simulator.gateways[0].writes


async def test_labels_for_new_points_outlast_a_gateway_that_is_away(
    hass, serve, upload
):
    entry, port, _ = await install(hass, serve, "cc500")
    await port.unplug()
    await upload(entry, "Point,Kind,Name\nlt2,LT4514,\nlt2_ao1,,Stage\n", {})

    await port.plug()
    await hass.config_entries.async_reload(entry.entry_id)
    assert label(hass, entry, "lt2_ao1")[0] == "Stage"


async def test_every_bad_row_is_listed_and_nothing_is_applied(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "cc500", module_2="lt4514")
    before = snapshot(hass, entry)
    step = await upload(
        entry,
        "Point,Name,Area,Kind,Aliases\n"
        "group1,Good,New area\n"
        "grup 2,Typo\n"
        "lt2_do5,,,toaster\n"
        "group3,,,switch\n"
        ",Nameless\n"
        "group1,Other\n"
        "lt2,,,LT2508,module\n"
        "lt2_ao1,Gone\n"
        f"group2,{'x' * 256}\n"
        "Summe,Lamp\n"
        "pattern7,a,b,,,c\n",
    )

    assert step["errors"] == {"file": "bad_rows"}
    assert step["description_placeholders"]["problems"].endswith("(+9)")
    lines = step["description_placeholders"]["rows"].splitlines()
    expected = [
        ("Row 3, Point “grup 2”", "nearest are group2"),
        ("Row 4, Kind “toaster”", "one of light, switch"),
        ("Row 5, Kind “switch”", "one of light, unused"),
        ("Row 6, Point", "names no point"),
        ("Row 7, Name “Other”", "Row 2 gives"),
        ("Row 8, Aliases “module”", "takes no aliases"),
        ("Row 9, Point “lt2_ao1”", "takes this point away"),
        ("Row 10, Name “xxx", "at most 255"),
        ("Row 11, Point “Summe”", "no such point"),
        ("Row 12, F “c”", "more cells than the header"),
    ]
    for line, (place, cause) in zip(lines, expected, strict=True):
        assert place in line
        assert cause in line
    assert snapshot(hass, entry) == before


@each_system
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
async def test_export_then_import_changes_nothing(
    hass, serve, upload, export, system, suffix
):
    entry, _, ids = await install(hass, serve, system)
    point = INSTALLATIONS[system][2]
    await upload(entry, f'Point,Name,Area,Aliases\n{point},=1+1,Büro,"M4, long;"\n', {})
    before = snapshot(hass, entry)

    content = await export(entry, suffix)
    step = await upload(entry, content)
    assert step["step_id"] == "import_unchanged"
    await hass.config_entries.options.async_configure(step["flow_id"], {})
    assert snapshot(hass, entry) == before

    if suffix == "xlsx":
        sheet = load_workbook(BytesIO(content)).active
        assert "f" not in {cell.data_type for row in sheet.rows for cell in row}
        rows = list(sheet.values)
    else:
        rows = list(csv.reader(StringIO(content.decode("utf-8-sig"))))
    by_point = {row[0]: row for row in rows}
    assert list(rows[0][:5]) == ["Point", "Name", "Area", "Kind", "Aliases"]
    assert list(by_point[point][1:3]) == [
        "'=1+1" if suffix == "csv" else "=1+1",
        "Büro",
    ]
    assert {each for each in ids if not each.startswith("link_")} <= by_point.keys()


async def test_an_export_with_a_smaller_model_imports(hass, serve, upload, export):
    entry, _, _ = await install(hass, serve, "cc500", module_2="lt4514")
    edited = (await export(entry, "csv")).replace(b'"lt4514"', b'"LT2508"')

    preview = await upload(entry, edited)
    assert "lt2_ao1" in preview["description_placeholders"]["removed"]
    await hass.config_entries.options.async_configure(preview["flow_id"], {})
    await hass.async_block_till_done()
    assert "lt2_ao1" not in entity_ids(hass, entry)


@pytest.mark.parametrize("system", ["ablepick", "mipick"])
async def test_a_tags_name_and_aliases_are_its_bin(hass, serve, upload, system):
    entry, _, ids = await install(hass, serve, system)
    await upload(entry, "Point,Name,Aliases\nTag 4,M4 screws,0471\n", {})

    lines = [{"item": "m4 screws", "quantity": 3}, {"item": "0471", "quantity": 1}]
    await call(
        hass, "facility_bus.start_pick", ids["pick_list"], order="1", lines=lines
    )
    assert hass.states.get(ids["pick_list"]).state == "2"


async def test_a_point_without_a_name_gives_its_area_to_its_device(hass, serve, upload):
    entry, _, ids = await install(hass, serve, "cc500")
    er.async_get(hass).async_update_entity(ids["lt2_do5"], name="")
    await upload(entry, "Point,Area\nlt2_do5,Hall\n", {})

    assert entry.runtime_data.inventory.device("lt2").area_id == "hall"


async def test_the_user_settles_what_the_file_leaves_open(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "cc500")
    text = "Point,Name\ngroup1,Холл\n".encode("cp1251")
    book = workbook(A=[["Point"]], B=[["Point", "Name"], ["group2", "Second"]])

    await upload(entry, text, {"encoding": "cp1251"}, {})
    await upload(entry, book, {"sheet": "B"}, {})
    assert [label(hass, entry, each)[0] for each in ("group1", "group2")] == [
        "Холл",
        "Second",
    ]


async def test_a_preview_that_is_out_of_date_is_shown_again(hass, serve, upload):
    entry, _, ids = await install(hass, serve, "cc500")
    preview = await upload(entry, "Point,Name\ngroup1,[New](x)\n")
    er.async_get(hass).async_update_entity(ids["group1"], name="Meanwhile")

    again = await hass.config_entries.options.async_configure(preview["flow_id"], {})
    assert r"| Meanwhile | \[New\](x) |" in again["description_placeholders"]["changes"]
    assert label(hass, entry, "group1")[0] == "Meanwhile"


async def test_a_bad_upload_returns_to_the_form(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "mipick")
    gone = await change_options(hass, entry, "import_points", {"file": uuid4().hex})

    assert gone["errors"] == {"file": "upload_missing"}
    assert (await upload(entry, "Name\n"))["errors"] == {"file": "no_header"}


async def test_a_long_preview_is_cut_and_all_of_it_applied(hass, serve, upload):
    entry, _, ids = await install(
        hass, serve, "at1616l", At1616lLine(*range(8)), addresses="0-7"
    )
    points = [point for point in ids if "relay" in point or "input" in point]
    preview = await upload(
        entry, "Point,Name\n" + "".join(f"{p},My {p}\n" for p in points)
    )
    assert preview["description_placeholders"]["changes"].endswith("+56 |")

    await hass.config_entries.options.async_configure(preview["flow_id"], {})
    assert label(hass, entry, points[-1])[0] == f"My {points[-1]}"


async def test_only_administrators_can_download(
    hass, serve, hass_client, hass_client_no_auth, hass_read_only_access_token
):
    entry, _, _ = await install(hass, serve, "mipick")
    url = f"/api/facility_bus/{entry.entry_id}/points.csv"
    admin, nobody = await hass_client(), await hass_client_no_auth()
    user = await hass_client(hass_read_only_access_token)

    assert [(await each.get(url)).status for each in (admin, user, nobody)] == [
        200,
        401,
        401,
    ]
    assert (await admin.get(url.replace("csv", "pdf"))).status == 404
    await hass.config_entries.async_unload(entry.entry_id)
    assert (await admin.get(url)).status == 409


async def test_the_options_offer_signed_links(hass, serve):
    entry, _, _ = await install(hass, serve, "mipick")
    form = await change_options(hass, entry, "export_points")
    for suffix in ("csv", "xlsx"):
        assert f"/points.{suffix}?authSig=" in form["description_placeholders"][suffix]

    done = await hass.config_entries.options.async_configure(form["flow_id"], {})
    assert done["data"] == entry.options


COVERS_AND_LOCKS = "Point,Kind,Seconds,Close output,Contact,Exit button\n"


async def test_covers_and_locks_come_in_and_go_out(hass, serve, upload, export):
    entry, _, _ = await install(hass, serve, "at1616l")
    await upload(
        entry,
        COVERS_AND_LOCKS + 'board15_relay1,Blind,"12,5",Board15 Relay2\n'
        "board15_relay3,lock,,,board15_input1,board15_input2\n",
        {},
    )

    ids = entity_ids(hass, entry)
    assert ids["board15_relay1"].startswith("cover.")
    assert ids["board15_relay3_forced"].startswith("binary_sensor.")
    assert "board15_relay2" not in ids
    assert entry.options["points"]["board15_relay1"]["travel_seconds"] == 12.5
    for suffix in ("csv", "xlsx"):
        step = await upload(entry, await export(entry, suffix))
        assert step["description_placeholders"]["count"] == "0"


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("board15_relay1,lock,500", "Seconds", "from 0.5 to 120"),
        ("board15_relay1,button,nan", "Seconds", "from 0.1 to 600"),
        ("board15_relay1,blind,0,board15_relay2", "Seconds", "from 1 to 500"),
        ("board15_relay1,blind,9,board9_relay2", "Close output", "no such point"),
        ("board15_relay1,blind,9,board15_relay1", "Close output", "another output"),
        ("board15_relay1,blind,9,board15_input1", "Close output", "no relay or output"),
        ("board15_relay1,gate,,,board15_relay2", "Contact", "no wired input"),
        ("board15_relay9,lock", "Kind", "no timer"),
        ("board15_relay1,light,5", "Seconds", "cannot be set"),
    ],
)
async def test_a_bad_cover_or_lock_is_refused(hass, serve, upload, row, column, words):
    entry, _, _ = await install(hass, serve, "at1616l")
    before = snapshot(hass, entry)

    step = await upload(entry, f"{COVERS_AND_LOCKS}{row}\nboard15_relay8,light\n")

    problem = step["description_placeholders"]["problems"]
    assert f"Row 2, {column}" in problem
    assert words in problem
    assert snapshot(hass, entry) == before
