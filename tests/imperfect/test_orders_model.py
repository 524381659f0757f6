"""Random histories of a stockroom with crashes. No line is lost or counted twice.

Three accounts must agree after each step: what the pickers hold in their hands, what
`get_orders` has on record, and what a listener has booked from the events. The disk
is slow, so that a crash can fall before, into or after a write.

`ORDER_SEEDS=100` runs more of them.
"""

import asyncio
from collections import Counter
from contextlib import suppress
from copy import deepcopy
import os
import random

import pytest

from homeassistant.helpers.storage import Store

from .site import open_stockroom
from custom_components.facility_bus.systems.picking.orders import book, routing
from custom_components.facility_bus.systems.picking.stockroom import announcer, file
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.systems.common import call
from tests.systems.picking.orders import Events, get_orders, start

SEEDS = range(int(os.environ.get("ORDER_SEEDS", "3")))
STEPS = 60
SETTLE = 4.0
WRITE_TIME = 0.2
PARTS = ("Nuts", "Washers", "Rivets", "Nuts", "Washers", "Nuts")
ADDRESSES = (1, 2)


@pytest.fixture(autouse=True)
def slow_disk(hass_storage, monkeypatch):
    write = Store._async_write_data  # noqa: SLF001 - where the disk is mocked

    async def write_slowly(store, data):
        if store.key.startswith("facility_bus.order"):
            await asyncio.sleep(WRITE_TIME / 2)
            await write(store, data)
            await asyncio.sleep(WRITE_TIME / 2)
        else:
            await write(store, data)

    monkeypatch.setattr(file, "MAX_CHANGED_ROWS", 8)
    with monkeypatch.context() as patch:
        patch.setattr(Store, "_async_write_data", write_slowly)
        yield


