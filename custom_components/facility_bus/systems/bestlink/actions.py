"""The signs' actions. Each takes notify entities as its targets."""

from collections import defaultdict
from collections.abc import Awaitable, Callable, Collection
from dataclasses import dataclass
from datetime import time
from functools import partial

import voluptuous as vol

from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ...core.errors import translated
from ...entities.actions import async_finish_all, async_register_action
from ...protocols.bestlink import groups
from ...protocols.bestlink.codes import WEEKDAYS
from ...protocols.bestlink.content import Style
from ...protocols.errors import InvalidValueError
from ...protocols.values import whole_number
from .commands import Command, setting
from .const import CONF_LIVE_FILE
from .coordinator import BestlinkCoordinator
from .entities import SignNotify
from .messages import CONTENT_FIELDS, MESSAGE_FIELDS, Fields, frames_of, message_of
from .pictures import PICTURE_FIELDS, async_load_dots
from .points import NOTIFY_POINTS
from .state import LiveFileError, Program, SignState, stored_file

type _Addresses = Collection[int]


class EmptyError(InvalidValueError):
    """A list or a set of fields holds nothing."""

    key = "sign_empty"
    template = "{field} must not be empty"


async def _show_message(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    message = message_of(fields)
    await coordinator.dispatcher.change(
        signs, lambda state: state.with_message(message)
    )


async def _clear_message(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    if (key := fields.get("key")) is None:
        # Always sent: a sign cannot be asked, and may show what we do not know of.
        await coordinator.dispatcher.change(signs, SignState.cleared, always_send=True)
    else:
        await coordinator.dispatcher.change(
            signs, lambda state: state.without_message(key)
        )


async def _store_file(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    """Store a file, with each sign's own default style filled in."""
    number = whole_number("file", fields["file"], groups.FILES)
    _refuse_live_file(coordinator, "file", [number])
    frames = frames_of(fields)

    def command_for(style: Style) -> Command:
        styled = tuple(frame.styled(style) for frame in frames)
        return Command(
            groups=lambda: [stored_file(number, styled)],
            record=lambda state: state.with_file(number, styled),
            takes_display=True,
            upsets_program=lambda state: state.runs_file(number),
        )

    by_style: defaultdict[Style, list[int]] = defaultdict(list)
    for address in signs:
        by_style[coordinator.dispatcher.signs[address].style].append(address)
    await async_finish_all(
        coordinator.dispatcher.command(addresses, command_for(style))
        for style, addresses in by_style.items()
    )


async def _set_playlist(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    group = groups.playlist(fields["slot"], fields["files"])
    await _start_program(coordinator, signs, fields, group)


async def _set_schedule(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    if not fields["weekdays"]:
        raise EmptyError("weekdays")
    group = groups.schedule(
        fields["slot"],
        fields["weekdays"],
        fields["start"],
        fields["end"],
        fields["files"],
    )
    await _start_program(coordinator, signs, fields, group)


async def _start_program(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields, group: bytes
) -> None:
    """Send the data group of a playlist or a schedule, which also starts it."""
    files = tuple(map(int, fields["files"]))
    if not files:
        raise EmptyError("files")
    _refuse_live_file(coordinator, "files", files)
    program = Program(files, group)
    command = Command(
        groups=lambda: [group],
        record=lambda state: state.with_program(int(fields["slot"]), program),
        takes_display=True,
        # Outside its hours, a schedule leaves on the display what was there.
        upsets_program=lambda state: program.is_schedule and state.plays_all_day,
    )
    await coordinator.dispatcher.command(signs, command)


async def _clear_schedule(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    # The manual has no way to delete one, so it gets no day and no file.
    command = Command(
        groups=lambda: [groups.schedule(fields["slot"], (), time(), time(), ())],
        record=lambda state: state.without_slot(int(fields["slot"])),
        takes_display=True,
        upsets_program=lambda state: state.plays_all_day,
    )
    await coordinator.dispatcher.command(signs, command)


async def _store_graphic(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    number = whole_number("number", fields["number"], groups.GRAPHIC_NUMBERS)
    dots = await async_load_dots(coordinator.hass, fields)
    command = Command(
        groups=lambda: [groups.graphic(number, dots)],
        record=lambda state: state.with_graphic(f"custom_{number}", dots),
    )
    await coordinator.dispatcher.command(signs, command)


async def _set_on_off_times(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    data = groups.sign_on(fields["on_time"]), groups.sign_off(fields["off_time"])
    await coordinator.dispatcher.command(signs, setting(*data))


async def _set_repeating_alarm(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    group = groups.repeating_alarm(fields["count"], fields["interval"])
    await coordinator.dispatcher.command(signs, Command(groups=lambda: [group]))


async def _set_time_alarm(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    group = groups.time_alarm(enabled=fields["enabled"])
    await coordinator.dispatcher.command(signs, setting(group))


async def _erase_sign(
    coordinator: BestlinkCoordinator, signs: _Addresses, fields: Fields
) -> None:
    """Erase the signs' files and programs, and remove their messages."""
    command = Command(groups=lambda: (), record=SignState.without_files, erase=True)
    # Queued in this order, the one packet does both.
    await async_finish_all(
        [
            coordinator.dispatcher.command(signs, command),
            coordinator.dispatcher.change(signs, SignState.cleared),
        ]
    )


def _refuse_live_file(
    coordinator: BestlinkCoordinator, field: str, numbers: Collection[int]
) -> None:
    """Raise if one of these files is the one that live messages overwrite."""
    if (live_file := coordinator.options[CONF_LIVE_FILE]) in numbers:
        raise LiveFileError(field, value=live_file)


@dataclass(frozen=True)
class _Action:
    """One action's handler and schema."""

    run: Callable[[BestlinkCoordinator, _Addresses, Fields], Awaitable[None]]
    fields: VolDictType
    admin_only: bool = True
    """All but the live messages overwrite something that the sign keeps."""


_NUMBER = vol.Coerce(float)
_SLOT: VolDictType = {vol.Required("slot"): _NUMBER}
_PROGRAM: VolDictType = {
    **_SLOT,
    vol.Required("files"): vol.All(cv.ensure_list_csv, [_NUMBER]),
}
_ACTIONS = {
    "show_message": _Action(_show_message, MESSAGE_FIELDS, admin_only=False),
    "clear_message": _Action(
        _clear_message, {vol.Optional("key"): cv.string}, admin_only=False
    ),
    "store_file": _Action(
        _store_file, {vol.Required("file"): _NUMBER, **CONTENT_FIELDS}
    ),
    "set_playlist": _Action(_set_playlist, _PROGRAM),
    "set_schedule": _Action(
        _set_schedule,
        {
            **_PROGRAM,
            vol.Optional("weekdays", default=list(WEEKDAYS)): vol.All(
                cv.ensure_list_csv, [cv.string]
            ),
            vol.Required("start"): cv.time,
            vol.Required("end"): cv.time,
        },
    ),
    "clear_schedule": _Action(_clear_schedule, _SLOT),
    "store_graphic": _Action(
        _store_graphic, {vol.Required("number"): _NUMBER, **PICTURE_FIELDS}
    ),
    "set_on_off_times": _Action(
        _set_on_off_times,
        {vol.Required("on_time"): cv.time, vol.Required("off_time"): cv.time},
    ),
    "set_repeating_alarm": _Action(
        _set_repeating_alarm,
        {vol.Required("count"): _NUMBER, vol.Optional("interval", default=1): _NUMBER},
    ),
    "set_time_alarm": _Action(_set_time_alarm, {vol.Required("enabled"): cv.boolean}),
    "erase_sign": _Action(_erase_sign, {}),
}


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register every action of the signs."""
    for name, action in _ACTIONS.items():
        async_register_action(
            hass,
            name,
            targets=NOTIFY_POINTS,
            fields=action.fields,
            run=partial(_async_run, action),
            admin_only=action.admin_only,
        )


async def _async_run(
    action: _Action, entities: list[SignNotify], call: ServiceCall
) -> None:
    """Run an action once for each line, so that its signs share a packet."""
    by_line: defaultdict[BestlinkCoordinator, list[SignNotify]] = defaultdict(list)
    for entity in entities:
        by_line[entity.coordinator].append(entity)

    async def run_on(
        coordinator: BestlinkCoordinator, targets: list[SignNotify]
    ) -> None:
        signs = {address for each in targets for address in each.target.addresses}
        unit = targets[0].point.unit if len(targets) == 1 else None
        with translated(coordinator.inventory.device_name(unit)):
            await action.run(coordinator, signs, call.data)

    await async_finish_all(
        run_on(coordinator, targets) for coordinator, targets in by_line.items()
    )
