"""The client against the simulated units."""

import asyncio

import pytest

from .common import SIMULATORS, polls, writes
from custom_components.facility_bus.protocols import tags
from custom_components.facility_bus.protocols.errors import (
    LinkError,
    NoReplyError,
    OverloadError,
)
from custom_components.facility_bus.protocols.mipick import (
    dispatcher,
    lit_tag_checker,
    messages,
    tag_state,
    transport,
)
from custom_components.facility_bus.protocols.mipick.commands import QUERY_VALUE
from custom_components.facility_bus.protocols.mipick.messages import Keys
from custom_components.facility_bus.protocols.segments import TagAbsentError
from custom_components.facility_bus.protocols.tags import Content, Press
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import MipickSimulator
from tests.common import until

both_units = pytest.mark.parametrize("kind", SIMULATORS.values(), ids=SIMULATORS)

THREE = Content(quantity=3, color="green")
LINE = Content(quantity=3, color="green", extras={"correctable": True})


@both_units
@pytest.mark.parametrize("addresses", [[], [0, 7, 63], [1, 64, 127]])
async def test_discovery_finds_the_tags_and_only_reads(connect, kind, addresses):
    rig = await connect(kind(addresses), run=False)

    assert sorted(rig.client.tags) == addresses
    assert writes(rig.unit) == []
    assert rig.link.counters.round_trip > 0


async def test_a_lost_answer_hides_no_tag_from_discovery(impatient, connect):
    unit = MipickSimulator([4])
    execute = unit.tags[4].execute
    unit.tags[4].execute = lambda _: setattr(unit.tags[4], "execute", execute)

    rig = await connect(unit, run=False)

    assert list(rig.client.tags) == [4]


async def test_a_unit_that_ignores_c0_is_found_with_c1(impatient, connect):
    unit = MipickSimulator([4])
    unit.answers_c0_with_64 = False

    rig = await connect(unit)

    assert list(rig.client.tags) == [4]


async def test_upper_tags_are_asked_themselves_when_c2_stops(impatient, connect):
    unit = MipickSimulator([4, 70, 71])
    rig = await connect(unit)
    forward = unit.forward
    unit.forward = lambda data, time: data[2] == 0xC2 or forward(data, time)

    unit.set_alive(70, False)

    await until(lambda: 70 not in rig.client.tags)
    assert rig.tag_changes == [70]


@both_units
@pytest.mark.parametrize("announces", [False, True])
async def test_tags_come_and_go_and_get_their_display_back(
    impatient, connect, kind, announces
):
    rig = await connect(kind([1, 4], announces=announces))
    await rig.client.show(4, THREE)

    rig.unit.set_alive(4, False)
    rig.unit.add_tag(9)
    await until(lambda: sorted(rig.client.tags) == [1, 9])
    with pytest.raises(TagAbsentError):
        await rig.client.show(4, LINE)

    rig.unit.set_alive(4, True)
    await until(lambda: rig.unit.tags[4].text == "3")
    assert sorted(rig.tag_changes) == [4, 4, 9]


@both_units
async def test_a_press_and_its_release_are_one_press(connect, kind):
    rig = await connect(kind([4]))
    await rig.client.show(4, THREE)

    rig.unit.press(4)

    await until(lambda: rig.presses)
    await polls(rig.unit)
    assert rig.presses == [
        Press(address=4, key="confirm", text="3", quantity=3, finished=THREE)
    ]
    assert rig.presses[0].finished is THREE
    assert rig.client.contents(4) == ()


@pytest.mark.parametrize(
    ("content", "corrected", "text", "quantity"),
    [
        (LINE, 2, "2", 2),
        (LINE, 0, "0", 0),
        (Content(text="A.1"), None, "A.1", None),
        (Content(color="red"), None, "", None),
    ],
)
async def test_a_press_reports_what_the_tag_showed(
    connect, content, corrected, text, quantity
):
    rig = await connect(MipickSimulator([4]))
    await rig.client.show(4, content)

    rig.unit.press(4, corrected)

    (press,) = await until(lambda: rig.presses)
    assert (press.text, press.quantity, press.finished) == (text, quantity, content)


