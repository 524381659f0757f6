"""The `probe` command: what answers on a line, found by reading alone."""
