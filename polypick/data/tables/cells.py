"""Cells of text as numbers, once they are spelled with a decimal point and nothing else."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from polypick import limits
from polypick.data.tables.columns import Column, shorten

_MISSING = frozenset(
    ["", ".", "-", "--", "–", "—", "?", "na", "n/a", "n.a.", "<na>", "#n/a", "#na", "#nv", "nan"]
) | {"null", "none", "missing", r"\n", "---", "----"}
_NUMBER = r"[-+−]?(?:\d++(?:[.,]\d++)*+|\.\d++)"
_FLAGGED = re.compile(
    rf"(?:[<>≤≥~≈*]=?|ca\.?) ?{_NUMBER}\D{{0,6}}|\({_NUMBER}\)|\[{_NUMBER}\]"
    rf"|{_NUMBER} ?(?:[*#?!†+@&^]+|[Ee]|est\.?|\(\D{{1,3}}\))"
    r"|[-+−]?\d*[.,]\d+ ?(?:[A-Z]{1,3}|[a-fi-ln-rt-z])"
)
_WITH_UNIT = re.compile(
    rf"[$€£¥]? ?{_NUMBER}(?: ?[%°$€£¥-]| ?[a-zµ°][a-zC/²³]{{0,4}}| [A-Z]{{1,3}})|[$€£¥] ?{_NUMBER}"
)
_DOUBTFUL = re.compile(
    r"[TME]|\([TME]\)|MM|NR|n\.[a-z]\.|[<>≤≥]\w+|[*#?!†+]+"
    r"|(?i:tr|trace|nd\.?|n[./][dr]\.?|bdl|lo[dq]|nil|ice|dry|eqp|[-+]?inf(?:inity)?)"
    r"|#[A-Z/0]+[!?]|[A-Za-z] ?\d*\.\d+|[Ee]\d\d+|\W{0,2}\d(?:[\W\d_]*+[^\W\d_]){0,4}[\W\d_]*"
)
# A float's repr gives back any decimal of this many digits.
_SAFE_LENGTH = 15
_STRETCH = 1 << 18
_SMALLEST_NORMAL = float(np.finfo(float).tiny)


def is_missing(text: str) -> bool:
    """Return whether `text` is empty or one of the usual marks for a missing value."""
    return text.strip().casefold() in _MISSING


def is_flagged(text: str) -> bool:
    """Return whether `text` is a flagged or censored number, such as 18.7E or <0.1."""
    return _FLAGGED.fullmatch(text.strip()) is not None


def is_measurement(text: str) -> bool:
    """Return whether `text` is a number with a flag or a unit, and not a date such as 1.2.2003."""
    text = text.strip()
    return bool(_FLAGGED.fullmatch(text) or _WITH_UNIT.fullmatch(text)) and text.count(".") < 2


def is_doubtful(text: str) -> bool:
    """Return whether `text` could be a name or could stand for a value, as T and 24h could."""
    return _DOUBTFUL.fullmatch(text.strip()) is not None


def flag_of(text: str) -> str:
    """Return what a cell holds beside its number.

    >>> flag_of("18.7 E"), flag_of("<0.1"), flag_of("trace")
    ('E', '<', 'trace')
    """
    return re.sub(_NUMBER, "", text, count=1).strip()


def _looks_measured(word: str, among_numbers: bool) -> bool:
    """Return whether a column whose first word is this one is a variable."""
    mark = is_doubtful(word) and not re.search(r"\d", word)
    return is_measurement(word) or (mark and among_numbers)


def range_fault(text: str, value: float) -> str | None:
    """Return why the number `text`, which rounds to `value`, cannot be kept, if it cannot."""
    if len(text) > limits.COEFFICIENT_DIGITS:
        return f"the number is past the limit of {limits.COEFFICIENT_DIGITS:,} digits"
    if abs(value) < _SMALLEST_NORMAL and text.lower().partition("e")[0].strip("+-0. \t"):
        return f"{shorten(text)} is nearer to 0 than 2.3e-308; rescale the column"
    return None


def read_cells(name: str, cells: Sequence[str]) -> Column:
    """Return a column of text as numbers, with the first fault among them.

    >>> column = read_cells("x", ["1.5", "NA", "high"])
    >>> column.values, column.fault
    (array([1.5, nan, nan]), (2, "'high' is not a number"))
    """
    words: list[int] = []
    try:
        if "_" in "".join(cells):  # float() would read 1_000
            raise ValueError
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        known = {cell: _read_cell(cell) for cell in set(cells)}
        found = [known[cell] for cell in cells]
        values = np.array(found, dtype=float)
        words = [i for i, value in enumerate(found) if value is None]
    faults = [(i, f"{shorten(cells[i].strip())!r} is not a number") for i in words[:1]]

    lengths = np.fromiter(map(len, cells), np.int64, len(cells)) * ~np.isnan(values)
    doubtful = (lengths > limits.COEFFICIENT_DIGITS) | (
        (np.abs(values) < _SMALLEST_NORMAL) & (lengths > 5)
    )
    for i in np.flatnonzero(doubtful).tolist():
        if reason := range_fault(cells[i], values[i]):
            faults.append((i, reason))
            break
    long = lengths.max(initial=0) > _SAFE_LENGTH
    originals = np.array(cells, dtype=np.dtypes.StringDType()) if long else None
    measured = any(_looks_measured(cells[i], bool(lengths.any())) for i in words[:1])
    return Column(name, values, originals, len(words), min(faults, default=None), measured)


def stretches(text: str) -> Iterator[list[str]]:
    """Yield the lines of a long text, some thousands at a time."""
    start = 0
    while (end := text.find("\n", start + _STRETCH)) >= 0:
        yield text[start:end].split("\n")
        start = end + 1
    yield text[start:].split("\n")


def read_lines(name: str, text: str) -> Column:
    """Return `read_cells` of the lines. Plain numbers go in stretches, which halves the memory."""
    parts = []
    for cells in stretches(text):
        part = read_cells(name, cells)
        if part.fault or part.originals is not None:
            return part if len(text) <= _STRETCH else read_cells(name, text.split("\n"))
        parts.append(part.values)
    return Column(name, np.concatenate(parts))


def _read_cell(cell: str) -> float | None:
    if is_missing(cell):
        return math.nan
    try:
        return None if "_" in cell else float(cell)
    except ValueError:
        return None
