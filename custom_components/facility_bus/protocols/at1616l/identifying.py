"""Asks a board what it is."""

from ..errors import GarbledReplyError
from .client import Session
from .frames import IO_CODES, Status
from .identity import AT1616L, MODEL_BY_UNIT_TYPE, Identity

# One lost reply must not pass for a missing jumper.
_SILENCES_WITHOUT_J19 = 3


async def read_identity(
    session: Session, status: Status, known: Identity | None, timeout: float
) -> Identity:
    """Ask for the product, and an AT1616L also for its version and jumpers."""
    ours = status.io_code in IO_CODES
    unit_type = await _read_unit_type(session, timeout)
    if unit_type is None:
        # The silence means something only if the board is still there.
        await session.select()
        return Identity(AT1616L if ours else f"ID {status.io_code:02X}")
    # Another product is never polled again, so a garbled word must not pass for
    # one. The status has a checksum, and its I/O code is believed instead.
    if ours and unit_type not in MODEL_BY_UNIT_TYPE:
        raise GarbledReplyError
    model = MODEL_BY_UNIT_TYPE.get(unit_type, f"{unit_type:04X}")
    if model != AT1616L:
        return Identity(model)
    identity = Identity(
        model, await _read_version(session, known), await session.jumpers()
    )
    # Behind a queue of late replies, each word answers an earlier question.
    if await session.unit_type(once=True) != unit_type:
        raise GarbledReplyError
    return identity


async def _read_unit_type(session: Session, timeout: float) -> int | None:
    """Return the product's code, or None if the board is silent as without J19."""
    for _ in range(_SILENCES_WITHOUT_J19):
        unit_type = await session.unit_type(probe_for=timeout)
        if unit_type is not None:
            return unit_type
    return None


async def _read_version(session: Session, known: Identity | None) -> str | None:
    """Return the version. One in another format must not cost the whole board."""
    try:
        return await session.version()
    except GarbledReplyError:
        return known.version if known else None
