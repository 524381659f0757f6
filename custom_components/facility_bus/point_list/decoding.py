"""Finds a text file's encoding.

Statistical detectors need more text than a short point list has. These rules
take a legacy encoding only where it alone gives likely words, and else ask.
"""

import codecs
from contextlib import suppress
import re

from .errors import AmbiguityError, UnreadableError

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LEGACY = {
    "cp1252": "Windows-1252",
    "cp950": "Big5",
    "cp1250": "Windows-1250",
    "cp1251": "Windows-1251",
    "cp1254": "Windows-1254",
    "cp850": "DOS 850",
    "mac_roman": "Mac Roman",
    "gb18030": "GB 18030",
    "cp932": "Shift JIS",
    "cp949": "EUC-KR",
}
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")
_LETTERS = "A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ"
_WORD = re.compile(f"[{_LETTERS}]+")
# Signs that Western text has, where it has them: 20 °C, m², “so”, 5 €.
_WESTERN_SIGN = re.compile(
    r"[\xa0\N{EN DASH}\N{EM DASH}\N{LEFT SINGLE QUOTATION MARK}"
    r"\N{RIGHT SINGLE QUOTATION MARK}“”„…€•™]"
    r"|(?<![^0-9 ])[°µ½¼¾\N{MULTIPLICATION SIGN}±§£«»·]|(?<=[mN])[²³°º]|(?<=[a-z])®"
)
# What the letters of other code pages turn into: Czech ř gives ø, Polish ł gives ³,
# and a DOS ä gives „. A Western word can have these too, so only the user can tell.
_OTHER_CODE_PAGE = re.compile(
    rf"(?i)[{_LETTERS}][æèêìïðòõøùûýþãœÿšž]|[æèêìïðòõøùûýþãœÿšž£³º¼¾][{_LETTERS}]"
    r"|ñ(?![aeiouáéíóú])|[a-z][„“”…•™][a-z]"
)
# Western letters read as Big5 give one Chinese character inside a word.
_STRAY_HAN = re.compile(
    r"[a-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]"
)
_COMMON_BIG5 = range(0xA140, 0xC67F)
_COMMON_SHARE = 0.8
# Short Big5 text can be valid GB 2312 too. Then only words of the trade speak for it.
_TRADE_CHARACTERS = frozenset(
    "燈廳樓層室房間區廊梯門窗簾倉庫廚廁浴臥辦議機電源風扇空調照明插座開關"
    "螺絲栓帽母墊圈釘線管軸承彈簧零料架箱"
)
_LOWEST_GB_BYTE = 0xA1
_SAMPLE_LENGTH = 60


def decode(data: bytes, encoding: str | None = None) -> str:
    """Return a file's text. `encoding` answers an earlier `AmbiguityError`."""
    try:
        text = data.decode(encoding or _detect(data))
    except UnicodeDecodeError as error:
        raise UnreadableError from error
    if _BINARY.search(text.rstrip("\x00")):
        raise UnreadableError
    return text.rstrip("\x00\x1a")


def _detect(data: bytes) -> str:
    """Return a file's encoding, or ask where several are possible."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    if 0 in data.rstrip(b"\x00"):
        high_byte_last = data[1::2].count(0) > data[::2].count(0)
        return "utf-16-le" if high_byte_last else "utf-16-be"
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    if _BINARY.search(data.decode("latin-1")):
        raise UnreadableError

    readings = {}
    for encoding in _LEGACY:
        with suppress(UnicodeDecodeError):
            readings[encoding] = data.decode(encoding)
    likely = [
        encoding
        for encoding, looks_right in (("cp1252", _is_western), ("cp950", _is_chinese))
        if encoding in readings and looks_right(readings[encoding])
    ]
    if len(likely) == 1:
        return likely[0]
    raise AmbiguityError(
        "encoding",
        {name: f"{_LEGACY[name]}: {_sample(text)}" for name, text in readings.items()},
    )


def _is_western(text: str) -> bool:
    """Tell whether all that is not ASCII looks like Western words and signs."""
    if _OTHER_CODE_PAGE.search(text):
        return False
    if not _WORD.sub("", _WESTERN_SIGN.sub("", text)).isascii():
        return False
    return all(
        _is_western_word(word)
        for word in set(_WORD.findall(text))
        if not word.isascii()
    )


def _is_western_word(word: str) -> bool:
    """Tell whether a word's accented letters stand where a language puts them."""
    accents = sum(not letter.isascii() for letter in word)
    if word.replace("ß", "").isupper():
        # "Ø" is a word, but two capitals are more often one Big5 character.
        return len(word) == 1 or (len(word) > 2 and accents * 2 < len(word))
    inner_capital = any(not each.isascii() and each.isupper() for each in word[1:])
    return not inner_capital and (len(word) == 1 or accents < len(word))


def _is_chinese(text: str) -> bool:
    """Tell whether a Big5 reading is mostly of everyday characters."""
    characters = [each for each in text if not each.isascii()]
    codes = [each.encode("cp950") for each in characters]
    if all(code[-1] >= _LOWEST_GB_BYTE for code in codes):
        common = sum(each in _TRADE_CHARACTERS for each in characters)
    else:
        common = sum(int.from_bytes(code) in _COMMON_BIG5 for code in codes)
    return common >= _COMMON_SHARE * len(codes) and not _STRAY_HAN.search(text)


def _sample(text: str) -> str:
    """Return the cells that differ between encodings, for the user to judge."""
    cells = re.split(r"[,;\t\r\n\"]", text)
    foreign = dict.fromkeys(cell.strip() for cell in cells if not cell.isascii())
    return ", ".join(foreign)[:_SAMPLE_LENGTH]
