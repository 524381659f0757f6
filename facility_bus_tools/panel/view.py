"""Turns the simulators' cards into what the page draws."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

from ..simulators.faults import Fault
from ..simulators.ports import Port, TcpPort
from ..simulators.widgets import Button, Row, Toggle, Widget

_FAULT_LABELS = {
    Fault.LATE: "Late replies",
    Fault.SPLIT: "Split frames",
    Fault.CORRUPT: "Corrupt frames",
    Fault.DROPPED: "Lost replies",
    Fault.NOISE: "Noise",
    Fault.ECHO: "Echoing adapter",
}


class View:
    """One moment of the building, and what each control on it does."""

    def __init__(self, ports: Mapping[str, Port]) -> None:
        """Look at every simulator. `ports` are keyed by their titles."""
        self.controls: dict[str, tuple[Widget, Callable[..., object]]] = {}
        self.systems = [self._system(title, port) for title, port in ports.items()]

    def _system(self, title: str, port: Port) -> dict[str, Any]:
        # The loads go first, since looking at them brings their contacts up to date.
        loads = [load.card() for load in port.simulator.loads]
        cards = [
            {
                "title": card.title,
                "subtitle": card.subtitle,
                "wide": card.wide,
                "powered": card.powered,
                "rows": [
                    self._row(f"{title}/{card.title}", number, row)
                    for number, row in enumerate(card.rows)
                ],
            }
            for card in (*loads, *port.simulator.cards())
        ]
        return {
            "title": title,
            "address": port.address,
            "plugged": port.plugged,
            "faults": self._row(title, 0, _fault_row(port)),
            "cards": cards,
        }

    def _row(self, path: str, number: int, row: Row) -> dict[str, Any]:
        path = f"{path}/{row.label or number}"
        return {
            "label": row.label,
            "widgets": [self._widget(path, widget) for widget in row.widgets],
        }

    def _widget(self, path: str, widget: Widget) -> dict[str, Any]:
        drawn = {each.name: getattr(widget, each.name) for each in fields(widget)}
        if act := drawn.pop("act", None):
            drawn["id"] = f"{path}/{widget.label}"
            self.controls[drawn["id"]] = widget, act
        return {"type": type(widget).__name__, **drawn}


def _fault_row(port: Port) -> Row:
    def switch(fault: Fault, on: bool) -> None:
        (port.faults.add if on else port.faults.clear)(fault)

    widgets: list[Widget] = [
        Toggle(
            "Unplugged",
            not port.plugged,
            lambda on: port.unplug() if on else port.plug(),
        ),
        *(
            Toggle(label, fault in port.faults, partial(switch, fault))
            for fault, label in _FAULT_LABELS.items()
        ),
        Button("Power cut", port.simulator.power_cycle),
    ]
    if isinstance(port, TcpPort):
        widgets += (
            Button("Hang up", port.hang_up),
            Button("Go silent", port.go_half_open),
        )
    return Row("Faults", widgets)
