"""Two AT520s: the relays and inputs on an ABLEPick controller."""

from functools import partial

from .tags import Tags
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from tests.soak.driver import Driver, on_off, spy

CHANNELS = range(1, 5)
_WRITE_RELAYS = 0x3D


class AblePickIo(Driver):
    system = "ablepick"
    units = (1, 2)
    faults = Tags.faults
    blind_faults = Tags.blind_faults

    def build(self):
        self.name = "ablepick relays"
        controller = AblePickSimulator(dict.fromkeys(self.units, "AT520"))
        for address, device in controller.tags.items():
            spy(device, "obey", partial(self._obeys, address))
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
            f"tag{address}_{kind}{n}": on_off(bits >> n - 1 & 1)
            for address, device in self.simulator.tags.items()
            for kind, bits in (("relay", device.relays), ("input", device.inputs))
            for n in CHANNELS
        }

    def _obeys(self, address, sub, data):
        if sub == _WRITE_RELAYS:
            kept, on = int(data[1:3], 16), int(data[3:5], 16)
            for n in CHANNELS:
                if not kept >> n - 1 & 1:
                    self.wrote(f"tag{address}_relay{n}", on_off(on >> n - 1 & 1))
