"""Which pick list an action targets, and which ones its user may use."""

from collections.abc import Iterable
from dataclasses import dataclass

import voluptuous as vol

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL
from homeassistant.core import ServiceCall
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)
from homeassistant.helpers.typing import VolDictType

from ...const import DOMAIN
from ...core.errors import refusal
from .stockroom.stockroom import Stockroom, stockroom_of

# The front end keeps its own data under "metadata".
OPTIONAL_TARGET: VolDictType = {
    vol.Remove("metadata"): dict,
    **cv.ENTITY_SERVICE_FIELDS,
}


@dataclass(frozen=True, slots=True)
class ListAccess:
    """The loaded stockroom, as one call may use it."""

    stockroom: Stockroom
    _call: ServiceCall
    _user: User | None
    """None for an automation."""

    def may_read(self, entry_ids: Iterable[str]) -> bool:
        """Tell whether the user may see all these controllers' lists."""
        return self._may(POLICY_READ, entry_ids)

    def require_control(self, entry_ids: Iterable[str]) -> None:
        """Refuse a user who may not change all these controllers' lists."""
        if not self._may(POLICY_CONTROL, entry_ids):
            raise Unauthorized(context=self._call.context, permission=POLICY_CONTROL)

    def target(self) -> str | None:
        """Return the entry whose list the call targets, or None without a target.

        It goes by the registry, so a list whose entry is reloading still counts.
        """
        hass, data = self._call.hass, self._call.data
        selection = TargetSelection(data)
        lists = self.stockroom.controllers.lists
        if data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
            chosen = list(lists)
        elif selection.has_any_target:
            found = async_extract_referenced_entity_ids(hass, selection)
            for entity_id in found.referenced - set(lists.values()):
                entity = er.async_get(hass).async_get(entity_id)
                if entity is not None and entity.platform == DOMAIN:
                    action = self._call.service
                    raise refusal("wrong_target", entity_id=entity_id, action=action)
            entity_ids = found.referenced | found.indirectly_referenced
            chosen = [entry_id for entry_id in lists if lists[entry_id] in entity_ids]
        else:
            return None
        if len(chosen) != 1:
            raise refusal("one_pick_list")
        return chosen[0]

    def _may(self, policy: str, entry_ids: Iterable[str]) -> bool:
        if self._user is None or self._user.permissions.access_all_entities(policy):
            return True
        lists, check = (
            self.stockroom.controllers.lists,
            self._user.permissions.check_entity,
        )
        entity_ids = [lists.get(entry_id) for entry_id in set(entry_ids)]
        return all(each is not None and check(each, policy) for each in entity_ids)


async def async_access(call: ServiceCall) -> ListAccess:
    """Look up a call's user, and load the stockroom."""
    user = None
    if call.context.user_id:
        user = await call.hass.auth.async_get_user(call.context.user_id)
        if user is None:
            raise UnknownUser(context=call.context)
    stockroom = stockroom_of(call.hass)
    await stockroom.async_load()
    return ListAccess(stockroom, call, user)
