"""The live clients are fuzzed on the soak test's lines."""

from tests.soak.conftest import soak

__all__ = ["soak"]
