"""A controller and its tags, of either make."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, override

from homeassistant.core import HomeAssistant, callback

from ...const import DOMAIN
from ...coordinator import BusCoordinator, FacilityBusEntry
from ...entity import PointEntity
from ...inventory import Unit
from ...lines import Line
from ...protocols.errors import BusError
from ...protocols.listeners import Listeners
from ...protocols.tags import Content, Press, Tag, TagClient, TagModel
from ...protocols.tags.state import Layer
from ...settings import Catalog, PointSettings, Setting
from .const import PICK_LIST, TAG, face_points, tag_name
from .entities import shared_entities
from .pick_list import PickList
from .storage import (
    TAGS_MINOR_VERSION,
    PromptStore,
    Record,
    stored_layers,
    stored_requests,
    tag_record,
)
from .todo import PickListEntity

if TYPE_CHECKING:
    from ...system import System

_TAGS = "tags"
_COMPLETION_BLINK = 5.0


class PickingCoordinator[C: TagClient](BusCoordinator):
    """Keeps a device for every tag that has ever answered, and its display on disk."""

    def __init__(
        self, hass: HomeAssistant, entry: FacilityBusEntry, system: System, line: Line
    ) -> None:
        """Create the make's client."""
        super().__init__(hass, entry, system, line)
        self.tags: dict[int, Tag] = {}
        """Unlike the client's, these include the absent ones."""
        self.on_press: defaultdict[int, Listeners[[Press]]] = defaultdict(Listeners)
        self._store = PromptStore(hass, entry.entry_id, _TAGS, TAGS_MINOR_VERSION)
        self._saved: dict[int, object] = {}
        """By address, what the last save was asked for."""
        self._started = False
        self._outage: BusError | None = None
        self.pick_list = PickList(self)
        self.client = self.create_client()

    @staticmethod
    def running(hass: HomeAssistant) -> dict[str, PickingCoordinator[Any]]:
        """Return the loaded controllers of both makes, by entry id."""
        return {
            entry.entry_id: entry.runtime_data
            for entry in hass.config_entries.async_loaded_entries(DOMAIN)
            if isinstance(entry.runtime_data, PickingCoordinator)
        }

    @abstractmethod
    def create_client(self) -> C:
        """Return a client on `self.line`."""

    @abstractmethod
    def tag_model(self, address: int, key: str) -> TagModel | None:
        """Return the model of an absent tag, whose key was `key` when last seen."""

    def tag_entities(self, tag: Tag) -> list[PointEntity[Any]]:
        """Return a tag's entities beyond the shared ones."""
        return []

    def controller_entities(self) -> list[PointEntity[Any]]:
        """Return the controller's entities beyond the pick list."""
        return []

    def tag_settings(self, address: int) -> Sequence[Setting[Any]]:
        """Return what the user can set for a tag."""
        return ()

    def tag_points(self, address: int, points: PointSettings) -> Catalog:
        """Return a tag's points with these settings.

        A make whose settings choose the model passes that one to `shared_points`.
        """
        return self.shared_points(Tag(address, self.tags[address].model))

    def controller_points(self) -> Catalog:
        """Return the controller's points beyond the pick list."""
        return {}

    def shared_points(self, tag: Tag) -> Catalog:
        """Return the points that a tag has on either make."""
        return {entity.point: () for entity in shared_entities(self, tag)}

    def line_content(self, tag: Tag, quantity: int, color: str | None) -> Content:
        """Return what a tag shows for a pick line."""
        return Content(quantity=quantity, color=color)

    def may_be_cut(self, address: int, label: str) -> bool:
        """Tell whether a tag might show only the end of a text or a quantity."""
        return False

    def recall(self, address: int, record: Record) -> None:
        """Tell the client what an earlier run knew of a tag's model and settings."""

    def settings_to_undo(self, address: int) -> Record | None:
        """Return what is kept about the settings that displays have left on a tag."""
        return None

    async def async_save_displays(self) -> None:
        """Write them now, so that no crash leaves a timed one lit for good."""
        await self._store.async_save_now(self._record())

    async def async_signal_completion(self, address: int) -> None:
        """Tell the pickers that an order is done, or raise a `BusError`."""
        content = Content(color=self.tags[address].model.default_color, blink=True)
        await self.client.show(
            address, content, layer=Layer.LOCATE, seconds=_COMPLETION_BLINK
        )

    @override
    async def async_read(self) -> None:
        if not self._started:
            await self.client.discover()
        # A running client reports by itself, so there is nothing newer to read.
        elif self._outage:
            raise self._outage.with_traceback(None)

    @override
    async def async_start(self) -> None:
        stored = (await self._store.async_load() or {}).get(_TAGS, {})
        await self.pick_list.async_load()
        self.inventory.async_set(
            None, [PickListEntity(self), *self.controller_entities()]
        )
        for address in sorted({*map(int, stored), *self.client.tags}):
            if record := stored.get(str(address)):
                self.recall(address, record)
                requests = stored_requests(record, self.hass.loop.time())
                self.client.states[address].restore(requests, lit=record["lit"])
            if tag := self.client.tags.get(address) or self._absent(address, record):
                self._set_tag(tag)
        self._started = True

        for stop_listening in (
            self.client.on_tag.add(self._handle_tag),
            self.client.on_content.add(self._handle_content),
            self.client.on_press.add(self._handle_press),
            self.client.on_reachable.add(self._handle_reachable),
        ):
            self.config_entry.async_on_unload(stop_listening)
        self.pick_list.async_light(self.tags)
        self.async_run(self.client.run(), "controller")

    @override
    async def async_stop(self) -> None:
        self.client.close()
        if self._started:
            await self.async_save_displays()
            await self.pick_list.async_save()

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        for name in (_TAGS, PICK_LIST):
            await PromptStore(hass, entry_id, name).async_remove()

    @override
    def catalog(self, points: PointSettings) -> Catalog:
        catalog = {PICK_LIST: (), **self.controller_points()}
        for address in sorted(self.tags):
            catalog[tag_name(address)] = self.tag_settings(address)
            catalog |= self.tag_points(address, points)
        return catalog

    @override
    def main_point(self, unit: str) -> str:
        faces = (f"{unit}_display", f"{unit}_lamp")
        return next(filter(self.inventory.entity, faces), unit)

    @callback
    @override
    def async_forget_unit(self, unit: str) -> bool:
        if not super().async_forget_unit(unit):
            return False
        address = int(unit.removeprefix(TAG))
        if self.tags.pop(address, None):
            self.client.states[address].end_displays()
            self._saved.pop(address, None)
            self._store.async_save_soon(self._record)
        return True

    def _absent(self, address: int, record: Record) -> Tag | None:
        model = self.tag_model(address, record["model"])
        return Tag(address, model, record["version"]) if model else None

    def _set_tag(self, tag: Tag) -> None:
        address = tag.address
        unit = Unit(TAG, address, tag.model.name, tag.version)
        if self.tags.get(address) != tag:
            self.tags[address] = tag
            self.inventory.async_set(
                unit, [*shared_entities(self, tag), *self.tag_entities(tag)]
            )
        self.async_mark_unit(unit.name, present=address in self.client.tags)

    @callback
    def _handle_tag(self, address: int) -> None:
        if tag := self.client.tags.get(address) or self.tags.get(address):
            self._set_tag(tag)
            self.pick_list.async_light([address])

    @callback
    def _handle_press(self, press: Press) -> None:
        if press.address in self.tags:
            self.on_press[press.address].notify(press)
            self.pick_list.async_handle_press(press)

    @callback
    def _handle_reachable(self, error: BusError | None) -> None:
        self._outage = error
        if error:
            self.async_mark_unreachable(error)
        else:
            self.async_mark_reachable()

    @callback
    def _handle_content(self, address: int) -> None:
        """Show what a tag has taken, and keep what would bring it back."""
        if (tag := self.tags.get(address)) is None:
            return
        state = self.client.states[address]
        display, lamp = face_points(address)
        shown = state.shown
        self.async_publish(
            {display: shown.label, lamp: (shown.color, tag.model.colors)}
        )
        layers = {
            layer: (request.contents, request.until)
            for layer, request in stored_layers(state).items()
        }
        summary = tag, state.lit, layers, self.settings_to_undo(address)
        if self._saved.get(address) != summary:
            self._saved[address] = summary
            self._store.async_save_soon(self._record)

    def _record(self) -> Record:
        now, states = self.hass.loop.time(), self.client.states
        return {
            _TAGS: {
                str(address): tag_record(tag, states[address], now)
                | {"settings": self.settings_to_undo(address)}
                for address, tag in self.tags.items()
            }
        }
