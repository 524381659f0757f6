"""Importing the schedule that a building already has, with its own headers."""

import pytest

from homeassistant.helpers import area_registry as ar, floor_registry as fr

from .every_system import install
from .importing import answer, label, shown, snapshot
from custom_components.facility_bus.point_list.choices import CONF_IMPORT_CHOICES
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.point_list.common import workbook


@pytest.fixture
async def entry(hass, serve):
    entry, _, _ = await install(hass, serve, "cc500", module_2="lt4514")
    return entry


def names(hass, entry):
    return [label(hass, entry, f"group{number}")[0] for number in (1, 2, 3)]


def choices(step, field):
    options = step["data_schema"].schema[field].config["options"]
    return {each["value"]: each["label"] for each in options}


def suggested(step):
    return {
        str(key): key.description["suggested_value"]
        for key in step["data_schema"].schema
        if key.description and key.description["suggested_value"]
    }


@pytest.mark.parametrize(
    "text",
    [
        "Point Name,Description,Location\nLT2 DO5,Vent,Attic",
        "Address,Name,Room,Remarks\nLT2/DO05,Vent,Attic,new",
        "Datenpunkt;Bezeichnung;Ort\nLT2.DO5;Vent;Attic",
        "點位名稱,說明,房間\nLT2-DO5,Vent,Attic",
        "Modul;Kanal;Name;Raum\n2;DO5;Vent;Attic",
        "Module,Channel,Name,Area\nModule 02,DO 5,Vent,Attic",
        "Module,Relay,Name,Area\nLT2,5,Vent,Attic",
        "Modul;Ausgang;Name;Raum\n2;5;Vent;Attic",
        "Point,Name,Area\nModule 2 Output 5,Vent,Attic",
        "Module,Point,Name,Area\nLT2,LT2 DO5,Vent,Attic",
        'Module,Point,Name,Area\nLT2,DO4,Pump,Attic\n〃,DO5,Vent,""""',
        "Point,Description,Name,Area\nlt2_do5,Other,Vent,Attic",
        "Address:,Main Street,Name:,Depot\nChannel,Name,Room\nlt2_do5,Vent,Attic",
    ],
)
async def test_usual_headers_need_no_question(hass, entry, upload, text):
    await upload(entry, text, {})
    assert label(hass, entry, "lt2_do5")[:2] == ("Vent", "Attic")
    assert CONF_IMPORT_CHOICES not in entry.options


async def test_a_heading_can_say_what_the_numbers_are(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "at1616l")
    await upload(entry, "Platine;Relais;Name\n15;9;Horn\n", {})
    assert label(hass, entry, "board15_relay9")[0] == "Horn"


async def test_the_user_says_once_what_plain_numbers_are(hass, entry, upload):
    text = "Module,Channel,Name\n2,1,{}\n"
    form = await upload(entry, text.format("Hatch"))
    assert (await answer(hass, form, unit="A"))["errors"] == {
        "point": "no_point_column"
    }
    preview = await answer(hass, form, **suggested(form), channel_type="input")
    await answer(hass, preview)
    await upload(entry, text.format("Trap"), {})

    assert label(hass, entry, "lt2_di1")[0] == "Trap"
    assert label(hass, entry, "lt2_do1")[0] is None


async def test_a_bin_list_gives_only_the_number_of_a_tag(hass, serve, upload):
    entry, _, _ = await install(hass, serve, "ablepick", AblePickSimulator([4, 9]))
    text = "Tag,Bin,Part number,EAN\n04,Rivets,R-1,400123\n9,rivets ,-,400124\n"
    preview = await upload(entry, text)
    assert "count as one part in 2 bins" in shown(preview, "notes")

    await answer(hass, preview)
    assert entry.runtime_data.inventory.device_name("tag4") == "Rivets"
    assert label(hass, entry, "tag4_display")[2][1:] == ["R-1", "400123"]
    assert label(hass, entry, "tag9_display")[2][1:] == ["400124"]