class History:
    def __init__(self, rooms, disk, chance):
        self.hass, self.rooms, self.disk = rooms[0].hass, rooms, disk
        self.chance = chance
        self.events = Events(self.hass)
        places = [(room, address) for room in rooms for address in ADDRESSES]
        self.parts = dict(zip(places, PARTS, strict=True))
        for (room, address), part in self.parts.items():
            room.update_device(address, name_by_user=part)
        self.dead = set()
        self.requests = {}
        """By order: its rows, its options, and its first answer once there is one."""
        self.hands = Counter()
        self.missed = Counter()
        """By part, what was on the disk at a crash that swallowed its event."""
        self.endings = Counter()
        self.orders = {}

    async def run(self):
        steps = [
            *[self.press] * 6,
            *[self.start, self.crash] * 3,
            *(self.repeat, self.tick, self.untick, self.delete, self.cancel),
            *(self.release, self.release, self.swap_names, self.kill_or_revive),
            *(self.reload, self.have_outage),
        ]
        journal = []
        for step in [*self.chance.choices(steps, k=STEPS), self.finish_all]:
            journal.append(step.__name__)
            try:
                await step()
                await asyncio.sleep(SETTLE)
                await self.check()
            except AssertionError as error:
                error.add_note(f"it differs after {' '.join(journal[-8:])}")
                raise
        assert {order["status"] for order in self.orders.values()} <= {
            "finished",
            "cancelled",
        }

    async def check(self):
        orders = await get_orders(self.hass)
        asked = [
            (
                order["order"],
                [(each["quantity"], each["item"]) for each in order["lines"]],
            )
            for order in orders
        ]
        assert asked == [(name, each[0]) for name, each in self.requests.items()]
        self.count_endings(orders)
        assert self.on_record() == self.hands
        booked = self.booked()
        booked.update(self.missed)
        assert booked == self.hands
        ended = Counter(each["order"] for each in self.events if "lines" in each)
        assert ended == self.endings
        self.check_tags()

    def count_endings(self, orders):
        for order in orders:
            was_ended = self.orders.get(order["order"], {}).get("ended")
            self.endings[order["order"]] += bool(order["ended"] and not was_ended)
            has_open_lines = any(each["result"] is None for each in order["lines"])
            assert has_open_lines == (order["ended"] is None)
        self.orders = {order["order"]: order for order in orders}

    def check_tags(self):
        """Whatever can be picked has a lit bin, and whatever is lit is due."""
        due = [line for line in self.lines("open") if line["result"] is None]
        lit = {self.parts[place] for place in self.lit()}
        for line in due:
            takes = line["takes"]
            empty = {t["device_id"] for t in takes if t["picked"] < t["quantity"]}
            usable = any(
                part == line["item"] and room.device_id(address) not in empty
                for (room, address), part in self.parts.items()
                if (room, address) not in self.dead
            )
            assert usable == (line["problem"] is None)
            assert not usable or line["item"] in lit
        for room, address in self.lit():
            most = 99 if room.make == "mipick" else 999
            shown = self.parts[room, address], int(room.sim.tags[address].text)
            assert shown in [
                (each["item"], min(each["remaining"], most)) for each in due
            ]

    def lit(self):
        return [(room, n) for room, n in self.parts if room.sim.tags[n].text]

    def lines(self, *statuses):
        orders = [each for each in self.orders.values() if each["status"] in statuses]
        return [line for order in orders for line in order["lines"]]

    def on_record(self):
        return total(self.lines("held", "open", "finished", "cancelled"))

    def booked(self):
        return total(each for each in self.events if "picked" in each)

    def any_of(self, choices):
        """Return a list with one of them, or with none if there are none."""
        return self.chance.sample(choices, min(1, len(choices)))

    async def start(self):
        name, chance = f"order {len(self.requests)}", self.chance
        rows = [
            (chance.choice((1, 3, 5, 120)), chance.choice(PARTS))
            for _ in range(chance.randint(1, 3))
        ]
        options = {"request_id": name, "hold": chance.random() < 0.3}
        if chance.random() < 0.5:
            options["entity_id"] = chance.choice(self.rooms)["pick_list"]
        self.requests[name] = [rows, options, None]
        await self.send(name)

    async def send(self, name):
        rows, options, first = self.requests[name]
        answer = await start(self.hass, name, *rows, allow_unavailable=True, **options)
        assert first in (None, answer)
        self.requests[name][2] = answer

    async def repeat(self):
        for name in self.any_of(list(self.requests)):
            await self.send(name)

    async def press(self):
        for room, address in self.any_of(self.lit()):
            taken = int(room.sim.tags[address].text)
            if self.chance.random() < 0.7:
                room.sim.press(address)
            elif room.make == "mipick":
                taken -= 1
                room.sim.press(address, quantity=taken)
            else:
                taken = 0
                room.sim.shortage(address)
            self.hands[self.parts[room, address]] += taken

    async def update(self, line, action, **data):
        await call(
            self.hass, f"todo.{action}", line["entity_id"], item=line["uid"], **data
        )

    def open_lines(self):
        return [each for each in self.lines("held", "open") if not each["result"]]

    async def tick(self):
        for line in self.any_of(self.open_lines()):
            self.hands[line["item"]] += line["remaining"]
            await self.update(line, "update_item", status="completed")

    async def untick(self):
        lines = self.lines("open", "finished")
        done = [each for each in lines if each["result"] not in (None, "deleted")]
        for line in self.any_of(done):
            self.hands[line["item"]] -= line["picked"]
            await self.update(line, "update_item", status="needs_action")

    async def delete(self):
        for line in self.any_of(self.open_lines()):
            await self.update(line, "remove_item")

    async def act_on(self, action, *statuses):
        names = [
            name for name, each in self.orders.items() if each["status"] in statuses
        ]
        for name in self.any_of(names):
            await call(self.hass, f"facility_bus.{action}", order=name)

    async def release(self):
        await self.act_on("release_order", "held")

    async def cancel(self):
        await self.act_on("cancel_order", "held", "open")

    async def swap_names(self):
        one, other = self.chance.sample(list(self.parts), 2)
        self.parts[one], self.parts[other] = self.parts[other], self.parts[one]
        for room, address in (one, other):
            room.update_device(address, name_by_user=self.parts[room, address])
            await asyncio.sleep(self.chance.choice((0, 2)))

    async def kill_or_revive(self, place=None):
        room, address = place = place or self.chance.choice(list(self.parts))
        alive = place in self.dead
        # A controller with no tag at all would not start again.
        if alive or all(each is not room for each, _ in self.dead):
            await room.set_alive(address, alive)
            (self.dead.discard if alive else self.dead.add)(place)

    async def reload(self):
        entry = self.chance.choice(self.rooms).entry
        await self.hass.config_entries.async_reload(entry.entry_id)

    async def have_outage(self):
        port = self.chance.choice(self.rooms).port
        await port.unplug()
        await asyncio.sleep(8)
        await port.plug()
        await asyncio.sleep(8)

    async def crash(self):
        """Lose all that is not on the disk, shortly after a step has begun."""
        before, heard = self.hands.copy(), len(self.events)
        step = self.chance.choice((self.press, self.press, self.start, self.untick))
        running = asyncio.create_task(step())
        await asyncio.sleep(self.chance.uniform(0, 2 * WRITE_TIME))
        disk, events = deepcopy(self.disk), list(self.events)
        was_answered = running.done() and step != self.press
        running.cancel()
        with suppress(asyncio.CancelledError):
            await running

        entries = [room.entry.entry_id for room in self.rooms]
        for entry_id in entries:
            await self.hass.config_entries.async_unload(entry_id)
        await self.hass.async_block_till_done()
        self.disk.clear()
        self.disk.update(disk)
        self.events[:] = events
        for entry_id in self.chance.sample(entries, len(entries)):
            await self.hass.config_entries.async_setup(entry_id)
        if step == self.start and not was_answered:
            await self.send(list(self.requests)[-1])
        await self.settle_accounts(before, was_answered or len(events) > heard)

    async def settle_accounts(self, before, was_confirmed):
        """Let the last step count wholly or not at all, and wholly if anyone knew."""
        self.count_endings(await get_orders(self.hass))
        if was_confirmed:
            return
        if self.on_record() == before:
            # Its pick lights again, and the picker puts the parts back.
            self.hands = before
        self.missed.update(self.hands)
        self.missed.subtract(before)
        self.endings = Counter(each["order"] for each in self.events if "lines" in each)

    async def finish_all(self):
        for place in [each for each in self.parts if each in self.dead]:
            await self.kill_or_revive(place)
        await asyncio.sleep(SETTLE)
        await self.check()
        while self.open_lines():
            if self.lines("held"):
                await self.release()
            elif self.lit():
                await self.press()
            else:
                await self.tick()
            await asyncio.sleep(SETTLE)
            await self.check()


