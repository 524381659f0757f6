"""What both makes of pick-to-light tag look like to their users."""

from .client import TagClient
from .content import CONFIRM, COUNT, SHORTAGE, Content, Extra, Press, Tag, TagModel

__all__ = [
    "CONFIRM",
    "COUNT",
    "SHORTAGE",
    "Content",
    "Extra",
    "Press",
    "Tag",
    "TagClient",
    "TagModel",
]