@pytest.mark.parametrize(
    "row",
    [",Group 1-2", ",Group 1 2", ",2", "LT1,LT2 DO5", "CC500 east,Group 1", "LT2,5"],
)
async def test_a_point_is_never_guessed(hass, serve, upload, row):
    entry, _, _ = await install(hass, serve, "cc500", groups="1-12")
    step = await upload(entry, f"Module,Point,Name\n{row},Wrong\n")
    if step["step_id"] == "import_columns":
        step = await answer(hass, step, **suggested(step))
    assert "Row 2, Point" in shown(step, "problems")


OWN_HEADERS = "Wiring\nStrand,Kreis,Verbraucher,Wo\nW1,Gruppe 1,{},Yard\n"


async def test_unknown_headers_are_chosen_once(hass, entry, upload):
    form = await upload(entry, OWN_HEADERS.format("Flood"))
    assert choices(form, "name")["C"] == "C · Verbraucher: Flood"

    again = await answer(hass, form, point="B", name="C", area="C")
    assert again["errors"] == {"area": "column_taken"}
    preview = await answer(hass, again, point="B", name="C", area="D")
    assert shown(preview, "ignored") == "Strand"
    await answer(hass, preview)
    assert label(hass, entry, "group1")[:2] == ("Flood", "Yard")

    await upload(entry, "Verbraucher,Kreis\nLantern,Group 1\n", {})
    assert names(hass, entry)[0] == "Lantern"


async def test_a_header_with_two_meanings_is_asked_about(hass, entry, upload):
    form = await upload(entry, "Point Name,Address\nBell,group1\n")
    assert suggested(form) == {"point": "B", "name": "A"}

    form = await upload(entry, "Device,I/O type,Channel,Name\nLT2,DO,5,Vent\n")
    await answer(hass, await answer(hass, form, **suggested(form)))
    assert label(hass, entry, "lt2_do5")[0] == "Vent"


async def test_the_user_can_choose_again_and_an_export_is_not_misread(
    hass, entry, upload
):
    text = "Point,Name,Spoken\ngroup1,L-01,Porch\n"
    form = await answer(hass, await upload(entry, text), choose_columns=True)
    await answer(hass, await answer(hass, form, point="A", name="C", aliases=["B"]))
    assert label(hass, entry, "group1")[2] == ["Porch", "L-01"]

    form = await upload(entry, text, choose_columns=True)
    assert suggested(form) == {"point": "A", "name": "C", "aliases": ["B"]}
    await upload(entry, "Point,Name\ngroup1,Gate\n", {})
    assert names(hass, entry)[0] == "Gate"


async def test_headings_between_rows_are_passed_over_and_listed(hass, entry, upload):
    rows = [
        ["Room", "Point", "Name", "Quantity"],
        ["Cellar"],
        ["Store", "group1", "Shelves", 2],
        [None, "group2", "Door", 1],
        [None, "Upstairs"],
        [None, None, "Spare circuits"],
        ["Total", None, None, 3],
    ]
    preview = await upload(entry, workbook("A3:A4", "C6:D6", Plan=rows))

    notes = shown(preview, "notes").splitlines()
    passed = ["Cellar", "Upstairs", "Spare circuits", "Total"]
    assert all(text in note for text, note in zip(passed, notes, strict=True))
    assert shown(preview, "areas") == "Store"
    await answer(hass, preview)
    assert label(hass, entry, "group2")[:2] == ("Door", "Store")


PANELS = workbook(
    North=[["Point", "Name"], ["group1", "One"]],
    South=[["Name", "Datenpunkt"], ["Two", "group2"]],
    Annex=[["Point", "Name"], ["group1", "Other"], ["group3", "Other"]],
)


async def test_sheets_are_taken_together(hass, entry, upload):
    form = await upload(entry, PANELS, {})
    assert form["errors"] == {"sheet": "nothing_chosen"}
    preview = await answer(hass, form, sheet=["North", "South"])
    assert shown(preview, "left_out") == "Annex"
    await answer(hass, preview)
    assert names(hass, entry) == ["One", "Two", None]

    remembered = await upload(entry, PANELS, {})
    assert remembered["step_id"] == "import_unchanged"
    step = await upload(entry, PANELS, {"sheet": ["North", "Annex"]})
    assert "Sheet “Annex”, row 2, Name “Other”: Row 2 (North)" in shown(
        step, "problems"
    )


