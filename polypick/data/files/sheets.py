"""A workbook's sheet as rows of text, whichever format it came in."""

from collections.abc import Iterable
from dataclasses import dataclass

from polypick.data.files.rows import TOP_ROWS, Quoted, Row
from polypick.errors import LimitError

_SMALL_AREA = 1_000_000
_LARGEST_SPARSE_AREA = 5_000_000
_AREA_PER_CELL = 50
_COLUMN_COST = 1_000  # in cells, however few rows it has
_WIDEST_GAP = 30


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something, all of one length, and where the error cells are."""

    rows: Iterable[Row]
    height: int
    errors: list[str]


def cell_text(cell: object, row: int) -> str:
    """Return a cell's value as the reader of text takes it."""
    if not isinstance(cell, float):
        text = str(cell).replace("\n", " ")
        return Quoted(text) if row <= TOP_ROWS and isinstance(cell, str) else text
    if cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    # 1.234 is written 1234e-3, which no choice of decimal mark can change.
    text = repr(cell)
    digits, _, exponent = text.partition("e")
    whole, _, fraction = digits.partition(".")
    if text[-1] > "9":
        return text  # inf or nan
    return f"{whole}{fraction}e{int(exponent) - len(fraction) if exponent else -len(fraction)}"


def is_sparse(height: int, width: int, cells: int) -> bool:
    """Return whether so few cells span so large an area that it must not be filled in."""
    return (height + _COLUMN_COST) * width > _SMALL_AREA + _AREA_PER_CELL * cells


def close_gaps(columns: Iterable[int], height: int, cells: int) -> dict[int, int]:
    """Return a place for each column, with wide gaps closed if the sheet is mostly empty."""
    ordered = sorted(columns)
    if not is_sparse(height, max(ordered, default=0), cells):
        return {column: column for column in ordered}
    places, previous, place = {}, -1, -1
    for column in ordered:
        place += column - previous if column - previous <= _WIDEST_GAP else 2
        places[column], previous = place, column
    if height * place > _LARGEST_SPARSE_AREA and is_sparse(height, place, cells):
        raise LimitError(
            f"the sheet's {cells:,} cells are scattered over {height:,} rows and "
            f"{len(places):,} columns; copy the table to a sheet of its own"
        )
    return places


def column_letters(column: int) -> str:
    """Return the letters of a column that is counted from 0.

    >>> column_letters(0), column_letters(16383)
    ('A', 'XFD')
    """
    return (column_letters(column // 26 - 1) if column > 25 else "") + chr(65 + column % 26)
