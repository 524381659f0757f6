"""Pick-to-light tags of both makes."""

from abc import abstractmethod
from functools import partial
from itertools import cycle

from homeassistant.config_entries import ConfigEntryState

from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import (
    MipickProfibusSimulator,
    MipickSimulator,
)
from tests.soak.clock import now
from tests.soak.driver import Driver, spy
from tests.soak.ledger import Press
from tests.soak.troubles import DAMAGE

COLORS = ("red", "green", "amber")
_LONGEST_PRESS_BYTES = 16
# A press that has not fired after so many seconds is lost, and no longer just waiting.
_LONGEST_HELD_PRESS = 30.0
_CLEAR_SHARE = 0.2
# The commands that put text on a tag.
_ABLEPICK_DISPLAYS = (0x00, 0x10)
_MIPICK_DISPLAY = 0x80


class Tags(Driver):
    """Each display gets a quantity of its own, which names it and its press."""

    units = (1, 2, 3, 4, 5, 6)
    faults = (Fault.LATE, Fault.SPLIT, *DAMAGE)
    # These streams leave it to TCP that every byte arrives as it was sent.
    blind_faults = DAMAGE
    restores = True

    def __init__(self, *args):
        super().__init__(*args)
        self._quantities = cycle(range(1, 100))
        self._stream = b""
        """The last bytes that Home Assistant got, since a press may come in pieces."""
        self._died_at = {}

    @abstractmethod
    def press(self, address):
        """Confirm on a tag, and return the bytes that say so."""

    def command(self):
        pick = self.random.choice
        address = pick(self.units)
        if self.random.random() < _CLEAR_SHARE:
            self.ask(f"tag{address}_display", "", "facility_bus.clear_display")
        else:
            fields = pick(({}, {}, {}, {"duration": 2}))
            self._tasks.create_task(self._display(address, **fields))

    def change(self):
        tags = self.simulator.tags
        lit = [each for each in self.units if tags[each].text and tags[each].alive]
        if lit:
            address = self.random.choice(lit)
            text = tags[address].text
            for request in self.requests.open(f"tag{address}_display"):
                request.may_end |= request.value == text
            press = Press(f"tag{address}_button", int(text), now(), self.press(address))
            self.log("press", press.point, text)
            self.presses.append(press)
            self.pressed(press)
        else:
            self.command_instead()

    def pressed(self, press):
        """Note a press that has just been made."""

    def set_alive(self, unit, alive):
        self.simulator.set_alive(unit, alive)
        if not alive:
            self._died_at[f"tag{unit}_button"] = now()

    def fired(self, point, quantity, *, available):
        # A press can wait out an outage, and its tag fail meanwhile.
        outlived_its_tag = any(
            press.key == (point, quantity) and press.time < self._died_at.get(point, 0)
            for press in self.presses
        )
        super().fired(point, quantity, available=available or outlived_its_tag)

    def truth(self):
        states = {}
        for address, tag in self.simulator.tags.items():
            states[f"tag{address}_display"] = tag.text
            states[f"tag{address}_lamp"] = tag.color or "off"
        return states

    def unfinished(self):
        truth = self.truth()
        return [
            f"{point} shows {truth[point]!r}, not {request.value!r}"
            for point, request in self.requests.standing.items()
            if truth[point] != request.value and (truth[point] or not request.may_end)
        ]

    async def resend(self):
        for address in self.units:
            await self._display(address)

    def host_received(self, data):
        """Owe an event for each press whose bytes have now all arrived."""
        super().host_received(data)
        self._stream = self._stream[-_LONGEST_PRESS_BYTES:] + data
        for press in self.presses:
            if press.frame and press.frame in self._stream:
                self._stream = self._stream.replace(press.frame, b"", 1)
                press.frame, press.owed = b"", self.is_listened_to(press)

    def link_lost(self):
        super().link_lost()
        self._stream = b""

    def entry_changed(self):
        unloading = self.entry.state is ConfigEntryState.UNLOAD_IN_PROGRESS
        if unloading and self.unload_can_lose_presses():
            self._excuse_presses()
        super().entry_changed()

    def unload_can_lose_presses(self):
        """Tell whether presses may be held now, until the line is available again."""
        return not self.entry.runtime_data.last_update_success

    def _excuse_presses(self):
        """Owe no event for the recent presses that have not fired yet."""
        events = self.events.copy()
        for press in self.presses:
            events[press.key] -= 1
            has_fired = events[press.key] >= 0
            if not has_fired and now() - press.time <= _LONGEST_HELD_PRESS:
                press.owed = False

    def is_listened_to(self, press):
        """Tell whether a press comes from a known tag of a running entry."""
        return (
            self.entry.state is ConfigEntryState.LOADED
            and press.point.partition("_")[0] not in self.entry.runtime_data.lost_units
        )

    def check_text(self, address, text):
        """Check that a command asked for a text. A blank needs none."""
        if text.strip():
            self.wrote(f"tag{address}_display", text.strip())

    def began(self, request, fields):
        request.may_end = "duration" in fields

    async def _display(self, address, **fields):
        """Show the next quantity on a tag, in a random colour."""
        quantity = next(self._quantities)
        fields |= {"quantity": quantity, "color": self.random.choice(COLORS)}
        point = f"tag{address}_display"
        await self.perform(point, str(quantity), "facility_bus.display", **fields)


class AblePick(Tags):
    """ABLEPick tags, whose EEPROM must never be written."""

    system = "ablepick"

    def build(self):
        controller = AblePickSimulator(self.units)
        for address, tag in controller.tags.items():
            spy(tag, "obey", partial(self._check_command, address))
        return controller

    def press(self, address):
        digits = self.simulator.tags[address].shown.characters
        self.simulator.press(address)
        return bytes([15, 0, 0x60, 0, 0, 0, 0x06, address, *digits, 0])

    def _check_command(self, address, subcommand, data):
        if subcommand in _ABLEPICK_DISPLAYS:
            self.check_text(address, data[:6].decode())
        if self.simulator.tags[address].eeprom_writes:
            self.violate(f"the EEPROM of tag {address} was written")


class Mipick(Tags):
    """Tags on a mipick Ethernet unit."""

    system = "mipick"
    unit_type = MipickSimulator

    def build(self):
        unit = self.unit_type(self.units)
        for address, tag in unit.tags.items():
            spy(tag, "execute", partial(self._check_command, address))
        return unit

    def press(self, address):
        value = self.simulator.tags[address].value
        self.simulator.press(address)
        return bytes([address, 3, 0, 0x81, value])

    def _check_command(self, address, data):
        if data[0] == _MIPICK_DISPLAY:
            self.check_text(address, data[1:5].decode("latin-1"))


class MipickProfibus(Mipick):
    """The unit keeps a press until it is fetched, so no lost frame excuses one."""

    unit_type = MipickProfibusSimulator
    blind_faults = (Fault.CORRUPT, Fault.CUT_OFF)

    def pressed(self, press):
        press.frame, press.owed = b"", self.is_listened_to(press)

    async def power_cycle(self, seconds):
        self._excuse_presses()
        await super().power_cycle(seconds)

    def unload_can_lose_presses(self):
        return True
