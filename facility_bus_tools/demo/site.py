"""One system of the demo building."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ..simulators.base import Simulator


@dataclass(frozen=True, kw_only=True)
class Site:
    """A simulator with its devices, and how a person would add it."""

    system: str
    """Its choice in the flow's first menu."""
    title: str
    connection: str
    """`serial` is served on a pseudo-terminal; the others on TCP."""
    build: Callable[[], Simulator]
    answers: Mapping[str, object] = field(default_factory=dict)
    """Answers for the flow's further fields, whichever form asks for them."""
