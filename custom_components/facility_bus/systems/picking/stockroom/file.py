"""Keeps the order book on disk, so that a press does not rewrite a month's orders.

One file has all rows, and a second those that have changed since. When the second
grows long, the first is written anew. Both carry a generation, so a crash between
the two writes leaves changes that are known to be in the first file already.
"""

import asyncio
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, override

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from ....const import DOMAIN
from ....core.storage import Record
from ..names import Place
from ..orders.book import OrderBook, Tables
from ..orders.order import Order
from ..picks import Pick, Take

VERSION = 1
MAX_CHANGED_ROWS = 200

_GENERATION = "generation"
_TABLES = [each.name for each in fields(Tables)]


class _CheckedStore(Store[Record]):
    """Tells whether a write worked. The base class only logs a failure."""

    _written = False

    def __init__(self, hass: HomeAssistant, name: str) -> None:
        super().__init__(hass, VERSION, f"{DOMAIN}.{name}", atomic_writes=True)

    async def async_try_to_save(self, record: Record) -> bool:
        self._written = False
        await self.async_save(record)
        return self._written

    @override
    async def _async_write_data(self, data: dict[str, Any]) -> None:
        await super()._async_write_data(data)
        self._written = True


class OrderFile:
    """The two files."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Name the files."""
        self._hass = hass
        self._all_rows = _CheckedStore(hass, "orders")
        self._changes = _CheckedStore(hass, "order_changes")
        self._lock = asyncio.Lock()
        self._generation = 0
        self._changed: dict[tuple[str, str], None] = {}
        """The rows in which the first file is out of date."""
        self._is_behind = False
        """The last write failed."""

    async def async_load(self) -> OrderBook:
        """Read the book of an earlier run, or start an empty one."""
        stored = await self._all_rows.async_load() or {}
        changes = await self._changes.async_load() or {}
        self._generation = stored.get(_GENERATION, 0)
        if changes.get(_GENERATION) != self._generation:
            changes = {}
        self._changed = {
            (table, key): None for table in _TABLES for key in changes.get(table, ())
        }
        tables = Tables()
        for table in _TABLES:
            read = _READERS.get(table, lambda row: row)
            for key, row in (stored.get(table, {}) | changes.get(table, {})).items():
                if row is not None:
                    getattr(tables, table)[key] = read(row)
        return OrderBook(tables)

    async def async_save(self, book: OrderBook) -> bool:
        """Write what has changed, and tell whether the disk has it all.

        Calls return in the order in which they were made.
        """
        async with self._lock:
            if book.unsaved or self._is_behind:
                self._changed |= book.unsaved
                book.unsaved.clear()
                self._is_behind = not await self._async_write(book.tables)
            return not self._is_behind

    async def async_remove(self) -> None:
        """Delete both files."""
        async with self._lock:
            await self._changes.async_remove()
            await self._all_rows.async_remove()
            self._is_behind = False

    async def _async_write(self, tables: Tables) -> bool:
        """Write the changes, or all rows if those have become many."""
        # While Home Assistant stops, it puts writes off, and none is known to work.
        if len(self._changed) > MAX_CHANGED_ROWS and not self._hass.is_stopping:
            record: Record = {name: dict(getattr(tables, name)) for name in _TABLES}
            record[_GENERATION] = self._generation + 1
            if await self._all_rows.async_try_to_save(record):
                self._generation += 1
                self._changed = {}
                return True
        record = {name: {} for name in _TABLES}
        for table, key in self._changed:
            record[table][key] = getattr(tables, table).get(key)
        record[_GENERATION] = self._generation
        return await self._changes.async_try_to_save(record)


def _read_order(row: Record) -> Order:
    indicator = row["indicator"] and Place(**row["indicator"])
    return replace(Order(**row), indicator=indicator)


def _read_pick(row: Record) -> Pick:
    takes = (
        replace(Take(**each), place=Place(**each["place"])) for each in row["takes"]
    )
    return replace(Pick(**row), place=Place(**row["place"]), takes=tuple(takes))


_READERS: dict[str, Callable[[Record], object]] = {
    "orders": _read_order,
    "picks": _read_pick,
}
