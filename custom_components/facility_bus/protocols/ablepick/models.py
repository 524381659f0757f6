"""Every model of tag, and how to tell which one answers."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import lru_cache

from ..tags import CONFIRM, COUNT, SHORTAGE, TagModel

SEVEN_SEGMENTS = "0123456789AbCdEFcHLnohruiytqGSlO[]PU-"
# In the order of their codes, and of the AT503-4K's buffers.
SIX_COLORS = ("red", "green", "amber", "blue", "magenta", "cyan")
KEY_COLORS = ("red", "green", "blue", "amber")
_THREE_COLORS = SIX_COLORS[:3]

FUNCTION_KEY = "function"
KEY_CODES = {0x16: "key_confirm", 0x25: "key_up", 0x43: "key_down"}
KEY_COMBINATION = "key_combination"
LIT_KEYS = tuple(f"key_{color}" for color in KEY_COLORS)
_ONE_KEY = (CONFIRM, KEY_CODES[0x16])
_THREE_KEYS = (CONFIRM, SHORTAGE, *KEY_CODES.values(), KEY_COMBINATION)
_COUNTING_KEYS = (*_THREE_KEYS, COUNT)

# The product IDs that devices report.
PLAIN = 0x02
ALPHANUMERIC = 0x03
CONVERTER = 0x04
BUFFERED = 0x05
FOUR_KEYS = 0x06
# The kinds of an AT520's reports, which also count as its product ID.
INPUTS, RELAYS, CHANGED_INPUTS = 0x30, 0x31, 0x34


class Sound(Enum):
    """What a tag can be heard with."""

    BUZZER = auto()
    BEEPER = auto()
    SPEAKER = auto()


@dataclass(frozen=True, kw_only=True)
class Model(TagModel):
    """One row of the table."""

    product: int
    """The product ID that it reports."""
    windows: tuple[int, ...]
    """The digits in each window, from the left. The last holds the quantity."""
    alphanumeric: bool = False
    buffers: int = 1
    sound: Sound | None = None
    serial_port: bool = False
    channels: int = 0
    """How many inputs it has, and as many relays."""

    @property
    def series_7(self) -> bool:
        """Tell whether it has the AT7xx forms of commands."""
        return self.key.startswith("at7")

    @property
    def lit_keys(self) -> bool:
        """Tell whether its colours are four keys, each with a buffer."""
        return self.product == FOUR_KEYS

    @property
    def has_display_or_lamp(self) -> bool:
        """Tell whether it can show anything."""
        return bool(self.digits or self.colors)


# Families of models, which differ within a family only in their windows.
_BARE = Model(key="", digits=0, quantity_digits=0, colors=(), product=PLAIN, windows=())
_PICKING_5 = replace(_BARE, colors=_THREE_COLORS, keys=_COUNTING_KEYS)
_PICKING_7 = replace(_PICKING_5, colors=SIX_COLORS)
_BLUE_KEY = replace(_PICKING_7, keys=(*_COUNTING_KEYS, FUNCTION_KEY))
_QUEUING = replace(_PICKING_5, product=BUFFERED, buffers=2, keys=_THREE_KEYS)
_UP_DOWN = replace(_QUEUING, arrows=("up", "down"))
_TEXT = replace(
    _BARE,
    product=ALPHANUMERIC,
    alphanumeric=True,
    buffers=6,
    colors=("red",),
    keys=(CONFIRM,),
    sound=Sound.BEEPER,
)
_COMPLETION = replace(_BARE, colors=("green",), keys=_ONE_KEY, sound=Sound.BUZZER)
_MELODY = replace(_COMPLETION, sound=Sound.SPEAKER)
_CONVERTER = replace(_BARE, product=CONVERTER, serial_port=True)

_FAMILY_AND_WINDOWS: dict[str, tuple[Model, tuple[int, ...]]] = {
    "at502": (_PICKING_5, (2,)),
    "at502v": (replace(_QUEUING, arrows=("right", "left")), (2,)),
    "at503-4k": (
        replace(
            _PICKING_5,
            product=FOUR_KEYS,
            buffers=4,
            colors=KEY_COLORS,
            keys=(*_COUNTING_KEYS, *LIT_KEYS),
        ),
        (3,),
    ),
    "at503a": (_UP_DOWN, (3,)),
    "at504-2w-22a": (_UP_DOWN, (2, 2)),
    "at504a": (_UP_DOWN, (4,)),
    "at505": (_PICKING_5, (5,)),
    "at506": (_BARE, (6,)),
    "at506-2w-24": (_QUEUING, (2, 4)),
    "at506-2w-33": (_PICKING_5, (3, 3)),
    "at506-2w-33a": (_QUEUING, (3, 3)),
    "at506-3w-123": (replace(_QUEUING, buffers=10), (1, 2, 3)),
    "at50a-3w-523": (
        replace(_TEXT, product=BUFFERED, buffers=10, keys=_THREE_KEYS),
        (5, 2, 3),
    ),
    "at50c": (_TEXT, (12,)),
    "at50n": (replace(_PICKING_5, keys=_THREE_KEYS), ()),
    "at510": (_COMPLETION, ()),
    "at510m": (_MELODY, ()),
    "at511": (replace(_BARE, colors=("amber",)), ()),
    "at520": (replace(_CONVERTER, product=INPUTS, channels=4), ()),
    "at530": (_CONVERTER, ()),
    "at702": (_PICKING_7, (2,)),
    "at703": (_PICKING_7, (3,)),
    "at705": (_PICKING_7, (5,)),
    "at705-rfid": (_BLUE_KEY, (5,)),
    "at706": (_BARE, (6,)),
    "at706-24-3k": (replace(_BLUE_KEY, buffers=10), (2, 4)),
    "at706-3k": (_BLUE_KEY, (6,)),
    "at70c": (_TEXT, (12,)),
    "at70n": (replace(_PICKING_7, keys=_ONE_KEY), ()),
    "at710m": (_MELODY, ()),
    "at730": (_CONVERTER, ()),
}
MODELS = {
    key: replace(
        family,
        key=key,
        windows=windows,
        digits=sum(windows),
        quantity_digits=windows[-1] if windows else 0,
    )
    for key, (family, windows) in _FAMILY_AND_WINDOWS.items()
}

# What a product ID stands for when nothing more is known: AT5xx, then AT7xx.
_USUAL_MODELS = {
    PLAIN: ("at505", "at705"),
    ALPHANUMERIC: ("at50c", "at70c"),
    CONVERTER: ("at530", "at730"),
    BUFFERED: ("at503a", "at503a"),
    FOUR_KEYS: ("at503-4k", "at503-4k"),
    INPUTS: ("at520", "at520"),
    RELAYS: ("at520", "at520"),
    CHANGED_INPUTS: ("at520", "at520"),
}
OLD_TAG = MODELS["at505"]
"""What a tag is taken for if it answers no question about itself."""
TEXT_DISPLAYS = {12: MODELS["at50c"], 10: MODELS["at50a-3w-523"]}
"""By the length of their confirmations, which no seven-segment tag's has."""

