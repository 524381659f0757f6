"""Points that work together, such as a cover's two outputs and its contact."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .points import Fault, Point, PointType
from .settings import KIND, Partner, PointSettings, Role, Seconds


def partner_names(point: Point, settings: PointSettings) -> dict[Partner, str]:
    """Return the points that a point's settings name."""
    return {
        setting: name
        for setting in point.all_settings
        if isinstance(setting, Partner) and (name := setting.of(settings, point.name))
    }


def driven_outputs(
    point_types: Iterable[PointType], settings: PointSettings
) -> dict[str, str]:
    """Return the outputs that belong to another point's entity, with that point."""
    settings_by_kind = {
        name: setting
        for point_type in point_types
        for name, kind in point_type.kinds.items()
        for setting in kind.settings
        if isinstance(setting, Partner) and setting.role is Role.OUTPUT
    }
    return {
        output: name
        for name, values in settings.items()
        if (setting := settings_by_kind.get(str(values.get(KIND))))
        and (output := setting.of(settings, name))
    }


def find_faults(
    coordinator: Any, points: Mapping[str, Point], settings: PointSettings
) -> Iterator[Fault]:
    """Yield all that is wrong with the settings of an entry's points."""
    users: dict[str, str] = {}
    for point in points.values():
        if not point.is_used:
            continue
        faults = list(_time_faults(point, settings))
        partners: dict[str, Point] = {}
        for setting, name in partner_names(point, settings).items():
            details = {"partner": name, "other": users.get(name, point.name)}
            if cause := _partner_fault(point, setting, points.get(name), name in users):
                faults.append(Fault(point.name, setting.key, cause, details))
            else:
                users[name] = point.name
                partners[setting.key] = points[name]
        # A kind's own check would only repeat these in other words.
        yield from faults or point.as_kind.check(coordinator, point, settings, partners)


def _time_faults(point: Point, settings: PointSettings) -> Iterator[Fault]:
    for setting in point.all_settings:
        if isinstance(setting, Seconds):
            seconds = setting.of(settings, point.name)
            if seconds != setting.default and not setting.allows(seconds):
                yield time_fault(point.name, setting)


def time_fault(point: str, setting: Seconds) -> Fault:
    """Return the fault for a time that is no number in its range."""
    limits = {"minimum": f"{setting.minimum:g}", "maximum": f"{setting.maximum:g}"}
    return Fault(point, setting.key, "time_out_of_range", limits)


def _partner_fault(
    point: Point, setting: Partner, partner: Point | None, taken: bool
) -> str | None:
    """Return why a point cannot be this partner, if it cannot."""
    if partner is None:
        return "partner_missing"
    if partner.type.role is not setting.role:
        is_output = setting.role is Role.OUTPUT
        return "partner_no_output" if is_output else "partner_no_input"
    if partner.name == point.name:
        return "partner_is_itself"
    if taken:
        return "partner_taken"
    if setting.role is Role.INPUT and not partner.is_used:
        return "partner_unused"
    if setting.role is Role.OUTPUT and partner.is_used and partner.as_kind.settings:
        return "partner_has_own_job"
    return None
