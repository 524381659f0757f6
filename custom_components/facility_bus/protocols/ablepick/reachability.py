"""Whether the controller counts as there, and what waits for its return.

Take a controller that loses its power for a minute:

1. The connection ends, and the state is `INTERRUPTED`. Nobody is told yet, since it
   may be back in a moment.
2. The link reports an outage. The state is `LOST`, and the listeners get the cause.
3. The link is back, and a press comes while the client still reads what it missed.
   The press is held back, since its listeners take the controller for gone.
4. The client has caught up, and the state is `UP`. The listeners get None, and then
   the press is passed on.
"""

from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from ..errors import BusError
from ..listeners import Listeners


class Contact(Enum):
    """How it stands with the controller."""

    UP = auto()
    INTERRUPTED = auto()
    """Something failed, so the client has to catch up. Nobody has been told."""
    LOST = auto()
    """The listeners have been told that it is gone."""


class Reachability:
    """Owns the `Contact`, and tells the listeners of a loss and of a return."""

    def __init__(
        self, on_reachable: Listeners[[BusError | None]], most_held: int
    ) -> None:
        """Start as up. Of more than `most_held` held reports, the oldest are lost."""
        self.contact = Contact.UP
        self.interrupted_at = 0.0
        """When the contact last stopped being `UP`."""
        self._on_reachable = on_reachable
        self._held: deque[Callable[[], None]] = deque(maxlen=most_held)

    def note_failure(self, now: float) -> None:
        """Note a failure, which may yet turn out to be brief."""
        if self.contact is Contact.UP:
            self.contact = Contact.INTERRUPTED
            self.interrupted_at = now

    def note_outage(self, cause: BusError) -> None:
        """Tell the listeners, once, that the failure is not brief."""
        if self.contact is not Contact.LOST:
            self.contact = Contact.LOST
            self._on_reachable.notify(cause)

    def note_return(self) -> None:
        """Tell the listeners that the controller is back, and pass on what was held."""
        self.contact = Contact.UP
        self._on_reachable.notify(None)
        while self._held:
            report = self._held.popleft()
            report()

    def report[*A](self, notify: Callable[[*A], None], *what: *A) -> None:
        """Pass on a press or a scan, or hold it while the controller is lost."""
        if self.contact is Contact.LOST:
            self._held.append(partial(notify, *what))
        else:
            notify(*what)
