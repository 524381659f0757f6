"""Mends what Assist's sentence matcher makes of a wildcard."""

import re

_PUNCTUATION = re.escape(".,:;!?…。，：；！？—–")  # noqa: RUF001
# The words that stand between a message and its sign, with their articles.
_ON = re.compile(r"(?:^| )(?:on|auf)(?: (?:the|dem|der|das|die))? ", re.IGNORECASE)


def as_said(slot: str, sentence: str | None) -> str:
    """Return a slot with the punctuation that the matcher took from it.

    "M4 screws: 3" arrives as "M4 screws 3", and ".5 mm shims" as "5 mm shims".
    """
    words = rf"[\s{_PUNCTUATION}]+".join(map(re.escape, slot.split()))
    # What ends the whole sentence is no part of a slot.
    pattern = rf"(?:(?<= )\.)?{words}(?:[{_PUNCTUATION}]+(?= \w))?"
    found: list[str] = re.findall(pattern, sentence or "")
    return max(found, key=len) if words and found else slot


def split_at_last_on(message: str, sign: str, sentence: str | None) -> tuple[str, str]:
    """Return the message and the sign of "show lunch is on me on the lobby sign".

    The matcher ends the message at the first "on", and takes the rest for the sign.
    """
    links = list(_ON.finditer(sign))
    if not links or not sentence:
        return message, sign
    both = re.search(rf"({re.escape(message)}.+?){re.escape(sign)}", sentence)
    if both is None:
        return message, sign
    last = links[-1]
    return (both[1] + sign[: last.start()]).strip(), sign[last.end() :]
