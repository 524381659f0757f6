"""What a sign should show, said as plainly as the docs say it."""

from dataclasses import dataclass, field
import math


@dataclass
class Held:
    text: str
    priority: int
    ends_from: float = math.inf
    ends_by: float = math.inf
    """Its time counts from when it shows, which the caller knows only roughly."""


@dataclass
class Slot:
    files: list[int]
    hours: str | None
    """A schedule's: `now` or `later`. A playlist has none."""


@dataclass
class SignModel:
    messages: dict[str, Held] = field(default_factory=dict)
    files: dict[int, str] = field(default_factory=dict)
    slots: dict[int, Slot] = field(default_factory=dict)
    """The newest last."""
    lone_file: int | None = None
    graphics: set[int] = field(default_factory=set)
    off_minute: int | None = None

    def store_file(self, number, text):
        in_use = any(number in each.files for each in self._running().values())
        self.files[number] = text
        self.lone_file = None if in_use else number

    def set_slot(self, number, slot):
        self.slots.pop(number, None)
        self.slots[number] = slot
        self.lone_file = None

    def erase(self):
        self.messages, self.files, self.slots, self.lone_file = {}, {}, {}, None

    def is_about_to_change(self, now):
        return any(m.ends_from <= now < m.ends_by for m in self.messages.values())

    def expire(self, now):
        self.messages = {k: m for k, m in self.messages.items() if now < m.ends_by}

    def texts(self):
        if self.messages:
            top = max(each.priority for each in self.messages.values())
            return [m.text for m in self.messages.values() if m.priority == top]
        return [self.files[n] for n in self._files_shown() if n in self.files]

    def _running(self):
        """Return the schedules, and the newest playlist unless a file replaced it."""
        playlists = [n for n, each in self.slots.items() if not each.hours]
        playing = playlists[-1:] if self.lone_file is None else []
        return {n: each for n, each in self.slots.items() if each.hours or n in playing}

    def _files_shown(self):
        if self.lone_file is not None:
            return [self.lone_file]
        running = self._running()
        playlist = next((s.files for s in running.values() if not s.hours), [])
        due = sorted(n for n, each in running.items() if each.hours == "now")
        # On the simulator, what was started last has the display.
        if due and list(running.values())[-1].hours:
            return running[due[0]].files
        return playlist
