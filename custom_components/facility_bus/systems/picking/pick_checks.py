"""Whether a tag can ask for a pick, and what it then shows."""

from ...protocols.tags import Content, TagModel
from ...protocols.values import whole_number
from .const import ATTR_QUANTITY
from .picks import Pick, Result
from .tag_coordinator import TagCoordinator


def checked_quantity(controller: TagCoordinator, address: int, asked: float) -> int:
    """Return a quantity that the tag can ask for, or refuse it."""
    most = _largest_quantity(controller.tags[address].model)
    return whole_number(ATTR_QUANTITY, asked, range(1, most + 1))


def check_pick(controller: TagCoordinator, pick: Pick) -> None:
    """Raise a `BusError` unless the pick's tag could show it now."""
    # That the tag cannot be reached says more than what is wrong with the pick.
    controller.client.check(pick.address, Content())
    checked_quantity(controller, pick.address, pick.quantity)
    controller.client.check(pick.address, content_of(controller, pick))


def fits_its_tag(controller: TagCoordinator, pick: Pick) -> bool:
    """Tell whether a pick suits its tag, whose model may have changed since."""
    if (tag := controller.tags.get(pick.address)) is None:
        return True
    has_color = pick.color is None or pick.color in tag.model.colors
    return has_color and pick.quantity <= _largest_quantity(tag.model)


def may_be_cut(controller: TagCoordinator, pick: Pick) -> bool:
    """Tell whether the picker might see only the last digits of a pick."""
    ended_off_the_tag = pick.result in (Result.TICKED, Result.DELETED)
    if ended_off_the_tag or not fits_its_tag(controller, pick):
        return False
    return controller.may_be_cut(pick.address, str(pick.quantity))


def content_of(controller: TagCoordinator, pick: Pick) -> Content:
    """Return what a pick's tag shows for it."""
    model = controller.tags[pick.address].model
    color = pick.color or model.default_color
    if pick.quantity == 1 and not model.quantity_digits:
        return Content(color=color)
    return controller.pick_content(pick.quantity, color)


def _largest_quantity(model: TagModel) -> int:
    # A lamp alone can still say "take one".
    return max(1, model.quantities[-1])