async def test_a_lone_sheet_with_the_name_of_another_entry_is_asked_about(
    hass, serve, entry, upload
):
    other, _, _ = await install(hass, serve, "mipick")
    hass.config_entries.async_update_entry(other, title="Annex")
    form = await upload(entry, workbook(Annex=[["Point", "Name"], ["group1", "A"]]))
    assert form["step_id"] == "import_sheet"


SITE = "Controller,Point,Name\nEast,group1,Ours\nWest,group2,Theirs\nWest,group99,Far\n"


async def test_rows_for_another_gateway_are_left_out(hass, entry, upload):
    form = await upload(entry, SITE)
    assert choices(form, "gateway") == {"east": "East", "west": "West"}
    preview = await answer(hass, form, gateway=["east"])
    assert shown(preview, "left_out") == "West"
    await answer(hass, preview)

    await upload(entry, f"{SITE}EAST,group3,Later\n", {})
    assert names(hass, entry) == ["Ours", None, "Later"]
    for text in (f"{SITE}North,group2,New\n", SITE.replace("East", "West")):
        assert (await upload(entry, text))["step_id"] == "import_gateway"


@pytest.mark.parametrize(
    "text",
    [
        "Point,Name\nGateway A\ngroup1,Ours\nGateway B\nHall\ngroup2,Theirs",
        "Panel 1\nPoint,Name\ngroup1,Ours\nPanel 2\nPoint,Name\ngroup2,Theirs",
        "Point,Name\ngroup1,Ours\nCC500 no. 2\ngroup2,Theirs",
        "Point,Name\nDB-N\ngroup1,Ours\nUnterverteilung Süd\ngroup2,Theirs",
        "Gateway,Point,Name\nA,group1,Ours\n,group2,Unsure",
        "Gateway,Point,Name\nA\n,group1,Ours\nB\n,group2,Theirs",
    ],
)
async def test_rows_that_name_no_gateway_are_never_assumed(hass, entry, upload, text):
    form = await upload(entry, text)
    ours, _ = choices(form, "gateway")
    await answer(hass, await answer(hass, form, gateway=[ours]))

    assert names(hass, entry) == ["Ours", None, None]
    assert (await upload(entry, text))["step_id"] == "import_gateway"


@pytest.mark.parametrize("column", ["Cabinet,Left", "Belongs to,CC500"])
async def test_a_column_that_may_hold_gateways_is_not_ignored(entry, upload, column):
    heading, cell = column.split(",")
    form = await upload(entry, f"Point,Name,{heading}\ngroup1,Lamp,{cell}\n")
    assert suggested(form)["gateway"] == "C"


async def test_a_gateway_that_cannot_be_read_stops_the_import(hass, entry, upload):
    before = snapshot(hass, entry)
    step = await upload(entry, f"{SITE}#REF!,group3,Whose\n", {"gateway": ["east"]})
    assert "Row 5, Controller “#REF!”" in shown(step, "problems")
    assert snapshot(hass, entry) == before


async def test_so_many_gateways_are_a_wrong_column(entry, upload):
    rows = "".join(f"{number},group1,Lamp\n" for number in range(201))
    step = await upload(entry, f"Gateway,Point,Name\n{rows}")
    assert step["errors"] == {"file": "too_many_gateways"}


def floors(hass):
    return {
        area.name: area.floor_id and fr.async_get(hass).floors[area.floor_id].name
        for area in ar.async_get(hass).async_list_areas()
    }


