"""What an entry has to remember about its outputs across a restart."""

from enum import StrEnum
from typing import Any

from homeassistant.core import HomeAssistant, callback

from .storage import PromptStore, Record


class Section(StrEnum):
    """The parts of the file. Each holds values by the name of a point."""

    LEFT_ON = "left_on"
    POSITIONS = "positions"
    GATE_MOVES = "gate_moves"
    HELD_OPEN = "held_open"


class OutputFile:
    """One entry's file. An entry without covers, locks or the like has none."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        """Start empty."""
        self._store = PromptStore(hass, entry_id, "outputs")
        self._sections: dict[Section, Record] = {each: {} for each in Section}
        self._changed = False

    async def async_load(self) -> None:
        """Take over what an earlier run has stored."""
        stored = await self._store.async_load() or {}
        self._sections = {each: dict(stored.get(each, {})) for each in Section}

    def names(self, section: Section) -> list[str]:
        """Return the points that have a value."""
        return list(self._sections[section])

    def get(self, section: Section, point: str) -> Any:
        """Return a point's value, or None."""
        return self._sections[section].get(point)

    @callback
    def async_set(self, section: Section, point: str, value: object) -> None:
        """Store a point's value soon. None takes it out."""
        if value == self.get(section, point):
            return
        if value is None:
            del self._sections[section][point]
        else:
            self._sections[section][point] = value
        self._changed = True
        self._store.async_save_soon(self._record)

    async def async_save(self) -> None:
        """Return once all that has been set is on the disk."""
        if self._changed:
            await self._store.async_save_now(self._record())

    async def async_remove(self) -> None:
        """Delete the file."""
        await self._store.async_remove()

    def _record(self) -> Record:
        """Return a copy, since the file is written in another thread."""
        return {each.value: dict(values) for each, values in self._sections.items()}
