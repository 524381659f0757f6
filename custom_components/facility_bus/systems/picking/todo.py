"""A controller's share of the site's picks, as a to-do list."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime
import re
from typing import Self, override

from homeassistant.components.todo import TodoItem, TodoListEntity  # type: ignore[attr-defined]
from homeassistant.components.todo.const import TodoItemStatus, TodoListEntityFeature
from homeassistant.const import Platform
from homeassistant.core import callback

from ...core.points import Point
from ...core.texts import Texts, async_load_texts
from ...entities.base import PointEntity, command
from ...protocols.errors import InvalidValueError
from .const import ATTR_ITEM
from .coordinator import PickingCoordinator
from .orders.order import Status
from .picks import Pick, Result
from .stockroom.intake import Intake
from .stockroom.views import Row
from .todo_order import ItemOrder

MAX_NOTE = 500


class UnknownPickError(InvalidValueError):
    """The pick is not on the list, or no longer."""

    key = "unknown_pick_line"
    template = "the line is not on the pick list"


class CompletedPickError(InvalidValueError):
    """Renaming a completed pick would falsify what was picked."""

    key = "completed_pick_line"
    template = "a completed line cannot be renamed"


class StartedPickError(InvalidValueError):
    """Renaming a pick that is partly done would falsify what was picked."""

    key = "started_pick_line"
    template = "a line that is partly picked cannot be renamed"


class RequestedPickError(InvalidValueError):
    """A warehouse system would take the result for that of what it asked for."""

    key = "requested_pick_line"
    template = "a line with a reference or a request ID cannot be renamed"


class CancelledPickError(InvalidValueError):
    """A cancelled order stays so."""

    key = "cancelled_pick_line"
    template = "a line of a cancelled order cannot be unticked"


class NoteTooLongError(InvalidValueError):
    """A description is longer than the list stores."""

    key = "note_too_long"
    template = "{field} takes at most {maximum} characters"


class _UnchangingItem(TodoItem):
    """Spares Home Assistant its copy of every item at each change of one."""

    def __copy__(self) -> Self:
        return self


class PickListEntity(
    PointEntity[PickingCoordinator, Mapping[str, Row]], TodoListEntity
):
    """Each item is a pick. Its description holds its order and any shortfall."""

    platform_type = Platform.TODO
    _texts: Texts
    _attr_supported_features = (
        TodoListEntityFeature.CREATE_TODO_ITEM
        | TodoListEntityFeature.UPDATE_TODO_ITEM
        | TodoListEntityFeature.DELETE_TODO_ITEM
        | TodoListEntityFeature.MOVE_TODO_ITEM
        | TodoListEntityFeature.SET_DESCRIPTION_ON_ITEM
    )

    def __init__(self, coordinator: PickingCoordinator, point: Point) -> None:
        """Show the controller's list."""
        super().__init__(coordinator, point)
        self._stockroom = coordinator.stockroom
        self._rows: Mapping[str, Row] = {}
        self._items: dict[str, TodoItem] = {}
        self._open: set[str] = set()
        self._order = ItemOrder()

    @property
    @override
    def state(self) -> int:
        # The base class would count through all items.
        return len(self._open)

    @property
    @override
    def available(self) -> bool:
        # The list is ours, not the controller's. Were it unavailable in an outage,
        # Home Assistant would drop new items without an error.
        return True

    @override
    async def async_added_to_hass(self) -> None:
        self._texts = await async_load_texts(self.hass, "common")
        await super().async_added_to_hass()
        self._build_items()

    @callback
    @override
    def _handle_point_update(self) -> None:
        self._build_items()
        super()._handle_point_update()

    @override
    @command
    async def async_create_todo_item(self, item: TodoItem) -> None:
        pick = replace(self._typed(item.summary or ""), note=_note(item.description))
        await self._stockroom.async_add([pick], None, self._context)

    @override
    @command
    async def async_update_todo_item(self, item: TodoItem) -> None:
        row = self._row(item.uid)
        pick = row.pick
        # Assist ticks an item without passing its description.
        if item.description is not None:
            pick = replace(pick, note=_note(item.description, self._remarks(row)))
        if item.status == TodoItemStatus.NEEDS_ACTION and not pick.is_open:
            pick = self._reopened(pick)
        if item.summary and item.summary != pick.summary:
            pick = self._renamed(pick, item.summary)
        if item.status == TodoItemStatus.COMPLETED and pick.is_open:
            pick = pick.ticked()
        await self._stockroom.async_put([pick])

    @override
    @command
    async def async_delete_todo_items(self, uids: list[str]) -> None:
        picks = [self._row(uid).pick for uid in dict.fromkeys(uids)]
        await self._stockroom.async_put([pick.unlisted() for pick in picks])

    @override
    @command
    async def async_move_todo_item(
        self, uid: str, previous_uid: str | None = None
    ) -> None:
        moved = self._row(uid).pick.uid
        after = self._row(previous_uid).pick.uid if previous_uid else None
        if moved != after:
            picks = self._stockroom.book.listed_among(self._rows)
            await self._stockroom.async_move(moved, after, picks)

    def _row(self, uid: str | None) -> Row:
        """Return the row behind a to-do item, or refuse the uid."""
        # An automation can act before this list has been told of the last change.
        pick = self._stockroom.book.tables.picks.get(uid or "")
        row = self._rows.get(uid or "")
        if row is None or pick is None or not pick.listed:
            raise UnknownPickError(ATTR_ITEM)
        return replace(row, pick=pick)

    def _typed(self, summary: str) -> Pick:
        """Return a new pick from text such as `3 M4 screws`."""
        entry_id = self.coordinator.config_entry.entry_id
        return Intake(self._stockroom.controllers, entry_id).typed(summary)

    def _reopened(self, pick: Pick) -> Pick:
        order = self._stockroom.book.order_of(pick)
        if order is not None and order.status == Status.CANCELLED:
            raise CancelledPickError(ATTR_ITEM)
        return pick.reopened()

    def _renamed(self, pick: Pick, summary: str) -> Pick:
        """Return an open pick with the part and the quantity of a new summary."""
        if not pick.is_open:
            raise CompletedPickError(ATTR_ITEM)
        if pick.takes:
            raise StartedPickError(ATTR_ITEM)
        order = self._stockroom.book.order_of(pick)
        if pick.reference or (order and order.request_id):
            raise RequestedPickError(ATTR_ITEM)
        kept = ("uid", "order_id", "reference", "note", "rank")
        return replace(
            self._typed(summary), **{key: getattr(pick, key) for key in kept}
        )

    def _build_items(self) -> None:
        """Make the to-do items of the rows that have changed."""
        before, self._rows = self._rows, self.reported or {}
        for uid in before.keys() - self._rows.keys():
            self._order.remove(before[uid])
            self._open.discard(uid)
            del self._items[uid]
        for uid, row in self._rows.items():
            old = before.get(uid)
            if row is old or row == old:
                continue
            if old is not None:
                self._order.remove(old)
            self._order.add(row)
            self._items[uid] = self._item(row)
            if row.pick.is_open:
                self._open.add(uid)
            else:
                self._open.discard(uid)
        self._attr_todo_items = [self._items[uid] for uid in self._order.uids()]

    def _item(self, row: Row) -> TodoItem:
        pick, done = row.pick, row.pick.completed
        return _UnchangingItem(
            uid=pick.uid,
            summary=pick.summary,
            status=TodoItemStatus.COMPLETED if done else TodoItemStatus.NEEDS_ACTION,
            description="\n".join([*self._remarks(row), pick.note]).strip() or None,
            completed=datetime.fromisoformat(done) if done else None,
        )

    def _remarks(self, row: Row) -> list[str]:
        """Return the sentences that we put above the user's note in a description."""
        pick = row.pick
        values = {
            "order": row.order,
            "item": f"{pick.item} ({pick.alias})" if pick.alias else pick.item,
            "picked": pick.picked,
            "quantity": pick.quantity,
            "asked": row.unverified,
        }
        return [
            self._texts.fill(f"pick_{key}", **values)
            for key, applies in (
                ("order", row.order),
                ("held", row.is_held),
                ("started", pick.is_open and pick.takes),
                ("shortage", pick.result == Result.SHORTAGE),
                ("corrected", pick.result == Result.CORRECTED),
                (row.problem, row.problem),
                ("unverified", row.unverified),
            )
            if applies
        ]


def _note(description: str | None, remarks: Collection[str] = ()) -> str:
    """Return the user's own part of a description."""
    note = description or ""
    # The user may have typed straight on at the end of one of our sentences.
    for remark in remarks:
        ours = rf"^{re.escape(remark)}(?:\s+|$)"
        note = re.sub(ours, "", note, count=1, flags=re.MULTILINE)
    note = note.strip()
    if len(note) > MAX_NOTE:
        raise NoteTooLongError("description", maximum=MAX_NOTE)
    return note
