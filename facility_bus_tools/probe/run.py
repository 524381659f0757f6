"""Opens the line, reports the findings, and explains a failure."""

from pathlib import Path
import sys

from ..environment.commands import SetupError
from .surveys import SURVEYS, Survey
from custom_components.facility_bus.protocols import errors
from custom_components.facility_bus.protocols.bus import Bus
from custom_components.facility_bus.protocols.endpoint import (
    Endpoint,
    SerialEndpoint,
    TcpEndpoint,
)
from custom_components.facility_bus.protocols.link import Link
from custom_components.facility_bus.protocols.modbus import Framing
from custom_components.facility_bus.protocols.values import host_name, whole_number

_BAUDRATES = range(50, 1_000_001)
_FREE_IT = "Disable the entry in Home Assistant, or close the other program."
_ADVICE: dict[type[errors.BusError], str] = {
    errors.EchoError: "Run again with --echo, and turn on Echo in Home Assistant.",
    errors.MissingEchoError: "Run again without --echo.",
    errors.RefusedError: "Check --port, and that no other program is connected.",
    errors.HungUpError: _FREE_IT,
    errors.UnknownHostError: "Check the spelling, or give the IP address.",
    errors.UnreachableError: "Check its power, and that you are in its subnet.",
    errors.PortMissingError: "Check that the adapter is plugged in.",
    errors.PortDeniedError: "Join the group that owns the port, often dialout.",
    errors.PortBusyError: _FREE_IT,
}


async def run(
    *,
    system: str,
    device: str | None,
    host: str | None,
    port: int | None,
    baudrate: int | None,
    addresses: str | None,
    framing: str,
    echo: bool,
    trace: str | None,
) -> int:
    """Probe one line. The exit code is 0 if something answered."""
    survey = SURVEYS[system]
    try:
        link = Link(_endpoint(survey, device, host, port, baudrate))
        asked = survey.parse_addresses(addresses)
    except errors.InvalidValueError as error:
        raise SetupError(str(error)) from error
    if trace is not None:
        _save(Path(trace), [])

    bus = Bus(link, echo=echo)
    try:
        async with link:
            async for finding in survey.look(bus, asked, Framing(framing)):
                print(finding)
    except errors.BusError as error:
        print(f"Nothing found: {error}.", file=sys.stderr)
        advice = survey.causes if isinstance(error, errors.NoReplyError) else ()
        for line in filter(None, (_ADVICE.get(type(error)), *advice)):
            print(f"- {line}", file=sys.stderr)
        return 1
    finally:
        await bus.close()
        if trace is not None:
            _save(Path(trace), link.trace.lines())
    return 0


def _endpoint(
    survey: Survey,
    device: str | None,
    host: str | None,
    port: int | None,
    baudrate: int | None,
) -> Endpoint:
    rate = survey.baudrate
    if rate is not None and baudrate is not None:
        rate = whole_number("--baudrate", baudrate, _BAUDRATES)
    if device is None:
        return TcpEndpoint(host_name("--host", host or ""), port or survey.port, rate)
    if rate is None:
        raise SetupError("This system has no serial port. Give --host.")
    return SerialEndpoint(device, rate)


def _save(path: Path, lines: list[str]) -> None:
    try:
        path.write_text("".join(f"{line}\n" for line in lines))
    except OSError as error:
        raise SetupError(f"Cannot write the trace: {error}") from error
