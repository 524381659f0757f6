"""The one stockroom of the site: joins the order book with disk, tags and events.

Every change goes the same way. The book takes it, the open picks move to their bins,
tags and lists follow, and the change is written. Its events fire only then, so no
crash can make one fire twice.
"""

import asyncio
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import Any

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ....const import DOMAIN
from ....core.errors import translated
from ....core.storage import PromptStore, Record
from ....protocols.listeners import Listeners
from ....protocols.tags import Press
from ..bins import controller_entries
from ..const import PICK_LIST, display_and_lamp
from ..orders.book import Change, Happening, OrderBook, Tables
from ..orders.colors import free_color
from ..orders.order import Order
from ..orders.routing import Problem, route, settled
from ..picks import Pick, Result
from ..tag_coordinator import TagCoordinator
from .announcer import Announcer
from .controllers import Controllers
from .file import OrderFile
from .migration import take_over_list
from .reports import Reports
from .views import View
from .watch import async_watch_bins


class Stockroom:
    """Call `async_load` first, and await nothing between that and a change."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with an empty book."""
        self.book = OrderBook(Tables())
        self.controllers = Controllers(hass)
        self.on_change: Listeners[[Change]] = Listeners()
        self._hass = hass
        self._file = OrderFile(hass)
        self._loading = asyncio.Lock()
        self._is_loaded = False
        self._users: set[str] = set()
        """The entries between `async_attach` and `async_detach`."""
        self._taken_over: set[str] = set()
        """The entries that are known to have no list of format 1 left."""
        self._problems: dict[str, Problem] = {}
        self._views: dict[str, View] = {}
        self._refresh: asyncio.Handle | None = None
        self._announcer = Announcer(hass, self.controllers)
        async_watch_bins(hass, self._handle_bins_changed, self.controllers.note_state)

    @property
    def reports(self) -> Reports:
        """Return what words the present state."""
        return Reports(self.book, self.controllers, self._problems)

    async def async_load(self) -> None:
        """Read the orders unless that is done. It needs no running controller."""
        async with self._loading:
            await self._async_read(self._entry_ids())
        if self._refresh is not None:
            self._async_commit()

    async def async_attach(self, entry_id: str) -> None:
        """Load the book for a controller that is starting, and keep it loaded."""
        self._users.add(entry_id)
        await self.async_load()

    @callback
    def async_follow_tags(
        self, controller: TagCoordinator[Any], addresses: Collection[int] = ()
    ) -> None:
        """Take a controller that starts, or whose link or these tags have changed."""
        entry_id = controller.config_entry.entry_id
        if entry_id not in self._users:
            return
        if entry_id not in self._views:
            self.controllers.running[entry_id] = controller
            self._views[entry_id] = View(controller)
        self._handle_bins_changed()
        self._async_commit()
        self._views[entry_id].light(also=addresses)

    async def async_detach(self, entry_id: str) -> None:
        """Let a controller go. Its picks wait for it. The last one frees the book."""
        self._users.discard(entry_id)
        self.controllers.running.pop(entry_id, None)
        self._views.pop(entry_id, None)
        self._handle_bins_changed()
        async with self._loading:
            saved = await self._file.async_save(self.book)
            if saved and not self.book.unsaved and not self._users:
                self._unload()

    async def async_forget_entry(self, entry_id: str) -> None:
        """Go on without a removed entry. The orders go with the last controller."""
        async with self._loading:
            await self._async_read([entry_id])
            if not set(self._entry_ids()) - {entry_id}:
                self._unload()
                await self._file.async_remove()
        self._handle_bins_changed()

    async def async_add(
        self, picks: Sequence[Pick], order: Order | None, context: Context | None
    ) -> Record:
        """Append checked picks, all or none, and return their order or the one pick."""
        leaving = []
        for entry_id in {pick.place.entry_id for pick in picks}:
            needed = sum(pick.place.entry_id == entry_id for pick in picks)
            with translated(self.controllers.title(entry_id)):
                leaving += self.book.to_make_room(entry_id, needed)
        self.book.put(leaving)
        self.book.forget_old_orders()
        self.book.add(picks, [order] if order else [])
        self._async_credit(context, picks)
        self._route_open_picks()
        answer = self.reports.order(order) if order else self.reports.pick(picks[0])
        if order and order.request_id:
            self.book.keep_answer(order, answer)
        await asyncio.shield(self._async_commit())
        return answer

    async def async_put(self, picks: Iterable[Pick]) -> None:
        """Put each pick in the place of the one with its uid."""
        await asyncio.shield(self._async_commit(self.book.put(picks)))

    async def async_move(self, uid: str, after: str | None, on: Sequence[Pick]) -> None:
        """Move one of a list's picks behind another, or to the top."""
        self.book.move(uid, after, on)
        await asyncio.shield(self._async_commit())

    @callback
    def async_release(
        self, orders: Iterable[Order], context: Context | None = None
    ) -> None:
        """Light those of the orders that are held."""
        for order in orders:
            if order.is_held:
                color = free_color(order, self.book, self.controllers.stock)
                self.book.release(order, color)
                self._async_credit(context, self.book.picks_of(order))
        self._async_commit()

    async def async_cancel(self, orders: Iterable[Order], context: Context) -> None:
        """End running orders. What was taken for them stays on record."""
        picks = [p for order in orders for p in self.book.picks_of(order) if p.is_open]
        self._async_credit(context, picks)
        happened = self.book.put(pick.unlisted(Result.CANCELLED) for pick in picks)
        await asyncio.shield(self._async_commit(happened, context))

    async def async_save(self) -> None:
        """Return once all changes so far are written."""
        await asyncio.shield(
            self._hass.async_create_task(self._file.async_save(self.book))
        )

    @callback
    def async_handle_press(self, controller: TagCoordinator[Any], press: Press) -> None:
        """Book what a press took, if it was for a pick."""
        view = self._views.get(controller.config_entry.entry_id)
        if lit := view and view.pressed(press):
            unverified = controller.may_be_cut(press.address, str(lit.asked))
            pick = self.book.tables.picks[lit.uid]
            pick = pick.pressed(press, lit.asked, unverified=unverified)
            pick = settled(pick, self.book.order_of(pick), self.controllers.stock)
            self._async_commit(self.book.put([pick]))

    @callback
    def async_handle_scan(self, text: str) -> None:
        """Release the held orders that have this barcode."""
        running = self.book.running_orders()
        if scanned := [order for order in running if order.barcode == text.strip()]:
            self.async_release(scanned)

    @callback
    def _handle_bins_changed(self) -> None:
        """Look at the bins again in a moment, since an import renames many at once."""
        self.controllers.forget()
        self.book.unshown.everything = True
        if self._refresh is None and self._is_loaded:
            self._refresh = self._hass.loop.call_soon(self._async_commit)

    @callback
    def _async_commit(
        self, happened: Sequence[Happening] = (), context: Context | None = None
    ) -> asyncio.Task[None]:
        """Show the book as it is. Return the task that writes it and fires events."""
        self._route_open_picks()
        self._announcer.queue(happened, self.reports, context)
        self._async_show()
        save = partial(self._file.async_save, self.book)
        return self._hass.async_create_task(self._announcer.async_announce_after(save))

    @callback
    def _async_show(self) -> None:
        """Bring tags, lists and sensors in step with what has changed in the book."""
        change, self.book.unshown = self.book.unshown, Change()
        for view in self._views.values():
            if change.everything:
                view.clear()
            for uid in change.picks:
                view.remove(uid)
        for pick in self._picks_in(change):
            order = self.book.order_of(pick)
            if shown_by := self._views.get(self.controllers.list_of(pick, order)):
                shown_by.add(pick, order, self._problems.get(pick.uid))

        # From here on, a new state can start an automation that changes the book.
        for view in list(self._views.values()):
            view.light()
        for entry_id, view in list(self._views.items()):
            view.publish(
                open_orders=self._count_open_orders(entry_id),
                lines_picked=self.book.tables.counts.get(entry_id, 0),
            )
        self.on_change.notify(change)

    def _route_open_picks(self) -> None:
        """Move the open picks that have changed to their bins, and note any problem."""
        if self._refresh is not None:
            self._refresh.cancel()
            self._refresh = None
        for uid in self.book.unshown.picks:
            self._problems.pop(uid, None)
        for old in self._picks_in(self.book.unshown):
            self._problems.pop(old.uid, None)
            if old.is_open:
                order = self.book.order_of(old)
                pick, problem = route(old, order, self.controllers.stock)
                if problem is not None:
                    self._problems[pick.uid] = problem
                if pick.place != old.place:
                    pick = self.book.at_the_end(pick)
                if pick is not old:
                    self.book.put([pick])

    def _picks_in(self, change: Change) -> list[Pick]:
        """Return the listed picks that a change can have touched."""
        if change.everything:
            return self.book.listed()
        return self.book.listed_among(change.picks)

    def _count_open_orders(self, entry_id: str) -> int:
        return sum(
            not order.is_held and self.controllers.home_of(order) == entry_id
            for order in self.book.running_orders()
        )

    @callback
    def _async_credit(self, context: Context | None, picks: Iterable[Pick]) -> None:
        """Have the activity log name who changed these picks' lists and tags."""
        for pick in picks:
            controller = self.controllers.running.get(pick.place.entry_id)
            if context and controller:
                points = (PICK_LIST, *display_and_lamp(pick.place.address))
                controller.async_credit(context, points)

    def _entry_ids(self) -> list[str]:
        return [entry.entry_id for entry in controller_entries(self._hass)]

    async def _async_read(self, entry_ids: Iterable[str]) -> None:
        """Read the book, and move these entries' lists of format 1 into it."""
        if not self._is_loaded:
            self.book = await self._file.async_load()
            self._is_loaded = True
            self._handle_bins_changed()
        for entry_id in entry_ids:
            if entry_id in self._taken_over:
                continue
            old_file = PromptStore(self._hass, entry_id, PICK_LIST)
            if stored := await old_file.async_load():
                take_over_list(self.book, entry_id, stored)
                self._handle_bins_changed()
                if await self._file.async_save(self.book):
                    await old_file.async_remove()
            self._taken_over.add(entry_id)

    def _unload(self) -> None:
        self.book = OrderBook(Tables())
        self._is_loaded = False
        self._problems.clear()
        self._taken_over.clear()


@singleton(f"{DOMAIN}_stockroom")
def stockroom_of(hass: HomeAssistant) -> Stockroom:
    """Return the site's stockroom."""
    return Stockroom(hass)
