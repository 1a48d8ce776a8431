"""Which columns of a file or a data frame are the variables."""

import csv
import numbers
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from polypick.errors import InputError

ColumnChoice: TypeAlias = str | int | Sequence[str | int] | None
Subsets: TypeAlias = dict[tuple[str, ...], list[int]]
"""The positions of the columns in each set, under their names."""

ONE_OR_MORE = 0
"""As `dim`, any number of columns."""

_HOW_TO_CHOOSE = "--columns a,b (in Python, columns=)"
_MOST_NAMES_LISTED = 12
YEAR_NAME = re.compile(r"(water|hydro\w*)?[ _.]?(year|yr)|jahr|ann[ée]e|a[ñn]o|anno|jaar|år|rok")
_COUNTER_NAME = re.compile(
    r"|unnamed: \d+|\.\.\.1|#|id|no\.?|nr\.?|obs|index|row[ _.]?(names?|number|id)?"
    r"|date|datum|fecha|month|week|day|.+[ _.]id"
)
_CLOCK_NAME = re.compile(r"date|datum|fecha|time|datetime|timestamp")


@dataclass(frozen=True, eq=False)
class Column:
    """One column, read as far as it can be. Its faults matter only if it is chosen."""

    name: str
    values: np.ndarray  # NaN where a cell is missing or is no number
    originals: np.ndarray | None = None  # the cells, if a float may not hold them exactly
    words: int = 0  # cells that are neither numbers nor missing
    fault: tuple[int, str] | None = None  # the first unusable cell, and what is wrong with it
    measured: bool = False  # the first word is a measurement, such as "3.5 m" or "<0.1"
    codes: Collection[str] = ()  # the cells that a code made missing

    @property
    def numbers(self) -> np.ndarray:
        """The values that are present."""
        return self.values[~np.isnan(self.values)]


def label(name: str) -> str:
    """Return a column's name as messages show it."""
    return name if name.isdecimal() else repr(shorten(name))


def joined(names: Sequence[str]) -> str:
    """Return the columns' names as a sentence shows them, cut short if they are many."""
    if not 1 < len(names) <= _MOST_NAMES_LISTED:
        return _listed(names)
    return f"{_listed(names[:-1])} and {label(names[-1])}"


def shorten(text: str) -> str:
    """Return `text`, cut to a length that suits a message."""
    return text if len(text) <= 40 else text[:37] + "..."


def find_columns(names: Sequence[str], wanted: ColumnChoice, dim: int | None) -> list[int]:
    """Return the positions of the columns asked for by name or by number from 1.

    >>> find_columns(["year", "berlin", "wright"], "wright,2", 2)
    [2, 1]
    """
    positions = _find_each(names, wanted)
    if not fits(len(positions), dim):
        raise InputError(
            f"{needed(dim)} columns are needed, not {len(positions)}; choose them from "
            f"{_listed(names)} with {_HOW_TO_CHOOSE}"
        )
    for position in positions:
        if positions.count(position) > 1:
            raise InputError(f"column {label(names[position])} is chosen twice; choose another")
    return positions


def find_subsets(names: Sequence[str], subsets: Iterable[ColumnChoice]) -> Subsets:
    """Return each set of two or more columns, which are named or numbered from 1.

    >>> find_subsets(["a", "b", "c"], ["c,a", [1, 2]])
    {('c', 'a'): [2, 0], ('a', 'b'): [0, 1]}
    """
    found = {}
    for wanted in [subsets] if isinstance(subsets, str) or not np.iterable(subsets) else subsets:
        positions = _find_each(names, wanted)  # type: ignore[arg-type]
        if len(set(positions)) < max(len(positions), 2):
            raise InputError(
                f"a subset is two or more different columns among {_listed(names)}, not "
                f"{wanted!r:.40}; give --subset a,b,c (in Python, subsets=['a,b,c'])"
            )
        found[tuple(names[j] for j in positions)] = positions
    return found


def column_keys(wanted: ColumnChoice) -> list[object]:
    """Return each name or number in a choice of columns."""
    if isinstance(wanted, str):
        wanted = next(csv.reader([" ".join(wanted.splitlines())], skipinitialspace=True), [])
    return list(wanted) if np.iterable(wanted) else [wanted]  # type: ignore[arg-type]


def _find_each(names: Sequence[str], wanted: ColumnChoice) -> list[int]:
    return [_find_column(names, key) for key in column_keys(wanted)]


def _find_column(names: Sequence[str], key: object) -> int:
    text = str(key).strip()
    matches = [j for j, name in enumerate(names) if name == text] or [
        j for j, name in enumerate(names) if name.casefold() == text.casefold()
    ]
    if isinstance(key, numbers.Integral) and matches and matches != [int(key) - 1]:
        raise InputError(
            f"{key} is the name of a column, but numbers count columns from 1; "
            f"give names as text, such as '{key}'"
        )
    if len(matches) > 1:
        found = _listed([str(j + 1) for j in matches])
        raise InputError(f"columns {found} are all named {label(text)}; choose one by its number")
    if matches:
        return matches[0]
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(names):
        return int(text) - 1
    raise InputError(
        f"there is no column {label(text)}; the columns are {_listed(names)}, "
        f"or by number 1 to {len(names)}"
    )


