"""The client against a controller that refuses, forgets and surprises."""

import asyncio
import logging
import random

import pytest

from .common import block
from custom_components.facility_bus.protocols import tags
from custom_components.facility_bus.protocols.ablepick import (
    channel,
    outbox,
    sounds,
    tuning,
)
from custom_components.facility_bus.protocols.ablepick.addressing import Addressing
from custom_components.facility_bus.protocols.ablepick.errors import (
    AddressingBusyError,
    DroppedError,
    IllegalCommandError,
    KeyHeldError,
)
from custom_components.facility_bus.protocols.ablepick.frames import Block, Sub
from custom_components.facility_bus.protocols.ablepick.models import MODELS
from custom_components.facility_bus.protocols.errors import (
    InvalidValueError,
    LinkError,
    NoReplyError,
    OverloadError,
)
from custom_components.facility_bus.protocols.segments import TagAbsentError
from custom_components.facility_bus.protocols.tags import Content
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.faults import Fault
from tests.common import until

THREE = Content(quantity=3, color="red")
FOUR = Content(quantity=4, color="green")


async def test_commands_that_come_together_share_their_waits(connect, monkeypatch):
    # On a busy machine the controller would seem slow, and get smaller batches.
    monkeypatch.setattr(outbox, "LONGEST_BATCH", 3600)
    bench = await connect(range(1, 121))
    bench.heard()

    await asyncio.gather(*(bench.client.show(each, THREE) for each in range(1, 121)))

    subs = [each[6] for each in bench.sim.blocks]
    assert {tag.text for tag in bench.sim.devices} == {"3"}
    assert bytes([0x01, 0x1F, 0x00, 0x02] * 4) in bytes(subs)


async def test_a_busy_tag_gets_its_message_again(connect):
    bench = await connect("AT503A")
    await bench.client.show(5, THREE)
    bench.tag.busy_for = 3

    await bench.client.show(5, Content(quantity=4, extras={"queue": True}))

    assert [each.characters for each in bench.tag.messages] == [b"     3", b"     4"]


async def test_a_late_busy_report_gets_the_message_sent_again(connect):
    bench = await connect("AT705")
    await bench.client.show(5, THREE)

    bench.tag.forget()
    bench.tag.send(0x64, b"\x01\x00")

    await until(lambda: bench.tag.text == "3")


@pytest.mark.parametrize(
    ("fault", "value", "error"),
    [("busy_for", 1000, DroppedError), ("key_held", True, KeyHeldError)],
)
async def test_a_tag_that_takes_nothing_keeps_its_old_content(
    connect, fault, value, error
):
    bench = await connect("AT705")
    await bench.client.show(5, THREE)
    setattr(bench.tag, fault, value)

    with pytest.raises(error):
        await bench.client.show(5, FOUR)
    with pytest.raises(error):
        await tuning.read_details(bench.client, 5)

    assert bench.client.contents(5) == (THREE,)


async def test_a_command_that_the_real_model_lacks_fails(connect):
    bench = await connect({5: "AT505"}, models={5: MODELS["at705"]})

    with pytest.raises(IllegalCommandError):
        await bench.client.show(5, Content(quantity=1, color="cyan"))

    assert bench.client.contents(5) == ()
    await until(lambda: bench.tag.text == "")


async def test_a_tag_that_has_just_died_fails_alone(connect):
    bench = await connect([1, 2])
    bench.sim.set_alive(2, False)

    outcomes = await asyncio.gather(
        *(bench.client.show(each, THREE) for each in (1, 2)), return_exceptions=True
    )

    assert [type(each) for each in outcomes] == [type(None), TagAbsentError]
    assert bench.client.channel.link.counters.timeouts
    await until(lambda: list(bench.client.tags) == [1])
    with pytest.raises(TagAbsentError):
        bench.client.check(2, THREE)


async def test_two_shows_that_both_fail_leave_the_content_before_them(connect):
    bench = await connect("AT705")
    await bench.client.show(5, THREE)
    bench.tag.key_held = True

    shows = (bench.client.show(5, each) for each in (FOUR, Content(text="5")))
    outcomes = await asyncio.gather(*shows, return_exceptions=True)

    assert [type(each) for each in outcomes] == [KeyHeldError] * 2
    assert bench.client.contents(5) == (THREE,)


