"""Simulators, the demo and developer tools for Facility Bus."""
