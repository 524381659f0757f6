"""Pairs commands and answers on a link where many may be under way at once."""

from collections.abc import Hashable
from dataclasses import dataclass

from .records import Outcome, Phrase, Record

# More than the clients ever have under way.
_MOST_QUESTIONS = 1024


@dataclass(slots=True)
class _Question:
    """A command that waits for its answer."""

    key: Hashable
    frame: bytes
    phrase: Phrase
    asked_at: float
    waits_since: float
    """When the last answer came that its own may have queued behind."""
    is_optional: bool


class Questions:
    """The open commands, and the last answer to each, which tells what is new."""

    def __init__(self, patience: float) -> None:
        """Let a command wait for so many seconds."""
        self._patience = patience
        self._open: list[_Question] = []
        self._last_answers: dict[Hashable, Phrase] = {}

    def ask(
        self,
        key: Hashable,
        frame: bytes,
        phrase: Phrase,
        now: float,
        *,
        is_optional: bool = False,
    ) -> None:
        """Note a command. Some devices do not answer an optional one."""
        self._open.append(_Question(key, frame, phrase, now, now, is_optional))
        del self._open[:-_MOST_QUESTIONS]

    def answer(
        self,
        key: Hashable,
        frame: bytes,
        phrase: Phrase,
        now: float,
        part: Hashable = None,
    ) -> Record:
        """Return the record of a value, whether it was asked for or not.

        Where one question brings several messages, `part` tells them apart.
        """
        is_routine = self._last_answers.get((key, part)) == phrase
        self._last_answers[key, part] = phrase
        if (question := self._take(key, now)) is None:
            return Record(
                now, Outcome.REPORTED, [phrase], received=frame, is_routine=is_routine
            )
        began = question.asked_at
        return Record(
            began,
            Outcome.ANSWERED,
            [phrase],
            question.frame,
            frame,
            now - began,
            is_routine,
        )

    def confirm(self, key: Hashable, frame: bytes, now: float) -> Record | None:
        """Return the record of a command that is confirmed, if one was waiting."""
        if (question := self._take(key, now)) is None:
            return None
        began, phrases = question.asked_at, [question.phrase]
        return Record(
            began, Outcome.CONFIRMED, phrases, question.frame, frame, now - began
        )

    def expire(self, now: float) -> list[Record]:
        """Return the records of the commands that have waited too long."""
        limit = now - self._patience
        expired = [each for each in self._open if each.waits_since < limit]
        self._open = [each for each in self._open if each.waits_since >= limit]
        return [
            Record(
                each.asked_at,
                Outcome.SENT if each.is_optional else Outcome.UNANSWERED,
                [each.phrase],
                each.frame,
                is_routine=each.is_optional,
            )
            for each in expired
        ]

    def _take(self, key: Hashable, now: float) -> _Question | None:
        """Remove the oldest command with a key, and give the later ones more time."""
        for index, question in enumerate(self._open):
            if question.key == key:
                del self._open[index]
                for later in self._open[index:]:
                    later.waits_since = now
                return question
        return None
