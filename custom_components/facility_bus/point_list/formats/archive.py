"""Unpacks the XML of an xlsx or ods file, and counts it before a parser gets it."""

from io import BytesIO
from typing import IO, Any, override
from xml.parsers import expat
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from ..errors import UnreadableError
from ..sheets import Allowance, Budget

# A parser holds all elements in memory, until it is done with a row or a string.
_MAX_HELD_ELEMENTS = 250_000
_RELEASING_ELEMENTS = frozenset({"row", "si", "table-row"})
# For cells and their formats, strict xlsx differs from the usual in these names only.
_STRICT_NAMESPACES = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    ),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
}


class Archive(ZipFile):
    """A zip file whose parts are paid for as they are read, so a picture is free."""

    def __init__(self, data: bytes, budget: Budget) -> None:
        """Open a file's content."""
        super().__init__(BytesIO(data))
        self._budget = budget
        # zipfile unpacks the other methods without a bound. No spreadsheet uses them.
        if {each.compress_type for each in self.filelist} - {ZIP_STORED, ZIP_DEFLATED}:
            raise UnreadableError

    @override
    def open(self, name: str | ZipInfo, *args: Any, **kwargs: Any) -> Any:
        """Return a part that is XML."""
        return _Part(super().open(name), self._budget)


class _Part:
    """Passes XML on, as long as it stays within the budget."""

    def __init__(self, source: IO[bytes], budget: Budget) -> None:
        self._source = source
        self._budget = budget
        self._held = Allowance(_MAX_HELD_ELEMENTS)
        self._is_read_whole = False
        self._counter = expat.ParserCreate()
        self._counter.StartElementHandler = self._count
        self._counter.StartDoctypeDeclHandler = self._refuse_entities

    def __enter__(self) -> _Part:
        return self

    def __exit__(self, *_: object) -> None:
        self._source.close()

    def read(self, size: int = -1) -> bytes:
        """Return the next bytes, or all of them."""
        self._is_read_whole = size < 0
        allowance = self._budget.unpacked_bytes
        data = self._source.read(allowance.left + 1 if size < 0 else size)
        allowance.spend(len(data))
        self._counter.Parse(data)
        for strict, usual in _STRICT_NAMESPACES.items():
            data = data.replace(strict, usual)
        return data

    def _count(self, name: str, attributes: dict[str, str]) -> None:
        """Pay for one element."""
        self._budget.elements.spend()
        self._held.spend()
        if not self._is_read_whole and name.rpartition(":")[2] in _RELEASING_ELEMENTS:
            self._held.left = _MAX_HELD_ELEMENTS

    def _refuse_entities(self, *_: object) -> None:
        """Refuse a document type, whose entities can multiply the text."""
        raise UnreadableError
