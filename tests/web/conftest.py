"""A card's connection."""

import pytest

from .tablet import Tablet


@pytest.fixture
def connect(hass, hass_ws_client, hass_read_only_access_token):
    """Return a function that connects the administrator, or the read-only user."""

    async def open_socket(*, is_admin=True):
        token = () if is_admin else (hass_read_only_access_token,)
        return Tablet(await hass_ws_client(hass, *token))

    return open_socket
