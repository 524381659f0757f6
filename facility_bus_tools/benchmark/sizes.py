"""How much is simulated, and how many samples are taken."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..demo.site import Site
from .sites import lighting, mipick_tags, mixed_lighting, relay_boards, signs, tags


@dataclass(frozen=True, kw_only=True)
class Size:
    """Times are in seconds."""

    modules: int
    groups: int
    plain_interval: int | None
    """The plain peer's `scan_interval`; None leaves it at its default."""
    wall_window: float
    """Every output is switched at its wall once within this time."""
    commands: int
    lights_together: int
    bursts: int

    boards: int
    dead_boards: int
    board_window: float
    relay_rounds: int

    tags: int
    tag_rounds: int
    slow_tag_rounds: int
    press_rounds: int

    small_site: Sequence[Site]
    extension: Sequence[Site]
    """What makes the small site the large one."""
    starts: int
    settling: float
    """The time from a start until the process counts as idle."""
    idle_window: float
    change_rounds: int


SIZES = {
    "full": Size(
        modules=16,
        groups=63,
        plain_interval=None,
        wall_window=44,
        commands=80,
        lights_together=20,
        bursts=6,
        boards=32,
        dead_boards=8,
        board_window=15,
        relay_rounds=10,
        tags=120,
        tag_rounds=20,
        slow_tag_rounds=3,
        press_rounds=2,
        small_site=(
            mixed_lighting(7),
            relay_boards(3),
            tags(48),
            mipick_tags(10),
            signs(1),
        ),
        extension=(
            *[mixed_lighting(16)] * 5,
            *[relay_boards(16)] * 2,
            *[tags(120)] * 3,
            *[mipick_tags(40)] * 2,
            signs(8),
        ),
        starts=3,
        settling=8,
        idle_window=30,
        change_rounds=50,
    ),
    "tiny": Size(
        modules=1,
        groups=2,
        plain_interval=1,
        wall_window=1,
        commands=2,
        lights_together=2,
        bursts=1,
        boards=3,
        dead_boards=1,
        board_window=0.3,
        relay_rounds=1,
        tags=3,
        tag_rounds=2,
        slow_tag_rounds=1,
        press_rounds=1,
        small_site=(tags(3), relay_boards(1)),
        extension=(lighting(["LT2508"], groups=1), mipick_tags(1), signs(1)),
        starts=1,
        settling=0,
        idle_window=0.3,
        change_rounds=3,
    ),
}
