"""What the sign card is told."""

# ruff: noqa: F811

import pytest

from .tablet import allow
from tests.common import until
from tests.systems.bestlink.conftest import line, short_pauses, way_in  # noqa: F401
from tests.systems.conftest import integration  # noqa: F401


async def held(tablet, *keys):
    """Return some keys of the messages in the newest update."""
    update = (await until(tablet.news))[-1]
    return [tuple(each[key] for key in keys) for each in update["messages"]]


async def test_it_lists_the_messages_with_their_time_left(line, connect):
    await line.show("sign0", "<b>Lunch</b>", key="lunch")
    tablet = await connect()
    await tablet.ask("sign/subscribe", entity_id=line.ids["sign0"])
    (first,) = await tablet.news()
    assert (first["preview"], first["can_control"]) == (line.ids["sign0_preview"], True)

    await line.show("sign_all", "Gas", key="gas", priority=9, duration=600)
    await line.packets()
    assert await held(tablet, "text", "is_shown", "is_counting", "seconds_left") == [
        ("Gas", True, True, pytest.approx(600, abs=60)),
        ("<b>Lunch</b>", False, False, None),
    ]

    # This changes nothing in the entity's state.
    await line.show("sign0", "Supper", key="lunch")
    assert await held(tablet, "text") == [("Gas",), ("Supper",)]
    await line.show("sign1", "Another sign")
    assert await tablet.news() == []


async def test_it_outlasts_a_reload(line, connect):
    await line.show("sign0", "Before")
    tablet = await connect()
    await tablet.ask("sign/subscribe", entity_id=line.ids["sign0"])
    await line.unload()
    assert await held(tablet, "text") == []
    await line.load()
    assert await held(tablet, "text") == [("Before",)]
    await line.act("clear_message", "sign0")
    await line.packets()
    assert await held(tablet, "text") == []


async def test_it_checks_the_user_and_the_entity(line, connect, hass_read_only_user):
    sign, other, preview = (line.ids[p] for p in ("sign0", "sign1", "sign0_preview"))
    allow(hass_read_only_user, read=[sign, preview])
    tablet = await connect(is_admin=False)

    assert await tablet.error("sign/subscribe", entity_id=other) == "unauthorized"
    assert await tablet.error("sign/subscribe", entity_id=preview) == "not_a_sign"
    assert await tablet.error("sign/subscribe", entity_id="?") == "invalid_format"
    await tablet.ask("sign/subscribe", entity_id=sign)
    assert [each["can_control"] for each in await tablet.news()] == [False]
