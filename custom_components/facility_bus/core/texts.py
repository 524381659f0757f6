"""The integration's translations, for texts that we put together ourselves."""

from collections.abc import Mapping
from dataclasses import dataclass

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import (
    async_get_cached_translations,
    async_get_translations,
)

from ..const import DOMAIN


@dataclass(frozen=True, slots=True)
class Texts:
    """One category of the translations, such as `common`, in one language."""

    _prefix: str
    _by_full_key: Mapping[str, str]

    def fill(self, key: str, /, **placeholders: object) -> str:
        """Return the text at a dotted key, with its placeholders filled in."""
        return self._by_full_key[f"{self._prefix}.{key}"].format_map(placeholders)

    def get(self, key: str, default: str) -> str:
        """Return the text at a dotted key as it stands, or the default."""
        return self._by_full_key.get(f"{self._prefix}.{key}", default)


async def async_load_texts(
    hass: HomeAssistant, category: str, language: str | None = None
) -> Texts:
    """Return a category's texts, by default in Home Assistant's language."""
    texts = await async_get_translations(
        hass, language or hass.config.language, category, [DOMAIN]
    )
    return Texts(f"component.{DOMAIN}.{category}", texts)


def loaded_texts(hass: HomeAssistant, category: str) -> Texts:
    """Return a category's texts in Home Assistant's language, without waiting."""
    texts = async_get_cached_translations(hass, hass.config.language, category, DOMAIN)
    return Texts(f"component.{DOMAIN}.{category}", texts)
