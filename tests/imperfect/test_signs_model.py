"""Random histories, after each step of which the signs must match a plain model.

`SIGN_SEEDS=200` runs more of them.
"""

# ruff: noqa: F811 - each test names a fixture that is imported

import asyncio
from dataclasses import replace
from itertools import count
import os
import random

import pytest

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .sign_model import Held, SignModel, Slot
from .signs import ADDRESS_OF, ALL_DAY, AT_NIGHT, add_signs  # noqa: F401
from custom_components.facility_bus.systems.bestlink import commands, coordinator
from custom_components.facility_bus.systems.bestlink.dispatcher import Dispatcher
from custom_components.facility_bus.systems.bestlink.displays import Displays
from custom_components.facility_bus.systems.bestlink.state import SignState
from facility_bus_tools.simulators.bestlink import Reading
from tests.common import until
from tests.soak.clock import now

SEEDS = range(int(os.environ.get("SIGN_SEEDS", "6")))
STEPS = 60
KEYS = ("a", "b", "notification")
# The longest that a packet of this test takes, with its save and its pause.
LATEST = 4.0


class History:
    """Does the same to the signs and to their models."""

    def __init__(self, line, seed):
        self.line = line
        self.random = random.Random(seed)
        self.models = {point: SignModel() for point in ADDRESS_OF}
        self.journal = []
        self._numbers = count()

    async def run(self):
        self.line.slow_down_disk(self.random.choice((0, 0.05, 0.3)))
        troubles = [
            self.overlap,
            self.be_refused,
            self.wait,
            self.move_clock,
            self.hang_up,
            self.lose_packet,
            self.have_outage,
            self.cut_power,
            self.crash_after_action,
            self.crash_in_action,
        ]
        for _ in range(STEPS):
            step = self.random.choice([self.act] * 6 + troubles)
            self.journal.append(step.__name__)
            await step()
            await self.compare()

    async def compare(self):
        models = self.models.values()
        await self.line.settle()
        while any(each.is_about_to_change(now()) for each in models):
            await self.line.settle()
        for point, model in self.models.items():
            model.expire(now())
            sign = self.line.signs[ADDRESS_OF[point]]
            # Messages take turns in no promised order.
            order = sorted if model.messages else list
            found = {
                "texts": order(sign.texts),
                "keys": set(self.line.attribute(point, "keys")),
                "files": {n: f[0].text for n, f in sign.files.items() if n != 99},
                "graphics": {n + 1 for n in sign.graphics},
                "off": sign.off_time and sign.off_time.minute,
            }
            expected = {
                "texts": order(model.texts()),
                "keys": set(model.messages),
                "files": model.files,
                "graphics": model.graphics,
                "off": model.off_minute,
            }
            assert found == expected, f"{point} differs after {self.journal[-8:]}"

    def target(self):
        point = self.random.choice(list(ADDRESS_OF))
        return point, [m for p, m in self.models.items() if point in (p, "sign_all")]

    def text(self):
        return f"T{next(self._numbers)}" + "x" * self.random.choice((0, 0, 0, 250))

    async def send(self, action, point, **fields):
        self.journal.append(f"{action} {point} {fields!s:.120}")
        await self.line.act(action, point, **fields)

    # Each action changes the models at once, so overlapping ones count in turn.

    async def act(self):
        messages = [self.show] * 3 + [self.clear] * 3 + [self.notify]
        programs = [self.store_file, self.store_file, self.set_slot, self.set_slot]
        others = [self.clear_slot, self.store_setting]
        rare = [self.erase] * (self.random.random() < 0.3)
        await self.random.choice(messages + programs + others + rare)(*self.target())

    async def show(self, point, models, key=None):
        key = key or self.random.choice(KEYS)
        held = Held(self.text(), self.random.choice((-1, 0, 0, 5)))
        fields = {"message": held.text, "key": key, "priority": held.priority}
        if duration := self.random.choice((None, 3, 15, 15, 40)):
            fields["duration"], held.ends_from = duration, now() + duration
        for model in models:
            model.messages[key] = held
        try:
            await self.send("show_message", point, **fields)
        finally:
            if duration:
                held.ends_by = now() + duration + 2 * LATEST

    async def clear(self, point, models):
        key = self.random.choice((*KEYS, None))
        for model in models:
            kept = {k: m for k, m in model.messages.items() if key not in (k, None)}
            model.messages = kept
        await self.send("clear_message", point, **({"key": key} if key else {}))

    async def notify(self, point, models):
        text = self.random.choice(("", self.text()))
        for model in models:
            model.messages.pop("notification", None)
            if text:
                model.messages["notification"] = Held(text, 0)
        self.journal.append(f"notify {point} {text:.9}")
        await self.line.call("notify.send_message", point, message=text)

    async def store_file(self, point, models):
        number, text = self.random.randint(1, 3), self.text()
        for model in models:
            model.store_file(number, text)
        await self.send("store_file", point, file=number, message=text)

    async def set_slot(self, point, models):
        number = self.random.randrange(3)
        hours = self.random.choice((None, "now", "later"))
        files = self.random.sample((1, 2, 3), 2)
        for model in models:
            model.set_slot(number, Slot(files, hours))
        times = {None: {}, "now": ALL_DAY, "later": AT_NIGHT}[hours]
        action = "set_schedule" if hours else "set_playlist"
        await self.send(action, point, slot=number, files=files, **times)

    async def clear_slot(self, point, models):
        number = self.random.randrange(3)
        for model in models:
            model.slots.pop(number, None)
        await self.send("clear_schedule", point, slot=number)

    async def store_setting(self, point, models):
        number = self.random.randint(1, 8)
        for model in models:
            model.graphics.add(number)
        await self.line.store_graphic(number, point)
        for model in models:
            model.off_minute = number
        times = {"on_time": "00:00", "off_time": f"23:{number:02}"}
        await self.send("set_on_off_times", point, **times)

    async def erase(self, point, models):
        for model in models:
            model.erase()
        await self.send("erase_sign", point)

    async def overlap(self):
        async with asyncio.TaskGroup() as group:
            for _ in range(self.random.randint(2, 5)):
                group.create_task(self.act())
                await asyncio.sleep(self.random.choice((0.001, 0.03, 0.3)))

    async def be_refused(self):
        action, fields = self.random.choice(
            [
                ("show_message", {"message": "x" * 9000, "key": "a"}),
                ("show_message", {"message": "Bad", "key": "a", "color": "blue"}),
                ("store_file", {"file": 99, "message": "Bad"}),
                ("set_playlist", {"slot": 0, "files": [1, 100]}),
            ]
        )
        with pytest.raises(ServiceValidationError):
            await self.send(action, self.target()[0], **fields)

    async def wait(self):
        await asyncio.sleep(self.random.uniform(1, 40))

    async def move_clock(self):
        self.line.move_wall_clock(self.random.choice((-600, 600)))
        # A crash takes its durations from the wall clock, as it stood at the save.
        await self.line.hass.config_entries.async_reload(self.line.entry.entry_id)

    async def hang_up(self):
        await self.outlast_back_off()
        self.line.port.hang_up()
        await asyncio.sleep(self.random.uniform(0.001, 1))
        await self.act()
        await asyncio.sleep(coordinator.PROVING_TIME)

    async def lose_packet(self):
        await self.outlast_back_off()
        self.line.port.go_half_open()
        await self.random.choice((self.show, self.clear))(*self.target())
        await asyncio.sleep(self.random.uniform(0, 20))
        await self.line.port.unplug()
        await self.line.port.plug()
        await asyncio.sleep(1 + coordinator.PROVING_TIME)

    async def have_outage(self):
        await self.outlast_back_off()
        await self.line.port.unplug()
        await asyncio.sleep(self.random.choice((0.1, 3)))
        with pytest.raises(HomeAssistantError):
            await self.send("show_message", self.target()[0], message="Lost")
        await asyncio.sleep(self.random.uniform(0, 20))
        await self.line.port.plug()
        await until(lambda: self.line.state("sign0") != "unavailable")

    async def outlast_back_off(self):
        """Wait until the link would reconnect at once, and the wire is silent."""
        await asyncio.sleep(6)
        await self.compare()

    async def cut_power(self):
        point, _ = self.target()
        for each, address in ADDRESS_OF.items():
            if point in (each, "sign_all"):
                self.line.signs[address].power_cycle()
        await self.line.press(f"{point}_resend")

    async def crash_after_action(self):
        await self.act()
        await asyncio.sleep(self.random.choice((0, 0.4)))
        await self.line.crash(down=self.random.choice((0, 10)))

    async def crash_in_action(self):
        """Let a message go either way, as long as the sign and its entity agree."""
        key = f"crash{next(self._numbers)}"
        showing = asyncio.create_task(self.show(*self.target(), key))
        await asyncio.sleep(self.random.uniform(0.001, 0.4))
        succeeded = showing.done()
        await self.line.crash()
        await asyncio.gather(showing, return_exceptions=True)
        for point, model in self.models.items():
            if not succeeded and key not in self.line.attribute(point, "keys"):
                model.messages.pop(key, None)


