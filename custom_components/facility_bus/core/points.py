"""How a system declares its points.

A system lists `PointType`s. Its entities, its platforms, the options form and the
point list all follow from them. For example, this type

    OutputType(name="relay{number}", numbers=lambda board: range(1, 17), ...)

gives the unit `board15` the points `board15_relay1` to `board15_relay16`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from homeassistant.const import EntityCategory, Platform
from homeassistant.helpers.entity import Entity

from .settings import KIND, PointSettings, Setting

UNNUMBERED = 0
"""The number of a point that is the only one of its type on its device."""


def join_name(*parts: str | None) -> str:
    """Join the parts of a name that are not empty: `lt2` and `do5` give `lt2_do5`."""
    return "_".join(part for part in parts if part)


@dataclass(frozen=True, slots=True, kw_only=True)
class Unit:
    """A module, board, tag or sign: a device under its gateway."""

    prefix: str
    """The start of its name, and the translation key of its device's name."""
    address: int
    model: str | None = None
    sw_version: str | None = None
    settings: Sequence[Setting[Any]] = ()
    """What the user can set for the unit as a whole."""
    hardware: object = None
    """What its system's point types need to know to tell which points it has."""

    @property
    def name(self) -> str:
        """Return its name in unique ids and point lists, such as `lt2`."""
        return f"{self.prefix}{self.address}"


class EntityClass(Protocol):
    """A class of entity that can stand for a point."""

    @property
    def platform_type(self) -> Platform:
        """Return the platform that its entities belong to."""

    def __call__(self, coordinator: Any, point: Point) -> Entity:
        """Return the entity of a point."""


@dataclass(frozen=True, kw_only=True, eq=False)
class PointType[C = Any, H = Any]:
    """All that is declared about the points of one sort, such as a board's relays.

    `C` is the system's coordinator. `H` is a unit's `hardware`, or for a point of
    the gateway the coordinator again.
    """

    name: str
    """Follows the unit's name. It can hold `{number}`, and `{next}` for one more."""
    fitted: Callable[[H], object] = lambda hardware: True
    """Tells whether a device has points of this type."""
    numbers: Callable[[H], Iterable[int]] = lambda hardware: (UNNUMBERED,)
    """Returns the channels that each get a point."""
    wiring: Callable[[H, int, str | None], object] | None = None
    """Returns a point's `wiring` from its number and its kind."""
    is_assumed: Callable[[C, Point], bool] = lambda coordinator, point: False
    """Tells whether a point's value is only what was last sent to it."""

    entity: EntityClass | Mapping[str, EntityClass]
    """One class, or one for each kind that the user can choose, the default first."""
    settings: Sequence[Setting[Any]] = ()
    """What the user can set beside the kind."""

    translation_key: str | None = None
    translation_key_by_kind: Mapping[str | None, str] = field(default_factory=dict)
    """For the kinds whose entities are named otherwise."""
    device_class: str | None = None
    entity_category: EntityCategory | None = None
    enabled_by_default: bool = True
    hidden_from_voice: bool = False
    """Voice assistants do not get it until the user exposes it."""
    affects: Callable[[C, Point], Iterable[str]] = lambda _, point: (point.name,)
    """Returns the points whose states one of our actions on this point changes."""

    @cached_property
    def kind_setting(self) -> Setting[str] | None:
        """Return the user's choice of kind, if there is one."""
        if not isinstance(self.entity, Mapping):
            return None
        kinds = tuple(self.entity)
        return Setting(KIND, kinds, default=kinds[0])

    @cached_property
    def all_settings(self) -> tuple[Setting[Any], ...]:
        """Return all that the user can set for such a point."""
        kind = (self.kind_setting,) if self.kind_setting else ()
        return *kind, *self.settings

    @property
    def platforms(self) -> set[Platform]:
        """Return every platform that such a point can be on."""
        if isinstance(self.entity, Mapping):
            return {each.platform_type for each in self.entity.values()}
        return {self.entity.platform_type}

    def point_name(self, unit: str | None, number: int = UNNUMBERED) -> str:
        """Return the name of such a point on a unit, or on the gateway."""
        return join_name(unit, self.name.format(number=number, next=number + 1))

    def kind_of(
        self, settings: PointSettings, unit: str | None, number: int
    ) -> str | None:
        """Return the kind that the user has given such a point, if it has kinds."""
        if self.kind_setting is None:
            return None
        return self.kind_setting.of(settings, self.point_name(unit, number))

    def points(
        self, unit: Unit | None, hardware: H, settings: PointSettings
    ) -> Iterator[Point]:
        """Yield the points of this type that a unit has, or the gateway."""
        if not self.fitted(hardware):
            return
        unit_name = unit.name if unit else None
        for number in self.numbers(hardware):
            kind = self.kind_of(settings, unit_name, number)
            yield Point(
                name=self.point_name(unit_name, number),
                type=self,
                unit=unit_name,
                unit_address=unit.address if unit else None,
                number=number,
                kind=kind,
                wiring=self.wiring(hardware, number, kind) if self.wiring else None,
            )


@dataclass(frozen=True, slots=True, kw_only=True)
class Point[W = Any]:
    """One thing that can be read or operated, and that has one entity."""

    name: str
    """Its name in unique ids, settings and point lists, such as `lt2_do5`."""
    type: PointType
    unit: str | None
    """None for a point of the gateway."""
    unit_address: int | None
    number: int
    kind: str | None
    """What the user has made of it, where there is a choice."""
    wiring: W
    """Where it is on the bus, if its system needs more than address and number."""

    @property
    def address(self) -> int:
        """Return the unit's address, for a point that is known to be on a unit."""
        assert self.unit_address is not None
        return self.unit_address

    @property
    def entity_class(self) -> EntityClass:
        """Return the class of entity that its kind calls for."""
        if isinstance(self.type.entity, Mapping):
            assert self.kind is not None
            return self.type.entity[self.kind]
        return self.type.entity

    @property
    def platform(self) -> Platform:
        """Return the platform of its entity."""
        return self.entity_class.platform_type

    @property
    def translation_key(self) -> str | None:
        """Return the key of its entity's name."""
        by_kind = self.type.translation_key_by_kind
        return by_kind.get(self.kind, self.type.translation_key)
