"""The steps that ask what a file leaves open: encoding, sheets, columns, gateway."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, override

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.helpers.selector import SelectSelector, SelectSelectorMode
from homeassistant.helpers.typing import VolDictType

from ..core.texts import Texts, async_load_texts
from ..point_list.cells import ALIASES, CHANNEL_TYPE, GATEWAY, POINT, name_key
from ..point_list.choices import Choices, context_of, entry_names, verdicts
from ..point_list.columns import Column, guess_columns, letter, needs_choice, with_roles
from ..point_list.errors import AmbiguityError, FileError
from ..point_list.headings import CHANNEL_WORDS, ROLES
from ..point_list.layout import Context, Layout, find_layouts, likely_layouts
from ..point_list.report import plain, short
from ..point_list.rows import TOP, Gateway
from ..point_list.table import Table, make_table
from ..protocols.errors import InvalidValueError
from .fields import labelled_choices
from .forms import async_show_fields
from .options_base import OptionsBase

CONF_ENCODING = "encoding"
CONF_SHEET = "sheet"
_OFFERED_COLUMNS = 100
_SAMPLE_LENGTH = 20
_SORTS = [words[0] for words in CHANNEL_WORDS.values()]


class NothingChosenError(InvalidValueError):
    """No sheet or gateway is ticked."""

    key = "nothing_chosen"
    template = "{field} needs at least one choice"


class ColumnTakenError(InvalidValueError):
    """One column is chosen for two things."""

    key = "column_taken"
    template = "{field} cannot be column {column}, which is chosen already"


class NoPointColumnError(InvalidValueError):
    """No column is chosen for the points."""

    key = "no_point_column"
    template = "{field} needs a column"


class _Several(SelectSelector):
    """Takes any number of choices. Scripts may give a single one without a list."""

    def __init__(self, labels: Mapping[str, str], mode: SelectSelectorMode) -> None:
        config = labelled_choices(labels, mode)
        config["multiple"] = True
        super().__init__(config)

    @override
    def __call__(self, data: Any) -> Any:
        return super().__call__([data] if isinstance(data, str) else data)


class QuestionSteps(OptionsBase):
    """Leads from an upload to a table. A step with nothing to ask goes on at once."""

    _upload: bytes
    _asks_all: bool
    """The user wants the questions whose answers are known, too."""
    _context: Context
    _encodings: Mapping[str, str]
    _encoding: str | None
    _layouts: list[Layout]
    _columns: dict[Layout, list[Column]]
    """The sheets to import, with their columns."""
    _unsettled: list[Layout]
    """Those whose columns the user has still to choose."""
    _table: Table

    @cached_property
    def _choices(self) -> Choices:
        """Return the stored answers, to which this dialog adds until it applies."""
        return Choices.stored_in(self.config_entry.options)

    @abstractmethod
    async def async_step_import_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Go on with `_table`."""

    @abstractmethod
    async def _async_show_upload(
        self, error: FileError | None = None, rows: str = ""
    ) -> ConfigFlowResult:
        """Show the upload form, with what was wrong with the last file."""

    async def async_step_import_encoding(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which reading of the text is right."""
        if user_input is not None:
            return await self._async_read(user_input[CONF_ENCODING])
        choices = labelled_choices(self._encodings, SelectSelectorMode.LIST)
        fields: VolDictType = {vol.Required(CONF_ENCODING): SelectSelector(choices)}
        return await async_show_fields(self, "import_encoding", fields)

    async def async_step_import_sheet(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which sheets are this entry's, each time: any workbook has a Sheet1."""
        offered = likely_layouts(self._layouts)
        if self._asks_all or self._context.has_siblings or len(offered) > 1:
            offered = self._layouts
        names = [each.sheet.name for each in offered]
        if len(names) == 1 and not self._is_anothers(names[0]):
            return await self._async_take_sheets(offered)
        if user_input and (chosen := user_input[CONF_SHEET]):
            self._choices.sheets |= verdicts(names, chosen)
            return await self._async_take_sheets(
                [each for each in offered if each.sheet.name in chosen]
            )
        labels = {name: short(name) for name in names}
        return await self._async_show_ticks(
            CONF_SHEET, labels, self._choices.sheets, user_input
        )

    async def async_step_import_columns(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask what the columns of the next unsettled sheet are for."""
        error: InvalidValueError | None = None
        if user_input is not None:
            try:
                self._settle_columns(user_input)
            except (ColumnTakenError, NoPointColumnError) as refused:
                error = refused
        if not self._unsettled:
            return await self._async_make_table()
        layout = self._unsettled[0]
        columns = self._columns[layout]
        sheet = f" ({plain(layout.sheet.name)})" if layout.sheet.name else ""
        return await async_show_fields(
            self,
            "import_columns",
            _column_fields(await async_load_texts(self.hass, "common"), columns),
            user_input if error else _suggestions(columns, self._choices),
            error,
            placeholders={"row": str(layout.header), "sheet": sheet},
        )

    async def async_step_import_gateway(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask which of the file's gateways this entry is, unless all are known."""
        gateways, known = self._table.gateways, self._choices.gateways
        chosen = [key for key in gateways if known.get(key)]
        if user_input is not None:
            chosen = user_input[GATEWAY]
        elif self._asks_all or not gateways.keys() <= known.keys():
            chosen = []
        texts = await async_load_texts(self.hass, "common")
        labels = {key: _label(texts, gateway) for key, gateway in gateways.items()}
        if gateways and not chosen:
            return await self._async_show_ticks(
                GATEWAY, labels, self._likely_own(known), user_input
            )
        # Rows that name none are known only by their place, which the next edit moves.
        named = [key for key, gateway in gateways.items() if gateway.below is None]
        self._choices.gateways |= verdicts(named, chosen)
        self._table = self._table.for_gateways(chosen)
        self._table.left_out += [labels[key] for key in labels if key not in chosen]
        return await self.async_step_import_confirm()

    def _likely_own(self, known: Mapping[str, bool]) -> dict[str, bool]:
        """Add the rows under a heading that is known, or that need mean no gateway."""
        own = entry_names(self.coordinator)
        likely = dict(known)
        for key, gateway in self._table.gateways.items():
            name = name_key(gateway.name)
            if gateway.below is not None and GATEWAY not in self._table.headings:
                likely[name_key(key)] = known.get(name, gateway.is_guess or name in own)
        return likely

    async def _async_read(self, encoding: str | None = None) -> ConfigFlowResult:
        """Read the upload, and start on its questions."""
        self._encoding = encoding
        self._context = context_of(self.coordinator, self._choices)
        try:
            self._layouts = await self.hass.async_add_executor_job(
                find_layouts, self._upload, self._context, encoding
            )
        except FileError as error:
            return await self._async_show_upload(error)
        except AmbiguityError as ambiguity:
            self._encodings = ambiguity.choices
            return await self.async_step_import_encoding()
        return await self.async_step_import_sheet()

    def _is_anothers(self, sheet: str) -> bool:
        """Tell whether a sheet's name is known to be that of another gateway."""
        others = self._context.other_gateways
        return not self._choices.sheets.get(
            name_key(sheet), name_key(sheet) not in others
        )

    async def _async_take_sheets(self, layouts: Sequence[Layout]) -> ConfigFlowResult:
        """Work out the columns of the chosen sheets."""
        try:
            self._columns = await self.hass.async_add_executor_job(
                lambda: {each: guess_columns(each, self._context) for each in layouts}
            )
        except FileError as error:
            return await self._async_show_upload(error)
        self._unsettled = [
            layout
            for layout, columns in self._columns.items()
            if self._asks_all or needs_choice(columns, self._context)
        ]
        return await self.async_step_import_columns()

    def _settle_columns(self, answers: Mapping[str, Any]) -> None:
        """Give the roles to the sheet that was shown, and to those with its header."""
        roles = _roles_by_letter(answers)
        shown = _header(self._columns[self._unsettled[0]])
        for layout in list(self._unsettled):
            if _header(self._columns[layout]) == shown:
                columns = self._columns[layout] = with_roles(
                    self._columns[layout], roles
                )
                self._unsettled.remove(layout)
        counts = Counter(each.key for each in columns)
        self._choices.columns |= {
            each.key: each.role or ""
            for each in columns
            if each.key and counts[each.key] == 1
        }
        point = next(each for each in columns if each.role == POINT)
        sort = answers.get(CHANNEL_TYPE)
        self._choices.channel_sorts[point.key] = sort if sort in _SORTS else ""
        self._context = context_of(self.coordinator, self._choices)

    async def _async_make_table(self) -> ConfigFlowResult:
        """Read the rows of the chosen sheets."""
        try:
            self._table = await self.hass.async_add_executor_job(
                make_table, list(self._columns.items()), self._context
            )
        except FileError as error:
            return await self._async_show_upload(error)
        self._table.left_out = [
            each.sheet.name for each in self._layouts if each not in self._columns
        ]
        return await self.async_step_import_gateway()

    async def _async_show_ticks(
        self,
        field: str,
        labels: Mapping[str, str],
        known: Mapping[str, bool],
        user_input: dict[str, Any] | None,
    ) -> ConfigFlowResult:
        """Offer sheets or gateways, with those ticked that seem to be this entry's."""
        own = entry_names(self.coordinator)
        ticked = [
            each for each in labels if known.get(name_key(each), name_key(each) in own)
        ]
        ticks = _Several(labels, SelectSelectorMode.LIST)
        return await async_show_fields(
            self,
            f"import_{field}",
            {vol.Required(field, default=ticked): ticks},
            error=None if user_input is None else NothingChosenError(field),
        )


def _label(texts: Texts, gateway: Gateway) -> str:
    """Return a gateway's name, or say where the rows stand that name none."""
    if gateway.below is None:
        return short(gateway.name)
    place = texts.fill(
        "rows_at_top" if gateway.below == TOP else "rows_below", row=gateway.below
    )
    return " · ".join(map(short, filter(None, (gateway.name, gateway.sheet, place))))


def _header(columns: Sequence[Column]) -> list[tuple[int, str]]:
    """Return what sheets with the same header have in common."""
    return [(each.index, each.key) for each in columns]


def _column_fields(texts: Texts, columns: Sequence[Column]) -> VolDictType:
    """Return a list for each role, which shows every column with its first cells."""
    labels = {
        letter(each.index): f"{letter(each.index)} · {short(each.heading)}: "
        + ", ".join(short(cell, _SAMPLE_LENGTH) for cell in each.samples)
        for place, each in enumerate(columns)
        if place < _OFFERED_COLUMNS or each.role
    }
    sorts = {sort: texts.fill(f"all_are_{sort}s") for sort in _SORTS}
    one = SelectSelector(labelled_choices(labels))
    special = {
        ALIASES: _Several(labels, SelectSelectorMode.DROPDOWN),
        CHANNEL_TYPE: SelectSelector(labelled_choices(sorts | labels)),
    }
    # The front end would fill a required list with its first column.
    return {vol.Optional(role): special.get(role, one) for role in ROLES}


def _suggestions(columns: Sequence[Column], choices: Choices) -> dict[str, Any]:
    """Return the form's values for the roles that the columns have now."""
    values: dict[str, Any] = {
        each.role: letter(each.index) for each in columns if each.role
    }
    values[ALIASES] = [letter(each.index) for each in columns if each.role == ALIASES]
    for each in columns:
        if each.role == POINT and (sort := choices.channel_sorts.get(each.key)):
            values.setdefault(CHANNEL_TYPE, sort)
    return values


def _roles_by_letter(answers: Mapping[str, Any]) -> dict[str, str]:
    """Return the role of each chosen column, by its letter."""
    if POINT not in answers:
        raise NoPointColumnError(POINT)
    roles: dict[str, str] = {}
    for role, answer in answers.items():
        if answer in _SORTS:
            continue
        for column in answer if role == ALIASES else [answer]:
            if roles.setdefault(column, role) != role:
                raise ColumnTakenError(role, column=column)
    return roles
