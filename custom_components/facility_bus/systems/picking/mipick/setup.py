"""The forms that add a distribution unit."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, override

import voluptuous as vol

from homeassistant.helpers.typing import VolDictType

from ....const import Connection
from ....core.lines import Line
from ....flows.fields import dropdown, number_box
from ....flows.setup import SetupSteps
from ....protocols.errors import BusError, NoReplyError
from ....protocols.mipick.process_image import BYTE_ORDERS, REGISTER_TYPES, Layout
from ....protocols.modbus import ModbusRefusalError
from .connection import async_discover, layout_of

_CHOICES = {"input_type": REGISTER_TYPES, "byte_order": BYTE_ORDERS}


class NoHandshakeError(BusError):
    """Either the gateway or the unit behind it is silent."""

    key = "mipick_no_handshake"
    template = "no distribution unit answers through the gateway"


class RegistersRefusedError(BusError):
    """The gateway does not have the registers that were entered."""

    key = "mipick_registers_refused"
    template = "the gateway refused the registers with Modbus exception {code}"


class MipickSetup(SetupSteps):
    """Ethernet needs no further field. Profibus needs the gateway's layout."""

    @override
    def fields(self) -> VolDictType:
        if self.connection is not Connection.PROFIBUS:
            return {}
        return {
            vol.Required(name, default=default): (
                dropdown(_CHOICES[name], f"mipick_{name}")
                if name in _CHOICES
                else number_box()
            )
            for name, default in asdict(Layout()).items()
        }

    @override
    def accept(self, answers: Mapping[str, Any]) -> None:
        if self.connection is Connection.PROFIBUS:
            self.data |= {
                name: value if name in _CHOICES else int(value)
                for name, value in asdict(layout_of(answers)).items()
            }

    @override
    async def async_probe(self, line: Line) -> None:
        try:
            await async_discover(line, self.data)
        except ModbusRefusalError as error:
            raise RegistersRefusedError(**error.details) from error
        except NoReplyError as error:
            if self.connection is Connection.PROFIBUS:
                raise NoHandshakeError from error
            raise
