"""A real Home Assistant process on loopback, driven through its public API."""
