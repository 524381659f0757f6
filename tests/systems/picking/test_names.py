"""Finding bins by name."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.systems.picking.names import (
    AmbiguousBinError,
    Bin,
    BinNames,
    UnknownBinError,
)

NAMES = BinNames(
    Bin("entry", address, f"device{address}", name, tuple(aliases))
    for address, (name, *aliases) in enumerate(
        [
            ("M4 screws", "4006381333931", "m4 SCREWS"),
            ("M40 screws",),
            ("10 mm washers",),
            ("Große Muttern", "spare"),
            ("X-ray film", "Spare"),
            ("pack",),
            ("6 pack",),
            ("螺絲",),
        ],
        1,
    )
)


@pytest.mark.parametrize(
    ("text", "quantity", "address"),
    [
        ("3 M4 screws", 3, 1),
        ("3 x M4 screws", 3, 1),
        ("3X m4   Screws", 3, 1),
        ("3×M4 screws", 3, 1),
        ("Three M4 screws", 3, 1),
        ("M4 screws", 1, 1),
        ("4006381333931", 1, 1),
        ("2 4006381333931", 2, 1),
        ("10 mm washers", 1, 3),
        ("4 10 mm washers", 4, 3),
        ("2 GROSSE MUTTERN", 2, 4),
        ("2 x-ray film", 2, 5),
        ("6 x pack", 6, 6),
        ("1 6 pack", 1, 7),
        ("１２　螺絲", 12, 8),
    ],
)
def test_an_item_is_a_quantity_and_a_name(text, quantity, address):
    count, found = NAMES.parse(text)
    assert (count, found.address) == (quantity, address)


@pytest.mark.parametrize(
    ("text", "bins"),
    [
        ("2 spare", "Große Muttern (4), X-ray film (5)"),
        ("6 pack", "6 pack (7), pack (6)"),
    ],
)
def test_two_readings_are_refused(text, bins):
    with pytest.raises(AmbiguousBinError) as caught:
        NAMES.parse(text)
    assert caught.value.details["bins"] == bins


@pytest.mark.parametrize(
    "text", ["3 M4 scre", "3 M4 scerws", "-3 M4 screws", "1.5 M4 screws", "3 M4"]
)
def test_a_near_miss_is_refused_with_the_nearest_name(text):
    with pytest.raises(UnknownBinError) as caught:
        NAMES.parse(text)
    assert caught.value.details["nearest"].startswith("M4 screws")


@pytest.mark.parametrize("name", ["3 M4 screws", "M4 screw", "M4screws", "M4 screws."])
def test_an_order_line_is_exact(name):
    with pytest.raises(UnknownBinError):
        NAMES.only(name)


@pytest.mark.parametrize(
    ("name", "addresses"),
    [("screw", [1, 2]), ("m4", [1]), ("pack", [6]), ("spare", [4, 5]), ("mm 10", [3])],
)
def test_a_search_takes_the_whole_name_or_else_its_words(name, addresses):
    assert [each.address for each in NAMES.search(name)] == addresses


@given(st.text())
def test_any_text_finds_a_bin_or_is_refused_by_name(text):
    try:
        assert NAMES.parse(text)[0] >= 0
    except (UnknownBinError, AmbiguousBinError) as error:
        assert error.field == "item"  # noqa: PT017


def named(*names):
    return BinNames(Bin("entry", n, f"d{n}", name) for n, name in enumerate(names, 1))


SHELF = named(
    *("M4 screws", "M40 screws", "Washers", "Hex nut", "Holzschrauben", "M5螺絲"),
    *("M6x20 bolts", "10 mm washers", "Batteries", "Knife", "Box", "Nägel", "Tape"),
    *(
        "Rote Stifte",
        "Hutmutter",
        "Dichtring",
        "Springs",
        "Schlauch",
        "十字螺絲",
        "三通",
    ),
    *("4711-10", "4711.10", "M6.5 drills", "ABS"),
)
TYPED = {
    (3, "M4 screws"): [
        *("M4 screws x3", "M4 screws x 3", "M4 screws ×3", "M4 screws*3"),
        *("M4 screws 3x", "M4 screws: 3", "M4 screws, 3", "M4 screws - 3"),
        *("M4 screws (3)", "M4 screws (3 pcs)", "M4 screws 3 pcs.", "M4 screws qty 3"),
        *("3xM4 screws", "x3 M4 screws", "3 pcs M4 screws", "3pcs. M4 screws"),
        *("three pieces of M4 screws", "3 of the M4 screws", "3 times M4 screws"),
        *("drei M4 screws", "3 Stück M4 screws", "3 Stk. M4 screws", "3 M4-screws"),
        *("dreimal M4 screws", "3 M 4 screws", "3 M4 screw", "Qty: 3, M4 screws"),
    ],
    (3, "Washers"): ["3 washers.", "Three washers!", "washer x3", "3 x washers."],
    (1, "Washers"): ["1 washer", "a washer", "washer", "one washer.", "ein Washer"],
    (12, "Washers"): ["a dozen washers", "dozen washers", "ein Dutzend washers"],
    (24, "Washers"): ["2 dozen washers", "two dozen of the washers", "兩打washers"],
    (6, "Washers"): [
        "half a dozen washers",
        "ein halbes Dutzend washers",
        "six washer",
    ],
    (21, "Washers"): ["twenty-one washers", "twenty one washers", "washers: 21"],
    (105, "Washers"): ["a hundred and five washers", "hundertundfuenf washers"],
    (21, "Holzschrauben"): ["einundzwanzig Holzschrauben", "21 Holz-Schrauben"],
    (30, "Holzschrauben"): ["dreißig Holzschrauben", "Holzschrauben 30 Stück"],
    (1, "Holzschrauben"): ["eine Holzschraube", "1 Stk Holzschraube"],
    (3, "M5螺絲"): [
        *("3個M5螺絲", "三個M5螺絲", "３個Ｍ５螺絲。", "3 個 M5 螺絲", "三顆M5螺絲"),
        *("M5螺絲3個", "M5螺絲三個", "M5螺絲x3", "M5螺絲：3", "M5螺絲，三個"),
    ],
    (2, "M5螺絲"): ["兩個M5螺絲", "兩M5螺絲", "二 M5螺絲"],
    (12, "M5螺絲"): ["十二個M5螺絲", "一打M5螺絲", "M5螺絲一打", "M5螺絲十二個"],
    (150, "M5螺絲"): ["一百五十個M5螺絲", "一百五個M5螺絲"],
    (20, "十字螺絲"): ["二十個十字螺絲", "20十字螺絲"],
    (3, "三通"): ["三個三通", "三通三個"],
    (4, "10 mm washers"): ["4x10 mm washers", "four 10mm washers", "10 mm washer x4"],
    (100, "10 mm washers"): ["a hundred 10 mm washers"],
    (2, "M6x20 bolts"): ["2 M6 x 20 bolts", "M6×20 bolts x2", "2xM6x20 bolt"],
    (1, "Batteries"): ["a battery"],
    (2, "Knife"): ["2 knives"],
    (2, "Box"): ["2 boxes", "box x2"],
    (1, "Nägel"): ["einen Nagel"],
    (2, "Schlauch"): ["zwei Schläuche"],
    (2, "Dichtring"): ["2 Dichtringe"],
    (1, "Rote Stifte"): ["ein roter Stift"],
}


@pytest.mark.parametrize(
    ("text", "meant"), [(text, meant) for meant in TYPED for text in TYPED[meant]]
)
def test_a_pick_as_people_type_it(text, meant):
    count, found = SHELF.parse(text)
    assert (count, found.name, found.alias) == (*meant, None)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "washers 10",
            "3 washers x2",
            "1,000 washers",
            "1.000 washers",
            "1 0 washers",
        ),
        *("a pair of washers", "2 boxes washers", "washers x-3", "washers x1.5"),
        *("3 tap", "3 taps", "1 AB", "3 screws", "4711.1", "4711 10", "3M4 screws"),
        *("twenty twenty washers", "sixwashers", "x3", "", "..."),
    ],
)
def test_what_would_take_a_guess_is_refused(text):
    with pytest.raises(UnknownBinError):
        SHELF.parse(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("M6 x 20", ["M6", "M6x20"]),
        ("M6 x 20", ["M6", "M6x20 bolts"]),
        ("bolt x 20", ["Bolts", "Bolts x20"]),
        ("a dozen eggs", ["Eggs", "Dozen eggs"]),
        ("twenty one inch nails", ["Inch nails", "One inch nails"]),
        ("2 Schrauben", ["Schraube", "Schraubens"]),
        ("2 M6×20", ["M6x20", "M6 x 20"]),
    ],
)
def test_a_text_that_fits_two_bins_is_refused(text, names):
    with pytest.raises(AmbiguousBinError) as caught:
        named(*names).parse(text)
    assert all(name in caught.value.details["bins"] for name in names)


def test_two_quantities_of_one_part_are_refused():
    names = BinNames([Bin("entry", 1, "device", "Cola", ("6 pack", "pack"))])
    with pytest.raises(AmbiguousBinError) as caught:
        names.parse("6 pack")
    assert caught.value.details["bins"] == "1 x Cola, 6 x Cola"


@pytest.mark.parametrize("text", ["M6x20", "M6*20", "M6×20", "M6,5"])
def test_a_size_is_no_quantity(text):
    with pytest.raises(UnknownBinError):
        named("M6").parse(text)


@pytest.mark.parametrize(
    ("text", "names", "quantity"),
    [
        ("1 washer", ["Washer", "Washers"], 1),
        ("washers x3", ["Washers", "Washer"], 3),
        ("M6 x 20", ["M6 x 20", "M6", "M6x20"], 1),
        ("M6x20 x3", ["M6x20", "M6 x 20"], 3),
        ("M6 x 20", ["M6", "M6x200"], 20),
        ("A frames", ["A frames", "Frames"], 1),
        ("2 dozen eggs", ["Dozen eggs", "Eggs"], 2),
        ("3 x 10 screws", ["10 screws", "3x10 screws"], 3),
    ],
)
def test_the_stricter_reading_wins(text, names, quantity):
    count, found = named(*names).parse(text)
    assert (count, found.name) == (quantity, names[0])


@pytest.mark.parametrize(
    ("text", "alias"),
    [("2 DIN 125", "DIN 125"), ("din125 x2", "DIN 125"), ("a shim", "Shims")]
    + [(text, None) for text in ("washers", "a washer", "2 wash ers")],
)
def test_a_find_tells_which_further_name_it_was(text, alias):
    aliases = ("Wash-ers", "DIN 125", "Shims", "WASHERS")
    names = BinNames([Bin("entry", 1, "device", "Washers", aliases)])
    assert names.parse(text)[1].alias == alias


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("nuts", ["Hex nut"]),
        ("hex nuts?", ["Hex nut"]),
        ("Schrauben", ["Holzschrauben"]),
        ("Schraube", ["Holzschrauben"]),
        ("Muttern", ["Hutmutter"]),
        ("Nagel", ["Nägel"]),
        ("rings", ["Dichtring"]),
        ("battery", ["Batteries"]),
        ("螺絲", ["M5螺絲", "十字螺絲"]),
        ("M5", ["M5螺絲"]),
        ("M5 螺絲", ["M5螺絲"]),
        ("M6", ["M6x20 bolts"]),
        ("M6 x 20 bolt", ["M6x20 bolts"]),
        ("M4", ["M4 screws"]),
        ("M4-screw", ["M4 screws"]),
        ("10mm", ["10 mm washers"]),
        ("10", ["10 mm washers"]),
        ("washers.", ["Washers"]),
        ("washer", ["Washers", "10 mm washers"]),
    ],
)
def test_a_search_as_people_ask(words, names):
    assert [each.name for each in SHELF.search(words)] == names


@pytest.mark.parametrize(
    "words", ["4", "M6x2", "4711", "4711.1", "螺帽", "?", "(", " "]
)
def test_a_search_takes_no_part_of_a_number(words):
    with pytest.raises(UnknownBinError):
        SHELF.search(words)


@given(st.text("3x十個打 .,:(-)aM6螺絲") | st.text())
def test_any_text_is_searched_or_refused_by_name(text):
    for look_up in (SHELF.search, SHELF.parse):
        try:
            assert look_up(text)
        except (UnknownBinError, AmbiguousBinError) as error:
            assert error.field == "item"  # noqa: PT017


def test_a_single_letter_is_no_start_of_a_word():
    (found,) = named("Oil rings", "O-rings").search("O-ring")
    assert found.name == "O-rings"