async def test_a_press_that_crosses_a_new_content_does_not_finish_it(connect):
    bench = await connect("AT705")
    await bench.client.show(5, THREE)

    bench.tag.press()
    await bench.client.show(5, FOUR)

    press = await bench.next_press()
    assert (press.quantity, press.finished) == (3, THREE)
    assert (bench.tag.text, bench.client.contents(5)) == ("4", (FOUR,))


async def test_a_press_behind_a_busy_report_does_not_finish_the_dropped_content(
    connect,
):
    bench = await connect("AT705")
    await bench.client.show(5, THREE)
    again = Content(quantity=3, color="red")

    # The tag reports that it is busy, and the press that made it so follows.
    bench.tag.send(0x64, b"\x01\x00")
    bench.tag.press()
    await bench.client.show(5, again)

    assert (await bench.next_press()).finished is THREE
    assert bench.client.contents(5)[0] is again


async def test_a_press_on_a_display_from_an_earlier_run_finishes_nothing(connect):
    bench = await connect("AT705")
    bench.tag.obey(0x00, b"   125\x02")

    bench.tag.press()

    press = await bench.next_press()
    assert (press.text, press.quantity, press.finished) == ("12.5", None, None)


async def test_a_content_chooses_the_down_key_and_gives_the_mode_back(connect):
    bench = await connect("AT705")

    await bench.client.show(5, Content(quantity=3, extras={"correctable": True}))
    assert bench.heard()[1] == block("1F 05 03 75")
    await tuning.read_details(bench.client, 5)
    bench.sim.press(5, quantity=2)

    assert (await bench.next_press()).quantity == 2
    await until(lambda: bench.tag.mode == 0x73)
    assert bench.tag.eeprom_writes == 0


async def test_old_tags_are_plain_ones_and_get_their_display_back(connect, monkeypatch):
    monkeypatch.setattr(channel, "ANSWER_TIMEOUT", 0.05)
    sim = AblePickSimulator({5: "AT505"})
    sim.tags[5].old = True
    bench = await connect(sim)
    assert bench.client.tags[5].model.key == "at505"
    await bench.client.show(5, FOUR)

    sim.power_cycle()

    await until(lambda: (bench.tag.text, bench.tag.color) == ("4", "green"))
    with pytest.raises(NoReplyError):
        await tuning.read_details(bench.client, 5)
    await tuning.prepare_modes(
        bench.client, 5, {"key_codes": True, "quick_count": True}
    )()
    assert (bench.tag.mode, bench.tag.functions) == (0x7B, 0x0A)


async def test_a_swapped_tag_becomes_its_model_and_shows_what_it_can(connect):
    bench = await connect({1: "AT710M", 2: "AT705", 3: "AT705"})
    await bench.client.show(2, THREE)
    await bench.client.show(3, Content(quantity=12345))

    for address, model in {1: "AT730", 2: "AT503A", 3: "AT503A"}.items():
        bench.sim.add_tag(address, model)

    await until(
        lambda: (
            [tag.model.key for tag in bench.client.tags.values()]
            == ["at730", "at503a", "at503a"]
        )
    )
    await until(lambda: bench.sim.tags[2].text == "3")
    assert bench.client.contents(3) == ()


async def test_a_late_name_corrects_the_model(connect):
    bench = await connect({5: "AT505"})

    bench.tag.send(0xFA, b"AT510M  ")

    await until(lambda: bench.client.tags[5].model.key == "at510m")


async def test_a_barcode_from_a_new_device_waits_for_its_model(connect):
    bench = await connect([])
    scans = []
    bench.client.on_scan.add(lambda *scan: scans.append(scan))

    bench.sim.add_tag(7, "AT530")
    bench.sim.tags[7].port.scan("123456")

    assert await until(lambda: scans) == [(7, "123456")]
    assert not bench.presses


async def test_a_press_ends_a_sound(connect):
    bench = await connect("AT510")
    player = sounds.Sounds(bench.client)
    await bench.client.show(5, Content(color="green"))
    await player.start(5)

    bench.tag.press()

    await until(lambda: not player.sounding)
    assert not bench.tag.sounding


async def test_a_timed_sound_ends_after_an_outage(connect, monkeypatch):
    monkeypatch.setattr(sounds, "STOP_RETRY", 0.02)
    bench = await connect("AT510")
    await sounds.Sounds(bench.client).start(5, seconds=0.001)

    bench.client.channel.link.drop("test")

    await until(lambda: not bench.tag.sounding)


