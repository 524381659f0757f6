"""Draws what a sign was sent. Symbols, fonts and effects are approximate."""
