"""A file's rows of cells, before anything is known of its layout."""

import re
import warnings
from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeAlias

from polypick import progress
from polypick.errors import PolypickWarning

# The row's number as the user sees it, and its cells, which hold no line break.
Row: TypeAlias = tuple[int, list[str]]

WHITESPACE = " "
TOP_ROWS = 1_000  # how far down cells are marked as `Quoted`
_SHOWN_CHARACTERS = 80
_STRETCH_ROWS = 20_000
_WORKBOOK_NUMBER = re.compile(r"-?\d{1,22}e-\d\d?")


class Comment(list[str]):
    """The cells of an unquoted line of text that begins with #, % or //, without that mark."""


class Quoted(str):
    """A cell that the file marks as text: by quotation marks, or by its type in a workbook."""

    __slots__ = ()


def with_progress(rows: Iterator[Row], total: int) -> Iterator[Row]:
    """Return the rows, of which there are about `total`, reporting as they are taken."""

    def stretches() -> Iterator[Iterator[Row]]:
        for done in range(0, total - _STRETCH_ROWS, _STRETCH_ROWS):
            progress.report(done, total, "rows read")
            yield islice(rows, _STRETCH_ROWS)
        yield rows

    return chain.from_iterable(stretches())


def filled(cells: list[str]) -> list[str]:
    """Return the cells that are not empty, stripped."""
    return [text for cell in cells if (text := cell.strip())]


def used(cells: list[str]) -> int:
    """Return the number of cells, leaving out empty ones at the end."""
    return next((j for j in range(len(cells), 0, -1) if cells[j - 1].strip()), 0)


def is_blank(cells: list[str]) -> bool:
    """Return whether a row holds nothing."""
    return not "".join(cells).strip(" \t\u00a0\x1a")


def line(cells: list[str]) -> str:
    """Return a row as one line of text."""
    # A workbook's 21.4 is spelled 214e-1.
    shown = (repr(float(x)) if _WORKBOOK_NUMBER.fullmatch(x) else x for x in cells)
    return " ".join(" ".join(shown).split())


def show(row: Row) -> str:
    """Return a row as messages name it."""
    text = line(row[1])
    if len(text) > _SHOWN_CHARACTERS:
        text = text[: _SHOWN_CHARACTERS - 3] + "..."
    return f"row {row[0]} ({text!r})"


class Report:
    """What is done with the rows that are not plainly data: one warning for each kind."""

    def __init__(self) -> None:
        self._rows: dict[str, tuple[str, list[int]]] = {}

    def add(self, row: Row, fate: str, *, quote: bool = True) -> None:
        """Note a row, with the rest of the sentence that begins with it."""
        if fate not in self._rows:
            self._rows[fate] = (show(row) if quote else f"row {row[0]}", [])
        self._rows[fate][1].append(row[0])

    def warn(self) -> None:
        """Give the warnings."""
        for fate, (first, (_, *others)) in self._rows.items():
            listed = ", ".join(map(str, others[:5]))
            listed += f" and {len(others) - 5:,} more" if len(others) > 5 else ""
            also = f"; likewise row{'s' * (len(others) > 1)} {listed}" if others else ""
            warnings.warn(f"{first} {fate}{also}", PolypickWarning, stacklevel=4)