@pytest.mark.parametrize("exists", [False, True])
async def test_rooms_of_one_name_on_two_floors(hass, entry, upload, export, exists):
    if exists:
        ar.async_get(hass).async_create("Landing")
    text = "Point,Room,Floor\ngroup1,Landing,1\ngroup2,landing,2.0\ngroup3,Landing,2\n"
    preview = await upload(entry, text)
    assert shown(preview, "areas") == "Landing, " * (not exists) + "Landing (2)"
    assert shown(preview, "floors") == "1, 2"
    await answer(hass, preview)

    assert floors(hass) == {"Landing": "1", "Landing (2)": "2"}
    assert label(hass, entry, "group3")[1] == "Landing (2)"
    for again in (text, "Point,Area\ngroup2,Landing", await export(entry, "xlsx")):
        assert (await upload(entry, again))["step_id"] == "import_unchanged"

    await upload(entry, "Point,Area,Floor\ngroup1,Landing,Roof\n", {})
    assert floors(hass)[label(hass, entry, "group1")[1]] == "Roof"
    assert floors(hass)["Landing"] == "1"


async def test_an_area_gets_the_floor_that_it_lacked(hass, entry, upload):
    await upload(entry, "Point,Area\ngroup1,Loft\n", {})
    await upload(entry, "Point,Area,Floor\ngroup1,Loft,Top\n", {})
    assert floors(hass) == {"Loft": "Top"}


async def test_columns_that_were_added_to_an_export_stay_remarks(hass, entry, upload):
    header = "Point,Name,Area,Kind,Aliases,Module,Barcode,Panel,Description"
    preview = await upload(entry, f"{header}\ngroup1,Yard,,,,Hall,4711,UV 2,Old\n")
    assert shown(preview, "ignored") == "Module, Barcode, Panel, Description"

    await answer(hass, preview)
    assert label(hass, entry, "group1")[0] == "Yard"
    assert "4711" not in label(hass, entry, "group1")[2]


async def test_a_file_whose_title_names_another_entry_is_asked_about(
    hass, serve, entry, upload
):
    other, _, _ = await install(hass, serve, "mipick")
    step = await upload(entry, f"Wiring of {other.title}\nPoint,Name\ngroup1,Yard\n")
    assert step["step_id"] == "import_gateway"


async def test_a_ditto_mark_under_an_empty_cell_is_empty(hass, entry, upload):
    await upload(entry, "Point,Name,Room\ngroup1,Yard,\ngroup2,Shed,〃\n,,〃\n", {})
    assert label(hass, entry, "group2")[0] == "Shed"
    assert not ar.async_get(hass).async_list_areas()


async def test_beside_a_second_gateway_nothing_is_assumed(hass, serve, entry, upload):
    await install(hass, serve, "cc500")
    wings = "Point,Name\nNorth\ngroup1,Ours\nSouth\ngroup2,Theirs\nTotal,2\n"
    form = await upload(entry, wings)
    north, _ = choices(form, "gateway")
    await answer(hass, await answer(hass, form, gateway=[north]))
    assert names(hass, entry) == ["Ours", None, None]

    form = await upload(entry, "Point,Name,Wing\ngroup1,A,North\ngroup2,B,South\n")
    assert form["step_id"] == "import_columns"
    sheets = {
        "N": [["Point", "Name"], ["group1", "A"]],
        "S": [["Way", "Load"], [2, "B"]],
    }
    assert [*choices(await upload(entry, workbook(**sheets)), "sheet")] == ["N", "S"]


async def test_a_total_is_no_gateway(entry, upload):
    text = f"{SITE},Total,3\n"
    assert [*choices(await upload(entry, text), "gateway")] == ["east", "west"]


async def test_a_sheet_without_a_header_is_listed(entry, upload):
    data = workbook(One=[["Point", "Name"], ["group1", "A"]], Two=[["group2", "B"]])
    assert shown(await upload(entry, data), "left_out") == "Two"


async def test_a_range_is_called_one(entry, upload):
    step = await upload(entry, "Point,Name\nGroup 1-3,Hall\n")
    assert "cannot stand for a range" in shown(step, "problems")


async def test_an_alias_cannot_take_a_neighbours_name(hass, entry, upload):
    text = "Point,Name,Aliases\ngroup1,Pump B,Pump A; sump\ngroup2,Pump A,\n"
    preview = await upload(entry, text)
    assert "“Pump A” is left out" in shown(preview, "notes")

    await answer(hass, preview)
    assert label(hass, entry, "group1")[2] == ["Pump B", "sump"]