@pytest.mark.parametrize(
    ("rule", "text", "color"),
    [("lamps", "2", None), ("display", "", "green"), ("nothing", "2", "green")],
)
async def test_a_press_clears_only_what_was_asked(connect, rule, text, color):
    rig = await connect(MipickSimulator([4]))
    extras = {"auto_clear": rule, "correctable": True}
    await rig.client.show(4, Content(quantity=3, color="green", extras=extras))

    rig.unit.press(4, 2)

    await polls(rig.unit)
    assert (rig.unit.tags[4].text, rig.unit.tags[4].color) == (text, color)
    assert rig.client.contents(4)[0].color == color
    assert [(each.quantity, each.finished) for each in rig.presses] == [(2, None)]


async def test_a_press_on_a_dark_or_covered_tag_finishes_nothing(connect):
    rig = await connect(MipickSimulator([1, 4]))
    await rig.client.show(4, THREE)
    await rig.client.show_address(4, 60)

    rig.unit.press(1)
    rig.unit.press(4)

    await until(lambda: len(rig.presses) == 2)
    assert rig.presses == [Press(address=each, key="confirm") for each in (1, 4)]
    assert rig.client.contents(4) == (THREE,)


@pytest.mark.parametrize("content", [THREE, LINE])
async def test_a_press_on_a_tag_that_lost_power_finishes_nothing(connect, content):
    rig = await connect(MipickSimulator([4]), run=False)
    await rig.client.show(4, content)
    rig.unit.tags[4].restart()

    rig.unit.press(4)

    await until(lambda: rig.unit.tags[4].text == "3")
    assert rig.presses == [Press(address=4, key="confirm")]


async def test_a_press_belongs_to_the_content_that_was_confirmed(connect):
    rig = await connect(MipickSimulator([4]), run=False)
    await rig.client.show(4, THREE)
    newer = Content(quantity=3, color="red")
    showing = asyncio.create_task(rig.client.show(4, newer))
    await asyncio.sleep(0)

    rig.unit.press(4)
    await showing

    assert rig.presses[0].finished is THREE
    assert rig.client.contents(4) == (newer,)
    assert rig.unit.tags[4].color == "red"


async def test_a_press_during_a_repair_leaves_the_tag_dark(connect):
    rig = await connect(MipickSimulator([4]), run=False)
    await rig.client.show(4, THREE)
    execute = rig.unit.tags[4].execute

    def press_first(data):
        if data[0] == 0x80:
            rig.unit.tags[4].execute = execute
            execute(data)
            rig.unit.press(4)
        return execute(data)

    rig.unit.tags[4].execute = press_first
    rig.unit.tap(4, "second input")

    await until(lambda: writes(rig.unit)[-1] == "04 01 02")
    await rig.client.query_value(4)
    assert [each.finished for each in rig.presses] == [None, THREE]
    assert (rig.client.contents(4), rig.unit.tags[4].text) == ((), "")


async def test_a_content_survives_a_button_that_is_still_held(connect):
    rig = await connect(MipickSimulator([4]))
    rig.unit.set_contact(4, "button", True)
    await until(lambda: rig.presses)

    await rig.client.show(4, THREE)
    assert rig.unit.tags[4].text == "3"

    rig.unit.set_contact(4, "button", False)
    rig.unit.press(4)
    await until(lambda: rig.unit.tags[4].text == "")
    assert [each.finished for each in rig.presses] == [None, THREE]


async def test_the_second_input_does_not_take_a_content_away(connect):
    rig = await connect(MipickSimulator([4]), run=False)
    await rig.client.show(4, THREE)

    rig.unit.set_contact(4, "second input", True)
    assert rig.unit.tags[4].text == ""

    await until(lambda: rig.unit.tags[4].text == "3")
    assert [(each.key, each.finished) for each in rig.presses] == [
        ("second_input", None)
    ]


