"""The site's controllers, as orders see them: their bins and their lists."""

from collections.abc import Iterator

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ....const import DOMAIN
from ....core.inventory import unique_id
from ..bins import bins_of, controller_entries
from ..const import PICK_LIST
from ..names import Place
from ..orders.order import Order
from ..orders.stock import Reach, Stock, StockedBin
from ..picks import Pick
from ..tag_coordinator import TagCoordinator

_FAILED = (ConfigEntryState.SETUP_RETRY, ConfigEntryState.SETUP_ERROR)


class Controllers:
    """Reads the registries and the tags when first asked, and after each `forget`."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with none running."""
        self.running: dict[str, TagCoordinator] = {}
        """By entry. Unlike Home Assistant's loaded entries, from their first moment."""
        self._hass = hass
        self._failed: set[str] = set()
        """The entries whose last set-up failed. They stay here while they try again."""
        self._stock: Stock | None = None
        self._lists: dict[str, str | None] | None = None

    def forget(self) -> None:
        """Note that a name, a tag or an entry has changed."""
        self._stock = self._lists = None

    def note_state(self, entry: ConfigEntry) -> None:
        """Follow an entry through its attempts to start."""
        if entry.state in _FAILED:
            self._failed.add(entry.entry_id)
        elif entry.state is ConfigEntryState.LOADED:
            self._failed.discard(entry.entry_id)

    @property
    def stock(self) -> Stock:
        """Return all bins as they are now."""
        if self._stock is None:
            self._stock = Stock(
                each for entry in self._entries() for each in self._bins(entry)
            )
        return self._stock

    @property
    def lists(self) -> dict[str, str | None]:
        """Return the entity ID of each enabled entry's list, if it has one."""
        if self._lists is None:
            registry = er.async_get(self._hass)
            self._lists = {
                entry.entry_id: registry.async_get_entity_id(
                    Platform.TODO, DOMAIN, unique_id(entry, PICK_LIST)
                )
                for entry in self._entries()
            }
        return self._lists

    def home_of(self, order: Order) -> str:
        """Return the entry that an order belongs to, or its stand-in if it has gone."""
        return self.stand_in(order.entry_id)

    def list_of(self, pick: Pick, order: Order | None) -> str:
        """Return the entry whose list shows a pick. An open one is always on a list."""
        own = pick.place.entry_id
        if not pick.is_open:
            return own
        candidates = (own, order.entry_id if order else own, *self.lists)
        return next(filter(self._has_usable_list, candidates), self.stand_in(own))

    def title(self, entry_id: str) -> str:
        """Return what errors call a controller."""
        if controller := self.running.get(entry_id):
            return controller.inventory.device_name(None)
        entry = self._hass.config_entries.async_get_entry(entry_id)
        return entry.title if entry else entry_id

    def device_id(self, place: Place) -> str | None:
        """Return the device of a bin that still exists."""
        stocked = self.stock.by_place.get(place)
        return stocked.bin.device_id if stocked else None

    def stand_in(self, entry_id: str) -> str:
        """Return an entry, or another if it is disabled or removed."""
        return entry_id if entry_id in self.lists else next(iter(self.lists), entry_id)

    def _has_usable_list(self, entry_id: str) -> bool:
        """Tell whether an entry's list is there, or will be in a moment."""
        has_failed = entry_id in self._failed and entry_id not in self.running
        return entry_id in self.lists and not has_failed

    def _entries(self) -> list[ConfigEntry]:
        return [each for each in controller_entries(self._hass) if not each.disabled_by]

    def _bins(self, entry: ConfigEntry) -> Iterator[StockedBin]:
        controller = self.running.get(entry.entry_id)
        for each in bins_of(self._hass, entry, controller):
            if controller is None:
                starting = entry.entry_id not in self._failed
                yield StockedBin(each, Reach.STARTING if starting else Reach.DOWN, None)
            else:
                reach = (
                    Reach.ANSWERS if controller.answers(each.address) else Reach.DOWN
                )
                yield StockedBin(each, reach, controller.tags[each.address].model)
