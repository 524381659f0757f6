"""Why a point changed: which action asked for it, or what else did it.

Take an output that is off, and a user who turns it on:

1. Offered. Home Assistant hands the entity the action's context.
2. Running. The entity's command takes the offer, and says that it expects "on".
   However long it waits on the bus, a change to "on" is the user's, and no other.
3. Over, when the command returns. If "on" has not shown by then, as after a lost
   confirmation, it is still the user's for `CREDIT_TIME`.

An offer that no command takes goes to the next change within `CREDIT_TIME`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum
import math
from time import monotonic
from typing import Final

from homeassistant.core import Context, HomeAssistant, callback

from ..const import DOMAIN

EVENT_CHANGED: Final = f"{DOMAIN}_changed"
ATTR_CAUSE: Final = "cause"
# Under the key `entity_id`, the entity's own log would list each change twice.
ATTR_ENTITY: Final = "entity"

CREDIT_TIME = 5.0

_ANY_VALUE = object()


class Reason(StrEnum):
    """What changed a point, where no action did."""

    OUTSIDE = "outside"
    PULSE_ENDED = "pulse_ended"


type Cause = Context | Reason


@callback
def async_keep_reasons_readable(hass: HomeAssistant) -> None:
    """Let a template find a state's reason in its context's `origin_event`.

    Home Assistant sets that only for an event that somebody listens to.
    """
    hass.bus.async_listen(EVENT_CHANGED, callback(lambda _: None))


@dataclass(slots=True, eq=False)
class _Credit:
    """One action's claim to a point's change."""

    context: Context
    until: float
    expected: object = _ANY_VALUE
    shown: bool = False
    """It has explained a change."""

    def explains(self, value: object) -> bool:
        """Tell whether a change to this value, seen now, is the action's."""
        return monotonic() < self.until and self.expected in (_ANY_VALUE, value)


class Credits:
    """The actions on an entry's points. A point at rest takes up nothing here."""

    def __init__(self) -> None:
        """Start with none."""
        self._offered: dict[str, _Credit] = {}
        self._running: dict[str, list[_Credit]] = {}
        """Oldest first."""
        self._overdue: dict[str, _Credit] = {}
        """Commands that returned before their value showed."""

    def offer(self, point: str, context: Context) -> None:
        """Credit the point's next command, or else its next change."""
        self._offered[point] = _Credit(context, monotonic() + CREDIT_TIME)

    def withdraw(self, point: str) -> None:
        """Drop the offer of an action that ended without a command."""
        self._offered.pop(point, None)

    @contextmanager
    def running(self, point: str, value_now: Callable[[], object]) -> Iterator[None]:
        """Keep the offered credit for as long as the command in this block takes."""
        credit = self._offered.pop(point, None)
        if credit is None or monotonic() >= credit.until:
            yield
            return
        credit.until = math.inf
        running = self._running.setdefault(point, [])
        running.append(credit)
        try:
            yield
        finally:
            running.remove(credit)
            if not running:
                del self._running[point]
            self._overdue.pop(point, None)
            if not credit.shown and credit.expected not in (_ANY_VALUE, value_now()):
                credit.until = monotonic() + CREDIT_TIME
                self._overdue[point] = credit

    def expect(self, point: str, value: object) -> None:
        """Narrow the newest command's credit to a change to this value."""
        if running := self._running.get(point):
            running[-1].expected = value

    def claim(self, point: str, value: object) -> Context | None:
        """Return the action behind a change to this value, and use its credit up."""
        for credit in (
            self._offered.pop(point, None),
            *self._running.get(point, ()),
            self._overdue.pop(point, None),
        ):
            if credit is not None and credit.explains(value):
                credit.shown = True
                return credit.context
        return None

    def writer(self, point: str, value: object) -> Context | None:
        """Return the action behind a write that is known to be ours, however late."""
        running = self._running.get(point, [])
        fitting = [credit for credit in running if credit.explains(value)]
        candidates = (*fitting, self._offered.get(point), *running)
        return next((credit.context for credit in candidates if credit), None)
