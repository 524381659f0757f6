"""Each blueprint, run against the simulators."""

from datetime import timedelta
import logging
import shutil

import pytest
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.helpers import area_registry as ar, device_registry as dr
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from .common import call, entity_ids, set_points, until_state
from .every_system import install
from custom_components.facility_bus.systems.bestlink import coordinator as signs
from facility_bus_tools.paths import BLUEPRINTS
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.common import until


@pytest.fixture
async def automate(hass, tmp_path):
    """Return a function that runs a blueprint, and returns a list of its runs."""
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(BLUEPRINTS, tmp_path / "blueprints")

    async def start(name, **inputs):
        use = {"path": f"facility_bus/{name}.yaml", "input": inputs}
        config = {"automation": {"id": "1", "alias": "Test", "use_blueprint": use}}
        assert await async_setup_component(hass, "homeassistant", {})
        assert await async_setup_component(hass, "automation", config)
        assert hass.states.get("automation.test").state == "on"
        return async_capture_events(hass, "automation_triggered")

    yield start
    await call(hass, "automation.turn_off", "automation.test")


@pytest.fixture
async def sign(hass, serve, monkeypatch):
    """Return a sign's entity id, its simulator and its port."""
    monkeypatch.setattr(signs, "PROVING_TIME", 0.01)
    _, port, ids = await install(hass, serve, "bestlink")
    return ids["sign0"], port.simulator.signs[0], port


@pytest.fixture
async def stockroom(hass, serve):
    simulator = AblePickSimulator({4: "AT705", 9: "AT730"})
    entry, port, ids = await install(hass, serve, "ablepick", simulator)
    dr.async_get(hass).async_update_device(
        entry.runtime_data.inventory.device("tag4").id,
        name_by_user="M4 screws",
        area_id=ar.async_get(hass).async_create("Stockroom").id,
    )
    await call(hass, "facility_bus.set_bin_names", ids["tag4_display"], names=["0471"])
    return port, ids


async def outage(hass, port, entity_id, meanwhile=lambda: None):
    await port.unplug()
    await until_state(hass, entity_id, STATE_UNAVAILABLE)
    meanwhile()
    await hass.async_block_till_done()
    await port.plug()
    await until(lambda: hass.states.get(entity_id).state != STATE_UNAVAILABLE)
    await hass.async_block_till_done()


async def test_an_input_raises_an_alarm_until_it_clears(hass, serve, automate, sign):
    notify, shown, sign_port = sign
    _, port, ids = await install(hass, serve, "at1616l")
    board, leak = port.simulator.boards[15], ids["board15_input1"]
    await call(hass, "notify.send_message", notify, message="Welcome")
    runs = await automate("alarm_on_sign", alarm=leak, sign=notify, message="Leak")

    board.set_input(1, True)
    await until(lambda: shown.texts == ["Leak"])
    await outage(hass, port, leak)
    await outage(hass, sign_port, notify)
    assert len(runs) == 1

    await outage(hass, port, leak, lambda: board.set_input(1, False))
    await until(lambda: shown.texts == ["Welcome"])

    await sign_port.unplug()
    await until_state(hass, notify, STATE_UNAVAILABLE)
    board.set_input(1, True)
    await until_state(hass, leak, "on")
    await sign_port.plug()
    await until(lambda: shown.texts == ["Leak"])


async def test_a_push_button_recalls_a_pattern(hass, serve, automate):
    entry, port, _ = await install(hass, serve, "cc500", module_2="lt4514")
    await set_points(hass, entry, "lt2_di3", kind="button")
    ids = entity_ids(hass, entry)
    gateway = port.simulator.gateways[0]
    gateway.patterns = {7: {(2, 1): True}}
    runs = await automate(
        "button_recalls_pattern", button=ids["lt2_di3"], pattern=ids["pattern7"]
    )

    gateway.modules[2].press(3)
    await until(lambda: gateway.modules[2].outputs == {1})
    await outage(hass, port, ids["lt2_di3"])
    assert len(runs) == 1


async def test_lights_go_off_after_a_warning(hass, serve, automate, sign):
    notify, shown, _ = sign
    _, port, ids = await install(hass, serve, "cc500")
    module = port.simulator.gateways[0].modules[2]
    await call(hass, "light.turn_on", ids["lt2_do5"])
    closing = dt_util.now() + timedelta(hours=1)
    await automate(
        "lights_off_after_hours",
        lights=[ids["lt2_do4"], ids["lt2_do5"]],
        closing_time=f"{closing:%T}",
        sign=notify,
        notice={"seconds": 3},
    )

    async_fire_time_changed(hass, closing)
    await until(lambda: shown.texts == ["Lights off in 5 minutes"])
    assert module.outputs == {5}
    await until(lambda: not module.outputs and not any(shown.texts))


