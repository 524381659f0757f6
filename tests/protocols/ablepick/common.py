"""Helpers for the tests of ABLEPick."""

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
