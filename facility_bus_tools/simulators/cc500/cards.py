"""A gateway and its modules as the web page shows them."""

from collections.abc import Iterator
from functools import partial

from ..widgets import Button, Card, Lamp, Level, Note, Row, Toggle, Widget
from .gateway import Gateway
from .module import ANALOG, INPUTS, OUTPUTS, Module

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
                str(n), n in gateway.reported_groups, partial(gateway.switch_group, n)
            )
            for n in gateway.groups
        ],
    )
    yield Row(
        "Patterns",
        [
            Button(str(n), partial(gateway.activate_pattern, n))
            for n in gateway.patterns
        ],
    )
    yield Row(
        "Faults",
        [
            _dead(gateway),
            Toggle(
                "Slow to obey",
                gateway.lag > 0,
                lambda on: setattr(gateway, "lag", _LAG if on else 0.0),
            ),
        ],
    )


def _module_rows(module: Module) -> Iterator[Row]:
    outputs = OUTPUTS[: module.wired_outputs]
    inputs = INPUTS[: module.wired_inputs if module.has("inputs") else 0]
    analog = ANALOG[: module.wired_analog]
    rows: dict[str, list[Widget]] = {
        "Outputs": [_lamp(module, n) for n in outputs],
        "Pulses": [Note(f"{n}: {count}") for n, count in sorted(module.pulses.items())],
        "Authorized": [Note(str(n)) for n in sorted(module.authorized)],
        "Inputs": [
            Toggle(str(n), n in module.inputs, partial(module.set_input, n))
            for n in inputs
        ],
        "Press briefly": [Button(str(n), partial(module.press, n)) for n in inputs],
        "Latched": [
            Lamp(str(n), "red" if n in module.latches else None) for n in inputs
        ],
        "Analog outputs": [
            _level(module.analog_outputs, n)
            for n in analog
            if module.has("analog_outputs")
        ],
        "Analog inputs": [
            _level(module.analog_inputs, n)
            for n in analog
            if module.has("analog_inputs")
        ],
        "Faults": [
            _dead(module),
            Toggle("Stuck", module.stuck, partial(setattr, module, "stuck")),
        ],
    }
    return (Row(label, widgets) for label, widgets in rows.items() if widgets)


def _lamp(module: Module, output: int) -> Lamp:
    return Lamp(
        str(output),
        "amber" if output in module.outputs else None,
        act=lambda: module.switch(output, output not in module.outputs),
    )


def _level(levels: dict[int, int], channel: int) -> Level:
    return Level(
        str(channel),
        levels.get(channel, 0),
        lambda value: levels.update({channel: value}),
    )


def _dead(device: Gateway | Module) -> Toggle:
    return Toggle(
        "Dead", not device.alive, lambda dead: setattr(device, "alive", not dead)
    )
