"""The parsers of what users give us. Each gives a sound result or a named error."""

from contextlib import suppress
from io import BytesIO
from zipfile import ZipFile

from PIL import Image
import pytest

from .mutation import cases, mutate
from custom_components.facility_bus.point_list.cells import read_aliases, read_value
from custom_components.facility_bus.point_list.errors import AmbiguityError
from custom_components.facility_bus.point_list.table import read_table
from custom_components.facility_bus.protocols.bestlink import groups
from custom_components.facility_bus.protocols.bestlink.content import (
    Style,
    encode_frames,
)
from custom_components.facility_bus.protocols.bestlink.text import displayable
from custom_components.facility_bus.protocols.errors import InvalidValueError
from custom_components.facility_bus.protocols.segments import fit
from custom_components.facility_bus.protocols.values import (
    format_ranges,
    host_name,
    parse_ranges,
)
from custom_components.facility_bus.systems.bestlink import pictures
from custom_components.facility_bus.systems.bestlink.messages import frames_of
from custom_components.facility_bus.systems.picking.names import Bin, BinNames
from facility_bus_tools.simulators.bestlink.parser import parse
from tests.point_list.common import workbook

CASES = 1000

ROWS = [
    ["Lighting schedule"],
    ["Point", "Name", "Area", "Kind", "Aliases"],
    ["Group 3", "Büro", "Süd", "", '"desk; lamp"'],
    ["LT2 DO5", "'=1+1", "大廳", "switch", 4.0],
]


def mutated(rng, *texts):
    return mutate(rng, rng.choice(texts), texts)


def test_ranges():
    for rng in cases("ranges", CASES):
        text = mutated(rng, "1-4, 15", "0–255", "７，９ - 12,")
        with suppress(InvalidValueError):
            numbers = parse_ranges("field", text, range(256))
            assert numbers == sorted(set(numbers) & set(range(256))), text
            assert parse_ranges("field", format_ranges(numbers), range(256)) == numbers


def test_host_names():
    for rng in cases("host names", CASES):
        text = mutated(rng, "gateway.example", "192.0.2.1", "[2001:db8::1]")
        with suppress(InvalidValueError):
            host = host_name("host", text)
            assert host, text


def test_text_for_a_tag():
    for rng in cases("tag text", CASES):
        text = mutated(rng, "12.5", "A-1", "..", "")
        with suppress(InvalidValueError):
            cells = fit("text", text, 6, "0123456789Ab-")
            assert len(cells) == 6, text
            assert {cell.character for cell in cells} <= set("0123456789Ab- "), text


def test_pick_items():
    names = ("M4 screws", "M40 screws", "10 mm washers", "螺絲")
    bins = [Bin("entry", n, f"device{n}", name) for n, name in enumerate(names)]
    index = BinNames(bins)
    for rng in cases("pick items", CASES):
        text = mutated(rng, "3 x M4 screws", "two 10 mm washers", "12×螺絲", *names)
        with suppress(InvalidValueError):
            quantity, found = index.parse(text)
            assert 0 <= quantity < 10**9, text
            assert bins[found.address] in index.search(found.name), text
        with suppress(InvalidValueError):
            assert set(index.search(text)) <= set(bins), text


def test_text_for_a_sign_stays_text():
    for rng in cases("sign text", CASES):
        text = mutated(rng, "Door 3 is open", "Grüße 20 °C\r\n½ €", "大廳 👍🏽")
        with suppress(InvalidValueError):
            data = encode_frames(frames_of({"message": text}), Style())
            sent = groups.packet(groups.address(), groups.file(1, data))

            packet = parse(sent)

            ((name, (number, (frame,))),) = packet.groups
            assert (name, number, packet.size) == ("file", 1, len(sent)), text
            assert frame.text == displayable(text), text
            assert len(frame.properties) == 2, text


@pytest.mark.filterwarnings("ignore")
def test_pictures(tmp_path):
    picture, files = Image.radial_gradient("L").resize((20, 9)).convert("RGB"), []
    for kind in pictures.FORMATS:
        picture.save(file := BytesIO(), kind)
        files.append(file.getvalue())
    path, read = tmp_path / "picture", 0
    for rng in cases("pictures", CASES // 2):
        # The header says how much there is to decode.
        data, head = rng.choice(files), rng.choice((32, 10_000))
        path.write_bytes(mutate(rng, data[:head], files) + data[head:])
        with suppress(InvalidValueError):
            dots = pictures._read("path", path)  # noqa: SLF001
            assert parse(groups.packet(groups.address(), groups.graphic(1, dots)))
            read += 1
    assert read


def read_point_list(rng, data, **answers):
    """Read a file as the options do, and tell whether it held a table."""
    try:
        table = read_table(data, **answers)
    except AmbiguityError as error:
        assert error.choices, data  # noqa: PT017 - not every file is ambiguous
        assert error.question not in answers, data  # noqa: PT017
        answers[error.question] = rng.choice(list(error.choices))
        return read_point_list(rng, data, **answers)
    except InvalidValueError:
        return False
    for row in table.rows:
        assert row.cells.keys() <= table.headings.keys(), data
        for cell in row.cells.values():
            assert all(read_aliases(cell)), data
            assert read_value(cell, (True, 4, "switch")) in (None, True, 4, "switch")
    return True


def test_point_lists_as_text():
    read = 0
    for rng in cases("point lists, CSV", CASES):
        delimiter, end = rng.choice(",;\t"), rng.choice(("\n", "\r\n", "\r"))
        text = end.join(delimiter.join(map(str, row)) for row in ROWS)
        encoding = rng.choice(("utf-8", "utf-8-sig", "utf-16", "cp1252", "cp950"))
        data = mutate(rng, text).encode(encoding, "replace")
        read += read_point_list(rng, mutate(rng, data) if rng.random() < 0.5 else data)
    assert read


def test_point_lists_as_workbooks():
    valid = workbook(Notes=[["Point"]], Points=ROWS)
    with ZipFile(BytesIO(valid)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    read = 0
    for rng in cases("point lists, xlsx", CASES // 10):
        changed = rng.choice([*parts, *["xl/worksheets/sheet2.xml"] * len(parts), None])
        with ZipFile(file := BytesIO(), "w") as archive:
            for name, part in parts.items():
                archive.writestr(
                    name, mutate_xml(rng, part) if name == changed else part
                )
        data = file.getvalue() if changed else mutate(rng, valid)
        read += read_point_list(rng, data)
    assert read


def mutate_xml(rng, part):
    """Change one attribute's value, which leaves most documents well-formed."""
    pieces = part.split(b'"')
    at = rng.randrange(1, len(pieces), 2)
    special = rng.choice((b"0", b"-1", b"XFD1048576", b"A999999999", b"n", b"d", b"s"))
    pieces[at] = rng.choice((special, mutate(rng, pieces[at])))
    return b'"'.join(pieces)
