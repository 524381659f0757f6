"""The link: opening, its causes of failure, reconnecting and the trace."""

import asyncio
import socket

import pytest

from .toy import Toy
from custom_components.facility_bus.protocols import errors, link as link_module
from custom_components.facility_bus.protocols.endpoint import (
    SerialEndpoint,
    TcpEndpoint,
)
from custom_components.facility_bus.protocols.link import Link
from custom_components.facility_bus.protocols.trace import TRACED_BYTES, Trace
from facility_bus_tools.simulators.ports import HOST
from tests.common import link_to, until


def collect(link):
    received = bytearray()
    link.on_data.add(received.extend)
    return received


async def test_bytes_pass_both_ways_and_are_traced(serve, connection):
    async with link_to(await serve(Toy(), connection)) as link:
        received = collect(link)
        link.write(b"?a.")
        await until(lambda: received == b"!a.")

    assert [line.split(" ", 1)[1] for line in link.trace.lines()] == [
        "sent 3f 61 2e",
        "received 21 61 2e",
    ]


async def test_a_serial_url_reaches_a_serial_server(serve):
    port = await serve(Toy())
    async with Link(SerialEndpoint(f"socket://{port.address}", 9600)) as link:
        received = collect(link)
        link.write(b"?a.")
        await until(lambda: received == b"!a.")
        assert link.endpoint.address == link_to(port).endpoint.address


def test_a_key_in_a_url_stays_out_of_the_address():
    endpoint = SerialEndpoint("esphome://Proxy:6053/?port_name=A&key=secret", 9600)
    assert endpoint.address == "esphome://proxy:6053/?port_name=A"


async def test_it_returns_by_itself_and_keeps_no_write_for_later(serve, connection):
    port = await serve(Toy(), connection)
    async with link_to(port) as link:
        await port.unplug()
        await until(lambda: not link.connected)
        with pytest.raises(errors.LinkError):
            link.write(b"?lost.")

        await port.plug()
        await until(lambda: link.connected)
        link.write(b"?back.")
        await until(lambda: port.simulator.asked)

    assert port.simulator.asked == ["back"]
    assert link.counters.reconnects == 1


async def test_it_backs_off_while_the_peer_hangs_up(serve, monkeypatch):
    monkeypatch.setattr(link_module, "RECONNECT_DELAYS", (0.011, 0.012, 0.013))
    delays = []
    sleep = asyncio.sleep

    async def recording_sleep(delay):
        if delay in link_module.RECONNECT_DELAYS:
            delays.append(delay)
        await sleep(delay)

    monkeypatch.setattr(asyncio, "sleep", recording_sleep)
    port = await serve(Toy())
    async with link_to(port) as link:
        link.on_connected.add(port.hang_up)
        port.hang_up()
        await until(lambda: len(delays) >= 4)

    assert delays[:4] == [0.011, 0.012, 0.013, 0.013]


async def test_what_the_peer_says_at_once_follows_the_connected_call(serve):
    toy = Toy()
    toy.greeting = b"hello"
    link = link_to(await serve(toy))
    calls = []
    link.on_connected.add(lambda: calls.append("connected"))
    link.on_data.add(calls.append)
    async with link:
        await until(lambda: len(calls) == 2)

    assert calls == ["connected", b"hello"]


async def test_closing_frees_the_port(serve, connection):
    port = await serve(Toy(), connection)
    for word in "abc":
        async with link_to(port) as link:
            link.write(f"?{word}.".encode())
            await until(lambda word=word: word in port.simulator.asked)

    assert port.simulator.asked == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("connection", "cause"),
    [("network", errors.RefusedError), ("serial", errors.PortMissingError)],
)
async def test_an_absent_peer_is_named(serve, connection, cause):
    port = await serve(Toy(), connection)
    await port.unplug()
    with pytest.raises(cause):
        await link_to(port).open()


@pytest.mark.parametrize(
    ("connection", "cause"),
    [("network", errors.HungUpError), ("serial", errors.PortBusyError)],
)
async def test_a_port_that_another_client_holds_is_named(
    serve, connection, cause, monkeypatch
):
    port = await serve(Toy(), connection)
    async with link_to(port):
        monkeypatch.setattr(link_module, "SETTLE_TIME", 10)
        with pytest.raises(cause):
            await link_to(port).open()


async def test_a_path_that_is_no_serial_port_is_named(tmp_path):
    (tmp_path / "file").touch()
    for device in (str(tmp_path / "file"), "nonsense://port"):
        with pytest.raises(errors.PortUnusableError):
            await Link(SerialEndpoint(device, 9600)).open()


@pytest.mark.parametrize(
    ("failure", "cause"),
    [
        (socket.gaierror(), errors.UnknownHostError),
        (UnicodeError(), errors.UnknownHostError),
        (TimeoutError(), errors.UnreachableError),
        (OSError(113, "No route to host"), errors.UnreachableError),
    ],
)
async def test_a_network_failure_is_named(monkeypatch, failure, cause):
    async def fail(*args, **kwargs):
        raise failure

    monkeypatch.setattr(asyncio.get_running_loop(), "create_connection", fail)
    with pytest.raises(cause):
        await Link(TcpEndpoint(HOST, 1)).open()


async def test_tcp_keep_alive_is_on(serve):
    transport = await link_to(await serve(Toy())).endpoint.connect(asyncio.Protocol())
    option = transport.get_extra_info("socket").getsockopt(
        socket.SOL_SOCKET, socket.SO_KEEPALIVE
    )
    transport.close()
    assert option


async def test_a_peer_that_stops_reading_is_dropped(serve):
    port = await serve(Toy())
    async with link_to(port) as link:
        port.client.transport.pause_reading()

        def flood():
            for _ in range(1000):
                link.write(bytes(65536))

        with pytest.raises(errors.LinkError):
            flood()
        assert not link.connected


async def test_a_failing_listener_does_not_stop_the_others(serve, caplog):
    async with link_to(await serve(Toy())) as link:
        link.on_data.add(lambda data: 1 / 0)
        received = collect(link)
        link.write(b"?a.")
        await until(lambda: received)
        assert link.connected
    assert "ZeroDivisionError" in caplog.text


def test_the_trace_is_bounded():
    trace = Trace("test")
    for number in range(300):
        trace.record("sent", bytes([number % 256]) * 1000)

    lines = trace.lines()
    assert len(lines) == 200
    assert lines[0].split()[2:] == ["64"] * TRACED_BYTES
