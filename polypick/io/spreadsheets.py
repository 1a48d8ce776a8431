"""Rows of cells from xlsx, xls and ods workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from polypick import limits
from polypick.errors import InputError, PolypickWarning
from polypick.io.delimiters import Row
from polypick.io.error_cells import error_cells
from polypick.io.spelling import is_number

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Return whether `content` begins as a workbook does; its file name may say anything."""
    return content.startswith((_ZIP, _OLD_EXCEL))


def split_workbook(content: bytes, sheet: str | int | None) -> Iterator[Row]:
    """Return the rows of `sheet`, or of the first visible sheet that holds a table of numbers."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                size = sum(member.file_size for member in archive.infolist())
            limits.require_within("the unpacked workbook's size in bytes", size, limits.TABLE_BYTES)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if sheet is not None:
            name = _find_sheet(book.sheet_names, sheet)
        else:
            shown = [x.name for x in book.sheets_metadata if x.visible == SheetVisibleEnum.Visible]
            name = _plain_sheet(book, shown or book.sheet_names)
        rows = _rows(book, name)
        if content.startswith(_ZIP):
            _warn_of_errors(content, name)
        return rows
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"the file cannot be read as a workbook ({error}); "
            "save it again as xlsx or CSV, without a password"
        ) from error


def _warn_of_errors(content: bytes, sheet: str) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        places = error_cells(archive, sheet)
    if places:
        more = f" and {len(places) - 5:,} more" if len(places) > 5 else ""
        warnings.warn(
            f"in sheet {sheet!r}, errors such as #DIV/0! count as missing values: "
            f"{', '.join(places[:5])}{more}",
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


def _plain_sheet(book: Any, names: list[str]) -> str:
    if len(names) == 1:
        return names[0]
    tables = [name for name in names if _holds_table(_rows(book, name))]
    if len(tables) > 1:
        warnings.warn(
            f"read sheet {tables[0]!r}, though there are numbers in "
            f"{', '.join(map(repr, tables[1:]))} too; choose with --sheet",
            PolypickWarning,
            stacklevel=2,
        )
    return (tables or names)[0]


def _holds_table(rows: Iterator[Row]) -> bool:
    pairs = (cells for _, cells in rows if sum(map(is_number, cells)) >= 2)
    return all(next(pairs, None) for _ in range(2))


def _rows(book: Any, name: str) -> Iterator[Row]:
    # The empty margin is kept, so that rows and columns have the numbers that the user sees.
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return ((number, list(map(_text, cells))) for number, cells in enumerate(rows, 1))


def _text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell).replace("\n", " ")
    if cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    # 1.234 is written 1234e-3, which no choice of decimal mark can change.
    sign, digits, exponent = Decimal(repr(cell)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
