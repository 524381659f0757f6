"""ATOP ABLEPick controllers and their tags."""