def total(rows):
    """Add up `picked` by part."""
    sums = Counter()
    for row in rows:
        sums[row["item"]] += row["picked"]
    return sums


async def run_history(install, disk, seed):
    simulators = (
        AblePickSimulator(ADDRESSES),
        MipickSimulator(ADDRESSES),
        MipickProfibusSimulator(ADDRESSES)
        if seed % 3 == 2
        else MipickSimulator(ADDRESSES),
    )
    rooms = [await open_stockroom(install, each) for each in simulators]
    await History(rooms, disk, random.Random(seed)).run()


@pytest.mark.parametrize("seed", SEEDS)
async def test_no_line_is_lost_or_counted_twice(install, hass_storage, seed):
    await run_history(install, hass_storage, seed)


def announce_before_the_write(monkeypatch):
    announce_after = announcer.Announcer.async_announce_after

    async def announce_first(self, save):
        await announce_after(self, lambda: asyncio.sleep(0))
        await save()

    monkeypatch.setattr(announcer.Announcer, "async_announce_after", announce_first)


def forget_requests(monkeypatch):
    monkeypatch.setattr(book.OrderBook, "requested", lambda *_: None)
    monkeypatch.setattr(book.Order, "clashes_with", lambda *_: False)


def stay_at_the_tag(monkeypatch):
    monkeypatch.setattr(
        routing,
        "_follow_part",
        lambda pick, stock: (pick, [stock.by_place[pick.place]]),
    )


def take_stale_changes_for_new(monkeypatch):
    load = Store.async_load

    async def load_as_current(store):
        stored = await load(store)
        return stored and stored | {"generation": 0}

    monkeypatch.setattr(file._CheckedStore, "async_load", load_as_current)  # noqa: SLF001


@pytest.mark.parametrize(
    ("sabotage", "seed"),
    [
        (announce_before_the_write, 0),
        (forget_requests, 0),
        (stay_at_the_tag, 0),
        (take_stale_changes_for_new, 1),
    ],
)
async def test_the_model_notices(install, hass_storage, monkeypatch, sabotage, seed):
    sabotage(monkeypatch)
    with pytest.raises(AssertionError, match="differs after"):
        await run_history(install, hass_storage, seed)
