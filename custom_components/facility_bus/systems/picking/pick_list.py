"""A controller's pick lines: whose turn it is, and what was picked."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from homeassistant.const import ATTR_DEVICE_ID, ATTR_ENTITY_ID
from homeassistant.core import callback
from homeassistant.util import dt as dt_util
from homeassistant.util.ulid import ulid_now

from ...const import DOMAIN, LOGGER
from ...protocols.errors import BusError, InvalidValueError
from ...protocols.segments import TagAbsentError
from ...protocols.tags import SHORTAGE, Content, Press
from ...protocols.values import whole_number
from .const import ATTR_COLOR, ATTR_ITEM, ATTR_ORDER, ATTR_QUANTITY, PICK_LIST, tag_name
from .storage import PromptStore, Record

if TYPE_CHECKING:
    from .coordinator import PickingCoordinator

EVENT_LINE_PICKED = f"{DOMAIN}_line_picked"
EVENT_ORDER_FINISHED = f"{DOMAIN}_order_finished"

MAX_LINES = 1000


class ListFullError(InvalidValueError):
    """Even without its finished orders the list has no room."""

    key = "pick_list_full"
    template = "the pick list holds at most {maximum} lines"


class Result(StrEnum):
    """How a line ended."""

    PICKED = "picked"
    CORRECTED = "corrected"
    SHORTAGE = "shortage"
    TICKED = "ticked"
    DELETED = "deleted"


@dataclass(frozen=True, kw_only=True)
class PickLine:
    """So many of one item. Its fields are stored as they are."""

    uid: str = field(default_factory=ulid_now)
    summary: str
    note: str = ""
    address: int
    item: str
    quantity: int
    color: str | None = None
    order: str | None = None
    order_id: str | None = None
    """An order's name can be used again once it is finished."""
    indicator_entry_id: str | None = None
    indicator_address: int | None = None
    result: str | None = None
    picked: int | None = None
    completed: str | None = None
    listed: bool = True
    """A deleted line is kept for its order's report."""

    @property
    def group(self) -> str:
        """Return what it shares with the other lines of its order, and only them."""
        return self.order_id or self.uid

    def ended(self, result: Result, picked: int) -> PickLine:
        """Return the line as it is once done."""
        now = dt_util.utcnow().isoformat()
        return replace(self, result=result.value, picked=picked, completed=now)

    def report(self) -> Record:
        """Return what events say about it."""
        return {
            ATTR_ITEM: self.item,
            "address": self.address,
            ATTR_QUANTITY: self.quantity,
            "picked": self.picked,
            "result": self.result,
        }


@dataclass(frozen=True, slots=True)
class _Turn:
    """A line at its tag. A press belongs to it only if it finished this `content`."""

    uid: str
    content: Content


