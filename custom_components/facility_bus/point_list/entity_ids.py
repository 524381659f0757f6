"""Gives entities IDs that match their names, unless something uses the present ones.

1. The preview shows what `plan_entity_ids` returns. That changes nothing.
2. After the labels are written, `async_apply_entity_ids` renames what exists, and
   returns options to save for the entities that only the next set-up creates.
3. Each set-up ends with `async_apply_waiting_ids`.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from homeassistant.core import callback, split_entity_id
from homeassistant.generated.languages import NATIVE_ENTITY_IDS
from homeassistant.helpers import entity_registry as er
from homeassistant.util import slugify

from ..core.coordinator import BusCoordinator
from ..core.default_names import LANGUAGES, point_name_in
from ..core.inventory import unique_id
from ..core.points import UNNUMBERED, Point
from ..core.registry import last_removed
from ..core.settings import PointSettings
from .entity_users import users_by_entity
from .labels import Label, Labels

CONF_WAITING_IDS = "waiting_entity_ids"
"""In the options: by point, the IDs of entities that the next set-up creates."""

# What becomes of a name without a letter or a digit.
_NO_SLUG = slugify("?")


@dataclass(frozen=True, slots=True)
class NewId:
    """An entity ID that would change."""

    point: str
    old: str
    """Empty if the point has never had an entity."""
    new: str


@dataclass(frozen=True, slots=True)
class KeptId:
    """An entity ID that does not match its name, but is in use."""

    point: str
    entity_id: str
    users: tuple[str, ...]
    """The names of the automations, scripts, scenes, groups and helpers."""


@dataclass(slots=True)
class IdPlan:
    """All that matching the IDs would do, and would leave."""

    changed: list[NewId] = field(default_factory=list)
    kept: list[KeptId] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class _Naming:
    """What a point's entity will be called, and where it will be."""

    point: Point
    name: str
    area: str

    @property
    def plain_id(self) -> str:
        """Return its ID, if no other entity has the same name."""
        return f"{self.point.platform}.{slugify(self.name)}"


def plan_entity_ids(
    coordinator: BusCoordinator,
    settings: PointSettings,
    labels: Mapping[str, Label],
    listed: Collection[str],
) -> IdPlan:
    """Work out the IDs that an import's points and units would get.

    `settings` and `labels` are the import's plan. `listed` is every point and unit
    that has a row, changed or not, so that a list can be imported again for its IDs.
    """
    users = users_by_entity(coordinator.hass)
    namings = list(_namings(coordinator, settings, labels, set(listed)))
    same_name = Counter(naming.plain_id for naming in namings)
    plan, taken = IdPlan(), set[str]()
    for naming in namings:
        point = naming.point.name
        old = _present_id(coordinator, naming.point)
        # An ID that another entity gives up is not free: its history and the cards
        # that show it would pass to a different light.
        free_id = partial(
            er.async_get(coordinator.hass).async_get_available_entity_id,
            naming.point.platform,
            current_entity_id=old,
            reserved_entity_ids=taken,
        )
        new = free_id(naming.name)
        if new != naming.plain_id or same_name[naming.plain_id] > 1:
            new = free_id(f"{naming.area} {naming.name}")
        if new != old and old in users:
            plan.kept.append(KeptId(point, old, tuple(sorted(users[old]))))
            continue
        taken.add(new)
        if new != old:
            plan.changed.append(NewId(point, old, new))
    return plan


@callback
def async_apply_entity_ids(coordinator: BusCoordinator, plan: IdPlan) -> dict[str, Any]:
    """Rename the entities that exist, and return the options to save for the rest."""
    earlier = coordinator.config_entry.options.get(CONF_WAITING_IDS, {})
    waiting = dict(earlier)
    for each in plan.changed:
        waiting.pop(each.point, None)
        if not _async_rename(coordinator, each.point, each.new):
            waiting[each.point] = each.new
    return {} if waiting == earlier else {CONF_WAITING_IDS: waiting}


@callback
def async_apply_waiting_ids(coordinator: BusCoordinator) -> None:
    """Rename the entities that an import has brought, or given another platform."""
    entry = coordinator.config_entry
    options = dict(entry.options)
    waiting = {}
    for point, entity_id in options.pop(CONF_WAITING_IDS, {}).items():
        if coordinator.inventory.entity(point):
            _async_rename(coordinator, point, entity_id)
        else:
            waiting[point] = entity_id
    if waiting:
        options[CONF_WAITING_IDS] = waiting
    coordinator.hass.config_entries.async_update_entry(entry, options=options)


@callback
def _async_rename(coordinator: BusCoordinator, point: str, entity_id: str) -> bool:
    """Give a point's entity an ID, and tell whether it has one on that platform."""
    platform, object_id = split_entity_id(entity_id)
    entity = coordinator.inventory.entity(point)
    if entity is None or entity.domain != platform:
        return False
    registry = er.async_get(coordinator.hass)
    # Something else may have taken it while it waited.
    free = registry.async_get_available_entity_id(
        platform, object_id, current_entity_id=entity.entity_id
    )
    registry.async_update_entity(entity.entity_id, new_entity_id=free)
    return True


def _present_id(coordinator: BusCoordinator, point: Point) -> str:
    """Return a point's entity ID, or the one that it had before it became unused."""
    entity = coordinator.inventory.entity(point.name) or last_removed(
        er.async_get(coordinator.hass),
        point.type.platforms,
        unique_id(coordinator.config_entry, point.name),
    )
    return entity.entity_id if entity else ""


def _namings(
    coordinator: BusCoordinator,
    settings: PointSettings,
    changes: Mapping[str, Label],
    listed: Collection[str],
) -> Iterator[_Naming]:
    """Yield the points that are listed, or whose unit is, and that will have a name."""
    labels = Labels(coordinator)

    def name_and_area(point: str) -> tuple[str, str]:
        label = labels.read(point) | changes.get(point, Label())
        is_default = label["name"] in labels.default_names(point)
        return "" if is_default else label["name"], label["area"]

    units = {
        unit.name: name_and_area(unit.name) for unit in coordinator.units(settings)
    }
    points = coordinator.all_points(settings).values()
    for point in coordinator.with_entities(points, settings):
        if point.name not in listed and point.unit not in listed:
            continue
        name, area = name_and_area(point.name)
        unit_name, unit_area = units[point.unit] if point.unit else ("", "")
        if not name and unit_name:
            name = f"{unit_name} {_default_name(coordinator, point)}"
        elif not name and area and point.unit is None and point.number == UNNUMBERED:
            # With an area, the pick list is called just that, and needs no other name.
            name = _default_name(coordinator, point)
        if name and slugify(name) != _NO_SLUG:
            yield _Naming(point, name, area or unit_area)


def _default_name(coordinator: BusCoordinator, point: Point) -> str:
    """Return a point's default name, in the language that entity IDs are made in."""
    language = coordinator.hass.config.language
    if language not in LANGUAGES or language not in NATIVE_ENTITY_IDS:
        language = "en"
    return point_name_in(language, point.type, point.as_kind, point.number)
