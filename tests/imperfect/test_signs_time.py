"""Signs' messages through crashes, busy wires, clock changes and hang-ups."""


# ruff: noqa: F811 - each test names a fixture that is imported

import asyncio

import pytest

from homeassistant.helpers.storage import Store

from .signs import ALL_DAY, LONG, add_signs, line  # noqa: F401
from .site import seconds_until
from tests.common import until
from tests.soak.driver import spy
from tests.systems.common import logged, refused


async def seconds_shown(line, text, address=0):
    sign = line.signs[address]
    await until(lambda: sign.texts == [text])
    return await seconds_until(lambda: sign.texts != [text])


@pytest.mark.parametrize("after", [0, 0.4, 2])
async def test_an_alarm_ends_although_a_crash_followed_it(line, after):
    await line.show("Gas", duration=20)
    await asyncio.sleep(after)
    await line.crash()
    assert await line.texts() == ["Gas"]
    await asyncio.sleep(20)
    assert line.signs[0].texts == []


async def test_an_alarm_that_ends_during_a_crash_is_removed(line):
    await line.show("Gas", duration=5)
    await line.crash(down=10)
    assert await line.texts() == []


async def test_whatever_has_succeeded_outlasts_a_crash(line):
    for action, fields, expected in [
        ("store_file", {"file": 1, "message": "One"}, "One"),
        ("store_file", {"file": 2, "message": "Two"}, "Two"),
        ("set_schedule", {"slot": 0, "files": [1], **ALL_DAY}, "One"),
        ("show_message", {"message": "Top", "key": "top", "priority": 5}, "Top"),
        ("show_message", {"message": "Beneath"}, "Top"),
        ("clear_message", {"key": "top"}, "Beneath"),
        ("clear_message", {"key": "message"}, "One"),
    ]:
        await line.act(action, **fields)
        await line.crash()
        assert await line.texts() == [expected]
        assert line.attribute("sign0", "text") == expected


async def test_no_byte_leaves_before_a_slow_disk_has_the_message(line):
    line.slow_down_disk(2)
    on_disk = []
    spy(line.port.wire, "from_host", lambda _: on_disk.append(str(line.disk)))
    await line.show("Gas", duration=3)

    assert await seconds_shown(line, "Gas") == pytest.approx(3.1, abs=0.2)
    assert "Gas" in on_disk[0]


async def test_a_stream_faster_than_the_disk_is_not_held_up(line):
    line.slow_down_disk(0.5)
    async with asyncio.TaskGroup() as group:
        calls = []
        for number in range(30):
            calls.append(group.create_task(line.show(f"Count {number}")))
            await asyncio.sleep(0.2)
        assert all(each.done() for each in calls[:20])
    assert await line.texts() == ["Count 29"]


async def test_what_fails_while_it_is_saved_leaves_the_disk_again(line):
    line.slow_down_disk(3)
    showing = asyncio.create_task(line.show("Gas"))
    await asyncio.sleep(0.1)
    await line.port.unplug()
    with refused("not_connected"):
        await showing
    await asyncio.sleep(5)
    await line.port.plug()
    await line.crash()
    assert await line.texts() == []


async def test_a_call_that_fails_in_the_queue_changes_no_sign(line):
    await line.show(LONG, priority=5)
    showing = asyncio.create_task(line.show("Hidden on sign 0", "sign_all", key="b"))
    await asyncio.sleep(1)
    await line.port.unplug()
    with refused("not_connected"):
        await showing
    await line.port.plug()
    await until(lambda: line.state("sign0") != "unavailable")
    assert line.attribute("sign0", "keys") == ["message"]


async def test_an_alarm_shows_although_the_disk_fails(line, caplog):
    async def fail(*_):
        raise PermissionError

    with pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setattr(Store, "async_save", fail)
        await line.show("Gas")
    assert await line.texts() == ["Gas"]
    assert "Cannot save" in caplog.text


@pytest.mark.parametrize("point", ["sign0", "sign_all"])
async def test_clearing_all_reaches_a_sign_with_its_own_content(line, point):
    for _ in range(2):
        line.sim.receive(b"\x00\xff\xff\x00\x0107\x02Own\xff\xff\x00")
        await line.act("clear_message", point)
        assert await line.texts() == []
    assert line.signs[0].files[7][0].text == "Own"


@pytest.mark.parametrize("behind", ["another sign", "its own length", "a stored file"])
async def test_a_duration_counts_from_when_the_message_shows(line, behind):
    text = LONG if behind == "its own length" else "Brief"
    if behind == "another sign":
        await line.show(LONG, "sign1")
    elif behind == "a stored file":
        await line.store(1, LONG)
    await line.show(text, duration=3)
    ending = 10 if behind == "a stored file" else 0
    assert await seconds_shown(line, text) == pytest.approx(3.1 + ending, abs=0.2)


