"""A scan of the line as a flow's progress step, for set-up and for the options."""

from collections.abc import Mapping
from contextlib import AbstractAsyncContextManager
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult, OptionsFlow

from ...const import CONF_ADDRESSES
from ...core.lines import Line
from ...flows.pace import LONGEST_DELAY, async_longer_timeout
from ...protocols.at1616l.client import Client, Session
from ...protocols.at1616l.errors import NoBoardsError
from ...protocols.at1616l.frames import ADDRESSES, WORD_SIZE, locate
from ...protocols.at1616l.scan import scan
from ...protocols.errors import BusError
from ...protocols.values import parse_ranges
from .settings import TIMEOUT, client_for

_STEP = "at1616l_scan"


def entered_addresses(answers: Mapping[str, Any]) -> list[int]:
    """Return the addresses in a form's answers; none asks for a scan."""
    return parse_ranges(CONF_ADDRESSES, answers.get(CONF_ADDRESSES, ""), ADDRESSES)


async def async_slow_line_options(
    line: Line, options: Mapping[str, Any], address: int
) -> dict[str, int]:
    """Time a board that has answered, and return a longer time-out if it needs one."""
    timing = replace(client_for(line.bus, options).timing, timeout=LONGEST_DELAY)
    patient = Client(line.bus, timing)
    # Unlike a status, this reply cannot be a late one to the scan.
    return await async_longer_timeout(
        TIMEOUT,
        options,
        lambda: patient.poll(address, Session.locate),
        line.link.wire_time(len(locate(address)) + WORD_SIZE),
    )


class ScanStep:
    """Shows as the step `at1616l_scan`, and leads to `at1616l_scanned`."""

    def __init__(
        self,
        flow: ConfigFlow | OptionsFlow,
        line: AbstractAsyncContextManager[Line],
        options: Mapping[str, Any],
    ) -> None:
        """Start to scan. Closing the flow cancels it."""
        self.addresses: list[int] = []
        self.slow_line_options: dict[str, int] = {}
        self.error: BusError | None = None
        self._flow = flow
        self._task = flow.hass.async_create_task(
            self._async_scan(line, options), _STEP, eager_start=False
        )

    def show(self) -> ConfigFlowResult:
        """Return the step as it stands."""
        if not self._task.done():
            return self._flow.async_show_progress(
                step_id=_STEP, progress_action=_STEP, progress_task=self._task
            )
        self._task.result()
        return self._flow.async_show_progress_done(next_step_id="at1616l_scanned")

    async def _async_scan(
        self, opening: AbstractAsyncContextManager[Line], options: Mapping[str, Any]
    ) -> None:
        """Open the line and scan it. The outcome goes to this object's attributes."""
        try:
            async with opening as line:
                await line.link.open()
                self.addresses = await scan(
                    client_for(line.bus, options),
                    patience=LONGEST_DELAY,
                    on_progress=self._flow.async_update_progress,
                )
                if self.addresses:
                    self.slow_line_options = await async_slow_line_options(
                        line, options, self.addresses[0]
                    )
        except BusError as error:
            self.error = error
        else:
            self.error = None if self.addresses else NoBoardsError()