class PickList:
    """Lights the first open line of each bin, and records how it ends."""

    def __init__(self, coordinator: PickingCoordinator[Any]) -> None:
        """Start empty."""
        self.lines: dict[str, PickLine] = {}
        self._coordinator = coordinator
        self._hass = coordinator.hass
        self._store = PromptStore(
            self._hass, coordinator.config_entry.entry_id, PICK_LIST
        )
        self._turns: dict[int, _Turn] = {}

    async def async_load(self) -> None:
        """Read the lines of an earlier run."""
        stored = await self._store.async_load() or {"lines": []}
        self.lines = {line["uid"]: PickLine(**line) for line in stored["lines"]}
        self._publish()

    async def async_save(self) -> None:
        """Write the lines now."""
        await self._store.async_save_now(self._record())

    def is_open(self, order: str) -> bool:
        """Tell whether an order of this name still has lines to pick."""
        return any(
            line.order == order and not line.result for line in self.lines.values()
        )

    def quantity(self, address: int, asked: float) -> int:
        """Return a quantity that the tag can ask for, or refuse it."""
        # A lamp alone can still say "take one".
        most = max(1, self._coordinator.tags[address].model.quantities[-1])
        return whole_number(ATTR_QUANTITY, asked, range(1, most + 1))

    def may_be_cut(self, line: PickLine) -> bool:
        """Tell whether the picker might see only the last digits of a line."""
        if line.result in (Result.TICKED, Result.DELETED) or not self.fits(line):
            return False
        return self._coordinator.may_be_cut(line.address, str(line.quantity))

    def fits(self, line: PickLine) -> bool:
        """Tell whether a line suits its tag, whose model may have changed since."""
        if (tag := self._coordinator.tags.get(line.address)) is None:
            return True
        has_color = line.color is None or line.color in tag.model.colors
        return has_color and line.quantity <= max(1, tag.model.quantities[-1])

    def check(self, line: PickLine) -> None:
        """Raise a `BusError` unless the line's tag could show it now."""
        client = self._coordinator.client
        client.check(line.address, Content())
        self.quantity(line.address, line.quantity)
        client.check(line.address, self._content(line))

    async def async_add(self, lines: Sequence[PickLine]) -> None:
        """Append checked lines, all or none. They are on disk when this returns."""
        self._make_room(len(lines))
        self._apply(lines)
        await self.async_save()

    @callback
    def async_replace(self, line: PickLine) -> None:
        """Put a line in the place of the one with its uid."""
        self._apply([line])

    @callback
    def async_delete(self, uids: Iterable[str]) -> None:
        """Take lines off the list."""
        self._apply(
            [
                replace(
                    line if line.result else line.ended(Result.DELETED, 0), listed=False
                )
                for line in map(self.lines.__getitem__, uids)
            ]
        )

    @callback
    def async_move(self, uid: str, after: str | None) -> None:
        """Move a line behind another, or to the top."""
        if uid != after:
            uids = [each for each in self.lines if each != uid]
            uids.insert(uids.index(after) + 1 if after else 0, uid)
            self.lines = {each: self.lines[each] for each in uids}
            self._apply([self.lines[uid]])

    @callback
    def async_handle_press(self, press: Press) -> None:
        """Complete the line that this press took off its tag, if there is one."""
        turn = self._turns.get(press.address)
        if turn is None or press.finished is not turn.content:
            return
        line = self.lines[turn.uid]
        shown = line.quantity if press.quantity is None else press.quantity
        if press.key == SHORTAGE:
            # The key says that something is missing, and not how much was there.
            picked = shown if shown < line.quantity else 0
            self._apply([line.ended(Result.SHORTAGE, picked)])
        else:
            # In stock mode, the confirm key reports a count.
            result = Result.PICKED if shown == line.quantity else Result.CORRECTED
            self._apply([line.ended(result, shown)])

    @callback
    def async_light(self, addresses: Collection[int]) -> None:
        """Give each of these tags the line whose turn it is."""
        first = {
            line.address: line
            for line in reversed(self.lines.values())
            if not line.result and line.address in addresses and self.fits(line)
        }
        for address in addresses:
            previous = self._turns.pop(address, None)
            line = first.get(address) if address in self._coordinator.tags else None
            if line:
                turn = _Turn(line.uid, self._content(line))
                self._turns[address] = previous if previous == turn else turn
            self._coordinator.client.set_line(
                address, self._turns[address].content if line else None
            )

    def _content(self, line: PickLine) -> Content:
        tag = self._coordinator.tags[line.address]
        color = line.color or tag.model.default_color
        if line.quantity == 1 and not tag.model.quantity_digits:
            return Content(color=color)
        return self._coordinator.line_content(tag, line.quantity, color)

    def _apply(self, changed: Sequence[PickLine]) -> None:
        before = [self.lines[line.uid] for line in changed if line.uid in self.lines]
        was_open = {line.uid for line in before if not line.result}
        ended = [line for line in changed if line.result and line.uid in was_open]
        self.lines.update((line.uid, line) for line in changed)
        orders = [
            [line for line in self.lines.values() if line.order_id == order_id]
            for order_id in {line.order_id for line in ended} - {None}
        ]
        if not all(line.listed for line in changed):
            self._keep({line.group for line in self.lines.values() if line.listed})
        self._store.async_save_soon(self._record)
        self.async_light({line.address for line in (*before, *changed)})
        self._publish()

        for line in ended:
            if line.result != Result.DELETED:
                self._report_line(line)
        for lines in orders:
            results = {line.result for line in lines}
            # An order that was deleted whole is cancelled, not finished.
            if None not in results and results != {Result.DELETED}:
                self._report_order(lines)

    def _make_room(self, needed: int) -> None:
        """Drop the oldest finished orders and single lines, as far as needed."""
        sizes = Counter(line.group for line in self.lines.values())
        unfinished = {line.group for line in self.lines.values() if not line.result}
        excess = len(self.lines) + needed - MAX_LINES
        for group in [each for each in sizes if each not in unfinished]:
            if excess > 0:
                excess -= sizes.pop(group)
        if excess > 0:
            raise ListFullError("lines", maximum=MAX_LINES)
        self._keep(sizes)

    def _keep(self, groups: Collection[str]) -> None:
        self.lines = {
            uid: line for uid, line in self.lines.items() if line.group in groups
        }

    def _publish(self) -> None:
        listed = tuple(line for line in self.lines.values() if line.listed)
        self._coordinator.async_publish({PICK_LIST: listed})

    def _record(self) -> Record:
        return {"lines": [dict(vars(line)) for line in self.lines.values()]}

    def _report(self, line: PickLine) -> Record:
        """Return what events say about a line, with a warning where one is due."""
        return line.report() | ({"unverified": True} if self.may_be_cut(line) else {})

    def _report_line(self, line: PickLine) -> None:
        device = self._coordinator.inventory.device(tag_name(line.address))
        self._fire(
            EVENT_LINE_PICKED,
            line,
            {
                "uid": line.uid,
                ATTR_DEVICE_ID: device and device.id,
                **self._report(line),
            },
        )

    def _report_order(self, lines: Sequence[PickLine]) -> None:
        first = lines[0]
        self._fire(
            EVENT_ORDER_FINISHED,
            first,
            {
                "complete": all(line.picked == line.quantity for line in lines),
                "lines": [self._report(line) for line in lines],
            },
        )
        if first.indicator_entry_id and first.indicator_address is not None:
            self._coordinator.async_run(
                self._signal(first.indicator_entry_id, first.indicator_address),
                "completion",
            )

    def _fire(self, event_type: str, line: PickLine, data: Record) -> None:
        entity = self._coordinator.inventory.entity(PICK_LIST)
        self._hass.bus.async_fire(
            event_type,
            {
                ATTR_ENTITY_ID: entity and entity.entity_id,
                ATTR_ORDER: line.order,
                ATTR_COLOR: line.color,
                **data,
            },
        )

    async def _signal(self, entry_id: str, address: int) -> None:
        try:
            coordinator = self._coordinator.running(self._hass).get(entry_id)
            if coordinator is None or address not in coordinator.tags:
                raise TagAbsentError(address=address)
            await coordinator.async_signal_completion(address)
        except BusError as error:
            LOGGER.warning(
                "%s: the completion indicator failed: %s", self._coordinator.name, error
            )