async def test_a_duration_given_to_a_message_on_the_wire_waits_for_it(line):
    await line.show(LONG)
    await line.show(LONG, duration=3)
    assert await seconds_shown(line, LONG) == pytest.approx(3.1, abs=0.2)


async def test_each_sign_gets_the_whole_duration(line):
    await line.call("select.select_option", "sign1_color", option="green")
    text = "y" * 720
    _, *seconds = await asyncio.gather(
        line.show(text, "sign_all", duration=8),
        *(seconds_shown(line, text, address) for address in (0, 1)),
    )
    assert seconds == pytest.approx([8.4, 8.4], abs=0.4)


async def test_a_change_that_needs_no_packet_does_not_wait_for_the_wire(line):
    await line.show(LONG, priority=5)
    await line.show("Beneath", key="low")
    assert line.signs[0].texts == []


@pytest.mark.parametrize("reloads", [False, True])
@pytest.mark.parametrize("jump", [-3600, 3600])
async def test_no_duration_follows_the_wall_clock(hass, line, jump, reloads):
    await line.show("Brief", duration=6)
    measuring = asyncio.create_task(seconds_shown(line, "Brief"))
    await asyncio.sleep(1)
    line.move_wall_clock(jump)
    await line.show("Other", "sign1", duration=1)
    if reloads:
        await hass.config_entries.async_reload(line.entry.entry_id)
    assert await measuring == pytest.approx(6.1, abs=0.3)


async def test_a_clock_set_back_during_a_crash_adds_no_more_than_the_duration(line):
    await line.show("Brief", duration=6)
    line.move_wall_clock(-3600)
    await line.crash()
    assert await seconds_shown(line, "Brief") < 6.5


@pytest.mark.parametrize("after", [0.01, 0.1, 1, 2.9])
async def test_an_alarm_just_after_a_hang_up_is_shown(line, caplog, after):
    await asyncio.sleep(60)
    line.port.hang_up()
    await asyncio.sleep(after)
    await line.show("Gas")
    assert await line.texts() == ["Gas"]
    assert not logged(caplog)


async def test_an_alarm_is_shown_as_soon_as_an_outage_is_over(line):
    await line.port.unplug()
    await asyncio.sleep(2)
    await line.port.plug()
    await until(lambda: line.entry.runtime_data.line.link.connected)
    await line.show("Gas")
    assert await line.texts() == ["Gas"]


@pytest.mark.parametrize(
    ("idle_time", "known", "packets"),
    [(60, False, 2), (10, True, 1), (10, False, 2), (25, False, 2)],
)
async def test_an_idle_time_out_does_not_keep_blanking_the_signs(
    line, idle_time, known, packets
):
    stop = line.hang_up_when_idle(idle_time)
    await asyncio.sleep(25 if known else 0)
    await line.show("Welcome")
    await asyncio.sleep(8 * idle_time)
    stop()

    assert line.port.accepted > 6
    assert (line.signs[0].texts, line.signs[0].transmissions) == (["Welcome"], packets)


async def test_each_message_that_a_dead_connection_took_is_sent_again(line):
    for text in ("First", "Second"):
        line.port.go_half_open()
        await line.show(text)
        await asyncio.sleep(20)
        await line.port.unplug()
        await line.port.plug()
        await asyncio.sleep(5)
        assert line.signs[0].texts == [text]


@pytest.mark.parametrize("point", ["sign0", "sign_all"])
async def test_a_message_whose_packet_is_cut_off_gets_its_whole_time(line, point):
    await line.show("Alarm", point, duration=2)
    await asyncio.sleep(0.03)
    line.port.wire.clear()
    line.port.hang_up()
    await seconds_until(lambda: line.signs[0].texts == ["Alarm"], patience=6)
    lasted = await seconds_until(lambda: line.signs[0].texts != ["Alarm"])
    assert 2 <= lasted < 3


async def test_a_message_that_an_outage_cuts_off_does_not_show_much_later(line):
    await line.show("Alarm", duration=2)
    await line.port.unplug()
    await asyncio.sleep(60)
    await line.port.plug()
    await asyncio.sleep(5)
    assert line.signs[0].texts != ["Alarm"]
    assert not line.attribute("sign0", "keys")


async def test_a_power_cut_that_shows_as_one_hang_up_loses_no_message(line):
    await line.show("Old")
    await asyncio.sleep(600)
    line.port.simulator.power_cycle()
    line.port.hang_up()
    await asyncio.sleep(5)
    assert line.signs[0].texts == ["Old"]
    assert line.signs[1].transmissions == 0
