"""A controller's picks: keeps them on disk, on the tags and in the to-do list."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.core import callback

from ...core.storage import PromptStore, Record
from ...protocols.tags import Content, Press
from .const import PICK_LIST
from .pick_checks import content_of, fits_its_tag
from .pick_events import async_announce_order, async_announce_pick
from .picks import Outcome, Pick, Picks, with_changes, with_moved, with_room_for
from .tag_coordinator import TagCoordinator


@dataclass(frozen=True, slots=True)
class _LitPick:
    """A pick at its tag. A press belongs to it only if it finished this `content`."""

    uid: str
    content: Content


class PickList:
    """Lights the first open pick of each bin, and records how it ends."""

    def __init__(self, controller: TagCoordinator[Any]) -> None:
        """Start empty."""
        self.picks: Picks = {}
        self._controller: TagCoordinator = controller
        self._store = PromptStore(
            controller.hass, controller.config_entry.entry_id, PICK_LIST
        )
        self._lit: dict[int, _LitPick] = {}
        """By the tag's address."""

    async def async_load(self) -> None:
        """Read the picks of an earlier run."""
        stored = await self._store.async_load() or {"lines": []}
        self.picks = {record["uid"]: Pick(**record) for record in stored["lines"]}
        self._publish()

    async def async_save(self) -> None:
        """Write the picks now."""
        await self._store.async_save_now(self._record())

    def is_open(self, order: str) -> bool:
        """Tell whether an order of this name still has something to pick."""
        return any(pick.order == order and pick.is_open for pick in self.picks.values())

    async def async_add(self, picks: Sequence[Pick]) -> None:
        """Append checked picks, all or none. They are on disk when this returns."""
        self._carry_out(with_changes(with_room_for(self.picks, len(picks)), picks))
        await self.async_save()

    @callback
    def async_replace(self, pick: Pick) -> None:
        """Put a pick in the place of the one with its uid."""
        self._carry_out(with_changes(self.picks, [pick]))

    @callback
    def async_delete(self, uids: Iterable[str]) -> None:
        """Take picks off the list."""
        deleted = [self.picks[uid].deleted() for uid in uids]
        self._carry_out(with_changes(self.picks, deleted))

    @callback
    def async_move(self, uid: str, after: str | None) -> None:
        """Move a pick behind another, or to the top."""
        if uid != after:
            moved = with_moved(self.picks, uid, after)
            self._carry_out(with_changes(moved, [moved[uid]]))

    @callback
    def async_handle_press(self, press: Press) -> None:
        """Complete the pick that this press took off its tag, if there is one."""
        lit = self._lit.get(press.address)
        if lit is not None and press.finished is lit.content:
            self.async_replace(self.picks[lit.uid].ended_by(press))

    @callback
    def async_light(self, addresses: Collection[int]) -> None:
        """Give each of these tags the pick whose turn it is."""
        first_open: dict[int, Pick] = {}
        for pick in self.picks.values():
            wanted = pick.address in addresses and pick.address not in first_open
            if wanted and pick.is_open and fits_its_tag(self._controller, pick):
                first_open[pick.address] = pick
        for address in addresses:
            self._light(address, first_open.get(address))

    def _light(self, address: int, pick: Pick | None) -> None:
        """Have a tag show a pick, or none."""
        client = self._controller.client
        if pick is None or address not in self._controller.tags:
            self._lit.pop(address, None)
            client.set_pick(address, None)
            return
        lit = _LitPick(pick.uid, content_of(self._controller, pick))
        # An equal one must stay the same object, since a press is matched by that.
        if self._lit.get(address) != lit:
            self._lit[address] = lit
        client.set_pick(address, self._lit[address].content)

    def _carry_out(self, outcome: Outcome) -> None:
        """Save, light and publish a changed list, then announce what is done."""
        self.picks = outcome.picks
        self._store.async_save_soon(self._record)
        self.async_light(outcome.addresses)
        self._publish()
        for pick in outcome.completed:
            async_announce_pick(self._controller, pick)
        for order in outcome.finished_orders:
            async_announce_order(self._controller, order)

    def _publish(self) -> None:
        listed = tuple(pick for pick in self.picks.values() if pick.listed)
        self._controller.async_publish({PICK_LIST: listed})

    def _record(self) -> Record:
        """Return the stored form."""
        return {"lines": [dict(vars(pick)) for pick in self.picks.values()]}
