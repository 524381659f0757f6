"""Helpers for the tests of ABLEPick."""

from custom_components.facility_bus.protocols.ablepick import channel, client

# Status, details, name, and the reads of an AT520.
_QUESTIONS = {0x09, 0xFC, 0xFA, 0x3C}


def commands_heard(sim):
    """Return and forget the blocks that a controller got, except the questions."""
    blocks = [
        block.hex(" ").upper()
        for block in sim.blocks
        if block[6] not in _QUESTIONS and not (block[6] == 0xF7 and block[-1] == 0)
    ]
    sim.blocks.clear()
    return blocks


def block(sub_node_data):
    """Return a block for the tags' port, as `commands_heard` writes it."""
    size = 6 + len(bytes.fromhex(sub_node_data))
    return f"{size:02X} 00 60 00 00 00 {sub_node_data}"


def poll_quickly(monkeypatch):
    """Shorten the client's pauses, but none of its time-outs."""
    monkeypatch.setattr(client, "STATUS_INTERVAL", 0.05)
    monkeypatch.setattr(client, "INPUT_INTERVAL", 0.05)
    monkeypatch.setattr(client, "REDRAW_DELAY", 0.02)
    monkeypatch.setattr(channel, "RETRY_DELAYS", (0.01,) * 5)
