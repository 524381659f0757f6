"""Ranges, numbers and host names."""

from hypothesis import given, strategies as st
import pytest

from custom_components.facility_bus.protocols import errors
from custom_components.facility_bus.protocols.values import (
    format_ranges,
    host_name,
    one_of,
    parse_ranges,
    whole_number,
)

GROUPS = range(1, 64)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1-4, 15", [1, 2, 3, 4, 15]),
        (" 15 ,1 - 2,, 2, ", [1, 2, 15]),
        ("１–３，63", [1, 2, 3, 63]),
        ("", []),
    ],
)
def test_ranges(text, numbers):
    assert parse_ranges("groups", text, GROUPS) == numbers


@pytest.mark.parametrize(
    "part",
    ["0", "64", "4-1", "1-", "-1", "1-2-3", "a", "1 2", "1.5", "0x0F", "9" * 5000],
)
def test_a_bad_range_is_named_with_what_is_allowed(part):
    with pytest.raises(errors.InvalidRangesError) as caught:
        parse_ranges("groups", f"1, {part}", GROUPS)
    assert caught.value.details == {
        "field": "groups",
        "value": part,
        "minimum": "1",
        "maximum": "63",
    }


@given(st.sets(st.integers(1, 63)))
def test_ranges_round_trip(numbers):
    assert parse_ranges("groups", format_ranges(numbers), GROUPS) == sorted(numbers)


def test_runs_are_written_as_ranges():
    assert format_ranges([15, 1, 2, 3, 4]) == "1-4, 15"


@given(st.text("0123456789-, x٣²"))
def test_any_text_gives_allowed_numbers_or_the_error(text):
    try:
        numbers = parse_ranges("groups", text, GROUPS)
    except errors.InvalidRangesError:
        numbers = []
    assert set(numbers) <= set(GROUPS)


@pytest.mark.parametrize("value", [0, 64, 1.5, float("nan"), float("inf"), 10**400])
def test_a_number_outside_the_range_or_not_whole_is_refused(value):
    with pytest.raises(errors.OutOfRangeError, match=r"group must be .* from 1 to 63"):
        whole_number("group", value, GROUPS)


def test_an_unknown_choice_lists_the_known_ones():
    with pytest.raises(errors.UnknownChoiceError, match="one of red, green, not blue"):
        one_of("color", "blue", ("red", "green"))


@pytest.mark.parametrize(
    ("text", "host"),
    [
        (" Gateway.Example ", "gateway.example"),
        ("127.0.0.1", "127.0.0.1"),
        ("[::1]", "::1"),
    ],
)
def test_host_names(text, host):
    assert host_name("host", text) == host


@pytest.mark.parametrize(
    "text", ["", "a b", "gateway:502", "tcp://gateway", "127.1", "a..b"]
)
def test_what_is_no_host_name_is_refused(text):
    with pytest.raises(errors.InvalidHostError):
        host_name("host", text)
