"""In every format, a cell is what it shows or is doubted, and the limits hold."""

from contextlib import suppress
from datetime import date
import struct

from hypothesis import given, strategies as st
import pytest

from .common import (
    Formatted,
    old_workbook,
    open_cell,
    open_row,
    open_workbook,
    repacked,
    rows_of,
    workbook,
)
from custom_components.facility_bus.point_list import errors, sheets
from custom_components.facility_bus.point_list.doubts import Doubt
from custom_components.facility_bus.point_list.formats import archive
from custom_components.facility_bus.point_list.table import read_table

HEADER = ["Point", "Name"]
PLAIN = [HEADER, ["group1", "Porch"]]
ROWS = [{"point": "group1", "name": "Porch"}]
OPEN_PLAIN = [open_row(*row) for row in PLAIN]
each_excel_format = pytest.mark.parametrize(
    "save", [lambda rows: workbook(Points=rows), old_workbook], ids=["xlsx", "xls"]
)


def name_in(data):
    """Return the text and the doubt of the only row's name."""
    (row,) = read_table(data).rows
    return row.cells.get("name"), row.doubts.get("name")


def with_xml(old, new, rows=PLAIN, part="sheet1.xml"):
    def change(xml):
        assert old in xml
        return xml.replace(old, new)

    return repacked(workbook(Points=rows), change, part)


@each_excel_format
@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (815, "00000", "00815"),
        (1234567, "00000", "1234567"),
        (2.3, "0.00", "2.30"),
        (2.5, "0", "3"),
        (0.1 + 0.2, "General", "0.3"),
        (4006381333931, "General", "4006381333931"),
        (90210, r"00\-0000", "09-0210"),
        (7, '"Shelf "00', "Shelf 07"),
        (7, 'General" left"', "7 left"),
        (1.5, "0.0#", "1.5"),
        (815, "#,##0_);(#,##0)", "815"),
        (-2, "0", "-2"),
        (-2, '0;[Red]"B"0', "B2"),
        (12, "@", "12"),
        ("East", '"Wing "@', "Wing East"),
        ("'-18 store", "General", "-18 store"),
    ],
)
def test_a_cell_is_the_text_that_it_shows(save, value, number_format, text):
    data = save([HEADER, ["tag1", Formatted(value, number_format)]])
    assert name_in(data) == (text, None)


@each_excel_format
@pytest.mark.parametrize(
    ("value", "doubt"),
    [
        ("#N/A", Doubt.ERROR),
        (Formatted(date(2026, 2, 5), "d-mmm"), Doubt.DATE),
        (Formatted(0.5, "h:mm"), Doubt.DATE),
        (1.23456789012345e17, Doubt.LOST_DIGITS),
        ("1,23457E+11", Doubt.LOST_DIGITS),
        (Formatted(123456, "0.00E+00"), Doubt.NUMBER_FORMAT),
        (Formatted(12345, "#,##0"), Doubt.NUMBER_FORMAT),
        (Formatted(0.75, "# ?/?"), Doubt.NUMBER_FORMAT),
    ],
)
def test_a_damaged_cell_is_doubted(save, value, doubt):
    assert name_in(save([HEADER, ["tag1", value]]))[1] is doubt


@each_excel_format
def test_a_setting_takes_the_number_without_its_format(save):
    data = save([["Point", "Seconds"], ["relay1", Formatted(12.5, '0" s"')]])
    assert rows_of(data) == [{"point": "relay1", "seconds": "12.5"}]


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        *((each, Doubt.ERROR) for each in ("#BEZUG!", "#NAME?", "#####", "Err:502")),
        *((each, Doubt.DATE) for each in ("05-Feb", "5. Mai", "2月5日", "05.02.2026")),
        ("9.87654E+13", Doubt.LOST_DIGITS),
        ("123456789012345000", Doubt.LOST_DIGITS),
        *((each, None) for each in ("#4 screws", "10-12", "1.2.3", "1E5", "May")),
    ],
)
def test_damage_that_shows_in_a_text_file(text, doubt):
    assert name_in(f"Point;Name\ntag1;{text}\n".encode()) == (text, doubt)


@pytest.mark.parametrize(
    ("cell", "outcome"),
    [
        (b"><f>C2</f><v/>", ("=C2", Doubt.NO_RESULT)),
        (b"><f>C2</f><v>0</v>", ("0", Doubt.ZERO_RESULT)),
        (b"><f>C2</f><v>5</v>", ("5", None)),
        (b' t="str"><f>C2</f><v/>', (None, None)),
        (b' t="str"><f>C2</f><v>A_x000D_B</v>', ("A\rB", None)),
    ],
)
def test_a_formula_counts_as_its_result(cell, outcome):
    data = with_xml(b' t="n"><v>1</v>', cell, [HEADER, ["tag1", 1]])
    assert name_in(data) == outcome


@pytest.mark.parametrize(
    ("text", "attributes", "outcome"),
    [
        ("00815", 'office:value="815"', ("00815", None)),
        ("A<text:s/><text:span>B</text:span>C", "", ("A BC", None)),
        ("5 Feb", 'office:value-type="date"', ("5 Feb", Doubt.DATE)),
        ("1", 'office:value="1E+17"', ("1", Doubt.LOST_DIGITS)),
        ("", 'table:formula="of:=1+1"', ("=1+1", Doubt.NO_RESULT)),
        ("0", 'table:formula="of:=C2" office:value="0"', ("0", Doubt.ZERO_RESULT)),
    ],
)
def test_cells_of_ods(text, attributes, outcome):
    row = open_row("tag1", open_cell(text, attributes))
    assert name_in(open_workbook(open_row(*HEADER), row)) == outcome


