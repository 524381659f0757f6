"""An entry's files, and how a moment is written in them."""

import asyncio
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..const import DOMAIN

VERSION = 1
SAVE_DELAY = 0.1

type Record = dict[str, Any]


def store_key(entry_id: str, name: str) -> str:
    """Return the name of one of an entry's files."""
    return f"{DOMAIN}.{entry_id}.{name}"


def to_calendar(moment: float) -> str:
    """Return a moment of the loop's clock as a date, which alone outlasts a restart."""
    ahead = moment - asyncio.get_running_loop().time()
    return (dt_util.utcnow() + timedelta(seconds=ahead)).isoformat()


def seconds_until(date: str) -> float:
    """Return how far ahead a stored date is; less than zero if it has passed."""
    return (datetime.fromisoformat(date) - dt_util.utcnow()).total_seconds()


class PromptStore(Store[Record]):
    """Writes soon after a change, however many more keep coming."""

    def __init__(
        self, hass: HomeAssistant, entry_id: str, name: str, minor_version: int = 1
    ) -> None:
        """Name the file after its entry."""
        super().__init__(
            hass,
            VERSION,
            store_key(entry_id, name),
            atomic_writes=True,
            minor_version=minor_version,
        )
        self._write_is_due = False

    @callback
    def async_save_soon(
        self, make_record: Callable[[], Record], delay: float = SAVE_DELAY
    ) -> None:
        """Write what `make_record` returns after the delay, unless a write is due."""

        def make_due_record() -> Record:
            self._write_is_due = False
            return make_record()

        # Each further call to the base class would put the write off again.
        if not self._write_is_due:
            self._write_is_due = True
            self.async_delay_save(make_due_record, delay)

    async def async_save_now(self, record: Record) -> None:
        """Write at once, in place of a write that is due."""
        self._write_is_due = False
        await self.async_save(record)