@pytest.mark.parametrize(
    ("key", "word"), [("press", "ready"), ("shortage", "incomplete")]
)
async def test_a_finished_order_is_announced(
    hass, automate, sign, stockroom, key, word
):
    (notify, shown, _), (port, ids) = sign, stockroom
    await automate("announce_finished_order", pick_list=ids["pick_list"], sign=notify)
    lines = [{"item": "M4 screws", "quantity": 3}]
    await call(
        hass, "facility_bus.start_pick", ids["pick_list"], order="1042", lines=lines
    )
    await until(lambda: port.simulator.tags[4].text == "3")

    getattr(port.simulator, key)(4)
    await until(lambda: shown.texts == [f"1042 {word}"])


async def test_a_scanned_barcode_locates_its_bin(hass, automate, stockroom):
    port, ids = stockroom
    runs = await automate("scan_locates_bin", scanner=ids["tag9_scanner"])

    port.simulator.tags[9].port.scan("0471")
    await until(lambda: port.simulator.tags[4].blinking)
    await outage(hass, port, ids["tag9_scanner"])
    assert len(runs) == 1


NUMBER_LIKE = ["4711.10", "004711", "1e5", "1_000", "[1]", "True", "None", "+5", "1,2"]


def errors(caplog):
    return [
        each.getMessage() for each in caplog.records if each.levelno >= logging.ERROR
    ]


@pytest.mark.parametrize("barcode", NUMBER_LIKE)
async def test_a_barcode_stays_text(hass, automate, stockroom, barcode):
    port, ids = stockroom
    await call(hass, "facility_bus.set_bin_names", ids["tag4_display"], names=[barcode])
    await automate("scan_locates_bin", scanner=ids["tag9_scanner"])

    port.simulator.tags[9].port.scan(barcode)
    await until(lambda: port.simulator.tags[4].blinking)


async def test_only_the_scan_of_a_bin_that_stays_dark_is_logged(
    hass, automate, stockroom, caplog
):
    port, ids = stockroom
    runs = await automate("scan_locates_bin", scanner=ids["tag9_scanner"])

    port.simulator.tags[9].port.scan("ORDER-1042")
    await until(lambda: runs)
    await hass.async_block_till_done()
    assert errors(caplog) == []

    port.simulator.set_alive(4, False)
    await until_state(hass, ids["tag4_display"], STATE_UNAVAILABLE)
    port.simulator.tags[9].port.scan("0471")
    await until(lambda: any("M4 screws (Stockroom)" in each for each in errors(caplog)))


async def test_another_lists_order_is_not_announced(hass, automate, sign, stockroom):
    (notify, _, _), (port, ids) = sign, stockroom
    runs = await automate("announce_finished_order", pick_list="todo.far", sign=notify)
    finished = async_capture_events(hass, "facility_bus_order_finished")
    lines = [{"item": "M4 screws", "quantity": 3}]
    await call(
        hass, "facility_bus.start_pick", ids["pick_list"], order="1", lines=lines
    )
    await until(lambda: port.simulator.tags[4].text == "3")

    port.simulator.press(4)
    await until(lambda: finished)
    await hass.async_block_till_done()
    assert runs == []


@pytest.mark.parametrize("order", ["4711.10", "1_000", "None"])
async def test_an_order_name_stays_text(hass, automate, sign, stockroom, order):
    (notify, _, _), (port, ids) = sign, stockroom
    await automate("announce_finished_order", sign=notify, ready="")
    lines = [{"item": "M4 screws", "quantity": 3}]
    await call(
        hass, "facility_bus.start_pick", ids["pick_list"], order=order, lines=lines
    )
    await until(lambda: port.simulator.tags[4].text == "3")

    port.simulator.press(4)
    await until(
        lambda: hass.states.get(notify).attributes["keys"] == [f"order {order}"]
    )
    assert hass.states.get(notify).attributes["text"] == order


async def test_asking_where_an_item_is_lights_its_bin(hass, automate, stockroom):
    port, _ = stockroom
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "conversation", {})
    await automate("ask_where_item_is")

    async def answer(text):
        result = await hass.services.async_call(
            "conversation",
            "process",
            {"text": text},
            blocking=True,
            return_response=True,
        )
        return result["response"]["speech"]["plain"]["speech"]

    assert await answer("where are the unicorns?") == "I cannot find unicorns."
    assert not port.simulator.tags[4].blinking
    assert await answer("where are the M4 screws?") == (
        "Look for the blinking tag: M4 screws in Stockroom."
    )
    await until(lambda: port.simulator.tags[4].blinking)
