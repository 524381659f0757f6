"""Bestlink M500N LED signs: 2400 baud, one way, and never an answer."""
