"""The entities that only a CC500 has."""
