"""One board's commands that wait, and which of them can share a turn. No I/O.

Each command has its own job on the bus, which keeps those for one relay in order.
Take "K1 on", "K2 on", a pulse on K3 and "K3 off", given at once:

1. "K1 on" gets the turn, and takes "K2 on" along. "K3 off" stays behind the pulse.
2. "K2 on" is done, so its own turn sends nothing.
3. The pulse has its turn, and then "K3 off".
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ..urgency import Precedence, Urgency


@dataclass(eq=False, slots=True)
class Command:
    """Anything that reads or changes one relay."""

    relay: int
    precedence: Precedence
    shared_value: bool | None = None
    """On or off, for a plain switch that another's turn may carry out."""
    is_done: bool = False

    def note_done(self) -> None:
        """Note that the board shows its effect."""
        self.is_done = True
        # Its own turn takes no time now, so it need not wait for spare time.
        self.precedence.urgency = min(self.precedence.urgency, Urgency.NORMAL)


class WaitingCommands:
    """Holds each command from when it is given until it returns."""

    def __init__(self) -> None:
        """Start with none."""
        self._by_relay: dict[int, list[Command]] = {}
        """Oldest first."""

    def has_any_for(self, relay: int) -> bool:
        """Tell whether a command for a relay waits or runs."""
        return relay in self._by_relay

    @contextmanager
    def holding(self, command: Command) -> Iterator[None]:
        """Count a command as waiting within the block."""
        commands = self._by_relay.setdefault(command.relay, [])
        commands.append(command)
        try:
            yield
        finally:
            commands.remove(command)
            if not commands:
                del self._by_relay[command.relay]

    def to_take_along(self, first: Command) -> list[Command]:
        """Return the switches that can join a command's turn, from K16 down."""
        if first.shared_value is None:
            return []
        # Of several switches for one relay, the bus has kept only the newest.
        return [
            commands[-1]
            for relay, commands in sorted(self._by_relay.items(), reverse=True)
            if relay != first.relay
            and not commands[-1].is_done
            and all(each.shared_value is not None for each in commands)
        ]