@pytest.mark.parametrize(("bounce_time", "presses"), [(0, 2), (60, 1)])
async def test_a_second_press_without_a_release_counts_unless_it_is_a_bounce(
    connect, monkeypatch, bounce_time, presses
):
    monkeypatch.setattr(tag_state, "BOUNCE_TIME", bounce_time)
    rig = await connect(MipickSimulator([4]), run=False)
    rig.port.faults.add(Fault.DROPPED, after=1, times=1)

    for _ in range(2):
        rig.unit.press(4)
        await rig.client.query_value(4)

    assert len(rig.presses) == presses


async def test_a_lost_release_is_noticed(connect):
    rig = await connect(MipickSimulator([4]))
    rig.unit.set_contact(4, "button", True)
    await until(lambda: rig.client.keys(4) == Keys.BUTTON)

    rig.unit.tags[4].closed.clear()

    await until(lambda: rig.client.keys(4) == Keys.NONE)


@both_units
@pytest.mark.parametrize("content", [THREE, LINE, Content(text="A", color="green")])
async def test_a_power_cut_between_two_member_queries_is_noticed(
    connect, monkeypatch, kind, content
):
    if content.text:
        monkeypatch.setattr(lit_tag_checker, "REFRESH_INTERVAL", 0.1)
    rig = await connect(kind([4]))
    await rig.client.show(4, content)

    rig.unit.tags[4].restart()

    await until(lambda: rig.unit.tags[4].color == "green")
    assert rig.tag_changes == []


@pytest.mark.parametrize("reported", [True, False])
async def test_a_correction_outlasts_checks_and_a_reconnect(connect, reported):
    rig = await connect(MipickSimulator([4]))
    await rig.client.show(4, LINE)
    if reported:
        rig.unit.tap(4, "-")
    else:
        rig.unit.tags[4].value = 2
    await polls(rig.unit, 10)

    rig.port.hang_up()
    await until(lambda: rig.reachable[-1:] == [None])
    await polls(rig.unit)

    assert rig.unit.tags[4].text == "2"
    assert len(writes(rig.unit)) == 1


@both_units
async def test_many_tags_are_lit_together_and_none_is_overrun(connect, kind):
    rig = await connect(kind(range(100)), timed=True)

    await asyncio.gather(
        *(rig.client.show(each, Content(quantity=each)) for each in range(100)),
        *(rig.client.query_inputs(each) for each in range(100)),
    )

    assert [tag.value for tag in rig.unit.tags.values()] == list(range(100))
    assert not rig.unit.overrun
    assert rig.link.counters.timeouts == 0


async def test_a_silent_tag_holds_up_no_other(connect):
    rig = await connect(MipickSimulator([1, 4]), run=False)
    rig.unit.set_alive(1, False)
    silent = asyncio.create_task(rig.client.show(1, THREE))

    await rig.client.show(4, THREE)

    assert not silent.done()
    rig.client.close()
    with pytest.raises(LinkError):
        await silent


async def test_the_newest_content_wins(connect):
    rig = await connect(MipickSimulator([4]), run=False)
    rig.unit.cycle_time = 0.2
    first = asyncio.create_task(rig.client.show(4, Content(quantity=1)))
    await until(lambda: writes(rig.unit))

    await asyncio.gather(
        first, *(rig.client.show(4, Content(quantity=each)) for each in range(2, 100))
    )

    assert [each[15:20] for each in writes(rig.unit)] == ["20 31", "39 39"]
    assert not rig.unit.overrun


async def test_a_cancelled_caller_leaves_its_address_taken(connect):
    rig = await connect(MipickSimulator([4]), run=False)
    rig.unit.cycle_time = 0.2
    query = asyncio.create_task(rig.client.query_value(4))
    await until(lambda: b"\x04\x01\x05" in rig.unit.commands)
    query.cancel()

    await rig.client.show(4, THREE)

    assert not rig.unit.overrun


