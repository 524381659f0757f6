"""The points of a sign. The line has the same ones, for all signs together."""

from collections.abc import Collection
from dataclasses import replace

from homeassistant.const import EntityCategory

from ...core.points import Point, PointType, join_name
from ...entities.buttons import ButtonType
from .coordinator import BestlinkCoordinator
from .entities import SignNotify, SignPreview, StyleSelect
from .targets import ALL_SIGNS_NAME, target_at


def _addresses(point: Point) -> Collection[int]:
    """Return the signs that a point's commands go to."""
    return target_at(point.unit_address).addresses


def _points_that_show_it(line: BestlinkCoordinator, point: Point) -> list[str]:
    """Return the notify entities and the previews that a message to a point changes."""
    addresses = _addresses(point)
    return [
        point_type.point_name(target.name)
        for target in line.targets
        if target.shown_address in addresses
        for point_type in (_NOTIFY, _PREVIEW)
    ]


_NOTIFY = PointType[BestlinkCoordinator](
    name="", entity=SignNotify, translation_key="sign_all", affects=_points_that_show_it
)
_PREVIEW = PointType[BestlinkCoordinator](
    name="preview", entity=SignPreview, translation_key="sign_preview"
)
_STYLES = [
    PointType[BestlinkCoordinator](
        name=field,
        entity=StyleSelect,
        translation_key=f"sign_{field}",
        entity_category=EntityCategory.CONFIG,
    )
    for field in ("color", "mode", "font")
]
_RESEND = ButtonType[BestlinkCoordinator](
    name="resend",
    translation_key="sign_resend",
    press=lambda line, point: line.async_resend(_addresses(point)),
)
_SET_CLOCK = ButtonType[BestlinkCoordinator](
    name="set_clock",
    translation_key="sign_set_clock",
    entity_category=EntityCategory.CONFIG,
    press=lambda line, point: line.async_set_clock(_addresses(point)),
)
_DISPLAY_TEST = ButtonType[BestlinkCoordinator](
    name="display_test",
    translation_key="sign_display_test",
    entity_category=EntityCategory.DIAGNOSTIC,
    press=lambda line, point: line.async_test_display(_addresses(point)),
)

SIGN_POINTS = (_NOTIFY, _PREVIEW, *_STYLES, _RESEND, _SET_CLOCK, _DISPLAY_TEST)
ALL_SIGNS_POINTS = tuple(
    replace(each, name=join_name(ALL_SIGNS_NAME, each.name)) for each in SIGN_POINTS
)
NOTIFY_POINTS = tuple(
    each for each in (*SIGN_POINTS, *ALL_SIGNS_POINTS) if each.entity is SignNotify
)
