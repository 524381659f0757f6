"""The names that points and units have until somebody names them."""

import json
from pathlib import Path
from typing import Any

from .points import Kind, PointType

_FOLDER = Path(__file__).parents[1] / "translations"


def _read_names(path: Path) -> dict[str, Any]:
    """Return the parts of a translation that name devices and entities."""
    texts = json.loads(path.read_bytes())
    return {"device": texts["device"], "entity": texts["entity"]}


# Home Assistant keeps only its own language at hand. It imports us outside its loop.
_BY_LANGUAGE = {path.stem: _read_names(path) for path in _FOLDER.glob("*.json")}
LANGUAGES = frozenset(_BY_LANGUAGE)


def point_name_in(language: str, point_type: PointType, kind: Kind, number: int) -> str:
    """Return a point's default name, such as "Group 9"."""
    of_platform = _BY_LANGUAGE[language]["entity"].get(kind.entity.platform_type, {})
    texts = of_platform.get(kind.translation_key or point_type.translation_key, {})
    return str(texts.get("name", "")).format(number=number, next=number + 1)


def unit_name_in(language: str, gateway: str, prefix: str, address: int) -> str:
    """Return a unit's default name, or an empty one if no unit has this prefix."""
    texts = _BY_LANGUAGE[language]["device"].get(prefix, {})
    return str(texts.get("name", "")).format(gateway=gateway, number=address)
