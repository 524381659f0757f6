"""Files as people really save them give the same table as a clean one."""

from contextlib import suppress
from datetime import date

from hypothesis import given, strategies as st
import pytest

from .common import repacked, rows_of, workbook
from custom_components.facility_bus.point_list import cells, errors, sheets
from custom_components.facility_bus.point_list.export import write_csv, write_xlsx
from custom_components.facility_bus.point_list.table import read_table

CLEAN = "Point,Name,Area\ngroup3,Lobby lights,Lobby\nlt2_do5,Fan,\n"
ROWS = [
    {"point": "group3", "name": "Lobby lights", "area": "Lobby"},
    {"point": "lt2_do5", "name": "Fan"},
]


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_delimiters_line_ends_and_encodings(delimiter, line_end, encoding):
    text = CLEAN.replace(",", delimiter).replace("\n", line_end)
    assert rows_of(text.encode(encoding)) == ROWS


@pytest.mark.parametrize(
    "text",
    [
        f"Wiring schedule, first floor; point by point\n\n{CLEAN}",
        f"Point\n{CLEAN}",
        f"sep=;\n{CLEAN.replace(',', ';')}",
        ' POINT , name ,Area,\n,\n group3 , "Lobby lights",Lobby\xa0,,\nlt2_do5,Fan\n',
        "Area,Name,Point\nLobby,Lobby lights,group3\nArea,Name,Point\n,Fan,lt2_do5",
        f"{CLEAN}\x1a",
    ],
)
def test_titles_spaces_empty_rows_and_column_order(text):
    assert rows_of(text.encode()) == ROWS


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            (name, "cp1252")
            for name in (
                *("Büro", "Straße", "Café", "Entrée", "Ärzte", "Äußere Tür", "Ölraum"),
                *("KÜCHE", "Kühlraum 4°C", "20 m²", "Ø 8", "Salle à manger", "Año"),
                *("Tom’s room", "Lager – Nord", "Ångström"),
            )
        ),
        *(
            (name, "cp950")
            for name in (
                "大廳",
                "燈",
                "廳",
                "會議室 A",
                "一樓走廊",
                "M4螺絲",
                "許功蓋",
                "倉庫（北）",
            )
        ),
    ],
)
def test_one_word_settles_a_legacy_encoding(name, encoding):
    data = f"Point;Name\r\ngroup3;{name}\r\n".encode(encoding)
    assert rows_of(data) == [{"point": "group3", "name": name}]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("ÄRZTE", "cp1252"),
        ("Холл", "cp1251"),
        ("Łazienka", "cp1250"),
        ("Dveře", "cp1250"),
        ("Stary młyn", "cp1250"),
        ("Işık", "cp1254"),
        ("Läden", "cp850"),
        ("Böden", "mac_roman"),
        ("车间", "gb18030"),
        ("창고", "cp949"),
    ],
)
def test_an_unclear_encoding_is_the_users_choice(name, encoding):
    data = f"Point,Name\ngroup3,{name}\n".encode(encoding)
    with pytest.raises(errors.AmbiguityError) as caught:
        read_table(data)

    assert caught.value.choices[encoding].endswith(f": {name}")
    assert rows_of(data, encoding=encoding) == [{"point": "group3", "name": name}]


def test_a_workbook_with_the_table_on_a_later_sheet():
    data = workbook(
        Cover=[["Our building"]],
        Schedule=[
            ["Title"],
            [],
            [None, "Point", "Name", "Area"],
            [None, "group3", 101.0, date(2026, 3, 1)],
        ],
    )
    (row,) = read_table(data).rows
    assert row.number == 4
    assert row.cells == {"point": "group3", "name": "101", "area": "2026-03-01"}


def test_two_sheets_with_a_table_are_the_users_choice():
    data = workbook(North=[["Point"], ["group1"]], South=[["Point"], ["group2"]])
    with pytest.raises(errors.AmbiguityError) as caught:
        read_table(data)

    assert list(caught.value.choices) == ["North", "South"]
    assert rows_of(data, sheet="South") == [{"point": "group2"}]


