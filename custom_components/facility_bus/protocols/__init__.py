"""The bundled clients. Nothing in this package imports Home Assistant."""
