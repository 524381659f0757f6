"""Turns the clients' errors into translated ones."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN
from .protocols.errors import BusError, InvalidValueError


def translate[E: HomeAssistantError](kind: type[E], error: BusError, device: str) -> E:
    """Return an error of the given kind that names the device and the cause."""
    return kind(
        translation_domain=DOMAIN,
        translation_key=error.key,
        translation_placeholders={**error.details, "device": device},
    )


@contextmanager
def translated(device: str) -> Iterator[None]:
    """Translate what a client raises in this block."""
    try:
        yield
    except InvalidValueError as error:
        raise translate(ServiceValidationError, error, device) from error
    except BusError as error:
        raise translate(HomeAssistantError, error, device) from error