@both_units
async def test_a_broadcast_waits_for_all_and_all_wait_for_it(connect, kind):
    rig = await connect(kind([1, 2, 4]))
    rig.unit.cycle_time = 0.05

    _, values, _ = await asyncio.gather(
        rig.client.query_value(1),
        rig.client.query_all(QUERY_VALUE),
        rig.client.query_inputs(2),
    )

    assert {each: answer.value for each, answer in values.items()} == {1: 0, 2: 0, 4: 0}
    assert not rig.unit.overrun


async def test_a_broadcast_to_no_tag_ends(connect):
    rig = await connect(MipickSimulator([]))
    assert await rig.client.query_all(QUERY_VALUE) == {}


async def test_a_new_content_ends_a_lamp_test(connect):
    rig = await connect(MipickSimulator([4]))
    await rig.client.lamp_test(4, 60)

    await rig.client.show(4, THREE)

    assert writes(rig.unit)[:2] == ["04 02 04 01", "04 02 04 00"]
    assert rig.unit.tags[4].text == "3"


async def test_a_lost_confirmation_is_tried_again(impatient, connect):
    rig = await connect(MipickSimulator([4]), run=False)
    rig.port.faults.add(Fault.DROPPED, times=1)

    await rig.client.show(4, THREE)

    assert len(writes(rig.unit)) == 2
    assert rig.link.counters.timeouts


async def test_an_unconfirmed_content_is_taken_back(impatient, connect):
    rig = await connect(MipickSimulator([4]))
    await rig.client.show(4, THREE)
    execute = rig.unit.tags[4].execute
    rig.unit.tags[4].execute = lambda data: execute(data) and None

    with pytest.raises(NoReplyError):
        await rig.client.show(4, Content(quantity=9))

    assert rig.client.contents(4) == (THREE,)
    await until(lambda: rig.unit.tags[4].text == "3")


async def test_the_queues_are_bounded(connect, monkeypatch):
    rig = await connect(MipickSimulator([4]), run=False)
    monkeypatch.setattr(tags.client, "MAX_COMMANDS_PER_TAG", 2)
    monkeypatch.setattr(dispatcher, "MAX_WAITING_TURNS", 2)

    for ask in (lambda: rig.client.show(4, THREE), lambda: rig.client.query_value(4)):
        outcomes = await asyncio.gather(ask(), ask(), ask(), return_exceptions=True)
        refused = [isinstance(each, OverloadError) for each in outcomes]
        assert refused == [False, False, True]


async def test_a_loss_before_the_client_runs_is_reported(connect):
    rig = await connect(MipickSimulator([4]), run=False)
    await rig.port.unplug()
    await until(lambda: rig.reachable)
    rig.reachable.clear()

    running = asyncio.create_task(rig.client.run())

    (error,) = await until(lambda: rig.reachable)
    assert isinstance(error, LinkError)
    with pytest.raises(LinkError):
        await rig.client.show(4, THREE)
    running.cancel()


async def test_a_peer_that_floods_the_line_is_dropped(connect):
    rig = await connect(MipickSimulator([4]))

    rig.unit.send(b"\xee" * 5000)

    await until(lambda: rig.reachable[-1:] == [None])
    assert rig.link.counters.reconnects == 1
    assert rig.link.counters.bad_frames


async def test_a_flood_is_dropped_before_all_of_it_is_searched(connect):
    rig = await connect(MipickSimulator([4]))
    searched = []
    parse = messages.parse

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(messages, "parse", lambda data: searched.append(1) or parse(data))
        rig.link.on_data.notify(b"\xee" * 100_000)

    assert not rig.link.connected
    assert len(searched) < 3 * transport.MAX_NOISE_BYTES
