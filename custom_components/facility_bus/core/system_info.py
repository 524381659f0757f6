"""The facts about a system, without the classes that run it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from homeassistant.const import Platform

from ..const import Connection
from .points import PointType


@dataclass(frozen=True, kw_only=True)
class SystemInfo:
    """What a coordinator and a flow may know of their system."""

    key: str
    name: str
    """Also the first entry's title, and so the start of its devices' names."""
    manufacturer: str
    model: str
    connections: Mapping[Connection, int | None]
    """The ways in, each with its default TCP port."""
    baudrate: int | None = None
    """The rate of the serial wire, where it is fixed."""
    gateway_points: Sequence[PointType] = ()
    unit_points: Sequence[PointType] = ()
    """Both are in the order of the point list."""
    link_points: Sequence[PointType] = ()
    """Further points of the gateway, which are left out of the point list."""

    @cached_property
    def platforms(self) -> frozenset[Platform]:
        """Return every platform that one of its points can be on."""
        point_types = (*self.gateway_points, *self.unit_points, *self.link_points)
        return frozenset(
            platform for point_type in point_types for platform in point_type.platforms
        )
