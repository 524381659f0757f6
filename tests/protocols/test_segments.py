"""Text on a tag's digits."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols.errors import InvalidValueError
from custom_components.facility_bus.protocols.segments import Cell, fit, fold, unfold

SHAPES = "0123456789-Ab"


def test_points_fold_into_the_digit_before():
    assert fold(".1.2..") == [
        Cell(" ", True),
        Cell("1", True),
        Cell("2", True),
        Cell(" ", True),
    ]


def test_text_goes_to_the_right_in_the_case_that_the_display_has():
    assert fit("text", "a.B", 3, SHAPES) == [Cell(), Cell("A", True), Cell("b")]


def test_a_display_without_dots_gives_a_point_its_own_digit():
    assert fit("text", "1.", 2, "1.", dots=False) == [Cell("1"), Cell(".")]


@pytest.mark.parametrize(
    ("text", "digits", "key", "details"),
    [
        ("123", 2, "text_too_long", {"length": "3", "maximum": "2"}),
        ("1X", 2, "unshowable_text", {"character": "X", "allowed": SHAPES}),
        ("\n", 2, "unshowable_text", {"character": "U+000A", "allowed": SHAPES}),
        ("1", 0, "unsupported_field", {}),
    ],
)
def test_refusals_name_the_field_and_the_cause(text, digits, key, details):
    with pytest.raises(InvalidValueError) as caught:
        fit("text", text, digits, SHAPES)
    assert (caught.value.key, caught.value.details) == (
        key,
        {"field": "text"} | details,
    )


@given(st.from_regex(r"([0-9]\.?){0,6}", fullmatch=True))
def test_what_fits_reads_back_the_same(text):
    assert unfold(fit("text", text, 6, SHAPES)) == text


@given(st.text(max_size=8))
def test_any_text_is_refused_or_holds_only_known_shapes(text):
    try:
        cells = fit("text", text, 6, SHAPES)
    except InvalidValueError:
        return
    assert len(cells) == 6
    assert {cell.character for cell in cells} <= {" ", *SHAPES}
