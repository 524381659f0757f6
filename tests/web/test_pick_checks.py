"""Pasted rows, their check before the start, and the search."""

# ruff: noqa: F811

import pytest

from .tablet import allow
from custom_components.facility_bus.web.tablet.pasted_rows import read_rows
from tests.systems.common import call
from tests.systems.conftest import integration  # noqa: F401
from tests.systems.picking.conftest import rooms, short_waits  # noqa: F401
from tests.systems.picking.orders import get_orders

BINS = {"Nuts", "Washers", "0042", "7", "Part", "Pins; long", '1/2" pipe'}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Nuts\t3\r\nWashers\t12\r\n\t\r\n", [("Nuts", "3"), ("Washers", "12")]),
        ("3;Nuts\n12;Wahsers", [("Nuts", "3"), ("Wahsers", "12")]),
        ("500\t0042\n100\t7", [("0042", "500"), ("7", "100")]),
        ("3\t4006381333931", [("4006381333931", "3")]),
        ("Qty.\tItem\n7\tNtus", [("Ntus", "7")]),
        ("Pos;Artikel-Nr;Menge;Referenz\n5;0042;3;A-1", [("0042", "3", "A-1")]),
        ("Name;SKU;Qty\nHexagon nuts;0042;3", [("0042", "3")]),
        ("數量\t品名\n3\tNuts", [("Nuts", "3")]),
        ("1;Nuts;3\n2;Washers;5", [("Nuts", "3"), ("Washers", "5")]),
        ("3;Nuts;10\n5;Washers;20", [("Nuts", "3"), ("Washers", "5")]),
        ("Part\tsome\nNuts\t3", [("Part", "some"), ("Nuts", "3")]),
        ("Nuts\t3\nWashers", [("Nuts", "3"), ("Washers", "")]),
        ("Item;Qty\nNuts", [("Nuts", "")]),
        ('"Pins; long";2\n"1/2"" pipe";4', [("Pins; long", "2"), ('1/2" pipe', "4")]),
        ('"Nuts\t3\nWashers\t4', [('"Nuts', "3"), ("Washers", "4")]),
        ("Pins; long", [("Pins; long",)]),
        ("Item\n3 Nuts\n0042\t", [("3 Nuts",), ("0042",)]),
        ("Item;Qty", []),
        (" \n", []),
    ],
)
def test_reading_rows(text, expected):
    rows = read_rows(text, BINS.__contains__)
    assert [tuple(row.values()) for row in rows] == expected


async def verdicts(tablet, text, **fields):
    """Paste text. Return each row's part, or its refusal and the nearest offer."""
    rows = await tablet.ask("picks/read", text=text)
    return list(map(gist, await tablet.ask("picks/check", rows=rows, **fields)))


def gist(verdict):
    if part := verdict.get("part"):
        return part["quantity"], part["item"]
    refusal = verdict["refusal"]
    nearest = [(each["quantity"], each["item"]) for each in verdict.get("nearest", ())]
    return refusal.get("translation_key") or refusal["code"], *nearest[:1]


async def test_each_row_gets_its_verdict_and_nothing_starts(hass, rooms, connect):
    east, west = rooms
    east.update_device(9, name_by_user="Pins, long")
    names = "facility_bus.set_bin_names"
    await call(hass, names, east["tag1_display"], names=["0042", "A-1"])
    await call(hass, names, west["tag3_display"], names=["A-1"])
    tablet = await connect()

    pasted = "3,00\t0042\n1\tPins, lnog\n1\tA-1\n0\tNuts\n1,000\tNuts\n\tNuts\n2\t"
    assert await verdicts(tablet, pasted) == [
        (3, "0042"),
        ("unknown_bin", (1, "Pins, long")),
        ("ambiguous_bin", (1, "M4 screws")),
        ("quantity_out_of_range",),
        ("not_a_quantity",),
        ("not_a_quantity",),
        ("unknown_bin",),
    ]
    assert await verdicts(tablet, "two rivets\n12 pnis, long\n0042") == [
        (2, "Rivets"),
        ("unknown_bin", (12, "Pins, long")),
        (1, "0042"),
    ]
    assert await verdicts(tablet, "A-1", entity_id=west["pick_list"]) == [(1, "A-1")]
    assert await verdicts(tablet, "0042", color="white") == [("unknown_choice",)]
    assert await get_orders(hass) == []


async def test_a_tag_that_is_down_can_be_allowed(rooms, connect):
    await rooms[0].set_alive(1, False)
    tablet = await connect()
    assert await verdicts(tablet, "M4 screws") == [("tag_absent",)]
    assert await verdicts(tablet, "M4 screws", allow_unavailable=True) == [
        (1, "M4 screws")
    ]


async def test_rights_and_limits(rooms, connect, hass_read_only_user):
    east, _ = rooms
    allow(hass_read_only_user, control=[east["pick_list"]])
    tablet = await connect(is_admin=False)

    assert await verdicts(tablet, "Spare;1\nNuts;1") == [
        (1, "Spare"),
        ("unauthorized",),
    ]
    for text, expected in (("screw", ["M4 screws"]), ("Nuts", [])):
        found = await tablet.ask("picks/search", text=text)
        assert [each["item"] for each in found] == expected
    for text in ("Spare\n" * 1001, "x" * 256, " " * 200_001):
        assert await tablet.error("picks/read", text=text) == "paste_too_long"
    for rows in ([{"item": 7}], [{"item": "Spare"}] * 26):
        assert await tablet.error("picks/check", rows=rows) == "invalid_format"
