"""The probe command, against the simulators."""

import pytest

from facility_bus_tools.environment.commands import SetupError
from facility_bus_tools.home_assistant.flows import connection_fields
from facility_bus_tools.probe.run import run
from facility_bus_tools.simulators.ablepick import AblePickSimulator
from facility_bus_tools.simulators.at1616l import At1616lLine, Board
from facility_bus_tools.simulators.bestlink import BestlinkSimulator
from facility_bus_tools.simulators.cc500 import CC500Simulator, Gateway, Module
from facility_bus_tools.simulators.faults import Fault
from facility_bus_tools.simulators.mipick import MipickSimulator

UNSET = dict.fromkeys(("device", "host", "port", "baudrate", "addresses", "trace"))


async def probe(system, port, /, **options):
    given = {"framing": "rtu", "echo": False, **connection_fields(port), **options}
    return await run(system=system, **UNSET | given)


async def test_cc500(serve, connection, capsys, tmp_path):
    gateway = Gateway({1: Module(), 2: Module(), 5: Module()}, unit_id=2)
    port = await serve(CC500Simulator(gateway), connection)

    assert await probe("cc500", port, addresses="1-2", trace=tmp_path / "trace") == 0
    assert capsys.readouterr().out == "Gateway 2: room for 16 modules; alive: 1-2, 5\n"
    assert " sent 02 03 00 a8 " in (tmp_path / "trace").read_text()
    assert not gateway.writes


async def test_at1616l(serve, capsys):
    line = At1616lLine(1, Board(2, without=[19]), Board(3, unit_type="A001"))

    assert await probe("at1616l", await serve(line), addresses="0-4") == 0
    assert capsys.readouterr().out.splitlines() == [
        "Board 1: AT1616L, version 01.0D",
        "Board 2: jumper J19 is out, so no relay can be switched",
        "Board 3: SRC88, which is another product",
    ]
    assert not [command for command in line.commands if command.startswith("K")]


@pytest.mark.parametrize(
    ("system", "build"), [("ablepick", AblePickSimulator), ("mipick", MipickSimulator)]
)
async def test_tags(serve, capsys, system, build):
    simulator = build([1, 2, 7])
    assert await probe(system, await serve(simulator)) == 0
    assert capsys.readouterr().out.startswith(
        "The controller answers. Tags: 1-2, 7\nTag 1: "
    )
    assert not any(tag.text or tag.color for tag in simulator.tags.values())


async def test_a_sign_is_sent_nothing(serve, capsys):
    port = await serve(BestlinkSimulator([0]), "serial")
    assert await probe("bestlink", port) == 0
    assert "Signs never answer" in capsys.readouterr().out
    assert not port.received


async def test_silence_gets_its_likely_causes(serve, capsys):
    port = await serve(At1616lLine(1, baudrate=19200), "serial")
    assert await probe("at1616l", port, addresses="1") == 1
    assert "try --baudrate" in capsys.readouterr().err
    assert await probe("at1616l", port, addresses="1", baudrate=19200) == 0


async def test_an_echo_is_named(serve, capsys):
    port = await serve(CC500Simulator(Gateway()))
    port.faults.add(Fault.ECHO)
    assert await probe("cc500", port) == 1
    assert "with --echo" in capsys.readouterr().err
    assert await probe("cc500", port, echo=True) == 0


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        ("cc500", {"addresses": "0"}, "--addresses takes .* from 1 to 255"),
        ("cc500", {"trace": "/"}, "Cannot write the trace"),
        ("at1616l", {"baudrate": 0}, "--baudrate must be"),
        ("mipick", {"device": "port"}, "no serial port"),
    ],
)
async def test_bad_options_open_nothing(serve, system, options, message):
    port = await serve(MipickSimulator([]))
    with pytest.raises(SetupError, match=message):
        await probe(system, port, **options)
    assert not port.accepted
