"""Answers and refusals in the speaker's language."""

from collections.abc import Sequence
from dataclasses import dataclass
import re
from typing import Self

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, Unauthorized

from ..const import DOMAIN
from ..core.texts import Texts, async_load_texts
from ..systems.picking.names import NO_NEAREST_NAMES, UnknownBinError

# Assist says de-CH or zh-TW where the translations say de and zh-Hant.
_TRANSLATIONS = {"en": "en", "de": "de", "zh": "zh-Hant"}
# Nobody listens to a longer list.
_MOST_SPOKEN = 5


@dataclass(frozen=True, slots=True)
class Speech:
    """The integration's texts in one language."""

    _answers: Texts
    _errors: Texts

    @classmethod
    async def async_load(cls, hass: HomeAssistant, language: str) -> Self:
        """Return the texts for an assistant's language, or else Home Assistant's."""
        spoken = hass.config.language if language == "*" else language
        translation = _TRANSLATIONS.get(re.split("[-_]", spoken.lower())[0], "en")
        return cls(
            await async_load_texts(hass, "common", translation),
            await async_load_texts(hass, "exceptions", translation),
        )

    def say(self, key: str, /, **placeholders: object) -> str:
        """Return one of the `voice_` texts."""
        return self._answers.fill(f"voice_{key}", **placeholders)

    def listed(self, items: Sequence[str]) -> str:
        """Return the first items as a list, and how many more there are."""
        spoken = items[0]
        for item in items[1:_MOST_SPOKEN]:
            spoken = self.say("list", first=spoken, next=item)
        if len(items) > _MOST_SPOKEN:
            return self.say("more", first=spoken, count=len(items) - _MOST_SPOKEN)
        return spoken

    def in_area(self, name: str, area: str | None) -> str:
        """Return a name with its area, if it has one."""
        return self.say("in_area", name=name, area=area) if area else name

    def cause_of(self, error: HomeAssistantError) -> str:
        """Return an error's message. Home Assistant itself has it only in English."""
        if isinstance(error, Unauthorized):
            return self.say("not_allowed")
        if error.translation_domain != DOMAIN:
            return str(error)
        details = error.translation_placeholders or {}
        if (
            error.translation_key == UnknownBinError.key
            and details["nearest"] == NO_NEAREST_NAMES
        ):
            return self.say("no_such_bin", **details)
        return self._errors.fill(f"{error.translation_key}.message", **details)
