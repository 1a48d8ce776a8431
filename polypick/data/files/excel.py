"""The sheets of an Excel file, which calamine reads once an xlsx sheet is made safe for it.

Calamine fills the whole area from the first cell to the last, reads errors as empty cells, and
fails on a date or a duration that is too large.
"""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from polypick.data.files.rows import Row
from polypick.data.files.sheets import Sheet, cell_text, close_gaps, column_letters, is_sparse
from polypick.errors import InputError

_ERROR = re.compile(rb"""<(?:\w+:)?c\s[^<>]*\bt=["']e["'][^<>]*>""")
# A program that writes a formula seldom stores its value; an empty text is a value.
_UNCOMPUTED = re.compile(
    rb"""(<c\s(?![^<>]*\bt=["']str)[^<>]*>)<f\b[^<>]*>(?:[^<>]*</f>)?(?:<v ?/>|<v></v>)?</c>"""
)
_REFERENCE = re.compile(rb"""r=["'](?<=\sr=.)([A-Z]{1,3})(\d{1,9})["']""")
_LETTERS = re.compile(rb"""r=["']([A-Z]{1,3})\d""")
_HUGE = rb"v>-?(?:\d{9}|[\d.]+[eE]\+?(?:0?[89]|[1-9]\d|0[1-9]\d))"
_STYLE_OF_HUGE = re.compile(
    rb"""\ss=["']\d+["'](?=[^<>]*>(?:<[^<>]*f\b[^<>]*>[^<>]*)*<(?:\w+:)?%s)""" % _HUGE
)


class ExcelBook:
    """An xlsx, xlsb or xls file."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.names = self._book.sheet_names
        shown = SheetVisibleEnum.Visible
        self.visible = [x.name for x in self._book.sheets_metadata if x.visible == shown]

    def sheet(self, name: str) -> Sheet:
        """Return the sheet of this name."""
        if (path := self._xlsx_path(name)) is None:
            sheet = self._book.get_sheet_by_name(name)
            return Sheet(_rows(sheet, ()), sheet.height, [])
        with ZipFile(io.BytesIO(self._content)) as archive:
            given = archive.read(path)
            xml, numbers = _compact(given)
            if re.search(_HUGE, xml):  # without its format, a huge date is a plain number
                xml = _STYLE_OF_HUGE.sub(b"", xml)
            book = self._book if xml == given else _with_member(archive, path, xml)
        sheet = book.get_sheet_by_name(name)
        return Sheet(_rows(sheet, numbers), sheet.height, _errors(given))

    def _xlsx_path(self, name: str) -> str | None:
        if not self._content.startswith(b"PK"):
            return None
        with ZipFile(io.BytesIO(self._content)) as archive:
            try:
                book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
                links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
                sheet = next(x for x in book.iterfind(".//{*}sheet") if x.get("name") == name)
                key = next(value for key, value in sheet.items() if key.endswith("}id"))
                target = next(x.get("Target", "") for x in links if x.get("Id") == key)
                return archive.getinfo(target[1:] if target[:1] == "/" else f"xl/{target}").filename
            except (KeyError, StopIteration, ElementTree.ParseError):
                return None  # another layout, such as xlsb


def _errors(xml: bytes) -> list[str]:
    cells = _ERROR.findall(xml) if b'"e"' in xml or b"'e'" in xml else []
    cells += _UNCOMPUTED.findall(xml) if b"<f" in xml else []
    references = map(_REFERENCE.search, cells)
    return [(x[1] + x[2]).decode() if x else "an unnumbered cell" for x in references]


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _compact(xml: bytes) -> tuple[bytes, Sequence[int]]:
    """Return a sparse sheet with its gaps closed, and the number that each of its rows had."""
    letters = _LETTERS.findall(xml)
    columns = {x: _column(x) for x in set(letters)}
    # Rows are stored in order, so the last cell is in the last row.
    last = letters and _REFERENCE.search(xml, max(xml.rfind(b' r="'), xml.rfind(b" r='")))
    if last and not is_sparse(int(last[2]), max(columns.values()) + 1, len(letters)):
        return xml, ()
    numbers = sorted({int(found[2]) for found in _REFERENCE.finditer(xml)})
    rows = {number: k for k, number in enumerate(numbers, 1)}
    places = close_gaps(columns.values(), len(rows), len(letters))
    moved = {x: column_letters(places[column]).encode() for x, column in columns.items()}
    return _REFERENCE.sub(lambda x: b'r="%s%d"' % (moved[x[1]], rows[int(x[2])]), xml), numbers


def _with_member(archive: ZipFile, path: str, xml: bytes) -> CalamineWorkbook:
    content = io.BytesIO()
    with ZipFile(content, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, xml if name == path else archive.read(name))
    content.seek(0)
    return CalamineWorkbook.from_filelike(content)


def _rows(sheet: CalamineSheet, numbers: Iterable[int]) -> Iterator[Row]:
    """Yield the rows that hold something, under these numbers, or else counted from 1."""
    if sheet.start is None:
        return
    # The empty margin is kept, so that columns have the numbers that the user sees.
    margin, rows = [""] * sheet.start[1], sheet.iter_rows()
    for number in chain(numbers, count(1)):
        try:
            cells = next(rows, None)
        except BaseException as error:
            # A panic in calamine is no Exception, and its class cannot be imported.
            if type(error).__name__ not in ("OverflowError", "ValueError", "PanicException"):
                raise
            raise InputError(
                f"row {number} has a date or a duration too large to read; format it as a number"
            ) from None
        if cells is None:
            return
        if cells.count("") < len(cells):
            yield number, margin + [cell_text(cell, number) for cell in cells]
