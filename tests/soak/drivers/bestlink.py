"""Two signs, on each of which two writers take turns."""

import asyncio
from functools import partial
from itertools import count

from homeassistant.const import STATE_UNAVAILABLE

from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from facility_bus_tools.simulators.faults import Fault
from tests.soak.driver import Driver, spy

KEYS = ("a", "b")
_CLEAR_SHARE = 0.4


class Bestlink(Driver):
    """A command's point is a sign and a key, such as "sign0 a".

    Each text is its key and a number of its own, such as "a17", so a packet tells
    which command it comes from.
    """

    system = "bestlink"
    units = (0, 1)
    answers = {"addresses": "0-1"}  # noqa: RUF012
    faults = (Fault.DEAF, Fault.ECHO)
    # A sign never answers.
    blind_faults = (Fault.DEAF, "dead_unit", "power_cycle")
    restores = True

    def build(self):
        line = BestlinkSimulator(self.units)
        for sign in line.signs.values():
            spy(sign, "take", partial(self._check_packet, sign.address))
        self._numbers = count()
        return line

    def command(self):
        sign = f"sign{self.random.choice(self.units)}"
        key = self.random.choice(KEYS)
        point = f"{sign} {key}"
        if self.random.random() < _CLEAR_SHARE:
            self.ask(point, "", "facility_bus.clear_message", sign, key=key)
        else:
            text = f"{key}{next(self._numbers)}"
            self.ask(
                point, text, "facility_bus.show_message", sign, key=key, message=text
            )

    def change(self):
        # A sign has nothing to operate.
        self.command_instead()

    def set_alive(self, unit, alive):
        self.simulator.signs[unit].set_power(alive)

    def truth(self):
        signs = self.simulator.signs
        return {f"sign{n}": " ".join(sorted(signs[n].texts)) for n in self.units}

    def shown(self, point):
        if super().shown(point) == STATE_UNAVAILABLE:
            return STATE_UNAVAILABLE
        text = self.hass.states.get(self.ids[point]).attributes["text"]
        return " ".join(sorted(text.split(" | ")))

    def unfinished(self):
        truth = self.truth()
        problems = []
        for point, request in self.requests.standing.items():
            sign, key = point.split()
            texts = [text for text in truth[sign].split() if text[0] == key]
            if texts != request.value.split():
                problems.append(
                    f"{point} should be {request.value!r} in {truth[sign]!r}"
                )
        return problems

    async def resend(self):
        for address in self.units:
            await self.perform("resend", None, "button.press", f"sign{address}_resend")
        self.requests.retire("resend")

    async def half_open(self, seconds):
        """Reset the connection late, as TCP's keep-alive probes would."""
        self.port.go_half_open()
        await asyncio.sleep(seconds)
        await self.unplug(0)

    async def reload(self, seconds):
        # An unload cannot know that its last packets went into a dead connection.
        if "half_open" in self._active_faults:
            self.blind = True
        await super().reload(seconds)

    def _check_packet(self, address, packet):
        """Check that all in a packet for this sign was asked for, except the time."""
        if address not in packet.signs:
            return
        for name, content in packet.groups:
            if name == "file":
                _, frames = content
                for frame in frames:
                    if frame.text.strip():
                        self.wrote(f"sign{address} {frame.text[0]}", frame.text)
            elif name != "clock":
                self.wrote(f"sign{address}", name)
