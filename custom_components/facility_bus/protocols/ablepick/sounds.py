"""Buzzers, beepers and melodies."""

import asyncio
import math

from ..background import ignoring_bus_errors
from ..errors import BusError
from ..listeners import Listeners
from ..segments import UnsupportedFieldError
from ..tags import Press
from ..values import one_of, whole_number
from . import commands
from .client import AblePickClient
from .commands import Option, Period
from .frames import Block, Sub
from .messages import Notice
from .models import Model, Sound

MELODIES = (
    "jingle_bells",
    "carmen",
    "happy_chinese_new_year",
    "edelweiss",
    "going_home",
    "papala",
    "classical",
    "rhythm_of_the_rain",
    "rock_and_roll",
    "happy_birthday",
    "do_re_mi",
    "strauss",
)
# Each with the seconds from one beep to the next.
PATTERNS = {
    "continuous": (Period.STEADY, math.inf),
    "every_2_seconds": (Period.TWO_SECONDS, 2.0),
    "every_second": (Period.ONE_SECOND, 1.0),
    "twice_a_second": (Period.HALF_SECOND, 0.5),
    "four_times_a_second": (Period.QUARTER_SECOND, 0.25),
}
TONES: dict[Sound | None, tuple[str, ...]] = {
    Sound.SPEAKER: MELODIES,
    Sound.BEEPER: tuple(PATTERNS),
}
VOLUMES = range(16)
STOP_RETRY = 1.0
_MOST_BEEPS = 255


class Sounds:
    """Starts and stops sounds. No tag can be asked for one, so this remembers."""

    def __init__(self, client: AblePickClient) -> None:
        """Serve a client's tags."""
        self.sounding: set[int] = set()
        self.on_change: Listeners[[int]] = Listeners()
        self._client = client
        self._timed: set[int] = set()
        """The tags that a background task is going to silence."""
        client.on_press.add(self._hear_press)
        client.on_notice.add(self._hear_notice)

    async def start(
        self,
        address: int,
        *,
        tone: str | None = None,
        volume: int | None = None,
        seconds: float | None = None,
    ) -> None:
        """Sound a tag until `stop`, a press on it, or the end of so many seconds."""
        model = self._client.model(address)
        blocks = _tone_and_volume(address, model, tone, volume)
        if model.sound is Sound.BEEPER:
            period, beep_interval = PATTERNS[tone or "continuous"]
            seconds = min(seconds or math.inf, beep_interval * _MOST_BEEPS)
            beeps = (
                _MOST_BEEPS
                if math.isinf(beep_interval)
                else math.ceil(seconds / beep_interval)
            )
            blocks.append(commands.beep(address, period, beeps))
        else:
            blocks.append(Block(Sub.SOUND_ON, address))
        await self._client.channel.command(*blocks)
        self._set_sounding(address, sounding=True)
        if seconds and math.isfinite(seconds):
            self._stop_after(address, seconds)

    async def stop(self, address: int) -> None:
        """Silence a tag."""
        self._client.require(address)
        await self._client.channel.command(Block(Sub.SOUND_OFF, address))
        self._set_sounding(address, sounding=False)

    async def stop_timed(self) -> None:
        """Silence the tags whose timers will not run out, because the client ends."""
        await asyncio.gather(
            *(ignoring_bus_errors(self.stop(each)) for each in list(self._timed))
        )

    def _stop_after(self, address: int, seconds: float) -> None:
        """Silence a tag in the background, trying until that works."""

        async def stop() -> None:
            await asyncio.sleep(seconds)
            # An outage must not turn a short signal into an endless one.
            while address in self._timed:
                try:
                    await self.stop(address)
                except BusError:
                    await asyncio.sleep(STOP_RETRY)

        self._timed.add(address)
        self._client.tasks.start(("sound", address), stop)

    def _set_sounding(self, address: int, *, sounding: bool) -> None:
        """Note whether a tag sounds, and drop any timer of its last sound."""
        self._timed.discard(address)
        self._client.tasks.cancel(("sound", address))
        if sounding == (address in self.sounding):
            return
        if sounding:
            self.sounding.add(address)
        else:
            self.sounding.discard(address)
        self.on_change.notify(address)

    def _hear_press(self, press: Press) -> None:
        """Silence a tag that is pressed."""
        if press.address in self.sounding:
            self._client.tasks.cancel(("sound", press.address))
            self._stop_after(press.address, 0)

    def _hear_notice(self, address: int, notice: Notice) -> None:
        """Note that a restart has silenced a tag."""
        if notice is Notice.RESTARTED:
            self._set_sounding(address, sounding=False)


def _tone_and_volume(
    address: int, model: Model, tone: str | None, volume: int | None
) -> list[Block]:
    """Return the blocks that choose a melody and a volume, or refuse the choice."""
    speaker = model.sound is Sound.SPEAKER
    for name, unsupported in (
        ("sound", model.sound is None),
        ("tone", tone is not None and model.sound not in TONES),
        ("volume", volume is not None and not speaker),
    ):
        if unsupported:
            raise UnsupportedFieldError(name)
    blocks = []
    if tone is not None:
        one_of("tone", tone, TONES[model.sound])
        if speaker:
            melody = MELODIES.index(tone)
            blocks.append(commands.configure(address, Option.MELODY, melody))
    if volume is not None:
        level = whole_number("volume", volume, VOLUMES)
        blocks.append(commands.configure(address, Option.VOLUME, level))
    return blocks
