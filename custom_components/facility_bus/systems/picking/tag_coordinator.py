"""A controller and its tags, of either make, without the orders."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any, ClassVar, override

from homeassistant.core import HomeAssistant, callback

from ...const import DOMAIN
from ...core.coordinator import BusCoordinator, FacilityBusEntry
from ...core.lines import Line
from ...core.points import Unit
from ...core.settings import PointSettings, Setting
from ...core.storage import PromptStore, Record
from ...core.system_info import SystemInfo
from ...protocols.errors import BusError
from ...protocols.listeners import Listeners
from ...protocols.tags import Content, Press, Tag, TagClient, TagModel
from ...protocols.tags.state import Layer
from .const import DISPLAY, LAMP, TAG, display_and_lamp, tag_name
from .storage import TAGS_MINOR_VERSION, stored_layers, stored_requests, tag_record

_TAGS = "tags"
_RUNNING = "running"
_COMPLETION_BLINK = 5.0


def running_controllers(hass: HomeAssistant) -> dict[str, TagCoordinator]:
    """Return the loaded controllers of both makes, by entry id."""
    return {
        entry.entry_id: entry.runtime_data
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        if isinstance(entry.runtime_data, TagCoordinator)
    }


class TagCoordinator[C: TagClient = TagClient](BusCoordinator):
    """Keeps a device for every tag that has ever answered, and its display on disk.

    A unit's `hardware` is its tag's model.
    """

    tag_settings: ClassVar[Sequence[Setting[Any]]] = ()
    """What the user can set for each tag."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: FacilityBusEntry,
        system: SystemInfo,
        line: Line,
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
        self.client = self.create_client()

    @abstractmethod
    def create_client(self) -> C:
        """Return a client on `self.line`."""

    @abstractmethod
    def absent_model(self, address: int, key: str) -> TagModel | None:
        """Return the model of an absent tag, whose key was `key` when last seen."""

    def model_with(self, address: int, settings: PointSettings) -> TagModel:
        """Return the model that a tag would have with these settings."""
        return self.tags[address].model

    def answers(self, address: int) -> bool:
        """Tell whether a tag and its controller are there."""
        return self._outage is None and address in self.client.tags

    def pick_content(self, quantity: int, color: str | None) -> Content:
        """Return what a tag shows for a pick."""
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
        record = await self._store.async_load() or {}
        stored = record.get(_TAGS, {})
        if record.get(_RUNNING):
            # The last run crashed, and may have lit a tag just before it could note it.
            stored = {key: each | {"lit": True} for key, each in stored.items()}
        self.async_set_gateway()
        for address in sorted({*map(int, stored), *self.client.tags}):
            self._restore_tag(address, stored.get(str(address), {}))
        self._started = True

        for stop_listening in (
            self.client.on_tag.add(self._handle_tag),
            self.client.on_content.add(self._handle_content),
            self.client.on_press.add(self._handle_press),
            self.client.on_reachable.add(self._handle_reachable),
        ):
            self.config_entry.async_on_unload(stop_listening)
        self._handle_tags_set(self.tags)
        self.async_run(self.client.run(), "controller")

    @override
    async def async_stop(self) -> None:
        self.client.close()
        if self._started:
            await self._store.async_save_now(self._record() | {_RUNNING: False})

    @classmethod
    @override
    async def async_remove_stored(cls, hass: HomeAssistant, entry_id: str) -> None:
        await PromptStore(hass, entry_id, _TAGS).async_remove()

    @override
    def units(self, settings: PointSettings) -> list[Unit]:
        return [
            self._unit(self.tags[address], self.model_with(address, settings))
            for address in sorted(self.tags)
        ]

    @override
    def main_point(self, unit: str) -> str:
        candidates = (f"{unit}_{DISPLAY}", f"{unit}_{LAMP}")
        return next(filter(self.inventory.entity, candidates), unit)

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

    def _unit(self, tag: Tag, model: TagModel) -> Unit:
        return Unit(
            prefix=TAG,
            address=tag.address,
            model=model.name,
            sw_version=tag.version,
            settings=self.tag_settings,
            hardware=model,
        )

    def _restore_tag(self, address: int, record: Record) -> None:
        """Set up a tag that answers now, that an earlier run recorded, or both."""
        if record:
            self.recall(address, record)
            requests = stored_requests(record, self.hass.loop.time())
            self.client.states[address].restore(requests, lit=record["lit"])
        if tag := self.client.tags.get(address):
            self._set_tag(tag)
        elif model := self.absent_model(address, record["model"]):
            self._set_tag(Tag(address, model, record["version"]))

    def _set_tag(self, tag: Tag) -> None:
        """Give a tag the entities of its model, and mark it as present or absent."""
        address = tag.address
        if self.tags.get(address) != tag:
            self.tags[address] = tag
            self.async_set_unit(self._unit(tag, tag.model))
        self.async_mark_unit(tag_name(address), present=address in self.client.tags)

    @callback
    def _handle_tags_set(self, addresses: Collection[int]) -> None:
        """React to tags whose device or presence has just been set."""

    @callback
    def _handle_tag(self, address: int) -> None:
        """Follow a tag that came, went, or turned out to be another model."""
        if tag := self.client.tags.get(address) or self.tags.get(address):
            self._set_tag(tag)
            self._handle_tags_set([address])

    @callback
    def _handle_press(self, press: Press) -> None:
        if press.address in self.tags:
            self.on_press[press.address].notify(press)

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
        display, lamp = display_and_lamp(address)
        shown = self.client.states[address].shown
        # The colours are the lamp's options, so a new model must wake it too.
        self.async_publish(
            {display: shown.label, lamp: (shown.color, tag.model.colors)}
        )
        self._save_if_changed(tag)

    def _save_if_changed(self, tag: Tag) -> None:
        """Save soon, unless the tag's record would be the same."""
        address = tag.address
        state = self.client.states[address]
        layers = {
            layer: (request.contents, request.until)
            for layer, request in stored_layers(state).items()
        }
        summary = tag, state.lit, layers, self.settings_to_undo(address)
        if self._saved.get(address) != summary:
            self._saved[address] = summary
            self._store.async_save_soon(self._record)

    def _record(self) -> Record:
        """Return the stored form of all tags."""
        states = self.client.states
        return {
            _RUNNING: True,
            _TAGS: {
                str(address): tag_record(tag, states[address])
                | {"settings": self.settings_to_undo(address)}
                for address, tag in self.tags.items()
            },
        }
