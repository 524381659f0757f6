"""An ABLEPick controller, with what its tags have beyond display, lamp and keys."""

from contextlib import closing
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback

from ....const import LOGGER
from ....core.lines import Line
from ....core.points import Point
from ....core.presses import Sensing
from ....core.push_buttons import is_push_button
from ....core.settings import INVERT, KIND, PointSettings, Setting
from ....core.storage import Record
from ....protocols.ablepick.addressing import Addressing
from ....protocols.ablepick.channel import Channel
from ....protocols.ablepick.client import INPUT_INTERVAL, AblePickClient
from ....protocols.ablepick.commands import AlarmTopic
from ....protocols.ablepick.dark_keys import DarkKeys
from ....protocols.ablepick.field_io import CHANNELS
from ....protocols.ablepick.frames import ADDRESSES
from ....protocols.ablepick.messages import Notice
from ....protocols.ablepick.models import MODELS, Model
from ....protocols.ablepick.sounds import Sounds
from ....protocols.segments import fold
from ....protocols.tags import TagModel
from ..const import tag_name, tag_point
from ..coordinator import PickingCoordinator
from .const import ALARM_SETTINGS, ALARMS, INPUT, POLLING_RANGE, RELAY, SIREN

AUTO = "auto"
MODEL = Setting(KIND, (AUTO, *MODELS), AUTO)
DOWN_KEY = Setting("down_key", (AUTO, "shortage", "correct"), AUTO)

COMPLETION_SOUND = 3.0
MALFUNCTION_ISSUE = "ablepick_malfunction"
GUESS_ISSUE = "ablepick_guessed_model"


async def async_ask_status(line: Line) -> None:
    """Raise a `BusError` unless a controller answers on the open line."""
    with closing(Channel(line.link)) as channel:
        await channel.status()


class AblePickCoordinator(PickingCoordinator[AblePickClient]):
    """Publishes what the client and its parts hear."""

    tag_settings = (MODEL, DOWN_KEY)

    sounds: Sounds
    addressing: Addressing
    dark_keys: DarkKeys
    _is_at400 = False
    _cut_tag: int | None = None
    """The tag that the issue about guessed models names."""

    @override
    def create_client(self) -> AblePickClient:
        settings = self.settings
        client = AblePickClient(
            self.line.link,
            models={
                address: MODELS[key]
                for address in ADDRESSES
                if (key := MODEL.of(settings, tag_name(address))) != AUTO
            },
            correctable={
                address: use == "correct"
                for address in ADDRESSES
                if (use := DOWN_KEY.of(settings, tag_name(address))) != AUTO
            },
        )
        self.faulty: set[int] = set()
        self._warned_of_refusal: set[int] = set()
        self.sounds = Sounds(client)
        self.addressing = Addressing(client)
        self.dark_keys = DarkKeys(client)
        self.dark_keys.on_change.add(self._handle_content)
        self.sounds.on_change.add(self._publish_sound)
        client.io.on_change.add(self._publish_channels)
        client.io.on_inputs_read.add(self._read_buttons)
        client.alarms.on_change.add(self._publish_alarms)
        client.on_polling_range.add(
            lambda: self.async_publish({POLLING_RANGE: client.polling_range})
        )
        client.on_notice.add(self._handle_notice)
        client.on_scan.add(lambda _, text: self.stockroom.async_handle_scan(text))
        client.on_content.add(self._check_for_cut_text)
        client.on_tag.add(self._withdraw_settled_guess)
        return client

    @classmethod
    @override
    async def async_ping(cls, entry: ConfigEntry, line: Line) -> None:
        await async_ask_status(line)

    @override
    def button_sensing(self, point: Point) -> Sensing:
        inverted = INVERT.of(self.settings, point.name)
        return Sensing(round_time=INPUT_INTERVAL, normally_closed=inverted)

    @override
    def absent_model(self, address: int, key: str) -> Model | None:
        return MODELS.get(MODEL.of(self.settings, tag_name(address))) or MODELS.get(key)

    @override
    def recall(self, address: int, record: Record) -> None:
        model, tag = MODELS.get(record["model"]), self.client.tags.get(address)
        if model and model.alphanumeric and tag and tag.version == record["version"]:
            self.client.recall_text_display(address, model)
        if tag and (settings := record.get("settings")):
            self.client.screens[address].recall(settings)
            self.dark_keys.check(address)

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
    def model_with(self, address: int, settings: PointSettings) -> TagModel:
        return (
            MODELS.get(MODEL.of(settings, tag_name(address)))
            or self.client.detected_model(address)
            or self.tags[address].model
        )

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
        """Give the controller an AT400's entities, if it shows to be one only now."""
        if not self._is_at400:
            self._is_at400 = True
            self.async_set_gateway()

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
        """Move the issue on to another tag, once its own tag's model is known."""
        if address == self._cut_tag and len(self.client.candidates(address)) == 1:
            self._cut_tag = None
            self.issues.async_clear(GUESS_ISSUE)
            for other in self.client.tags:
                self._check_for_cut_text(other)

    @callback
    def _publish_alarms(self) -> None:
        reported = self.client.alarms.values
        values = {
            point: bool(reported[topic])
            for point, topic in ALARM_SETTINGS.items()
            if topic in reported
        }
        if (status := reported.get(AlarmTopic.STATUS)) is not None:
            values |= {point: bool(status & bit) for point, bit in ALARMS.items()}
        self.async_publish(values)

    @callback
    def _publish_sound(self, address: int) -> None:
        sounding = address in self.sounds.sounding
        self.async_publish({tag_point(address, SIREN): sounding})

    @callback
    def _publish_channels(self, address: int) -> None:
        """Publish an AT520's inputs and relays. Those not known yet are None."""
        io = self.client.io
        for part, by_address in ((INPUT, io.inputs), (RELAY, io.relays)):
            known = by_address.get(address, {})
            for number in CHANNELS:
                name = tag_point(address, part.format(number=number))
                if not is_push_button(self.settings, name):
                    self.async_publish({name: known.get(number)})

    @callback
    def _read_buttons(self, address: int) -> None:
        """Hand a reading of an AT520's inputs to those that are push buttons."""
        for number, closed in self.client.io.inputs[address].items():
            name = tag_point(address, INPUT.format(number=number))
            self.push_buttons.read_contact(name, closed=closed)

    @callback
    def _handle_notice(self, address: int, notice: Notice) -> None:
        """Turn a tag's complaint into a repair issue or a line in the log."""
        unit = tag_name(address)
        if notice is Notice.MALFUNCTION:
            self.faulty.add(address)
            tag = self.inventory.device_name(unit)
            self.issues.async_raise(MALFUNCTION_ISSUE, unit, tag=tag)
        elif notice is Notice.RESTARTED:
            self.async_clear_malfunction(address)
        elif (
            notice is Notice.ILLEGAL_COMMAND and address not in self._warned_of_refusal
        ):
            self._warned_of_refusal.add(address)
            LOGGER.warning("%s: %s refused a command; check its model", self.name, unit)