# These two firmwares run on most plain tags of their series, whatever their digits.
_SHARED_NAMES = ("at505", "at705")
_NAME_SIZE = 8


def candidates(product: int | None, name: str = "", *, series_7: bool) -> list[Model]:
    """Return the models that could give these answers, the likeliest first."""
    return list(_candidates(product, name, series_7=series_7))


# It is asked for each change of each tag, and a site has few different answers.
@lru_cache
def _candidates(product: int | None, name: str, *, series_7: bool) -> list[Model]:
    if product is None or product not in _USUAL_MODELS:
        return []
    name = name.lower()
    family = [model for model in MODELS.values() if model.product == product]
    named = [model for model in family if name.replace("-", "") in _names_of(model)]
    if named and name not in _SHARED_NAMES:
        return named
    usual_5, usual_7 = _USUAL_MODELS[product]
    usual = MODELS[usual_7 if series_7 or name.startswith("at7") else usual_5]
    others = (each for each in family if each.series_7 == usual.series_7)
    return list(dict.fromkeys((usual, *others)))


def detect(product: int | None, name: str = "", *, series_7: bool) -> Model | None:
    """Return the model that a tag's answers point to, if they point to one."""
    return next(iter(candidates(product, name, series_7=series_7)), None)


def _names_of(model: Model) -> tuple[str, str]:
    """Return a model's name as eight characters hold it, cut with or without dashes."""
    key = model.key
    return key[:_NAME_SIZE].replace("-", ""), key.replace("-", "")[:_NAME_SIZE]
