"""Released names, kept for programs that import them. Use `lit_tag_checker` instead."""

from .lit_tag_checker import (
    REFRESH_INTERVAL,
    SECOND_LOOK,
    TAGS_PER_ROUND,
    LitTagChecker as Inspector,
)

__all__ = ["REFRESH_INTERVAL", "SECOND_LOOK", "TAGS_PER_ROUND", "Inspector"]
