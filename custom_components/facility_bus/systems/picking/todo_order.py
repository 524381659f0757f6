"""The order of a list's items, kept up to date without going through all of them.

Home Assistant gives an action that names an item the first one with that name. So a
done or held pick goes last, if one with the same summary is more due.
"""

from collections import defaultdict

from .stockroom.views import Row

_DUE, _HELD, _DONE = range(3)


class ItemOrder:
    """Is told of each row that comes or goes."""

    def __init__(self) -> None:
        """Start empty."""
        self._namesakes: defaultdict[str, dict[str, Row]] = defaultdict(dict)
        self._changed_names: set[str] = set()
        self._positions: dict[str, tuple[int, int]] = {}

    def add(self, row: Row) -> None:
        """Take a row in."""
        name = row.pick.summary.casefold()
        self._namesakes[name][row.pick.uid] = row
        self._changed_names.add(name)

    def remove(self, row: Row) -> None:
        """Take a row out that `add` was given."""
        name = row.pick.summary.casefold()
        del self._namesakes[name][row.pick.uid]
        self._positions.pop(row.pick.uid, None)
        self._changed_names.add(name)

    def uids(self) -> list[str]:
        """Return the rows' uids, from the top down."""
        while self._changed_names:
            name = self._changed_names.pop()
            rows = self._namesakes[name]
            least = min(map(_stage, rows.values()), default=_DUE)
            for uid, row in rows.items():
                self._positions[uid] = _stage(row) - least, row.pick.rank
            if not rows:
                del self._namesakes[name]
        return sorted(self._positions, key=self._positions.__getitem__)


def _stage(row: Row) -> int:
    if not row.pick.is_open:
        return _DONE
    return _HELD if row.is_held else _DUE
