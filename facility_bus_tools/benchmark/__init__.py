"""Measures a real Home Assistant against simulators that take the wire's time."""
