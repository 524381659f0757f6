"""A gateway and its modules as the web page shows them."""

from collections.abc import Iterator
from functools import partial

from ..widgets import Button, Card, Lamp, Level, Note, Row, Toggle, Widget
from .gateway import Gateway
from .module import ANALOG, INPUTS, OUTPUTS, Module

# The seconds that a write takes while "Slow to obey" is on.
_LAG = 1.5


def gateway_cards(gateway: Gateway, *, numbered: bool) -> Iterator[Card]:
    """Yield the wall panel, then each module. `numbered` tells gateways apart."""
    suffix = f" (unit {gateway.unit_id})" if numbered else ""
    yield Card(
        f"Wall panel{suffix}",
        [row for row in _panel_rows(gateway) if row.widgets],
        subtitle="CC500",
        powered=gateway.alive,
    )
    for number, module in sorted(gateway.modules.items()):
        yield Card(
            f"Module {number}{suffix}",
            list(_module_rows(module)),
            subtitle=module.model,
            powered=module.alive,
        )


def _panel_rows(gateway: Gateway) -> Iterator[Row]:
    yield Row(
        "Groups",
        [
            Toggle(
                str(number),
                number in gateway.reported_groups,
                partial(gateway.switch_group, number),
            )
            for number in gateway.groups
        ],
    )
    yield Row(
        "Patterns",
        [
            Button(str(number), partial(gateway.activate_pattern, number))
            for number in gateway.patterns
        ],
    )
    yield Row(
        "Faults",
        [
            _dead_toggle(gateway),
            Toggle(
                "Slow to obey",
                gateway.lag > 0,
                lambda on: setattr(gateway, "lag", _LAG if on else 0.0),
            ),
        ],
    )


def _module_rows(module: Module) -> Iterator[Row]:
    """Return a module's rows, without those that would be empty."""
    outputs = OUTPUTS[: module.wired_outputs]
    inputs = INPUTS[: module.wired_inputs] if module.has("inputs") else ()
    analog = ANALOG[: module.wired_analog]
    rows: dict[str, list[Widget]] = {
        "Outputs": [_output_lamp(module, number) for number in outputs],
        "Pulses": [
            Note(f"{number}: {count}")
            for number, count in sorted(module.pulses.items())
        ],
        "Authorized": [Note(str(number)) for number in sorted(module.authorized)],
        "Inputs": [
            Toggle(
                str(number), number in module.inputs, partial(module.set_input, number)
            )
            for number in inputs
        ],
        "Press briefly": [
            Button(str(number), partial(module.press, number)) for number in inputs
        ],
        "Latched": [
            Lamp(str(number), "red" if number in module.latches else None)
            for number in inputs
        ],
        "Analog outputs": [
            _level_slider(module.analog_outputs, number)
            for number in analog
            if module.has("analog_outputs")
        ],
        "Analog inputs": [
            _level_slider(module.analog_inputs, number)
            for number in analog
            if module.has("analog_inputs")
        ],
        "Faults": [
            _dead_toggle(module),
            Toggle("Stuck", module.stuck, partial(setattr, module, "stuck")),
        ],
    }
    return (Row(label, widgets) for label, widgets in rows.items() if widgets)


def _output_lamp(module: Module, output: int) -> Lamp:
    """Return an output's lamp. A click on it works the wall switch."""
    return Lamp(
        str(output),
        "amber" if output in module.outputs else None,
        act=lambda: module.switch(output, output not in module.outputs),
    )


def _level_slider(levels: dict[int, int], channel: int) -> Level:
    return Level(
        str(channel),
        levels.get(channel, 0),
        lambda value: levels.update({channel: value}),
    )


def _dead_toggle(device: Gateway | Module) -> Toggle:
    return Toggle(
        "Dead", not device.alive, lambda dead: setattr(device, "alive", not dead)
    )