async def run_history(add_signs, seed):
    line = await add_signs(Reading(keeps_memory=False))
    await History(line, seed).run()


@pytest.mark.parametrize("seed", SEEDS)
async def test_the_signs_match_the_model(add_signs, seed):
    await run_history(add_signs, seed)


def save_late(monkeypatch):
    async def do_nothing(_):
        """Leave the change to the delayed save."""

    monkeypatch.setattr(coordinator.BestlinkCoordinator, "_async_save", do_nothing)


def remember_one_slot(monkeypatch):
    with_program = SignState.with_program
    monkeypatch.setattr(
        SignState,
        "with_program",
        lambda state, *args: with_program(replace(state, slots={}), *args),
    )


def end_programs_on_edits(monkeypatch):
    monkeypatch.setattr(SignState, "runs_file", lambda *_: False)


def resend_no_memory(monkeypatch):
    monkeypatch.setattr(commands, "_packets_of", lambda _: ())


def trust_dead_connections(monkeypatch):
    monkeypatch.setattr(Displays, "note_lost", lambda *_: None)


def never_begin_durations(monkeypatch):
    monkeypatch.setattr(Dispatcher, "_begin_durations", lambda *_: None)


@pytest.mark.parametrize(
    ("sabotage", "seed"),
    [
        (save_late, 0),
        (remember_one_slot, 0),
        (end_programs_on_edits, 0),
        (resend_no_memory, 0),
        (trust_dead_connections, 0),
        (never_begin_durations, 0),
    ],
)
async def test_the_model_notices(add_signs, monkeypatch, sabotage, seed):
    sabotage(monkeypatch)
    with pytest.raises(AssertionError, match="differs after"):
        await run_history(add_signs, seed)
