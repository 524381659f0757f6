"""Signs in a real Home Assistant."""

from io import BytesIO

from PIL import Image

from facility_bus_tools.home_assistant.flows import add_entry, connection_fields
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from facility_bus_tools.simulators.bestlink.display import draw
from tests.common import until
from tests.e2e.common import until_state


async def test_signs_are_shared_previewed_and_restored(home, serve):
    line = BestlinkSimulator()
    first, second = line.signs.values()
    port = await serve(line, "serial", timed=True)
    answers = connection_fields(port) | {"addresses": "0-1"}
    entry_id = await add_entry(home.api, ["bestlink", "serial"], answers)
    ids = await home.api.entity_ids(entry_id)

    async def act(action, point, **fields):
        await home.api.call(action, entity_id=ids[point], **fields)

    await act("notify.send_message", "sign_all", message="Welcome to the café")
    await act(
        "facility_bus.show_message", "sign0", message="Fire", key="fire", priority=9
    )
    await until(
        lambda: (first.texts, second.texts) == (["Fire"], ["Welcome to the café"])
    )

    picture = (await home.api.state(ids["sign1_preview"]))["attributes"][
        "entity_picture"
    ]
    async with home.api.session.get(picture) as response:
        assert Image.open(BytesIO(await response.read())).n_frames > 80

    (home.folder / "www").mkdir(exist_ok=True)
    Image.new("RGB", (160, 14), "lime").save(home.folder / "www/logo.png")
    await act("facility_bus.store_graphic", "sign1", number=1, path="www/logo.png")
    frames = [{"parts": [{"graphic": "custom_1"}]}]
    await act("facility_bus.show_message", "sign1", frames=frames, priority=1)
    await until(lambda: draw(second) == [["g" * 80] * 7])

    await home.stop()
    line.power_cycle()
    await home.start()
    await until(lambda: first.texts == ["Fire"])
    await act("facility_bus.clear_message", "sign0", key="fire")
    await until(lambda: first.texts == ["Welcome to the café"])
    assert home.complaints() == []

    await port.unplug()
    await until_state(home, ids["sign0"], "unavailable")
