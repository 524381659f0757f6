"""What is sent to a sign's memory, once or to fill it again."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from homeassistant.util import dt as dt_util

from ...protocols.bestlink import groups
from ...protocols.bestlink.codes import CUSTOM_GRAPHICS
from .state import Change, SignState, States, stored_file

# Files share a packet up to this size, about 4 s, so an alarm need not wait for all.
_SHARED_PACKET_SIZE = 1000


@dataclass(frozen=True, kw_only=True)
class Command:
    """Data groups for one packet, and what they do to a sign."""

    groups: Callable[[], Sequence[bytes]]
    """Called at the moment of sending, so that a clock is not late."""
    record: Change = lambda state: state
    """How a sign's state changes once the packet is written."""
    takes_display: bool = False
    """It displaces a live message, which must then be sent again."""
    upsets_program: Callable[[SignState], bool] = lambda state: False
    """Whether a sign in this state is left showing something it should not."""
    erase: bool = False


type AddressedCommand = tuple[Collection[int], Command]
type _Packet = tuple[bytes, ...]
"""The data groups that go out together."""


def clock(*, twelve_hours: bool) -> Command:
    """Return the command that sets Home Assistant's local time."""
    return Command(
        groups=lambda: [groups.clock(dt_util.now(), twelve_hours=twelve_hours)],
        record=SignState.with_clock_set,
    )


def setting(*data: bytes) -> Command:
    """Return the command for data groups that a sign keeps."""
    return Command(groups=lambda: data, record=lambda state: state.with_settings(*data))


def restoring(signs: States, set_clock: Command) -> list[AddressedCommand]:
    """Return the commands that fill blank signs' memories, in order.

    The repeating alarm is left out, since it would sound again.
    """
    known = [address for address, state in signs.items() if _was_written_to(state)]
    if not known:
        return []
    # The clock is first, since schedules and on and off times go by it.
    plan: list[AddressedCommand] = [(known, _followed_by_display(set_clock))]
    for packets, addresses in _group_by_packets(signs, known).items():
        plan += [
            (addresses, _followed_by_display(_plain_command(each))) for each in packets
        ]
    return plan


def _group_by_packets(
    signs: States, addresses: Collection[int]
) -> dict[tuple[_Packet, ...], list[int]]:
    """Return the signs that need each series of packets, so that they share it."""
    # Encoding is slow, so a state that several signs share is encoded once.
    packets_by_state_id: dict[int, tuple[_Packet, ...]] = {}
    sharing: defaultdict[tuple[_Packet, ...], list[int]] = defaultdict(list)
    for address in addresses:
        state = signs[address]
        if id(state) not in packets_by_state_id:
            packets_by_state_id[id(state)] = tuple(_packets_of(state))
        sharing[packets_by_state_id[id(state)]].append(address)
    return sharing


def _was_written_to(state: SignState) -> bool:
    return bool(state.taken_over or state.graphics or state.settings or state.clock_set)


def _plain_command(data: Sequence[bytes]) -> Command:
    """Return a command that sends data groups and changes no sign's state."""
    return Command(groups=lambda: data)


def _followed_by_display(command: Command) -> Command:
    """Return a command after which a sign's message or program is sent again."""
    return replace(
        command, takes_display=True, upsets_program=lambda state: state.taken_over
    )


def _packets_of(state: SignState) -> Iterator[_Packet]:
    """Yield all that a sign keeps, as the data groups of one packet after another."""
    # The manual leaves open how a graphic and a playlist end, so nothing follows one.
    for number, name in enumerate(CUSTOM_GRAPHICS, 1):
        if name in state.graphics:
            yield (groups.graphic(number, state.graphics[name]),)
    data = [
        *state.settings.values(),
        *(stored_file(number, frames) for number, frames in state.files.items()),
        *(each.group for each in state.slots.values()),
    ]
    playlists = {each.group for each in state.slots.values() if not each.is_schedule}
    packet: _Packet = ()
    for group in data:
        too_large = sum(map(len, packet)) + len(group) > _SHARED_PACKET_SIZE
        if packet and (too_large or packet[-1] in playlists):
            yield packet
            packet = ()
        packet += (group,)
    if packet:
        yield packet
