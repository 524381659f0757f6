"""An AT400's watch on its supply voltage."""

from ..listeners import Listeners
from . import commands
from .channel import Channel
from .commands import CONTROLLER, AlarmTopic
from .frames import Block
from .messages import AlarmReply, Message


class Alarms:
    """Holds what the controller last reported. An AT500 reports nothing."""

    def __init__(self, channel: Channel) -> None:
        """Listen to a controller."""
        self.values: dict[AlarmTopic, int] = {}
        self.on_change: Listeners[[]] = Listeners()
        self._channel = channel
        channel.on_message.add(self._hear)

    @property
    def fitted(self) -> bool:
        """Tell whether the controller has shown itself to be an AT400."""
        return bool(self.values)

    async def read(self, *topics: AlarmTopic) -> None:
        """Ask about these topics, or all, until one goes unanswered."""
        async with self._channel.turn(CONTROLLER):
            for topic in topics or AlarmTopic:
                reply = await self._channel.ask(commands.alarm(topic), AlarmReply)
                if reply is None:
                    return

    async def switch(self, topic: AlarmTopic, *, on: bool) -> None:
        """Switch the automatic report or the buzzer, and read it back."""
        await self._channel.command(commands.alarm(topic, on=on), commands.alarm(topic))

    def _hear(self, _block: Block, message: Message, _awaited: bool) -> None:
        """Keep what the controller reports, asked or not."""
        if not isinstance(message, AlarmReply):
            return
        if self.values.get(message.topic) != message.value:
            self.values[message.topic] = message.value
            self.on_change.notify()
