"""The entities that any system's points can have, and the actions on them."""
