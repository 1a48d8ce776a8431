"""Numbers as people write them: decimal commas, grouped thousands, typographic signs."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from polypick.data.tables.cells import is_missing, read_cells, read_lines
from polypick.data.tables.codes import Codes
from polypick.data.tables.columns import Column, shorten
from polypick.errors import InputError

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–‐‑﹣－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\t", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff\x1a")
    | dict(zip("０１２３４５６７８９．，＋’", "0123456789.,+'", strict=True))
)
_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}
_CURRENCY = "$€£¥"


def _grammar(mark: str) -> str:
    group = rf"[{_OTHER[mark]} ']"
    whole = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})++|\d++)"
    return rf"[+-]?(?:{whole}(?:[{mark}]\d++)?|[{mark}]\d++|\d++\.)(?:[eEdD][+-]?\d++)?"


def _whole_cell(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^[ {_CURRENCY}]*+({pattern})[ {_CURRENCY}]*+$", re.MULTILINE)


_NUMBER = {mark: _whole_cell(_grammar(mark)) for mark in ".,"}
# A cell that is a number with this decimal mark, and with the other is none.
_EVIDENCE = {
    mark: re.compile(f"(?!{_NUMBER[_OTHER[mark]].pattern}){_NUMBER[mark].pattern}", re.MULTILINE)
    for mark in ".,"
}
_AMBIGUOUS = {mark: _whole_cell(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}") for mark in ".,"}
_SMALL_WHOLE = _whole_cell(r"[+-]?[1-9]\d{0,2}")
_LARGE_UNGROUPED = _whole_cell(r"[+-]?\d{4,}(?:[.,]\d+)?")
_TO_PLAIN = {mark: str.maketrans(mark + "dD", ".ee", _OTHER[mark] + " '") for mark in ".,"}


def is_number(cell: str) -> bool:
    """Return whether `cell` is a number with either decimal mark."""
    cell = cell.translate(_TYPOGRAPHY)
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def is_word(cell: str) -> bool:
    """Return whether `cell` is neither a number nor missing."""
    return not (is_missing(cell) or is_number(cell))


def rough_value(cell: str) -> float:
    """Return the value of a number, with a decimal point if it can be read with either mark."""
    cell = cell.translate(_TYPOGRAPHY)
    found = {mark: pattern.fullmatch(cell) for mark, pattern in _NUMBER.items()}
    return next(float(x[1].translate(_TO_PLAIN[mark])) for mark, x in found.items() if x)


def decimal_mark(decimal: str | None) -> str | None:
    """Return the mark that a user's `decimal` option names."""
    marks = {None: None, ".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}
    if decimal not in marks:
        raise InputError(f"--decimal must be point or comma, not {decimal!r:.40}")
    return marks[decimal]


class NumberReader:
    """Reads a file's columns, each given as one string with a cell on every line.

    The decimal mark is the user's, else the one that the column's own cells show, else the one
    that the other columns show.
    """

    def __init__(self, texts: Sequence[str], decimal: str | None, *, semicolons: bool) -> None:
        self._texts = [text.translate(_TYPOGRAPHY) for text in texts]
        self._decimal = decimal
        self._shown = [decimal or _shown_mark(text) for text in self._texts]
        in_file = set(self._shown) - {None}
        self._file_mark = in_file.pop() if len(in_file) == 1 else None
        self._semicolons = semicolons

    def column(self, j: int, name: str, codes: Codes | None = None) -> Column:
        """Return column `j` as numbers, with the first fault among them."""
        text, shown = self._texts[j], self._shown[j]
        if codes is None or not codes.texts:
            return self._read(name, text, shown)
        # A code goes first, since its spelling says nothing of the decimal mark.
        cells = text.split("\n")
        coded = set(filter(codes.spelled, set(cells)))
        if coded:
            text = "\n".join(["" if cell in coded else cell for cell in cells])
            shown = self._decimal or _shown_mark(text)
        column = self._read(name, text, shown)
        by_value = np.isin(column.values, list(codes.numbers))
        found = {cell.strip() for cell in coded} | {cells[i].strip() for i in by_value.nonzero()[0]}
        return replace(column, values=np.where(by_value, np.nan, column.values), codes=found)

    def _read(self, name: str, text: str, shown: str | None) -> Column:
        mark = shown or self._file_mark
        doubt = None if mark else self._ambiguity(text)
        if not shown and mark and _OTHER[mark] in text and _LARGE_UNGROUPED.search(text):
            # The other columns would make 1.234 a thousand, but this one does not group digits.
            doubt = _AMBIGUOUS[_OTHER[mark]].search(text)
        column = _read_with_mark(name, text, mark or ".")
        if doubt is None:
            return column
        cell = doubt[1]
        reason = (
            f"{cell!r} may mean {cell.replace(',', '.')} or {re.sub('[.,]', '', cell)}; "
            "say which is the decimal mark with --decimal point or --decimal comma"
        )
        return replace(column, words=0, fault=(text.count("\n", 0, doubt.start()), reason))

    def _ambiguity(self, text: str) -> re.Match[str] | None:
        if "," in text and (found := _AMBIGUOUS[","].search(text)):
            return found
        # A point is a decimal point, unless semicolons or a mix like 980 and 1.020 cast doubt.
        if "." in text and (self._semicolons or _SMALL_WHOLE.search(text)):
            return _AMBIGUOUS["."].search(text)
        return None


def _shown_mark(text: str) -> str | None:
    if "." not in text and "," not in text:
        return None
    shown = [mark for mark in ".," if _may_show(text, mark) and _EVIDENCE[mark].search(text)]
    if len(shown) == 2:
        return max(shown, key=text.count)
    return shown[0] if shown else None


def _may_show(text: str, mark: str) -> bool:
    """A quick test that spares most columns the scan for the mark that they do not use."""
    other = re.escape(_OTHER[mark])
    return mark in text or bool(re.search(rf"{other}\d\d\d{other}", text))


def _read_with_mark(name: str, text: str, mark: str) -> Column:
    if _OTHER[mark] not in text:
        column = read_lines(name, text.replace(mark, "."))
        if not column.words:
            return column
    cells = text.split("\n")
    if sum(sign in text for sign in _CURRENCY) > 1:
        return read_cells(name, cells)  # amounts in different currencies are not comparable

    number, to_plain = _NUMBER[mark].fullmatch, _TO_PLAIN[mark]
    plain, misfit = [], None
    for i, cell in enumerate(cells):
        found = number(cell)
        plain.append(found[1].translate(to_plain) if found else cell)
        if not found and misfit is None and _NUMBER[_OTHER[mark]].fullmatch(cell):
            misfit = i
    column = read_cells(name, plain)
    if misfit is None or (column.fault and column.fault[0] < misfit):
        return column
    reason = (
        f"{shorten(cells[misfit].strip())!r} is not a number with a decimal {_MARK_NAMES[mark]}; "
        "use one decimal mark in the column, and name it with --decimal if need be"
    )
    return replace(column, words=0, fault=(misfit, reason))
