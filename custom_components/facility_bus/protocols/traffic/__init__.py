"""Puts a line's bytes into words. It only observes, does no I/O, and never raises."""