MERGED = [["Area", "Point"], ["Attic", "group1"], [None, "group2"], [None, "group3"]]


@pytest.mark.parametrize(
    "data",
    [
        workbook("A2:A3", Points=MERGED),
        old_workbook(MERGED, (1, 2, 0, 0)),
        open_workbook(
            open_row("Area", "Point"),
            open_row(open_cell("Attic", 'table:number-rows-spanned="2"'), "group1"),
            open_row("<table:covered-table-cell/>", "group2"),
            open_row("", "group3"),
        ),
    ],
    ids=["xlsx", "xls", "ods"],
)
def test_a_merged_cell_holds_for_its_rows_only(data):
    assert [row.get("area") for row in rows_of(data)] == ["Attic", "Attic", None]


def test_a_cell_that_is_merged_across_stays_in_its_column():
    data = workbook("B2:C2", Points=[[*HEADER, "Area"], PLAIN[1]])
    assert rows_of(data) == ROWS


def test_a_header_of_two_rows():
    rows = [["Point", "Where"], [None, "Floor", "Room"], ["group1", 2, "Attic"]]
    data = workbook("A1:A2", "B1:C1", Points=rows)
    assert rows_of(data) == [{"point": "group1", "floor": "2", "area": "Attic"}]


def strict(xml):
    for own, usual in (
        (b"spreadsheetml/main", b"spreadsheetml/2006/main"),
        (b"officeDocument/relationships", b"officeDocument/2006/relationships"),
    ):
        xml = xml.replace(
            b"schemas.openxmlformats.org/" + usual, b"purl.oclc.org/ooxml/" + own
        )
    return xml


END = b"</sheetData>"
FAR_CELL = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
EVERY_CELL = b'<mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>'
EMPTY_CELLS = open_cell("", 'table:number-columns-repeated="16384"')


@pytest.mark.parametrize(
    "build",
    [
        lambda: repacked(workbook(Points=PLAIN), strict, ""),
        lambda: with_xml(END, b'<row r="1048576" ht="9"/>' + END),
        lambda: with_xml(END, FAR_CELL + END),
        lambda: with_xml(END, END + EVERY_CELL),
        lambda: workbook(Log=[["at", "what"]] * 200, Points=PLAIN),
        lambda: old_workbook([*PLAIN, *[[]] * 60_000, [None] * 255 + [1]]),
        lambda: open_workbook(*OPEN_PLAIN, open_row(EMPTY_CELLS, repeated=10**9)),
    ],
    ids=["strict", "last row", "far cell", "all merged", "long log", "xls", "ods"],
)
def test_what_is_empty_or_no_table_costs_nothing(build, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 50)
    monkeypatch.setattr(sheets, "MAX_CELLS", 200)
    monkeypatch.setattr(sheets, "MAX_ELEMENTS", 2000)
    assert [row for row in rows_of(build()) if "point" in row] == ROWS


@pytest.mark.parametrize(
    "build",
    [
        lambda: open_workbook(*OPEN_PLAIN, open_row("group2", repeated=10**9)),
        lambda: open_workbook(
            open_row(open_cell("x", 'table:number-columns-repeated="999999999"'))
        ),
        lambda: open_workbook(*OPEN_PLAIN, open_row("x" * 2**20, repeated=30)),
        lambda: open_workbook(*OPEN_PLAIN, " " * 2**25),
        lambda: open_workbook(*OPEN_PLAIN, "<table:table/>" * 300),
        lambda: with_xml(END, b"<row/>" * 3000 + END),
        lambda: with_xml(END, b"<row>" + b"<c/>" * 600 + b"</row>" + END),
        lambda: with_xml(b"</fonts>", b"<row/>" * 600 + b"</fonts>", part="styles.xml"),
        lambda: old_workbook([HEADER, *[["group1"]] * 60]),
    ],
    ids=[
        *("rows", "columns", "text", "inflating", "sheets"),
        *("elements", "wide row", "styles", "xls"),
    ],
)
def test_a_small_file_that_declares_too_much_is_refused(build, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 50)
    monkeypatch.setattr(sheets, "MAX_ELEMENTS", 2000)
    monkeypatch.setattr(archive, "_MAX_HELD_ELEMENTS", 500)
    with pytest.raises(errors.TooLargeError):
        read_table(build())


def test_xml_with_entities_is_refused():
    data = open_workbook(*OPEN_PLAIN, prolog='<!DOCTYPE a [<!ENTITY b "c">]>')
    with pytest.raises(errors.UnreadableError):
        read_table(data)


def test_an_xls_file_whose_sectors_form_a_ring_is_refused():
    data = bytearray(old_workbook(PLAIN))
    # The first sector becomes the table of short sectors, where 0 is followed by 0.
    struct.pack_into("<ii", data, 60, 0, 1)
    struct.pack_into("<i", data, 512, 0)
    entry = data.index("Workbook".encode("utf-16-le"))
    struct.pack_into("<ii", data, entry + 116, 0, 100)
    with pytest.raises(errors.UnreadableError):
        read_table(bytes(data))


@given(st.floats(), st.text('0#?.,;@"\\_*[]E%/-a ', max_size=12))
def test_any_number_in_any_format_gives_a_table_or_a_named_error(value, number_format):
    data = old_workbook([HEADER, ["tag1", Formatted(value, number_format)]])
    with suppress(errors.FileError):
        assert read_table(data).rows[0].cells["point"] == "tag1"
