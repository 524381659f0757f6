"""Turns the clients' errors into translated ones."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import DOMAIN
from ..protocols.errors import BusError, InvalidValueError


def translate[E: HomeAssistantError](
    error_class: type[E], error: BusError, device: str
) -> E:
    """Return an error of the given class that names the device and the cause."""
    return error_class(
        translation_domain=DOMAIN,
        translation_key=error.key,
        translation_placeholders={**error.details, "device": device},
    )


def refusal(key: str, **placeholders: str) -> ServiceValidationError:
    """Return the translated error for an action's input that no client has seen."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders=placeholders,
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
