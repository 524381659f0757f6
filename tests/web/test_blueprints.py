"""Installing the blueprints from the panel."""

from hashlib import sha256
import json

import pytest

from homeassistant.setup import async_setup_component

from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.web import blueprints
from facility_bus_tools.paths import BLUEPRINTS, INTEGRATION
from tests.systems.conftest import integration  # noqa: F401

SHIPPED = {path.stem: path for path in BLUEPRINTS.rglob("*.yaml")}
VERSIONS = json.loads((BLUEPRINTS / "versions.json").read_bytes())
NAME = "button_recalls_pattern"
AUTOMATION = """\
automation:
  id: "1"
  alias: Test
  use_blueprint:
    path: facility_bus/button_recalls_pattern.yaml
    input: {button: event.any, pattern: scene.any}
"""


class Tab:
    """The commands, and the list that came last."""

    def __init__(self, socket):
        self.socket = socket
        self.states = {}

    async def send(self, command, **fields):
        message = {"type": f"{DOMAIN}/blueprints/{command}", **fields}
        await self.socket.send_json_auto_id(message)
        while (reply := await self.receive())["type"] == "event":
            continue
        return reply

    async def receive(self):
        message = await self.socket.receive_json()
        if message["type"] == "event":
            listed = message["event"]["blueprints"]
            self.states = {each["name"]: each["state"] for each in listed}
        return message


@pytest.fixture
def folder(hass, tmp_path):
    hass.config.config_dir = str(tmp_path)
    return tmp_path / "blueprints/automation/facility_bus"


@pytest.fixture
def open_tab(hass, hass_ws_client, folder):
    async def start():
        assert await async_setup_component(hass, DOMAIN, {})
        tab = Tab(await hass_ws_client(hass))
        await tab.send("subscribe")
        await tab.receive()
        return tab

    return start


@pytest.fixture
def earlier_release(folder, tmp_path, monkeypatch):
    """Install a version that an earlier release shipped, with Windows' line ends."""
    text = SHIPPED[NAME].read_text().replace("scene.turn_on", "scene.earlier").encode()
    versions = VERSIONS | {NAME: [sha256(text).hexdigest()]}
    (path := tmp_path / "versions.json").write_text(json.dumps(versions))
    monkeypatch.setattr(blueprints, "_VERSIONS", path)
    folder.mkdir(parents=True)
    (folder / f"{NAME}.yaml").write_bytes(text.replace(b"\n", b"\r\n"))


async def start_automation(hass, tmp_path):
    (tmp_path / "configuration.yaml").write_text(AUTOMATION)
    assert await async_setup_component(hass, "automation", {})
    await hass.services.async_call("automation", "reload", blocking=True)


def test_every_blueprint_has_its_digest_and_its_texts():
    """After changing a blueprint, add its digest, and keep the earlier ones."""
    texts = (INTEGRATION / "www/panel/blueprints/descriptions.js").read_text()

    assert VERSIONS.keys() == SHIPPED.keys()
    for name, path in SHIPPED.items():
        assert sha256(path.read_bytes()).hexdigest() in VERSIONS[name]
        assert texts.count(f" {name}: ") == 3


async def test_one_is_installed_and_then_all(open_tab, folder):
    tab = await open_tab()
    assert tab.states == dict.fromkeys(SHIPPED, "missing")

    assert (await tab.send("install", names=[NAME]))["success"]
    assert [path.stem for path in folder.iterdir()] == [NAME]
    assert (await tab.send("install", names=list(SHIPPED)))["success"]

    assert tab.states == dict.fromkeys(SHIPPED, "current")
    for name, path in SHIPPED.items():
        assert (folder / f"{name}.yaml").read_bytes() == path.read_bytes()


async def test_an_update_reaches_the_automations(
    hass, open_tab, earlier_release, tmp_path
):
    await start_automation(hass, tmp_path)
    tab = await open_tab()
    assert tab.states[NAME] == "outdated"
    before = hass.data["automation"].get_entity("automation.test")
    assert "scene.earlier" in str(before.action_script.sequence)

    assert (await tab.send("install", names=[NAME]))["success"]

    after = hass.data["automation"].get_entity("automation.test")
    assert "scene.turn_on" in str(after.action_script.sequence)


async def test_an_automation_that_missed_its_blueprint_starts(hass, open_tab, tmp_path):
    await start_automation(hass, tmp_path)
    assert hass.states.get("automation.test").state == "unavailable"
    tab = await open_tab()

    await tab.send("install", names=[NAME])

    assert hass.states.get("automation.test").state == "on"


@pytest.mark.parametrize(
    "change",
    [
        lambda path: path.write_text(SHIPPED[NAME].read_text() + "# Mine\n"),
        lambda path: path.symlink_to("elsewhere.yaml"),
        lambda path: path.mkdir(),
    ],
)
async def test_a_file_changed_since_the_listing_stops_all(open_tab, folder, change):
    tab = await open_tab()
    folder.mkdir(parents=True)
    change(path := folder / f"{NAME}.yaml")
    before = path.lstat().st_mtime_ns

    reply = await tab.send("install", names=["alarm_on_sign", NAME])

    assert reply["error"]["translation_key"] == "blueprint_changed"
    assert list(folder.iterdir()) == [path]
    assert path.lstat().st_mtime_ns == before
    assert tab.states[NAME] == "changed"


async def test_bad_input_and_a_blocked_folder_are_named(open_tab, tmp_path):
    tab = await open_tab()
    (tmp_path / "blueprints").touch()

    assert (await tab.send("install", names=[]))["error"]["code"] == "invalid_format"
    for name, key in (("../x", "blueprint_unknown"), (NAME, "blueprint_not_written")):
        reply = await tab.send("install", names=[name])
        assert reply["error"]["translation_key"] == key


async def test_it_takes_an_administrator(open_tab, hass_admin_user, folder):
    tab = await open_tab()
    hass_admin_user.groups = []

    for reply in (await tab.send("subscribe"), await tab.send("install", names=[NAME])):
        assert reply["error"]["code"] == "unauthorized"
    assert not folder.exists()
