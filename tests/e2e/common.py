"""Helpers for tests against a real Home Assistant process."""

from tests.common import until


async def until_state(home, entity_id, state):
    """Wait until an entity has a state, and return the state object."""

    async def reached():
        now = await home.api.state(entity_id)
        return now["state"] == state and now

    return await until(reached)


async def say(api, text):
    """Speak to Assist, and return its response."""
    answer = await api.post("conversation/process", {"text": text, "language": "en"})
    return answer["response"]
