"""Each running entry against a peer that lies, floods or announces too much."""

import asyncio
from time import thread_time

import pytest

from . import framing
from .mutation import SECONDS, SEED, STALL, cases

RESEAL = {
    "cc500 network": framing.rtu,
    "at1616l network": framing.at1616l,
    "ablepick network": framing.ablepick,
    "mipick network": framing.mipick,
    "mipick profibus": framing.modbus_tcp,
}
ABSURD_LENGTHS = {
    "cc500 network": b"\x01\x03\xff",
    "at1616l network": b"01F0-",
    "ablepick network": b"\xff\xff\x60\x00\x00\x00\x06\x01",
    "mipick network": b"\x01\xff\x00",
    "mipick profibus": b"\x00\x01\x00\x00\xff\xff\x01\x04\xff",
    "bestlink network": b"",
}
FLOOD = 2**20
OPERATIONS = 20


@pytest.mark.timeout(240 + SECONDS)
@pytest.mark.parametrize("line", RESEAL)
async def test_mutated_replies_break_nothing(soak, line):
    """A well-formed lie is believed, but must cause no error, hang or lasting harm."""
    async with soak.running(SEED, [line]) as (driver,):
        faults = driver.port.faults
        for rng in cases(f"{line}, live", 10):
            share = rng.choice((0.02, 0.1, 0.5))

            def lie(frame, rng=rng, share=share):
                if rng.random() < share:
                    frame = framing.damage(rng, frame, RESEAL[line])
                return [frame] if frame else []

            faults.damage = lie
            await driver.run_deceived(OPERATIONS)
        del faults.damage
        if driver.system == "ablepick":
            # A tag that is made to pass for another model stays one until it is asked.
            await driver.reload(0)
        await driver.recover_from_deceit()

    assert driver.counts["writes"]


@pytest.mark.parametrize("filler", [b"\xff", b"\x00", b"A", b"\x01\x01\x80\xee"])
@pytest.mark.parametrize("line", ABSURD_LENGTHS)
async def test_a_peer_that_floods_is_dropped(soak, line, filler):
    async with soak.running(SEED, [line]) as (driver,):
        port, writes = driver.port, driver.counts["writes"]
        flooder = port.client.transport
        port.faults.damage = lambda frame: []
        started = thread_time()

        flooder.write(ABSURD_LENGTHS[line])
        for _ in range(20):
            if not flooder.is_closing():
                flooder.write(filler * (FLOOD // 4 // len(filler)))
                await asyncio.sleep(0.05)

        assert flooder.is_closing()
        assert thread_time() - started < STALL
        del port.faults.damage
        await driver.settle()
        assert driver.counts["writes"] == writes
        assert not driver.counts["events"]
