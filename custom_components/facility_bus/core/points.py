"""How a system declares its points.

A system lists `PointType`s. Its entities, its platforms, the options form and the
point list all follow from them. For example, this type

    OutputType(name="relay{number}", numbers=lambda board: range(1, 17), ...)

gives the unit `board15` the points `board15_relay1` to `board15_relay16`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from homeassistant.const import EntityCategory, Platform
from homeassistant.helpers.entity import Entity

from .settings import KIND, AnySetting, PointSettings, Role, Setting

UNNUMBERED = 0
"""The number of a point that is the only one of its type on its device."""
UNUSED = "unused"
"""The kind, open to every point, that has no entity and is not polled."""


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


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a point's settings cannot work. `cause` names its translation."""

    point: str
    key: str
    """The setting to blame."""
    cause: str
    details: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class Kind:
    """One thing that the user can make of a point. The type says the rest."""

    entity: EntityClass
    translation_key: str | None = None
    device_class: str | None = None
    hidden_from_voice: bool | None = None
    guards_access: bool = False
    """It opens a way in. So it is hidden from voice, also if its point was exposed."""
    settings: Sequence[AnySetting] = ()
    check: Callable[
        [Any, Point, PointSettings, Mapping[str, Point]], Iterable[Fault]
    ] = lambda *_: ()
    """Gets the coordinator, the point, the settings, and its partners by their keys."""
    companions: Callable[[Point, PointSettings], Iterable[PointType]] = lambda *_: ()
    """Returns the types of further points, whose names follow this point's."""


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
    wiring: Callable[[H, int, str], object] | None = None
    """Returns a point's `wiring` from its number and its kind."""
    is_assumed: Callable[[C, Point], bool] = lambda coordinator, point: False
    """Tells whether a point's value is only what was last sent to it."""

    entity: EntityClass | Mapping[str, Kind]
    """One class, or the kinds that the user can choose, the default first."""
    settings: Sequence[Setting[Any]] = ()
    """What the user can set beside the kind."""
    role: Role | None = None
    """What such a point can be to a cover or a lock."""

    translation_key: str | None = None
    device_class: str | None = None
    entity_category: EntityCategory | None = None
    enabled_by_default: bool = True
    hidden_from_voice: bool = False
    """Voice assistants do not get it until the user exposes it."""
    affects: Callable[[C, Point], Iterable[str]] = lambda _, point: (point.name,)
    """Returns the points whose states one of our actions on this point changes."""

    @cached_property
    def kinds(self) -> Mapping[str, Kind]:
        """Return the kinds that have an entity. A lone class goes by its platform."""
        if isinstance(self.entity, Mapping):
            return self.entity
        return {self.entity.platform_type.value: Kind(entity=self.entity)}

    @cached_property
    def kind_setting(self) -> Setting[str]:
        """Return the user's choice of kind."""
        kinds = (*self.kinds, UNUSED)
        return Setting(KIND, kinds, default=kinds[0])

    @property
    def platforms(self) -> set[Platform]:
        """Return every platform that such a point can be on."""
        return {kind.entity.platform_type for kind in self.kinds.values()}

    def is_hidden_as(self, kind: Kind) -> bool:
        """Tell whether voice assistants get a kind only once the user exposes it."""
        if kind.guards_access:
            return True
        if kind.hidden_from_voice is None:
            return self.hidden_from_voice
        return kind.hidden_from_voice

    def point_name(self, unit: str | None, number: int = UNNUMBERED) -> str:
        """Return the name of such a point on a unit, or on the gateway."""
        return join_name(unit, self.name.format(number=number, next=number + 1))

    def kind_of(self, settings: PointSettings, unit: str | None, number: int) -> str:
        """Return the kind that the user has given such a point."""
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
            point = Point(
                name=self.point_name(unit_name, number),
                type=self,
                unit=unit_name,
                unit_address=unit.address if unit else None,
                number=number,
                kind=kind,
                wiring=self.wiring(hardware, number, kind) if self.wiring else None,
            )
            yield point
            if point.is_used:
                yield from _companions_of(point, settings)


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
    kind: str
    """What the user has made of it."""
    wiring: W
    """Where it is on the bus, if its system needs more than address and number."""

    @property
    def address(self) -> int:
        """Return the unit's address, for a point that is known to be on a unit."""
        assert self.unit_address is not None
        return self.unit_address

    @property
    def is_used(self) -> bool:
        """Tell whether its kind has an entity. The properties below need that."""
        return self.kind != UNUSED

    @property
    def all_settings(self) -> tuple[AnySetting, ...]:
        """Return all that the user can set for it, as the kind that it is."""
        own = self.as_kind.settings if self.is_used else ()
        return self.type.kind_setting, *self.type.settings, *own

    @property
    def as_kind(self) -> Kind:
        """Return what is declared about its kind."""
        return self.type.kinds[self.kind]

    @property
    def platform(self) -> Platform:
        """Return the platform of its entity."""
        return self.as_kind.entity.platform_type

    @property
    def translation_key(self) -> str | None:
        """Return the key of its entity's name."""
        return self.as_kind.translation_key or self.type.translation_key

    @property
    def device_class(self) -> str | None:
        """Return its entity's device class, unless the entity's class has its own."""
        return self.as_kind.device_class or self.type.device_class

    @property
    def hidden_from_voice(self) -> bool:
        """Tell whether voice assistants get it only once the user exposes it."""
        return self.type.is_hidden_as(self.as_kind)


def _companions_of(point: Point, settings: PointSettings) -> Iterator[Point]:
    """Yield the further points that a kind brings, such as `board15_relay1_forced`."""
    for point_type in point.as_kind.companions(point, settings):
        name = join_name(point.name, point_type.name)
        kind = point_type.kind_setting.of(settings, name)
        yield replace(point, name=name, type=point_type, kind=kind, wiring=None)
