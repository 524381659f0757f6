"""A released name, kept for programs that import it. Use `member_tracker` instead."""

from .member_tracker import MemberTracker as Roster

__all__ = ["Roster"]
