"""Two AT520s: the relays and inputs on an ABLEPick controller."""

from functools import partial

from .tags import Tags
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.soak.driver import Driver, on_off, spy

CHANNELS = range(1, 5)
_WRITE_RELAYS = 0x3D


def _has_bit(bits, channel):
    """Tell whether a channel's bit is set. Channel 1 has the lowest."""
    return bool(bits & (1 << (channel - 1)))


class AblePickIo(Driver):
    """Switches the relays, and changes the inputs."""

    system = "ablepick"
    units = (1, 2)
    faults = Tags.faults
    blind_faults = Tags.blind_faults

    def build(self):
        self.name = "ablepick relays"
        controller = AblePickSimulator(dict.fromkeys(self.units, "AT520"))
        for address, device in controller.tags.items():
            spy(device, "obey", partial(self._check_command, address))
        return controller

    def command(self):
        pick = self.random.choice
        on = pick(("on", "off"))
        self.ask(
            f"tag{pick(self.units)}_relay{pick(CHANNELS)}", on, f"switch.turn_{on}"
        )

    def change(self):
        pick = self.random.choice
        device = self.simulator.tags[pick(self.units)]
        device.set_input(pick(CHANNELS), pick((True, False)))

    def set_alive(self, unit, alive):
        self.simulator.set_alive(unit, alive)

    def truth(self):
        return {
            f"tag{address}_{kind}{n}": on_off(_has_bit(bits, n))
            for address, device in self.simulator.tags.items()
            for kind, bits in (("relay", device.relays), ("input", device.inputs))
            for n in CHANNELS
        }

    def _check_command(self, address, subcommand, data):
        """Check each relay that a write does not mask out."""
        if subcommand == _WRITE_RELAYS:
            kept, on = int(data[1:3], 16), int(data[3:5], 16)
            for n in CHANNELS:
                if not _has_bit(kept, n):
                    self.wrote(f"tag{address}_relay{n}", on_off(_has_bit(on, n)))
