"""Released names, kept for programs that import them. Use `background` instead."""

from .background import BackgroundTasks as Chores, ignoring_bus_errors as quietly

__all__ = ["Chores", "quietly"]
