"""Whether a unit that we poll is still there."""

# One or two bad frames are ordinary on a long wire, and must not make it flap.
MISSES_UNTIL_LOST = 3


class Presence:
    """Counts a unit's unanswered requests in a row."""

    def __init__(self) -> None:
        """Start with no miss."""
        self._misses = 0

    @property
    def lost(self) -> bool:
        """Tell whether the unit has missed too many."""
        return self._misses >= MISSES_UNTIL_LOST

    @property
    def misses(self) -> int:
        """Return how many requests in a row have gone unanswered."""
        return self._misses

    def answered(self) -> None:
        """Note a valid reply."""
        self._misses = 0

    def missed(self) -> None:
        """Note a request without a valid reply."""
        self._misses += 1
