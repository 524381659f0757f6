"""One CC500: its groups, its patterns and its flags."""

from collections import deque
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .module import Module

type Output = tuple[int, int]
"""A module's number, and the number of one of its outputs."""

_LOGGED_REQUESTS = 10_000


class Heard(NamedTuple):
    """A valid request. `value` is a read's count, or what a write carries first."""

    function: int
    address: int
    value: int


@dataclass
class Gateway:
    """The manual leaves several things open, so each is a setting here."""

    modules: dict[int, Module] = field(default_factory=dict)
    groups: Mapping[int, Collection[Output]] = field(default_factory=dict)
    patterns: Mapping[int, Mapping[Output, bool]] = field(default_factory=dict)
    unit_id: int = 1
    capacity: int = 16
    """The modules that its map has room for: 16 or 64."""
    always_full_alive_map: bool = False
    """It answers for all four registers of the alive map, whatever its capacity."""
    reads_across_tables: bool = True
    pads_with_zeros: bool = False
    """Where it does not read across tables, it answers with zeros past the first."""
    answers_reads: bool = True
    answers_writes: bool = True
    flags_host_patterns: bool = True
    """A pattern that the host activates raises its flag, as a wall panel's does."""
    group_is_on: Literal["as switched", "any member", "all members"] = "as switched"
    knows_what_exists: bool = False
    """It is silent on a write to a group, pattern or output that is not there."""
    refuses_equal_limits: bool = False
    applies_limits: bool = False
    """A level from the host, other than 0, is kept within the channel's limits."""
    pulse_time: float = 0.0
    """The seconds for which a pulsed output reads as on."""
    first_output_coil: int = 0x100
    """The formula for F5x100, taken at its word, gives 0x200."""
    miscounts_status: bool = False
    """Its replies for the status tables give 2 as their byte count, as printed."""
    input_bits: int = 16
    """How many bits each module has under function code 2: 16 or 8."""
    several_registers: Literal["taken", "ignored", "refused", "first only"] = "taken"
    """What becomes of a write of several. "Refused" is a converter's exception 03."""

    alive: bool = True
    lag: float = 0.0
    """The seconds from a write's confirmation until it takes effect."""
    authorizations_to_miss: int = 0
    """It confirms so many further authorizations of a group, and does nothing."""
    silent_addresses: Collection[int] = ()
    """It does not answer a request that starts at one of these."""
    missing_tables: Collection[tuple[int, int]] = ()
    """It lacks the tables with these function codes and first addresses for reads."""

    groups_on: set[int] = field(default_factory=set)
    pattern_flags: set[int] = field(default_factory=set)
    executed_flags: set[int] = field(default_factory=set)
    """The groups whose authorization it has carried out, until the host clears them."""
    reads: deque[Heard] = field(default_factory=lambda: deque(maxlen=_LOGGED_REQUESTS))
    writes: deque[Heard] = field(default_factory=lambda: deque(maxlen=_LOGGED_REQUESTS))

    @property
    def reported_groups(self) -> set[int]:
        """Return the groups that it reports as on."""
        if self.group_is_on == "as switched":
            return self.groups_on
        rule = any if self.group_is_on == "any member" else all
        return {
            group
            for group, members in self.groups.items()
            if rule(
                output in self.modules[number].outputs for number, output in members
            )
        }

    def switch_group(self, group: int, on: bool) -> None:
        """Switch a group, as a wall panel does."""
        self.groups_on = self.groups_on | {group} if on else self.groups_on - {group}
        for module, output in self._members(group):
            module.switch(output, on)

    def command_group(self, group: int, on: bool) -> None:
        """Switch a group for the host, which ends its authorization."""
        self.switch_group(group, on)
        for module, output in self._members(group):
            module.authorized.discard(output)

    def authorize_group(self, group: int) -> None:
        """Authorize a group's outputs and flag that, unless this one is missed."""
        if self.authorizations_to_miss:
            self.authorizations_to_miss -= 1
            return
        self.executed_flags.add(group)
        for module, output in self._members(group):
            if module.has("authorization"):
                module.authorized.add(output)

    def activate_pattern(self, pattern: int, *, flag: bool = True) -> None:
        """Recall a pattern, as a wall panel does."""
        if flag:
            self.pattern_flags.add(pattern)
        for (number, output), on in self.patterns.get(pattern, {}).items():
            module = self.modules.get(number)
            if module is not None and module.obeys():
                module.switch(output, on)

    def power_cycle(self) -> None:
        """Cut the power of the gateway and of its modules."""
        self.groups_on = set()
        self.pattern_flags = set()
        self.executed_flags = set()
        for module in self.modules.values():
            module.power_cycle()

    def _members(self, group: int) -> Iterator[tuple[Module, int]]:
        """Yield a group's outputs, each with its module, where that obeys."""
        for number, output in self.groups.get(group, ()):
            module = self.modules.get(number)
            if module is not None and module.obeys():
                yield module, output
