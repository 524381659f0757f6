"""Locks, as the entry's system offers them."""

from homeassistant.const import Platform

from .entities.base import platform_setup

# The bus orders commands itself.
PARALLEL_UPDATES = 0

async_setup_entry = platform_setup(Platform.LOCK)
