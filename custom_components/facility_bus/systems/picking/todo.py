"""The pick list as a to-do list."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, override

from homeassistant.components.todo import TodoItem, TodoListEntity  # type: ignore[attr-defined]
from homeassistant.components.todo.const import TodoItemStatus, TodoListEntityFeature
from homeassistant.const import Platform
from homeassistant.core import callback
from homeassistant.helpers.translation import async_get_translations

from ...const import DOMAIN
from ...entity import PointEntity, command
from ...errors import translated
from ...protocols.errors import InvalidValueError
from .bins import bins_of
from .const import ATTR_ITEM, PICK_LIST
from .names import BinNames
from .pick_list import PickLine, PickList, Result

if TYPE_CHECKING:
    from .coordinator import PickingCoordinator

MAX_NOTE = 500


class UnknownLineError(InvalidValueError):
    """The line is not on the list, or no longer."""

    key = "unknown_pick_line"
    template = "the line is not on the pick list"


class CompletedLineError(InvalidValueError):
    """Renaming a completed line would falsify what was picked."""

    key = "completed_pick_line"
    template = "a completed line cannot be renamed"


class NoteTooLongError(InvalidValueError):
    """A description is longer than the list stores."""

    key = "note_too_long"
    template = "{field} takes at most {maximum} characters"


class PickListEntity(
    PointEntity["PickingCoordinator[Any]", tuple[PickLine, ...]], TodoListEntity
):
    """Each item is a line. Its description holds its order and any shortfall."""

    platform_type = Platform.TODO
    _attr_translation_key = PICK_LIST
    _attr_supported_features = (
        TodoListEntityFeature.CREATE_TODO_ITEM
        | TodoListEntityFeature.UPDATE_TODO_ITEM
        | TodoListEntityFeature.DELETE_TODO_ITEM
        | TodoListEntityFeature.MOVE_TODO_ITEM
        | TodoListEntityFeature.SET_DESCRIPTION_ON_ITEM
    )

    def __init__(self, coordinator: PickingCoordinator[Any]) -> None:
        """Show the controller's list."""
        super().__init__(coordinator, None, PICK_LIST)
        self.pick_list: PickList = coordinator.pick_list
        self._texts: Mapping[str, str] = {}
        self._items: dict[PickLine, TodoItem] = {}

    @property
    @override
    def available(self) -> bool:
        # The list is ours, not the controller's. Were it unavailable in an outage,
        # Home Assistant would drop new items without an error.
        return True

    @override
    async def async_added_to_hass(self) -> None:
        self._texts = await async_get_translations(
            self.hass, self.hass.config.language, "common", {DOMAIN}
        )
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
        line = self._parse(item.summary or "")
        self._check(line)
        await self.pick_list.async_add([replace(line, note=_note(item.description))])

    @override
    @command
    async def async_update_todo_item(self, item: TodoItem) -> None:
        line = old = self._line(item.uid)
        # Assist ticks an item without passing its description.
        if item.description is not None:
            line = replace(line, note=_note(item.description, self._remarks(old)))
        if item.status == TodoItemStatus.NEEDS_ACTION:
            line = replace(line, result=None, picked=None, completed=None)
        if item.summary and item.summary != old.summary:
            if line.result:
                raise CompletedLineError(ATTR_ITEM)
            new = self._parse(item.summary)
            line = replace(
                line,
                summary=new.summary,
                address=new.address,
                item=new.item,
                quantity=new.quantity,
            )
        if (line.summary, line.result) != (old.summary, old.result):
            self._check(line)
        if item.status == TodoItemStatus.COMPLETED and not line.result:
            line = line.ended(Result.TICKED, line.quantity)
        self.pick_list.async_replace(line)

    @override
    @command
    async def async_delete_todo_items(self, uids: list[str]) -> None:
        self.pick_list.async_delete({self._line(uid).uid for uid in uids})

    @override
    @command
    async def async_move_todo_item(
        self, uid: str, previous_uid: str | None = None
    ) -> None:
        self.pick_list.async_move(
            self._line(uid).uid, previous_uid and self._line(previous_uid).uid
        )

    def _line(self, uid: str | None) -> PickLine:
        line = self.pick_list.lines.get(uid or "")
        if line is None or not line.listed:
            raise UnknownLineError(ATTR_ITEM)
        return line

    def _parse(self, summary: str) -> PickLine:
        quantity, found = BinNames(bins_of(self.coordinator)).parse(summary)
        return PickLine(
            summary=" ".join(summary.split()),
            address=found.address,
            item=found.name,
            quantity=quantity,
        )

    def _check(self, line: PickLine) -> None:
        with translated(line.item):
            self.pick_list.check(line)

    def _build_items(self) -> None:
        self._items = {
            line: self._items.get(line) or self._item(line)
            for line in self.reported or ()
        }
        self._attr_todo_items = list(self._items.values())

    def _item(self, line: PickLine) -> TodoItem:
        done = line.completed
        return TodoItem(
            uid=line.uid,
            summary=line.summary,
            status=TodoItemStatus.COMPLETED if done else TodoItemStatus.NEEDS_ACTION,
            description="\n".join([*self._remarks(line), line.note]).strip() or None,
            completed=datetime.fromisoformat(done) if done else None,
        )

    def _remarks(self, line: PickLine) -> list[str]:
        return [
            self._texts[f"component.{DOMAIN}.common.pick_{key}"].format_map(vars(line))
            for key, applies in (
                ("order", line.order),
                ("shortage", line.result == Result.SHORTAGE),
                ("corrected", line.result == Result.CORRECTED),
                ("unfit", not (line.result or self.pick_list.fits(line))),
                ("unverified", self.pick_list.may_be_cut(line)),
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
