"""Decides at which bin an open pick waits.

A pick is for a part, and not for a tag. It stays at its bin for as long as that bin
holds the part, answers and has not run out. Otherwise it goes to the best other one.
"""

from dataclasses import replace
from enum import StrEnum

from ..names import Bin, name_key
from ..picks import Pick
from .order import Order
from .spelling import is_respelling
from .stock import Reach, Stock, StockedBin


class Problem(StrEnum):
    """Why an open pick cannot light."""

    NO_BIN = "no_bin"
    TAG_DOWN = "tag_down"
    UNFIT = "unfit"


def route(
    pick: Pick, order: Order | None, stock: Stock, *, is_new: bool = False
) -> tuple[Pick, Problem | None]:
    """Return an open pick at the bin where it belongs now, and what keeps it dark."""
    pick, holders = _follow_part(pick, stock)
    emptied = pick.emptied
    left = [each for each in holders if each.bin.place not in emptied]
    if not left:
        return pick, Problem.NO_BIN
    home = order.entry_id if order and order.targeted else pick.place.entry_id

    def drawbacks(each: StockedBin) -> tuple[bool, ...]:
        """List what speaks against a bin, the gravest first."""
        is_here = each.bin.place == pick.place
        worth_waiting = is_here and each.reach is Reach.STARTING and not is_new
        return (
            each.reach is not Reach.ANSWERS and not worth_waiting,
            not each.suits(order),
            not is_here,
            each.bin.entry_id != home,
        )

    best = min(left, key=drawbacks)
    if best.bin.place != pick.place:
        pick = replace(pick, place=best.bin.place)
    if best.reach is not Reach.ANSWERS:
        return pick, Problem.TAG_DOWN
    return pick, None if best.suits(order) else Problem.UNFIT


def settled(pick: Pick, order: Order | None, stock: Stock) -> Pick:
    """Return a pick that was just pressed, ended if it ran short at its last bin."""
    if pick.is_open and route(pick, order, stock)[1] is Problem.NO_BIN:
        return pick.ended(pick.takes[-1].result)
    return pick


def _follow_part(pick: Pick, stock: Stock) -> tuple[Pick, list[StockedBin]]:
    """Return a pick under its part's present name, and the bins that hold the part."""
    here = stock.by_place.get(pick.place)
    pick = _follow_name(pick, here, stock)
    holders = stock.holding(name_key(pick.item) if pick.named else pick.place)
    alias = pick.alias
    if alias is None or any(_has_alias(each, alias) for each in holders):
        return pick, holders

    if here is not None and here.has_name(alias):
        # The bin has another part's name now, and only its aliases were forgotten.
        return replace(pick, alias=None) if holders else pick, holders
    # The alias has left the bin, as a part number does where bins are named by shelf.
    others = stock.called(alias)
    if len({each.bin.part for each in others}) != 1:
        return pick, []
    pick = replace(_renamed(pick, others[0].bin), former_item=None)
    return pick, stock.holding(others[0].bin.part)


def _follow_name(pick: Pick, here: StockedBin | None, stock: Stock) -> Pick:
    """Give a pick its bin's new name, if the bin still holds the same part."""
    if pick.former_item and (former := stock.holding(name_key(pick.former_item))):
        # It was no slip after all, or another bin still has it.
        return replace(_renamed(pick, former[0].bin), former_item=None)
    if here is None:
        return pick
    if not pick.named or here.bin.name == pick.item:
        # To name a tag for the first time changes nothing behind it.
        return _renamed(pick, here.bin)
    if stock.holding(name_key(pick.item)):
        return pick
    if here.has_name(pick.item) or is_respelling(pick.item, here.bin.name):
        former_item = pick.former_item or pick.item
        return replace(_renamed(pick, here.bin), former_item=former_item)
    return pick


def _has_alias(stocked: StockedBin, alias: str) -> bool:
    """Tell whether a bin has a further name, if only in a corrected spelling."""
    return stocked.has_name(alias) or any(
        is_respelling(alias, each) for each in stocked.bin.aliases
    )


def _renamed(pick: Pick, to: Bin) -> Pick:
    """Return a pick under a bin's name. A summary that had the old name follows."""
    if (pick.item, pick.named) == (to.name, to.named):
        return pick
    summary = pick.summary
    if name_key(pick.item) in name_key(summary):
        summary = f"{pick.quantity} {to.name}"
    return replace(pick, item=to.name, named=to.named, summary=summary)
