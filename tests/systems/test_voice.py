"""The voice blueprints, spoken to Assist and seen on the simulators."""

import shutil

import pytest

from homeassistant.components import conversation
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.core import Context
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    floor_registry as fr,
)
from homeassistant.setup import async_setup_component

from .common import call, refused, until_state
from .every_system import install
from .picking.stockroom import Stockroom
from .test_blueprints import NUMBER_LIKE
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.systems.bestlink import coordinator
from facility_bus_tools.paths import BLUEPRINTS
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.common import until

VOICE_BLUEPRINTS = [
    "ask_where_item_is",
    "pick_by_voice",
    "ask_what_is_left",
    "show_on_sign_by_voice",
    "clear_sign_by_voice",
]
BINS = {1: "Washers", 2: "Holzschrauben", 3: "M5螺絲", 4: "M4 screws", 5: "M5 screws"}


@pytest.fixture
async def assist(hass, tmp_path):
    """Return a function that says a sentence to Assist, and returns its answer."""
    hass.config.config_dir = str(tmp_path)
    for domain in ("homeassistant", "conversation", DOMAIN):
        assert await async_setup_component(hass, domain, {})

    async def say(text, language="en"):
        result = await conversation.async_converse(
            hass, text, None, Context(), language
        )
        return result.response.speech["plain"]["speech"]

    return say


async def automate(hass, tmp_path, **inputs_by_blueprint):
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")
    automations = [
        {
            "alias": name,
            "use_blueprint": {"path": f"facility_bus/{name}.yaml", "input": inputs},
        }
        for name, inputs in inputs_by_blueprint.items()
    ]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    assert {each.state for each in hass.states.async_all("automation")} == {"on"}


@pytest.fixture
async def say(hass, tmp_path, assist):
    """Run all voice blueprints together, so that none takes another's sentence."""
    await automate(hass, tmp_path, **{name: {} for name in VOICE_BLUEPRINTS})
    return assist


@pytest.fixture
async def room(hass, serve, assist):
    room = await Stockroom.open(hass, serve, "mipick", bins=BINS)
    floor = fr.async_get(hass).async_create("Basement")
    area = ar.async_get(hass).async_create("Aisle 2", floor_id=floor.floor_id)
    room.update_device(4, area_id=area.id)
    return room


class Signs:
    def __init__(self, hass, entry, port, ids):
        self.hass, self.entry, self.port, self.ids = hass, entry, port, ids

    def update(self, address, **changes):
        device = self.entry.runtime_data.inventory.device(f"sign{address}")
        dr.async_get(self.hass).async_update_device(device.id, **changes)

    def expose(self, address, exposed):
        async_expose_entity(
            self.hass, "conversation", self.ids[f"sign{address}"], exposed
        )

    def text(self, address):
        return "".join(self.port.simulator.signs[address].texts)


@pytest.fixture
async def signs(hass, serve, assist, monkeypatch):
    """Return a sign named Lobby sign, and one in the area Empfang, or 大廳."""
    monkeypatch.setattr(coordinator, "PROVING_TIME", 0.01)
    simulator = BestlinkSimulator([0, 1])
    signs = Signs(
        hass, *await install(hass, serve, "bestlink", simulator, addresses="0-1")
    )
    area = ar.async_get(hass).async_create("Empfang", aliases={"大廳"})
    signs.update(0, name_by_user="Lobby sign")
    signs.update(1, name_by_user="Door", area_id=area.id)
    signs.expose(0, True)
    signs.expose(1, True)
    await hass.async_block_till_done()
    return signs


@pytest.mark.parametrize(
    ("language", "sentence", "address", "answer"),
    [
        ("en", "Where are the washers?", 1, "Look for the blinking tag: Washers."),
        ("de", "Wo sind die Schrauben?", 2, "Achte auf die blinkende Fachanzeige: "),
        ("en", "Wo finde ich die Schrauben?", 2, "Achte auf"),
        ("de", "where are the washers", 1, "Look for"),
        ("en", "where is the washer", 1, "Look for"),
        ("zh-TW", "螺絲在哪裡？", 3, "請找正在閃爍的標籤：M5螺絲。"),
        ("zh-TW", "請問M5螺絲放在哪", 3, "請找"),
    ],
)
async def test_where_is_answered_as_it_was_asked(
    say, room, language, sentence, address, answer
):
    assert (await say(sentence, language)).startswith(answer)
    assert [n for n in BINS if room.sim.tags[n].blinking] == [address]


