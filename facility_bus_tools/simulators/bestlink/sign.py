"""One sign's memory, its clock, and what it therefore shows."""

from datetime import date, datetime, time, timedelta
from time import monotonic

from .parser import Frame, Packet, Schedule

_CLOCK_AFTER_POWER_CUT = datetime.combine(date(2000, 1, 1), time())
_TEST_COLORS = "rga"
_TEST_SECONDS = 5


class Sign:
    """Where the manual is silent, whatever started last has the display."""

    def __init__(self, address: int) -> None:
        """Start as from the factory."""
        self.address = address
        self.powered = True
        self.clock_pause = 0.5
        """It misses a packet that follows a clock packet sooner than this."""
        self.transmissions = 0
        """How often a packet has blanked it."""
        self.files: dict[int, tuple[Frame, ...]] = {}
        self.special_files: dict[int, tuple[int, ...] | Schedule] = {}
        self.graphics: dict[int, bytes] = {}
        self.alarm = (0, 0)
        self.time_alarm = False
        self.on_time: time | None = None
        self.off_time: time | None = None
        self.twelve_hours = False
        self.power_cycle()

    def power_cycle(self) -> None:
        """Lose the clock and the display, and keep what is stored."""
        self.clock_is_set = False
        self._set_clock(_CLOCK_AFTER_POWER_CUT, weekday=6)
        self._playing: tuple[int, ...] = ()
        self._playing_since: float | None = None
        self._test_start: float | None = None
        self._deaf_until = 0.0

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
        return _TEST_COLORS[step : step + 1] or None

    @property
    def frames(self) -> list[Frame]:
        """Return the frames that take turns on the display."""
        if not self.powered or self._switched_off():
            return []
        names = self._scheduled() or self._playing
        return [frame for name in names for frame in self.files.get(name, ())]

    @property
    def texts(self) -> list[str]:
        """Return the text of each frame that has any."""
        return [frame.text for frame in self.frames if frame.text.strip()]

    def take(self, packet: Packet) -> None:
        """Obey a packet, if it is for this sign."""
        deaf = not self.powered or monotonic() < self._deaf_until
        if deaf or self.address not in packet.signs:
            return
        self.transmissions += 1
        self._test_start = None
        if packet.erase:
            self.files.clear()
            self.special_files.clear()
            self._playing = ()
        for group in packet.groups:
            self._obey(group)

    def _obey(self, group: tuple[str, object]) -> None:
        match group:
            case "file", (int(name), tuple(frames)):
                # File 00 is read-only.
                if name:
                    self.files[name] = frames
                    self._playing, self._playing_since = (name,), monotonic()
            case "playlist", (int(slot), tuple(names)):
                self.special_files[slot] = names
                self._playing, self._playing_since = names, monotonic()
            case "schedule", (int(slot), Schedule() as schedule):
                self.special_files[slot] = schedule
                self._playing_since = None
            case "clock", (datetime() as moment, int(weekday), bool(twelve_hours)):
                self._set_clock(moment, weekday)
                self.clock_is_set, self.twelve_hours = True, twelve_hours
                self._deaf_until = monotonic() + self.clock_pause
            case "graphic", (int(number), bytes(planes)):
                self.graphics[number] = planes
            case "test", _:
                self._test_start = monotonic()
            case setting, value:
                setattr(self, setting, value)

    def _set_clock(self, moment: datetime, weekday: int) -> None:
        self._clock, self._weekday = moment, weekday
        self._clock_set_at = monotonic()

    def _switched_off(self) -> bool:
        if self.on_time is None or self.off_time is None:
            return False
        return _between(self.off_time, self.now.time(), self.on_time)

    def _scheduled(self) -> tuple[int, ...]:
        now = self.now
        weekday = (self._weekday + (now.date() - self._clock.date()).days) % 7
        for _, each in sorted(self.special_files.items()):
            if (
                isinstance(each, Schedule)
                and each.days >> weekday & 1
                and each.start <= time(now.hour, now.minute) <= each.end
            ):
                running = (now - datetime.combine(now, each.start)).total_seconds()
                since = self._playing_since
                if since is None or monotonic() - since > running:
                    return each.files
        return ()


def _between(start: time, now: time, end: time) -> bool:
    return start <= now < end if start <= end else not end <= now < start
