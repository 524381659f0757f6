"""The manifest, the translations, the icons and the actions agree with the code."""

import importlib
import json
import pkgutil
from string import Formatter
import tomllib

import pytest
import voluptuous as vol
import yaml

from homeassistant.helpers.service import async_get_all_descriptions
from homeassistant.setup import async_setup_component

from custom_components import facility_bus
from custom_components.facility_bus.const import DOMAIN
from custom_components.facility_bus.protocols.errors import BusError
from custom_components.facility_bus.systems import SYSTEMS
from custom_components.facility_bus.web.monitor.decoders import DECODERS
from facility_bus_tools import cli
from facility_bus_tools.demo.sites import SITES
from facility_bus_tools.paths import INTEGRATION, PROJECT
from facility_bus_tools.probe.surveys import SURVEYS

ENGLISH = json.loads((INTEGRATION / "translations/en.json").read_text())
ICONS = json.loads((INTEGRATION / "icons.json").read_text())
ACTIONS = yaml.safe_load((INTEGRATION / "services.yaml").read_text()) or {}
TARGET_FIELDS = {
    "entity_id",
    "device_id",
    "area_id",
    "floor_id",
    "label_id",
    "metadata",
}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def error_classes():
    for module in pkgutil.walk_packages(
        facility_bus.__path__, f"{facility_bus.__name__}."
    ):
        importlib.import_module(module.name)
    found, waiting = {}, [BusError]
    while waiting:
        kind = waiting.pop()
        waiting += kind.__subclasses__()
        if "key" in vars(kind):
            found[kind.__qualname__] = kind
    return [found[name] for name in sorted(found)]


def described_fields(description):
    """Return an action's fields by name, also those inside sections."""
    fields = {}
    for name, field in (description or {}).get("fields", {}).items():
        fields |= field.get("fields", {name: field})
    return fields


def schema_fields(schema):
    if isinstance(schema, dict):
        return {str(key) for key in schema} - TARGET_FIELDS
    if isinstance(schema, vol.All):
        return set().union(*map(schema_fields, schema.validators))
    return schema_fields(schema.schema) if isinstance(schema, vol.Schema) else set()


def test_manifest_and_project_agree():
    manifest = json.loads((INTEGRATION / "manifest.json").read_text())
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    hacs = json.loads((PROJECT / "hacs.json").read_text())

    assert manifest["domain"] == DOMAIN == INTEGRATION.name
    assert manifest["version"] == project["version"]
    assert hacs.keys() == {"name", "homeassistant"}
    assert hacs["name"] == manifest["name"]
    assert list(manifest)[2:] == sorted(list(manifest)[2:])
    assert not [each for each in manifest["requirements"] if "==" in each]


@pytest.mark.parametrize("kind", error_classes(), ids=lambda kind: kind.__name__)
def test_every_error_has_a_message_that_it_can_fill(kind):
    known = placeholders(kind.template)
    texts = [
        (errors[kind.key], known)
        for errors in (ENGLISH["config"]["error"], ENGLISH["options"]["error"])
        if kind.key in errors
    ]
    if kind.key in ENGLISH["exceptions"]:
        texts.append((ENGLISH["exceptions"][kind.key]["message"], known | {"device"}))

    assert texts
    for text, available in texts:
        assert placeholders(text) <= available


def test_every_system_has_its_menu_entry_and_forms():
    steps = ENGLISH["config"]["step"]
    for key, system in SYSTEMS.items():
        assert key in steps["user"]["menu_options"]
        for connection in system.connections:
            assert f"{key}_{connection}" in steps
        for choice in system.options_steps.menu:
            assert choice in ENGLISH["options"]["step"]["init"]["menu_options"]
        for platform in system.platforms:
            assert (INTEGRATION / f"{platform}.py").exists()


async def test_actions_are_described_as_they_are_registered(
    hass, enable_custom_integrations
):
    assert await async_setup_component(hass, DOMAIN, {})
    registered = hass.services.async_services_for_domain(DOMAIN)
    described = (await async_get_all_descriptions(hass)).get(DOMAIN, {})

    assert set(registered) == set(ACTIONS) == set(ENGLISH.get("services", {}))
    assert set(registered) == set(ICONS.get("services", {}))
    for name, action in registered.items():
        fields = described_fields(described[name])
        texts = ENGLISH["services"][name].get("fields", {})
        assert schema_fields(action.schema) == set(fields) - TARGET_FIELDS, name
        assert set(fields) == set(texts), name
        for field in fields.values():
            select = field["selector"].get("select", {})
            if key := select.get("translation_key"):
                assert set(select["options"]) <= set(
                    ENGLISH["selector"][key]["options"]
                )


@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_every_point_has_a_name_and_every_setting_a_label(system):
    steps = ENGLISH["options"]["step"]
    labels = (
        steps["point_settings"]["data"].keys() | steps["kind_settings"]["data"].keys()
    )
    for point_type in (
        *system.gateway_points,
        *system.unit_points,
        *system.link_points,
    ):
        for name, kind in point_type.kinds.items():
            key = kind.translation_key or point_type.translation_key
            names = ENGLISH["entity"].get(kind.entity.platform_type, {})
            assert key in names or point_type.device_class, (point_type.name, name)
            assert name in ENGLISH["selector"]["kind"]["options"]
            assert {
                each.key for each in (*point_type.settings, *kind.settings)
            } <= labels


def test_the_commands_know_every_system():
    assert list(SYSTEMS) == list(cli.SYSTEMS) == list(SURVEYS), "add it to `probe`"
    assert list(SYSTEMS) == [site.system for site in SITES], "add it to the demo"
    assert list(SYSTEMS) == list(DECODERS), "give the monitor a decoder for it"


def test_every_entity_icon_has_a_name():
    for platform, icons in ICONS["entity"].items():
        assert set(icons) <= set(ENGLISH["entity"][platform])