async def test_a_dead_tag_is_answered_with_its_place(say, room):
    down = "M4 screws in Aisle 2, Basement: its tag is down and cannot blink."
    async with room.unloaded():
        room.sim.set_alive(4, False)
        assert await say("where are the M4 screws") == down
        assert await say("where are the screws") == (
            f"M4 screws in Aisle 2, Basement, M5 screws at tag 5 of "
            f"{room.entry.title}: their tags are down and cannot blink."
        )

    assert await say("where are the M4 screws") == down
    assert await say("where are the screws") == (
        f"Look for the blinking tag: M5 screws. {down}"
    )
    assert "Aisle 2, Basement: Die Fach" in await say("wo sind die M4 screws", "de")


async def test_the_released_inputs_keep_working(hass, tmp_path, assist, room):
    inputs = {"sentences": ["such mir {item}"], "duration": {"minutes": 10}}
    await automate(hass, tmp_path, ask_where_item_is=inputs)

    assert (await assist("such mir Schrauben", "de-CH")).startswith("Achte auf")
    await room.skip(60)
    assert room.sim.tags[2].blinking
    await room.skip(601)
    await until(lambda: not room.sim.tags[2].blinking)


@pytest.mark.parametrize(
    ("language", "sentence"),
    [
        ("en", "where can I find Anna"),
        ("en", "where is Anna"),
        ("de", "wo ist die Anna"),
        ("zh-TW", "Anna在哪裡"),
        ("en", "show me the cameras"),
        ("en", "clear the shopping list"),
        ("de", "lösche das Licht"),
        ("zh-TW", "清除購物清單"),
    ],
)
async def test_assist_keeps_its_own_sentences(
    hass, tmp_path, assist, room, language, sentence
):
    room.update_device(1, name_by_user="Annahme")
    hass.states.async_set("person.anna", "Office", {"friendly_name": "Anna"})
    async_expose_entity(hass, "conversation", "person.anna", True)
    own = await assist(sentence, language)

    await automate(hass, tmp_path, **{name: {} for name in VOICE_BLUEPRINTS})

    assert await assist(sentence, language) == own
    assert not room.sim.tags[1].blinking


@pytest.mark.parametrize(
    ("language", "sentence", "address", "answer"),
    [
        ("en", "Pick 3 washers.", 1, "Added to the pick list: 3 Washers."),
        (
            "en",
            "pick M4 screws: 3",
            4,
            "Added to the pick list: 3 M4 screws in Aisle 2.",
        ),
        ("en", "add three washers to the pick list", 1, "Added"),
        ("de", "Kommissioniere drei Holzschrauben", 2, "Zur Pickliste hinzugefügt: 3 "),
        ("de", "entnimm 3 Stk. Holzschrauben", 2, "Zur Pickliste"),
        ("zh-TW", "揀3個M5螺絲", 3, "已加入揀貨清單：3 個M5螺絲。"),
        ("zh-TW", "請揀取三個M5螺絲。", 3, "已加入"),
    ],
)
async def test_a_spoken_pick_lights_its_bin(
    say, room, language, sentence, address, answer
):
    assert (await say(sentence, language)).startswith(answer)
    await room.shows(address, "3")
    assert len(await room.items()) == 1


async def test_a_refused_pick_is_spoken_with_its_cause(say, room, caplog):
    assert await say("pick 3 qqq") == "No bin is called “3 qqq”."
    assert "Nearest names: Washers" in await say("add 3 wahsers to the pick list")
    assert (await say("picke 3 Holzschauben", "de")).startswith("Kein Fach heißt")
    assert (await say("揀3個M9螺絲", "zh-TW")).startswith("沒有名為「3個M9螺絲」的儲位")
    assert "not 0" in await say("pick zero washers")
    assert "not valid" in await say(f"pick {'x' * 300}")
    assert await room.items() == []
    assert "Error" not in caplog.text


async def test_what_is_left_is_read_out(say, room):
    assert await say("What is left to pick?") == "Nothing is left to pick."
    await room.add("3 washers", "2 M4 screws")
    await room.set_alive(4, False)

    assert await say("what's left to pick") == (
        "Left to pick: 3 Washers, 2 M4 screws in Aisle 2 (its tag is down)."
    )
    assert "kommissionieren: 3 Washers" in await say(
        "Was ist noch zu kommissionieren?", "de"
    )
    assert "尚待揀貨：3 個Washers、" in await say("還有什麼要揀？", "zh-TW")
    await room.add(*["1 M5 screws"] * 5)
    assert (await say("what is left to pick")).endswith("1 M5 screws and 2 more.")


async def test_a_hidden_list_is_neither_filled_nor_read(hass, serve, say, room):
    other = await Stockroom.open(
        hass, serve, "ablepick", bins={1: "Rivets", 2: "Washers"}
    )
    await room.add("2 M4 screws")
    async_expose_entity(hass, "conversation", room["pick_list"], False)

    assert (await say("pick 3 M5 screws")).startswith("No bin is called")
    await say("pick 3 washers")
    await other.shows(2, "3")
    assert await say("what is left to pick") == "Left to pick: 3 Washers."

    async_expose_entity(hass, "conversation", other["pick_list"], False)
    for sentence in ("pick 3 rivets", "what is left to pick"):
        assert await say(sentence) == "No pick list is exposed to this assistant."


