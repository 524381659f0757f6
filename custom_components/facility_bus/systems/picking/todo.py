"""The pick list as a to-do list."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from typing import override

from homeassistant.components.todo import TodoItem, TodoListEntity  # type: ignore[attr-defined]
from homeassistant.components.todo.const import TodoItemStatus, TodoListEntityFeature
from homeassistant.const import Platform
from homeassistant.core import callback

from ...core.errors import translated
from ...core.points import Point
from ...core.texts import Texts, async_load_texts
from ...entities.base import PointEntity, command
from ...protocols.errors import InvalidValueError
from .bins import bins_of
from .const import ATTR_ITEM
from .coordinator import PickingCoordinator
from .names import BinNames
from .pick_checks import check_pick, fits_its_tag, may_be_cut
from .picks import Pick, Result

MAX_NOTE = 500


class UnknownPickError(InvalidValueError):
    """The pick is not on the list, or no longer."""

    key = "unknown_pick_line"
    template = "the line is not on the pick list"


class CompletedPickError(InvalidValueError):
    """Renaming a completed pick would falsify what was picked."""

    key = "completed_pick_line"
    template = "a completed line cannot be renamed"


class NoteTooLongError(InvalidValueError):
    """A description is longer than the list stores."""

    key = "note_too_long"
    template = "{field} takes at most {maximum} characters"


class PickListEntity(PointEntity[PickingCoordinator, tuple[Pick, ...]], TodoListEntity):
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
        self.pick_list = coordinator.pick_list
        self._items: dict[Pick, TodoItem] = {}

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
        pick = self._parse(item.summary or "")
        self._check(pick)
        await self.pick_list.async_add([replace(pick, note=_note(item.description))])

    @override
    @command
    async def async_update_todo_item(self, item: TodoItem) -> None:
        pick = old = self._listed_pick(item.uid)
        # Assist ticks an item without passing its description.
        if item.description is not None:
            pick = replace(pick, note=_note(item.description, self._remarks(old)))
        if item.status == TodoItemStatus.NEEDS_ACTION:
            pick = replace(pick, result=None, picked=None, completed=None)
        if item.summary and item.summary != old.summary:
            pick = self._renamed(pick, item.summary)
        if (pick.summary, pick.result) != (old.summary, old.result):
            self._check(pick)
        if item.status == TodoItemStatus.COMPLETED and pick.is_open:
            pick = pick.ended(Result.TICKED, pick.quantity)
        self.pick_list.async_replace(pick)

    @override
    @command
    async def async_delete_todo_items(self, uids: list[str]) -> None:
        self.pick_list.async_delete({self._listed_pick(uid).uid for uid in uids})

    @override
    @command
    async def async_move_todo_item(
        self, uid: str, previous_uid: str | None = None
    ) -> None:
        self.pick_list.async_move(
            self._listed_pick(uid).uid,
            previous_uid and self._listed_pick(previous_uid).uid,
        )

    def _listed_pick(self, uid: str | None) -> Pick:
        """Return the pick behind a to-do item, or refuse the uid."""
        pick = self.pick_list.picks.get(uid or "")
        if pick is None or not pick.listed:
            raise UnknownPickError(ATTR_ITEM)
        return pick

    def _parse(self, summary: str) -> Pick:
        """Return a new pick from text such as `3 M4 screws`."""
        quantity, found = BinNames(
            bins_of(self.hass, self.coordinator.config_entry, self.coordinator)
        ).parse(summary)
        return Pick(
            summary=" ".join(summary.split()),
            address=found.address,
            item=found.name,
            quantity=quantity,
        )

    def _renamed(self, pick: Pick, summary: str) -> Pick:
        """Return an open pick with the bin and the quantity of a new summary."""
        if not pick.is_open:
            raise CompletedPickError(ATTR_ITEM)
        new = self._parse(summary)
        return replace(
            pick,
            summary=new.summary,
            address=new.address,
            item=new.item,
            quantity=new.quantity,
        )

    def _check(self, pick: Pick) -> None:
        """Refuse a pick that its tag cannot show, in the name of its bin."""
        with translated(pick.item):
            check_pick(self.coordinator, pick)

    def _build_items(self) -> None:
        """Make the to-do items, and reuse those whose pick has not changed."""
        self._items = {
            pick: self._items.get(pick) or self._item(pick)
            for pick in self.reported or ()
        }
        self._attr_todo_items = list(self._items.values())

    def _item(self, pick: Pick) -> TodoItem:
        done = pick.completed
        return TodoItem(
            uid=pick.uid,
            summary=pick.summary,
            status=TodoItemStatus.COMPLETED if done else TodoItemStatus.NEEDS_ACTION,
            description="\n".join([*self._remarks(pick), pick.note]).strip() or None,
            completed=datetime.fromisoformat(done) if done else None,
        )

    def _remarks(self, pick: Pick) -> list[str]:
        """Return the sentences that we put above the user's note in a description."""
        return [
            self._texts.fill(f"pick_{key}", **vars(pick))
            for key, applies in (
                ("order", pick.order),
                ("shortage", pick.result == Result.SHORTAGE),
                ("corrected", pick.result == Result.CORRECTED),
                ("unfit", pick.is_open and not fits_its_tag(self.coordinator, pick)),
                ("unverified", may_be_cut(self.coordinator, pick)),
            )
            if applies
        ]


def _note(description: str | None, remarks: Collection[str] = ()) -> str:
    """Return the user's own part of a description."""
    rows = (description or "").splitlines()
    note = "\n".join(row for row in rows if row not in remarks).strip()
    if len(note) > MAX_NOTE:
        raise NoteTooLongError("description", maximum=MAX_NOTE)
    return note
