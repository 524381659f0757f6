"""Installs Python and Home Assistant into a private folder.

This package runs before anything is installed, so it keeps to the standard
library of Python 3.9.
"""
