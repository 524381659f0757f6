"""One sign's memory, its clock, and what it therefore shows."""

from datetime import date, datetime, time, timedelta
import math
from time import monotonic

from .parser import Frame, Packet, Schedule
from .reading import Reading

_CLOCK_AFTER_POWER_CUT = datetime.combine(date(2000, 1, 1), time())
_TEST_COLORS = "rga"
_TEST_SECONDS = 5
_BYTES_A_SECOND = 240
_SATURDAY = 6
_SPEEDS = range(0xC0, 0xC8)
_PAUSES = dict(zip(range(0xC8, 0xD0), (2, 3, 4, 6, 10, 20, 30, 60), strict=True))
# The speed and the pause of a frame that names none.
_OWN_PACE = (3, 2)
_PLAIN_COLORS = range(0xB0, 0xB8)
_SETTINGS = frozenset({"clock", "alarm", "time_alarm", "on_time", "off_time", "test"})

type Pace = tuple[int, int]
"""A speed from 1 to 8, and a pause in seconds."""


class Sign:
    """Where the manual is silent, whatever started last has the display."""

    def __init__(self, address: int, reading: Reading | None = None) -> None:
        """Start as from the factory."""
        self.address = address
        self.reading = reading or Reading()
        self.powered = True
        self.clock_pause = self.reading.clock_pause
        """It misses a packet that follows a clock packet sooner than this."""
        self.transmissions = 0
        """How often a packet has blanked it."""
        self.lose_memory()
        self.power_cycle()

    def lose_memory(self) -> None:
        """Forget all that is stored, as with a flat battery."""
        self.files: dict[int, tuple[Frame, ...]] = {}
        self.special_files: dict[int, tuple[int, ...] | Schedule] = {}
        self.graphics: dict[int, bytes] = {}
        self.alarm = (0, 0)
        """How many times it sounds, and how many minutes apart."""
        self.time_alarm = False
        self.on_time: time | None = None
        self.off_time: time | None = None
        self.twelve_hours = False

    def power_cycle(self) -> None:
        """Lose the clock and the display, and by default keep what is stored."""
        if not self.reading.keeps_memory:
            self.lose_memory()
        self.clock_is_set = False
        self._set_clock(_CLOCK_AFTER_POWER_CUT, weekday=_SATURDAY)
        self._playing: tuple[int, ...] = ()
        """The files that show while no schedule does."""
        self._playing_since: float | None = None
        """When those took the display. None lets any schedule take it from them."""
        self._test_start: float | None = None
        self._deaf_until = 0.0
        self._last_packet_end = -math.inf
        self._kept_pace = _OWN_PACE

    def set_power(self, on: bool) -> None:
        """Switch the mains."""
        if on != self.powered:
            self.powered = on
            self.power_cycle()

    @property
    def now(self) -> datetime:
        """Return the time on its own clock."""
        return self._clock + timedelta(seconds=monotonic() - self._clock_set_at)

    @property
    def test_color(self) -> str | None:
        """Return the colour of every dot, while the display test runs."""
        if self._test_start is None:
            return None
        step = int((monotonic() - self._test_start) / _TEST_SECONDS)
        return _TEST_COLORS[step] if 0 <= step < len(_TEST_COLORS) else None

    @property
    def frames(self) -> list[Frame]:
        """Return the frames that take turns on the display."""
        if not self.powered or self._switched_off():
            return []
        names = self._scheduled_files() or self._playing
        return [frame for name in names for frame in self.files.get(name, ())]

    @property
    def texts(self) -> list[str]:
        """Return the text of each frame that has any."""
        return [frame.text for frame in self.frames if frame.text.strip()]

    @property
    def paces(self) -> list[Pace]:
        """Return each frame's speed and pause, once they have all shown before."""
        frames, pace = self.frames, self._kept_pace
        paces = []
        # Two passes, since the first frame may keep the pace of the last.
        for frame in frames * 2:
            pace = _pace_of(frame, pace if self.reading.keeps_pace else _OWN_PACE)
            paces.append(pace)
        return paces[len(frames) :]

    @property
    def hues(self) -> list[str]:
        """Return the hue of each plain colour that the frames name."""
        between = (
            ("yellow", "orange") if self.reading.b3_is_yellow else ("orange", "yellow")
        )
        # Each hue has two codes: a bright and a dim one.
        names = ("red", *between, "green")
        return [
            names[_PLAIN_COLORS.index(code) // 2]
            for frame in self.frames
            for code in frame.properties
            if code in _PLAIN_COLORS
        ]

    def take(self, packet: Packet) -> None:
        """Obey a packet that has just ended, if it is for this sign."""
        began = monotonic() - packet.size / _BYTES_A_SECOND
        pause = began - self._last_packet_end
        self._last_packet_end = monotonic()
        too_soon = self.reading.packet_pause > max(pause, 0)
        deaf = not self.powered or too_soon or monotonic() < self._deaf_until
        if deaf or self.address not in packet.signs:
            return
        self.transmissions += 1
        self._test_start = None
        if self.reading.keeps_pace and (paces := self.paces):
            self._kept_pace = paces[-1]
        if packet.erase:
            self._erase()
        for group in packet.groups:
            if self.reading.blank_after_settings and group[0] in _SETTINGS:
                self._play(())
            self._obey(group)

    def _erase(self) -> None:
        self.files.clear()
        self.special_files.clear()
        self._playing = ()
        if self.reading.erases_graphics:
            self.graphics.clear()

    def _obey(self, group: tuple[str, object]) -> None:
        """Carry out one data group."""
        match group:
            case "file", (int(name), tuple(frames)):
                self._store_file(name, frames)
            case "playlist", (int(slot), tuple(names)):
                self._store_playlist(slot, names)
            case "schedule", (int(slot), Schedule() as schedule):
                self._store_schedule(slot, schedule)
            case "clock", (datetime() as moment, int(weekday), bool(twelve_hours)):
                if weekday <= _SATURDAY:
                    self._set_clock(moment, weekday)
                    self.clock_is_set, self.twelve_hours = True, twelve_hours
                    self._deaf_until = monotonic() + self.clock_pause
            case "graphic", (int(number), bytes(planes)):
                self.graphics[number] = planes
            case "test", _:
                self._test_start = monotonic()
            case "alarm", (0, _) if not self.reading.zero_stops_alarm:
                pass
            case setting, value:
                # The parser names these groups after the attributes that keep them.
                setattr(self, setting, value)

    def _store_file(self, name: int, frames: tuple[Frame, ...]) -> None:
        # File 00 is read-only.
        if name:
            self.files[name] = frames
            if self.reading.fixed_file in (None, name):
                self._play((name,))

    def _store_playlist(self, slot: int, names: tuple[int, ...]) -> None:
        holds_schedule = isinstance(self.special_files.get(slot), Schedule)
        if not (holds_schedule and self.reading.separate_slots):
            self.special_files[slot] = names
        self._play(names)

    def _store_schedule(self, slot: int, schedule: Schedule) -> None:
        if schedule.files or self.reading.takes_empty_schedule:
            self.special_files[slot] = schedule
            self._playing_since = None

    def _play(self, names: tuple[int, ...]) -> None:
        """Show files, in place of any schedule that runs now."""
        self._playing, self._playing_since = names, monotonic()

    def _set_clock(self, moment: datetime, weekday: int) -> None:
        self._clock, self._weekday = moment, weekday
        self._clock_set_at = monotonic()

    def _switched_off(self) -> bool:
        """Tell whether its daily off time has darkened it."""
        if self.on_time is None or self.off_time is None:
            return False
        return _between(self.off_time, self.now.time(), self.on_time)

    def _scheduled_files(self) -> tuple[int, ...]:
        """Return the files of the first schedule that shows now, if any does."""
        now = self.now
        weekday = (self._weekday + (now.date() - self._clock.date()).days) % 7
        bit = self.reading.saturday_bit if weekday == _SATURDAY else weekday
        for _, each in sorted(self.special_files.items()):
            if (
                isinstance(each, Schedule)
                and each.days >> bit & 1
                and each.start <= time(now.hour, now.minute) <= each.end
                and self._has_the_display(each, now)
            ):
                return each.files
        return ()

    def _has_the_display(self, schedule: Schedule, now: datetime) -> bool:
        """Tell whether a schedule in its hours shows, and not the files in play."""
        if self._playing_since is None:
            return True
        seconds_running = (now - datetime.combine(now, schedule.start)).total_seconds()
        started_later = monotonic() - self._playing_since > seconds_running
        return self.reading.schedule_displaces and started_later


def _pace_of(frame: Frame, before: Pace) -> Pace:
    """Return a frame's pace, taking from `before` what it does not name."""
    speed, pause = before
    for code in frame.properties:
        if code in _SPEEDS:
            speed = _SPEEDS.index(code) + 1
        pause = _PAUSES.get(code, pause)
    return speed, pause


def _between(start: time, now: time, end: time) -> bool:
    """Tell whether a time lies in a span, which may cross midnight."""
    if start <= end:
        return start <= now < end
    return now >= start or now < end