@pytest.mark.parametrize(
    ("language", "show", "clear", "address", "text"),
    [
        ("en", "show lunch is ready on the lobby sign", "clear the lobby sign", 0, ""),
        ("en", "Show lunch is ready on the door sign.", "Clear the door sign!", 1, ""),
        (
            "en",
            "show lunch is ready on the sign in the Empfang",
            "clear the sign in the Empfang",
            1,
            "",
        ),
        (
            "en",
            "show Hi, lunch is on the table! on the lobby sign",
            "clear the signs",
            0,
            "Hi, lunch is on the table!",
        ),
        (
            "de",
            "Zeige Essen ist fertig auf dem Lobby-Schild an",
            "Leere das Lobbyschild",
            0,
            "Essen ist fertig",
        ),
        (
            "de",
            "zeige Tor 2 auf auf der Laufschrift im Empfang an",
            "lösche das Empfangsschild",
            1,
            "Tor 2 auf",
        ),
        ("zh-TW", "在大廳看板上顯示 Lunch", "清除大廳的字幕機", 1, "Lunch"),
        ("zh-TW", "把Lunch顯示在Lobby字幕機上", "清空 Lobby 看板", 0, "Lunch"),
    ],
)
async def test_a_sign_shows_and_clears(
    say, signs, language, show, clear, address, text
):
    shown, cleared = {
        "en": ("The message is on ", "Cleared "),
        "de": ("Die Meldung steht auf ", "Geleert: "),
        "zh-TW": ("訊息已顯示於 ", "已清除 "),
    }[language]

    assert (await say(show, language)).startswith(shown)
    await until(lambda: signs.text(address) == (text or "lunch is ready"))
    assert not signs.text(1 - address)
    assert (await say(clear, language)).startswith(cleared)
    await until(lambda: not signs.text(address))


async def test_spoken_text_stays_text(hass, say, signs, room):
    for text in NUMBER_LIKE:
        await say(f"show {text} on the lobby sign")
        assert hass.states.get(signs.ids["sign0"]).attributes["text"] == text
        await call(hass, f"{DOMAIN}.set_bin_names", room["tag1_display"], names=[text])
        assert await say(f"find {text}") == "Look for the blinking tag: Washers."
        assert await say(f"pick {text}") == "Added to the pick list: 1 Washers."


async def test_clearing_leaves_an_alarm(hass, say, signs):
    lobby = signs.ids["sign0"]
    await call(hass, "notify.send_message", lobby, message="Welcome")
    await call(hass, f"{DOMAIN}.show_message", lobby, message="Leak", key="alarm")

    assert "except for what an automation" in await say("clear the lobby sign")
    await until(lambda: signs.text(0) == "Leak")


async def test_a_refused_message_is_spoken_with_its_cause(hass, say, signs):
    assert "No sign is called “roof”" in await say("show hi on the roof sign")
    signs.update(1, name_by_user="Lobby display")
    await hass.async_block_till_done()
    assert "Several signs are called" in await say("show hi on the lobby sign")

    signs.expose(0, False)
    signs.expose(1, False)
    assert "“lobby” is not exposed" in await say("show hi on the lobby sign")
    assert "nicht freigegeben" in await say("leere das Lobby Schild", "de")
    assert "No sign is exposed" in await say("show hi on the sign")

    signs.expose(0, True)
    await signs.port.unplug()
    await until_state(hass, signs.ids["sign0"], "unavailable")
    assert "Lobby sign 未連線" in await say("在Lobby看板顯示hi", "zh-TW")
    assert not signs.text(0) + signs.text(1)


async def test_a_custom_sentence_speaks_the_cause_too(hass, tmp_path, assist, room):
    folder = tmp_path / "custom_sentences" / "de"
    folder.mkdir(parents=True)
    (folder / "own.yaml").write_text(
        "language: de\n"
        "intents: {FacilityBusLocate: {data: [{sentences: ['blinke {item}']}]}}\n"
        "lists: {item: {wildcard: true}}\n"
    )
    assert await assist("blinke qqq", "de") == "Ich kann qqq nicht finden."


async def test_the_action_fails_if_nobody_takes_its_answer(hass, room):
    run = f"{DOMAIN}.run_intent"
    with refused("unknown_bin"):
        await call(hass, run, intent="FacilityBusLocate", slots={"item": "qqq"})
    with refused("voice_invalid") as caught:
        await call(hass, run, intent="FacilityBusLocate")
    assert "item" in str(caught.value)
