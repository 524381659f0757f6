"""A list of callbacks."""

from collections.abc import Callable
from functools import partial
import logging

_LOGGER = logging.getLogger(__name__)


class Listeners[**P]:
    """Calls each listener in turn. One that fails does not stop the others."""

    __slots__ = ("_listeners",)

    def __init__(self) -> None:
        """Start with none."""
        self._listeners: dict[object, Callable[P, object]] = {}

    def __bool__(self) -> bool:
        """Tell whether anyone listens."""
        return bool(self._listeners)

    def add(self, listener: Callable[P, object]) -> Callable[[], None]:
        """Add a listener, and return the function that removes it."""
        token = object()
        self._listeners[token] = listener
        return partial(self._remove, token)

    def notify(self, *args: P.args, **kwargs: P.kwargs) -> None:
        """Call every listener."""
        for listener in list(self._listeners.values()):
            try:
                listener(*args, **kwargs)
            except Exception:
                _LOGGER.exception("Unexpected error in %s", listener)

    def _remove(self, token: object) -> None:
        self._listeners.pop(token, None)
