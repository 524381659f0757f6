"""Runs the command line from a checkout."""

from .cli import main

main()