def plain_columns(columns: Sequence[Column], dim: int | None) -> list[int]:
    """Return the positions of the variables if the choice is plain, and otherwise ask."""
    least = {None: 2, ONE_OR_MORE: 1}.get(dim, dim)
    if len(columns) == least and len(columns) <= 2 and not any(map(_is_named_counter, columns)):
        return list(range(len(columns)))
    # A column of numbers with stray words stays a candidate, so that its fault is reported.
    numeric = [j for j, c in enumerate(columns) if c.measured or 4 * len(c.numbers) > c.words]
    variables = [
        j for j in numeric if not (_is_named_counter(columns[j]) or _counts_up(columns[j].numbers))
    ]
    if dim == ONE_OR_MORE:  # a station's own file repeats its number in every row
        variables = [j for j in variables if not _is_constant(columns[j])] or variables
    if fits(len(variables), dim):
        return variables
    if len(variables) > (dim or 2):
        raise InputError(
            f"{needed(dim)} columns are needed, and {len(variables)} hold numbers: "
            f"{_listed([columns[j].name for j in variables])}; choose with {_HOW_TO_CHOOSE}"
        )
    kinds = [
        f"{label(column.name)} "
        + ("holds numbers" if j in variables else _why_not(column, j in numeric))
        for j, column in enumerate(columns[:_MOST_NAMES_LISTED])
    ]
    advice = f"; choose with {_HOW_TO_CHOOSE}" if len(numeric) >= (dim or 2) else ""
    raise InputError(
        f"{needed(dim)} columns of numbers are needed, but found {len(variables)}: "
        f"column {', column '.join(kinds)}{advice}"
    )


def fits(count: int, dim: int | None) -> bool:
    """Return whether `count` columns are what `dim` asks for; None means two or more."""
    if dim == ONE_OR_MORE:
        return count >= 1
    return count >= 2 if dim is None else count == dim


def needed(dim: int | None) -> str:
    """Return how many columns `dim` asks for, as messages say it."""
    return "2 or more" if dim is None else str(dim or "1 or more")


def pair_needed(what: str, names: Sequence[str]) -> InputError:
    """Return the refusal of something that more than two columns cannot have."""
    return InputError(
        f"{what} needs two columns, and there are {len(names)}: {joined(names)}; choose two with "
        f"{_HOW_TO_CHOOSE}"
    )


def names_time(name: str) -> bool:
    """Return whether `name` is a usual heading for years or dates."""
    name = name.strip().casefold()
    return bool(YEAR_NAME.fullmatch(name) or _CLOCK_NAME.fullmatch(name))


def names_counter(name: str) -> bool:
    """Return whether `name` is a usual heading for years, dates or the rows' numbers."""
    return names_time(name) or bool(_COUNTER_NAME.fullmatch(name.strip().casefold()))


def _why_not(column: Column, numeric: bool) -> str:
    if numeric:
        return "seems to count years or rows"
    return f"holds text ({column.fault[1]})" if column.fault else "is empty"


def _is_constant(column: Column) -> bool:
    return not column.fault and bool(np.all(column.values == column.values[0]))


def _is_named_counter(column: Column) -> bool:
    """A name alone is not enough: a column "time" may hold times to failure."""
    name, values = column.name.casefold(), column.numbers
    if YEAR_NAME.fullmatch(name):
        return True
    if _COUNTER_NAME.fullmatch(name) and np.array_equal(values, np.floor(values)):
        return True
    return bool(_CLOCK_NAME.fullmatch(name)) and bool(np.all(values[1:] > values[:-1]))


def _counts_up(values: np.ndarray) -> bool:
    """Row numbers, years with a few gaps, or dates like 19180101, in either direction."""
    if len(values) < 3 or not np.all(np.abs(values) < 1e15) or np.any(values != np.floor(values)):
        return False
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    return bool(np.all(steps >= 1) and (np.mean(steps == 1) >= 0.7 or _are_dates(values)))


def _are_dates(values: np.ndarray) -> bool:
    parts = [(values // 10_000, 1500, 2500), (values // 100 % 100, 1, 12), (values % 100, 1, 31)]
    return all(least <= part.min() and part.max() <= most for part, least, most in parts)


def _listed(names: Sequence[str]) -> str:
    shown = ", ".join(map(label, names[:_MOST_NAMES_LISTED]))
    rest = len(names) - _MOST_NAMES_LISTED
    return f"{shown} and {rest:,} more" if rest > 0 else shown
