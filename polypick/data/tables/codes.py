"""Codes that stand for a missing value, such as -999."""

import numbers
import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TypeAlias

import numpy as np

from polypick.data.tables.cells import flag_of
from polypick.data.tables.columns import label
from polypick.errors import InputError, PolypickWarning

MissingChoice: TypeAlias = str | float | Iterable[str | float] | None

_USUAL = re.compile(
    r"-?99+(\.9+)?|-99+[78]|-9(\.9+)?|-(777+|888+)(\.[78]+)?|-3276[78]|32767|65535"
    r"|-?1e\+[23]\d|9\.9692\d*e\+36"
)
# How far a code must lie from the nearest value, in units of that value's distance from the median.
_GAP_IF_REPEATED, _GAP_IF_LOW, _GAP_IF_HIGH = 1, 5, 20


class Codes:
    """A code matches a number of its value, a cell of its text, or a number flagged with it.

    >>> codes = Codes("-999,M")
    >>> [codes.match(cell) for cell in ("-999.0", "m", "5.3M", "999")]
    [True, True, True, False]
    """

    def __init__(self, missing: MissingChoice = None) -> None:
        if isinstance(missing, str):
            missing = missing.split(",")
        elif not isinstance(missing, Iterable):
            missing = [] if missing is None else [missing]
        self.texts: set[str] = set()
        self.numbers: set[float] = set()
        for code in missing:
            if isinstance(code, bool) or not isinstance(code, str | numbers.Number):
                raise InputError(f"a code for a missing value is a number or a word: {code!r:.40}")
            if text := str(code).strip().replace("−", "-").casefold():
                self.texts.add(text)
                with suppress(ValueError):
                    self.numbers.add(float(text))
        self._flags = any(not re.search(r"\d", text) for text in self.texts)

    def spelled(self, cell: str) -> bool:
        """Return whether `cell` is the text of a code, or a number with it for a flag."""
        text = cell.strip().casefold()
        return text in self.texts or (self._flags and flag_of(text) in self.texts)

    def match(self, cell: str) -> bool:
        """Return whether `cell` is missing by one of the codes."""
        if not self.texts:
            return False
        with suppress(ValueError):
            return float(cell) in self.numbers
        return self.spelled(cell)


def is_usual_code(value: float) -> bool:
    """Return whether `value` is one that agencies write for a missing value."""
    return abs(value) >= 9 and _USUAL.fullmatch(_shown(value)) is not None


def _shown(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def likely_codes(values: np.ndarray) -> list[float]:
    """Return the usual codes that lie at either end of a column, far from its other values.

    >>> likely_codes(np.array([2.5, -999, 3.1, 99, 99, 4.0]))
    [-999.0, 99.0]
    """
    low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    ends = [x for x, outer in ((low, low < 0), (high, high > 0)) if outer and is_usual_code(x)]
    if not ends:
        return []
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    first, last = 0, len(distinct)
    while first < last and distinct[first] < 0 and is_usual_code(distinct[first]):
        first += 1
    while first < last and distinct[last - 1] > 0 and is_usual_code(distinct[last - 1]):
        last -= 1
    if first == last:
        return distinct[counts > 1].tolist()
    rest = np.repeat(distinct[first:last], counts[first:last])
    median, found = float(rest[len(rest) // 2]), []
    for i in [*range(first), *range(last, len(distinct))]:
        code, edge = float(distinct[i]), float(rest[0 if i < first else -1])
        gap = _GAP_IF_REPEATED if counts[i] > 1 else _GAP_IF_LOW if i < first else _GAP_IF_HIGH
        wrong_sign = code < 0 and edge >= 0 and (code <= -99 or len(rest) > 9)
        far = len(rest) > 2 and abs(code - edge) > gap * max(abs(edge - median), abs(edge) / 10)
        if wrong_sign or (far and (abs(code) >= 99 or edge >= 0)):
            found.append(code)
    return found


def warn_of_codes(names: Sequence[str], values: np.ndarray, *, in_file: bool) -> None:
    """Warn of the values that are probably codes for a missing value."""
    found = [(j, code) for j in range(len(names)) for code in likely_codes(values[:, j])]
    if not found:
        return
    places = []
    for j, code in found[:3]:
        count = np.count_nonzero(values[:, j] == code)
        times = "once" if count == 1 else f"{count:,} times"
        places.append(f"column {label(names[j])} holds {_shown(code)} {times}")
    more = f" (and {len(found) - 3:,} more such)" if len(found) > 3 else ""
    codes = ",".join(dict.fromkeys(_shown(code) for _, code in found))
    remedy = (
        f"give --missing {codes} (in Python, missing='{codes}')"
        if in_file
        else f"replace it by NaN, or read the file with missing='{codes}' (--missing {codes})"
    )
    warnings.warn(
        f"{', '.join(places)}{more}, far from the other values. That is used as data; if it "
        f"stands for a missing value, {remedy}",
        PolypickWarning,
        stacklevel=3,
    )
