"""An ABLEPick controller, with what its tags have beyond display, lamp and keys."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback

from ....const import LOGGER
from ....entity import PointEntity
from ....lines import Line
from ....protocols.ablepick.addressing import Addressing
from ....protocols.ablepick.channel import Channel
from ....protocols.ablepick.client import AblePickClient
from ....protocols.ablepick.field_io import CHANNELS
from ....protocols.ablepick.frames import ADDRESSES
from ....protocols.ablepick.messages import Notice
from ....protocols.ablepick.models import MODELS, Model
from ....protocols.ablepick.sounds import Sounds
from ....protocols.segments import fold
from ....protocols.tags import Tag
from ....settings import INPUT_KIND, INVERT, KIND, Catalog, PointSettings, Setting
from ..const import tag_name
from ..coordinator import PickingCoordinator
from ..storage import Record
from ..todo import PickListEntity
from .controller_entities import POLLING_RANGE, alarm_values, controller_entities
from .tag_entities import Input, tag_entities

AUTO = "auto"
MODEL = Setting(KIND, (AUTO, *MODELS), AUTO)
DOWN_KEY = Setting("down_key", (AUTO, "shortage", "correct"), AUTO)

COMPLETION_SOUND = 3.0
MALFUNCTION_ISSUE = "ablepick_malfunction"
GUESS_ISSUE = "ablepick_guessed_model"


class AblePickCoordinator(PickingCoordinator[AblePickClient]):
    """Publishes what the client and its parts hear."""

    sounds: Sounds
    addressing: Addressing
    _is_at400 = False
    _cut_tag: int | None = None
    """The tag that the issue about guessed models names."""

    @override
    def create_client(self) -> AblePickClient:
        points = self.points
        client = AblePickClient(
            self.line.link,
            models={
                address: MODELS[key]
                for address in ADDRESSES
                if (key := MODEL.of(points, tag_name(address))) != AUTO
            },
            correctable={
                address: use == "correct"
                for address in ADDRESSES
                if (use := DOWN_KEY.of(points, tag_name(address))) != AUTO
            },
        )
        self.faulty: set[int] = set()
        self._warned: set[int] = set()
        self.sounds = Sounds(client)
        self.addressing = Addressing(client)
        self.sounds.on_change.add(self._publish_sound)
        client.io.on_change.add(self._publish_channels)
        client.alarms.on_change.add(self._publish_alarms)
        client.on_polling_range.add(
            lambda: self.async_publish({POLLING_RANGE: client.polling_range})
        )
        client.on_notice.add(self._handle_notice)
        client.on_content.add(self._check_for_cut_text)
        client.on_tag.add(self._withdraw_settled_guess)
        return client

    @classmethod
    @override
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        with closing(Channel(line.link)) as channel:
            await channel.status()

    @override
    def tag_model(self, address: int, key: str) -> Model | None:
        return MODELS.get(MODEL.of(self.points, tag_name(address))) or MODELS.get(key)

    @override
    def recall(self, address: int, record: Record) -> None:
        model, tag = MODELS.get(record["model"]), self.client.tags.get(address)
        if model and model.alphanumeric and tag and tag.version == record["version"]:
            self.client.recall_text_display(address, model)
        if tag and (settings := record.get("settings")):
            self.client.screens[address].recall(settings)

    @override
    def settings_to_undo(self, address: int) -> Record | None:
        screen = self.client.screens.get(address)
        return screen.memory() if screen else None

    @override
    def may_be_cut(self, address: int, label: str) -> bool:
        models = self.client.candidates(address)
        widths = [model.quantity_digits for model in models if model.digits]
        return bool(widths) and len(fold(label)) > min(widths)

    def guessed_tags(self) -> list[int]:
        """Return the tags that answer as do several models with different digits."""
        return [
            address
            for address in sorted(self.client.tags)
            if len({model.windows for model in self.client.candidates(address)}) > 1
        ]

    @override
    def tag_entities(self, tag: Tag) -> list[PointEntity[Any]]:
        return tag_entities(self, tag.address, MODELS[tag.model.key])

    @override
    def controller_entities(self) -> list[PointEntity[Any]]:
        return controller_entities(self)

    @override
    def tag_settings(self, address: int) -> Sequence[Setting[Any]]:
        return MODEL, DOWN_KEY

    @override
    def tag_points(self, address: int, points: PointSettings) -> Catalog:
        model = (
            MODELS.get(MODEL.of(points, tag_name(address)))
            or self.client.detected_model(address)
            or self.tags[address].model
        )
        tag = Tag(address, model)
        own = {
            entity.point: (INPUT_KIND, INVERT) if isinstance(entity, Input) else ()
            for entity in self.tag_entities(tag)
        }
        return {**self.shared_points(tag), **own}

    @override
    def controller_points(self) -> Catalog:
        return {entity.point: () for entity in self.controller_entities()}

    @override
    async def async_start(self) -> None:
        self._is_at400 = self.client.alarms.fitted
        self.config_entry.async_on_unload(
            self.client.alarms.on_change.add(self._add_late_alarms)
        )
        await super().async_start()

    @override
    async def async_signal_completion(self, address: int) -> None:
        await super().async_signal_completion(address)
        if self.client.model(address).sound:
            await self.sounds.start(address, seconds=COMPLETION_SOUND)

    @override
    async def async_stop(self) -> None:
        self.addressing.close()
        await self.sounds.stop_timed()
        await super().async_stop()

    @callback
    def async_clear_malfunction(self, address: int) -> None:
        """Take a tag for sound, until it says otherwise."""
        self.faulty.discard(address)
        self.issues.async_clear(MALFUNCTION_ISSUE, tag_name(address))

    @callback
    def _add_late_alarms(self) -> None:
        if not self._is_at400:
            self._is_at400 = True
            entities = [PickListEntity(self), *self.controller_entities()]
            self.inventory.async_set(None, entities)

    @callback
    def _check_for_cut_text(self, address: int) -> None:
        """Raise the issue about guessed models, once a tag shows more than is sure."""
        label = self.client.states[address].shown.label
        is_guess = len(self.client.candidates(address)) > 1
        if self._cut_tag is None and is_guess and self.may_be_cut(address, label):
            self._cut_tag = address
            tag = self.inventory.device_name(tag_name(address))
            self.issues.async_raise(GUESS_ISSUE, fixable=True, tag=tag, value=label)

    @callback
    def _withdraw_settled_guess(self, address: int) -> None:
        if address == self._cut_tag and len(self.client.candidates(address)) == 1:
            self._cut_tag = None
            self.issues.async_clear(GUESS_ISSUE)
            for other in self.client.tags:
                self._check_for_cut_text(other)

    @callback
    def _publish_alarms(self) -> None:
        self.async_publish(alarm_values(self.client.alarms.values))

    @callback
    def _publish_sound(self, address: int) -> None:
        sounding = address in self.sounds.sounding
        self.async_publish({f"{tag_name(address)}_siren": sounding})

    @callback
    def _publish_channels(self, address: int) -> None:
        io = self.client.io
        self.async_publish(
            {
                f"{tag_name(address)}_{part}{number}": known.get(address, {}).get(
                    number
                )
                for part, known in (("input", io.inputs), ("relay", io.relays))
                for number in CHANNELS
            }
        )

    @callback
    def _handle_notice(self, address: int, notice: Notice) -> None:
        unit = tag_name(address)
        if notice is Notice.MALFUNCTION:
            self.faulty.add(address)
            tag = self.inventory.device_name(unit)
            self.issues.async_raise(MALFUNCTION_ISSUE, unit, tag=tag)
        elif notice is Notice.RESTARTED:
            self.async_clear_malfunction(address)
        elif notice is Notice.ILLEGAL_COMMAND and address not in self._warned:
            self._warned.add(address)
            LOGGER.warning("%s: %s refused a command; check its model", self.name, unit)
