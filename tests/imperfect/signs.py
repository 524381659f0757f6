"""A line of signs, with a disk, a wall clock and a server that can all misbehave."""

import asyncio
from copy import deepcopy

from PIL import Image
import pytest

from homeassistant.helpers.storage import Store

from .site import Site
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from tests.soak import clock
from tests.soak.driver import spy
from tests.systems.common import entity_ids

# Sign 5 has no device, so it shows what all signs were sent.
ADDRESS_OF = {"sign0": 0, "sign1": 1, "sign_all": 5}
ALL_DAY = {"start": "00:00", "end": "23:59"}
# Neither the simulated morning nor a clock that has just had a power cut is in it.
AT_NIGHT = {"start": "22:00", "end": "23:00"}
# Ten seconds on the wire.
LONG = "x" * 2400
# Longer than a clock packet's pause and a few packets to all signs.
_SILENCE = 1.5


class Signs(Site):
    def __init__(self, site, disk, monkeypatch, folder):
        super().__init__(site.hass, site.entry, site.port)
        self.signs = self.sim.signs
        self.disk = disk
        self.key = f"facility_bus.{self.entry.entry_id}.signs"
        self._monkeypatch = monkeypatch
        self._folder = folder
        self._ids = entity_ids(self.hass, self.entry)

    def __getitem__(self, point):
        return self._ids[point]

    def attribute(self, point, name):
        return self.hass.states.get(self[point]).attributes[name]

    async def act(self, action, point="sign0", **fields):
        await self.call(f"facility_bus.{action}", point, **fields)

    async def show(self, message, point="sign0", **fields):
        await self.act("show_message", point, message=message, **fields)

    async def store(self, file, message, point="sign0", **fields):
        await self.act("store_file", point, file=file, message=message, **fields)

    async def store_graphic(self, number, point="sign0", color="red"):
        """Store a picture whose only dot is the top left one."""
        picture, path = Image.new("RGB", (80, 7)), self._folder / f"{color}.png"
        picture.paste(color, (0, 0, 1, 1))
        picture.save(path)
        self.hass.config.allowlist_external_dirs = {str(self._folder)}
        await self.act("store_graphic", point, number=number, path=str(path))

    async def press(self, point):
        await self.call("button.press", point)

    async def settle(self):
        """Wait until the wire has fallen silent."""
        while True:
            await asyncio.sleep(_SILENCE)
            if not self.port.wire.heard:
                return
            began, data = self.port.wire.heard[-1]
            if clock.now() > began + len(data) / 240 + _SILENCE:
                return

    async def texts(self, address=0):
        await self.settle()
        return self.signs[address].texts

    async def interrupt(self):
        """Show a message on sign 0 and clear it, so that its program must return."""
        await self.show("Alarm", key="alarm")
        assert await self.texts() == ["Alarm"]
        await self.act("clear_message", key="alarm")

    async def crash(self, *, down=0.0):
        """Stop with the disk as it is this instant, and start again."""
        saved = deepcopy(self.disk.get(self.key))
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        self.disk.pop(self.key)
        if saved:
            self.disk[self.key] = saved
        await asyncio.sleep(down)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)

    def slow_down_disk(self, seconds):
        write = Store._async_write_data  # noqa: SLF001

        async def write_slowly(store, data):
            if "data_func" in data:
                data["data"] = data.pop("data_func")()
            await asyncio.sleep(seconds * (store.key == self.key))
            await write(store, data)

        self._monkeypatch.setattr(Store, "_async_write_data", write_slowly)

    def move_wall_clock(self, seconds):
        self._monkeypatch.setattr(clock, "_EPOCH", clock._EPOCH + seconds)  # noqa: SLF001

    def hang_up_when_idle(self, seconds):
        """Give the server an idle time-out. Return a function that removes it."""
        loop = asyncio.get_running_loop()
        timers = [loop.call_later(seconds, self.port.hang_up)]

        def restart(*_):
            if timers:
                timers.pop().cancel()
                timers.append(loop.call_later(seconds, self.port.hang_up))

        spy(self.sim, "client_connected", restart)
        spy(self.port.wire, "from_host", restart)
        return lambda: timers.pop().cancel()


@pytest.fixture
def add_signs(install, hass_storage, tmp_path):
    """Return a function that adds a line of signs that read the manual some way."""
    with pytest.MonkeyPatch.context() as monkeypatch:

        async def add(reading=None, addresses="0-1"):
            simulator = BestlinkSimulator([*ADDRESS_OF.values(), 127], reading)
            site = await install("bestlink", simulator, addresses=addresses)
            return Signs(site, hass_storage, monkeypatch, tmp_path)

        yield add


@pytest.fixture
async def line(add_signs):
    return await add_signs()