@pytest.mark.parametrize(
    ("data", "error"),
    [
        (b"", errors.NoHeaderError),
        (b"Name,Area\nLobby,Lobby\n", errors.NoHeaderError),
        (workbook(Cover=[["Nothing"]]), errors.NoHeaderError),
        (b"group1,Lobby\ngroup2,Hall\n", errors.NoHeaderError),
        (b"<html><table><tr><td>Point</td>", errors.UnreadableError),
        (b"Point,Name,name\n", errors.RepeatedColumnError),
        (b"Facility Bus format 2\nPoint\n", errors.NewerFormatError),
        (
            b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00\x01\x00\x02",
            errors.UnreadableError,
        ),
        (b"\x89PNG\x01\x02\xff", errors.UnreadableError),
        (b"\xef\xbb\xbfPoint\n\xff", errors.UnreadableError),
        (workbook(Points=[["Point"]])[:-100], errors.UnreadableError),
        (b'"' + b"x" * 200_000, errors.UnreadableError),
    ],
    ids=lambda value: getattr(value, "__name__", "file"),
)
def test_a_file_that_cannot_be_read_is_refused_by_cause(data, error):
    with pytest.raises(error):
        read_table(data)


@pytest.mark.parametrize(
    ("text", "cause", "cell"),
    [
        ("Point,Name\ngroup1,Hall, north\n", "extra_cell", "north"),
        ('Point,Name\ngroup1,"Hall\ngroup2,Stage\n', "open_quote", "Hall"),
    ],
)
def test_a_row_whose_cells_slip_is_a_problem(text, cause, cell):
    (problem,) = read_table(text.encode()).problems
    assert (problem.row, problem.cause, problem.cell) == (2, cause, cell)


@pytest.mark.parametrize(
    "build",
    [
        lambda: b"Point\n" + b" " * sheets.MAX_BYTES,
        lambda: b"Point\n" + b"group1\n" * sheets.MAX_ROWS,
        lambda: repacked(workbook(Points=[["Point"]]), lambda xml: xml + b" " * 2**25),
        lambda: repacked(
            workbook(Points=[["Point"], ["group1"]]),
            lambda xml: xml.replace(b'<row r="2"', b'<row r="999999999999"'),
        ),
    ],
    ids=["bytes", "rows", "inflating", "far row"],
)
def test_more_than_the_limits_is_refused(build, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_CELLS", 100_000)
    with pytest.raises(errors.TooLargeError):
        read_table(build())


@given(st.binary(max_size=200), st.sampled_from([b"", b"Point,Name\n", b"PK\x03\x04"]))
def test_arbitrary_bytes_give_a_table_or_a_named_error(data, start):
    with suppress(errors.FileError, errors.AmbiguityError):
        assert "point" in read_table(start + data).headings


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
@given(st.text("=+-@'\",;|\\ aü廳", min_size=1).map(cells.tidy).filter(bool))
def test_any_name_survives_export_and_import(write, name):
    data = write([["Point", "Name", "Area"], ["group1", name, ""]])
    assert rows_of(data) == [{"point": "group1", "name": name}]


@pytest.mark.parametrize(
    ("cell", "aliases"),
    [
        ("M4 screws, 4711", ("M4 screws", "4711")),
        ("M4, 20 mm; 4711 ;; 4711", ("M4, 20 mm", "4711")),
        ("one\ntwo|three", ("one", "two", "three")),
        ("Pipe 12,5 mm, 1,000 pieces", ("Pipe 12,5 mm", "1,000 pieces")),
        ("4711,4712", ("4711", "4712")),
        ("1,2,3", ("1", "2", "3")),
        ("螺絲、墊片", ("螺絲", "墊片")),
        (cells.write_aliases(["M4, 20 mm"]), ("M4, 20 mm",)),
    ],
)
def test_aliases(cell, aliases):
    assert cells.read_aliases(cell) == aliases


@pytest.mark.parametrize(
    ("cell", "choices", "value"),
    [
        ("LT 4500-2", ("lt4500", "lt4500-2"), "lt4500-2"),
        ("Garage door", ("door", "garage_door"), "garage_door"),
        ("WAHR", (False, True), True),
        ("No", (False, True), False),
        ("4,0", range(9), 4),
        ("４", range(9), 4),
        ("0", range(9), 0),
        ("-4", range(9), None),
        ("0.4", range(9), None),
    ],
)
def test_values(cell, choices, value):
    assert cells.read_value(cell, choices) == value


@given(st.integers(0, 999), st.text("-.,/ _+&–~", min_size=1), st.integers(0, 999))
def test_two_numbers_never_become_one(first, between, second):
    assert cells.key_of(f"Group {first}{between}{second}") == f"group{first}-{second}"
