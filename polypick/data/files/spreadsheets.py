"""Rows of cells from xlsx, xls and ods workbooks."""

import io
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from typing import Protocol
from xml.etree.ElementTree import ParseError

from polypick import limits
from polypick.data.files.ods import OdsBook
from polypick.data.files.rows import Row, with_progress
from polypick.data.files.shape import is_value
from polypick.data.files.sheets import Sheet
from polypick.errors import InputError, PolypickWarning

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class _Book(Protocol):
    names: list[str]
    visible: list[str]

    def sheet(self, name: str) -> Sheet: ...


def is_workbook(content: bytes) -> bool:
    """Return whether `content` begins as a workbook does; its file name may say anything."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def split_workbook(content: bytes, sheet: str | int | None) -> Iterator[Row]:
    """Return the rows of `sheet`, or of the first visible sheet that holds a table of numbers."""
    from python_calamine import CalamineError

    try:
        book = _open(content)
        if not book.names:
            raise InputError("the workbook has no sheet")
        name = _plain_sheet(book) if sheet is None else _find_sheet(book.names, sheet)
        found = book.sheet(name)
    except InputError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        ParseError,
        ValueError,
        RuntimeError,
    ) as error:
        raise InputError(
            f"the file cannot be read as a workbook ({error}); "
            "save it again as xlsx or CSV, without a password"
        ) from error
    _warn_of_errors(found.errors, name)
    return with_progress(iter(found.rows), found.height)


def _open(content: bytes) -> _Book:
    from polypick.data.files.excel import ExcelBook

    if content.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.require_within("the unpacked workbook's size in bytes", size, limits.TABLE_BYTES)
            if "content.xml" in archive.namelist():
                return OdsBook(archive.open("content.xml"))
    return ExcelBook(content)


def _warn_of_errors(places: list[str], sheet: str) -> None:
    if places:
        more = f" and {len(places) - 5:,} more" if len(places) > 5 else ""
        warnings.warn(
            f"in sheet {sheet!r}, errors such as #DIV/0! and formulas never calculated "
            f"count as missing values: {', '.join(places[:5])}{more}",
            PolypickWarning,
            stacklevel=2,
        )


def _find_sheet(names: list[str], sheet: str | int) -> str:
    wanted = str(sheet).strip().casefold()
    by_name = {name.strip().casefold(): name for name in names}
    by_number = {str(k): name for k, name in enumerate(names, 1)}
    found = (by_number if isinstance(sheet, int) else by_number | by_name).get(wanted)
    if found is None:
        raise InputError(
            f"there is no sheet {sheet!r}; the sheets are {', '.join(map(repr, names))}, "
            f"or by number 1 to {len(names)}"
        )
    return found


def _plain_sheet(book: _Book) -> str:
    names = book.visible or book.names
    if len(names) == 1:
        return names[0]
    tables = [name for name in names if _holds_table(book.sheet(name).rows)]
    if len(tables) > 1:
        warnings.warn(
            f"read sheet {tables[0]!r}, though there are numbers in "
            f"{', '.join(map(repr, tables[1:]))} too; choose with --sheet",
            PolypickWarning,
            stacklevel=2,
        )
    return (tables or names)[0]


def _holds_table(rows: Iterable[Row]) -> bool:
    pairs = (cells for _, cells in rows if sum(map(is_value, cells)) >= 2)
    return all(next(pairs, None) for _ in range(2))
