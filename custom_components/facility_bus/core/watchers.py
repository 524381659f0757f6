"""Who is told when a point's value or a unit's availability changes."""

from homeassistant.core import CALLBACK_TYPE

from ..const import LOGGER


class Watchers:
    """Callbacks by name. Every entity has two, so nothing is kept beside each."""

    def __init__(self) -> None:
        """Start with none."""
        self._by_name: dict[str, tuple[CALLBACK_TYPE, ...]] = {}

    def __contains__(self, name: str) -> bool:
        """Tell whether anything watches a name."""
        return name in self._by_name

    def add(self, name: str, watcher: CALLBACK_TYPE) -> None:
        """Have a callback watch a name."""
        self._by_name[name] = (*self._by_name.get(name, ()), watcher)

    def remove(self, name: str, watcher: CALLBACK_TYPE) -> None:
        """Undo one `add`."""
        others = list(self._by_name.pop(name))
        others.remove(watcher)
        if others:
            self._by_name[name] = tuple(others)

    def wake(self, name: str) -> None:
        """Call those that watch a name. One that fails does not stop the others."""
        for watcher in self._by_name.get(name, ()):
            try:
                watcher()
            except Exception:  # noqa: BLE001 - it is logged
                LOGGER.exception("Unexpected error in %s", watcher)