@pytest.mark.parametrize(
    ("name", "options", "field"),
    [
        ("AT705", {}, "sound"),
        ("AT510", {"tone": "carmen"}, "tone"),
        ("AT50C", {"tone": "carmen"}, "tone"),
        ("AT50C", {"volume": 1}, "volume"),
        ("AT510M", {"volume": 16}, "volume"),
    ],
)
async def test_a_sound_that_a_model_lacks_is_refused(connect, name, options, field):
    bench = await connect(name)

    with pytest.raises(InvalidValueError) as caught:
        await sounds.Sounds(bench.client).start(5, **options)

    assert (caught.value.field, bench.heard()) == (field, [])


async def test_an_offered_address_is_withdrawn_when_the_link_returns(connect):
    bench = await connect("AT705")
    addressing = Addressing(bench.client)
    waiting = asyncio.create_task(addressing.wait_for_press(100, 9))
    await until(lambda: bench.tag.offered == 9)
    with pytest.raises(AddressingBusyError):
        await addressing.wait_for_press(100)

    bench.port.hang_up()

    with pytest.raises(LinkError):
        await waiting
    await until(lambda: bench.tag.offered is None)
    assert bench.tag.address == 5


async def test_a_stream_of_random_blocks_switches_nothing(connect, caplog):
    bench = await connect({1: "AT705", 2: "AT503-4K", 3: "AT70C", 4: "AT520"})
    Addressing(bench.client)
    sounds.Sounds(bench.client)
    chance = random.Random(4660)

    for _ in range(40):
        stream = (
            Block(
                chance.choice(list(Sub)),
                chance.choice([0, 1, 2, 3, 4, 5, 0xFC]),
                bytes(chance.choices(b"\0\1\2\3\4\5 014F\xff", k=chance.randrange(14))),
                chance.choice([0x60] * 9 + [0x61]),
            )
            for _ in range(50)
        )
        bench.sim.send(b"".join(map(bytes, stream)))
        await asyncio.sleep(0.005)
    bench.sim.power_cycle()

    await until(
        lambda: (
            {address: tag.model.name for address, tag in bench.client.tags.items()}
            == {address: tag.model for address, tag in bench.sim.tags.items()}
        )
    )
    assert {each[18:20] for each in bench.heard()} <= {"01", "03"}
    assert not [each for each in caplog.records if each.levelno >= logging.ERROR]


async def test_only_so_many_commands_wait(connect, monkeypatch):
    bench = await connect([1])
    monkeypatch.setattr(channel, "MAX_WAITING_COMMANDS", 2)
    monkeypatch.setattr(tags.client, "MAX_COMMANDS_PER_TAG", 2)
    shows = [bench.client.show(1, Content(quantity=each)) for each in (1, 2, 3)]
    others = [bench.client.channel.command(Block(Sub.LAMP_ON, 1)) for _ in range(3)]

    for commands in (shows, others):
        *taken, refused = await asyncio.gather(*commands, return_exceptions=True)
        assert taken == [None, None]
        assert isinstance(refused, OverloadError)
    await bench.client.show(1, FOUR)
    assert bench.tag.text == "4"


async def test_a_press_as_the_link_returns_waits_for_the_controller(connect):
    bench = await connect([1])
    await bench.client.show(1, THREE)
    told = []
    bench.client.on_reachable.add(lambda error: told.append(error is None))
    bench.client.on_press.add(lambda press: told.append(press.quantity))
    bench.sim.client_connected = lambda: bench.sim.press(1)

    await bench.port.unplug()
    await until(lambda: told)
    await bench.port.plug()

    await until(lambda: len(told) == 3)
    assert told == [False, True, 3]


async def test_an_at520_returns_with_its_present_relays(connect):
    bench = await connect("AT520")
    client, returned = bench.client, []
    await client.io.set_relay(5, 3, on=True)
    await until(lambda: client.io.relays[5][3])
    bench.sim.set_alive(5, False)
    await until(lambda: 5 not in client.tags)
    client.on_tag.add(lambda _: returned.append(client.io.relays[5][3]))

    bench.port.faults.add(Fault.SPLIT)
    bench.sim.set_alive(5, True)

    assert await until(lambda: returned) == [False]
