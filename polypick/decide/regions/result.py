"""Sets of values of one parameter, as unions of intervals with exact ends."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, Any, TypeAlias

from polypick.algebra.algebraic import AlgebraicNumber, number_to_json
from polypick.algebra.numbers import to_sympy, to_text
from polypick.caching import cached_property
from polypick.certificates.check.terms import Term
from polypick.decide.regions.described import Described
from polypick.decide.regions.description import describe_line
from polypick.decide.regions.question import Question
from polypick.decide.subject import renamed
from polypick.errors import InputError
from polypick.formulas import formula_row

if TYPE_CHECKING:
    import sympy

End: TypeAlias = Fraction | AlgebraicNumber | None


@dataclass(frozen=True)
class Interval:
    """An interval with exact ends; None is an unbounded end, and equal ends make a point."""

    low: End
    high: End
    low_closed: bool
    high_closed: bool

    def __contains__(self, value: object) -> bool:
        x = AlgebraicNumber.of(value)
        above = self.low is None or (x >= self.low if self.low_closed else x > self.low)
        below = self.high is None or (x <= self.high if self.high_closed else x < self.high)
        return bool(above and below)

    def to_sympy(self) -> sympy.Set:
        """Return the interval, or the point, as a SymPy set."""
        import sympy

        low = -sympy.oo if self.low is None else to_sympy(self.low)
        high = sympy.oo if self.high is None else to_sympy(self.high)
        return sympy.Interval(low, high, not self.low_closed, not self.high_closed)

    _sympy_ = to_sympy

    def to_dict(self) -> dict[str, Any]:
        """Return the interval's JSON form."""
        return {
            "low": None if self.low is None else number_to_json(self.low),
            "high": None if self.high is None else number_to_json(self.high),
            "low_closed": self.low_closed,
            "high_closed": self.high_closed,
        }

    def __str__(self) -> str:
        low = "-∞" if self.low is None else to_text(self.low).partition(",")[0]
        high = "∞" if self.high is None else to_text(self.high).partition(",")[0]
        if self.low_closed and self.low == self.high:
            return f"{{{low}}}"
        return f"{'[' if self.low_closed else '('}{low}, {high}{']' if self.high_closed else ')'}"


@dataclass(frozen=True, repr=False)
class Region(Described):
    """A set of values of a parameter, as disjoint intervals with exact ends.

    `region` returns it. It is true unless it is empty. ``in``, ``&``, ``|``, ``-``, ``^``, ``<=``
    and ``<`` are those of sets, and are exact. ``==`` compares `param` and `submodel` as well as
    the set.

    Attributes
    ----------
    param : str
        The parameter's name.
    submodel : int or None
        The degree of the submodel that was asked for, if any.
    intervals : tuple
        The intervals in rising order, each with ``low``, ``high``, ``low_closed`` and
        ``high_closed``. An end is a `Fraction`, an `AlgebraicNumber`, or None if it is unbounded.
        Equal ends make a point.
    formula : str or None
        The formula as it was read; None for a set made from other regions.

    Examples
    --------
    >>> import polypick as pp
    >>> A = "1 - t(1-t)(1 - b t(1-t))"
    >>> "3/2" in pp.region(A), pp.region(A) - pp.region(A, submodel=4)
    (True, Region(b in (1/2, 2]))
    """

    param: str
    submodel: int | None
    intervals: tuple[Interval, ...]
    formula: str | None = field(default=None, compare=False)
    _is_derived: bool = field(default=False, compare=False, kw_only=True)
    _question: Question | None = field(default=None, compare=False, kw_only=True)

    @property
    def params(self) -> tuple[str, ...]:
        """The parameter's name, as the one entry of a tuple."""
        return (self.param,)

    @cached_property
    def _term(self) -> Term:
        return describe_line(self.param, self._ends(), self.__contains__)

    def __contains__(self, value: object) -> bool:
        if isinstance(value, Mapping):
            [value] = self._values(value)
        x = AlgebraicNumber.of(value)
        return any(x in interval for interval in self.intervals)

    def __bool__(self) -> bool:
        return bool(self.intervals)

    def __and__(self, other: Region) -> Region:
        return self._combined(other, operator.and_)

    def __or__(self, other: Region) -> Region:
        return self._combined(other, operator.or_)

    def __sub__(self, other: Region) -> Region:
        return self._combined(other, operator.gt)

    def __xor__(self, other: Region) -> Region:
        return self._combined(other, operator.xor)

    def __le__(self, other: Region) -> bool:
        if not isinstance(other, Region):
            return NotImplemented
        return not _overlay(self, other, operator.gt)

    def __lt__(self, other: Region) -> bool:
        if not isinstance(other, Region):
            return NotImplemented
        return self <= other and self.intervals != other.intervals

    def _combined(self, other: Region, keep: Callable[[bool, bool], bool]) -> Region:
        if not isinstance(other, Region):
            return NotImplemented
        if self.param != other.param:
            raise InputError(
                f"these are sets of different parameters, {self.param} and {other.param}"
            )
        intervals = _overlay(self, other, keep)
        # So that a & b == a whenever a <= b.
        for operand in (self, other):
            if operand.intervals == intervals:
                return operand
        submodel = self.submodel if self.submodel == other.submodel else None
        return Region(self.param, submodel, intervals, _is_derived=True)

    def to_sympy(self) -> sympy.Set:
        """Return the region as a SymPy set, whose ``as_relational(b)`` is a condition on b."""
        import sympy

        return sympy.Union(*(interval.to_sympy() for interval in self.intervals))

    _sympy_ = to_sympy

    def to_dict(self) -> dict[str, Any]:
        return {
            **super().to_dict(),
            "intervals": [interval.to_dict() for interval in self.intervals],
        }

    def _ends(self) -> list[Fraction | AlgebraicNumber]:
        return [end for x in self.intervals for end in (x.low, x.high) if end is not None]

    def _union(self) -> str:
        return " ∪ ".join(map(str, self.intervals)) or "∅"

    def _headline(self) -> str:
        if self._is_derived:
            return f"{self.param} in {self._union()}."
        where = f"exactly for {self.param} in {self._union()}" if self else f"for no {self.param}"
        return f"{self._quality} {where} (proved)."

    def _rows(self) -> list[tuple[str, str]]:
        rows = root_rows(list(dict.fromkeys(self._ends())), self.param)
        return rows if self.formula is None else [formula_row(self.formula), *rows]

    def __repr__(self) -> str:
        return f"Region({self.param} in {self._union()})"


def root_rows(ends: Sequence[Fraction | AlgebraicNumber], param: str) -> list[tuple[str, str]]:
    """Return the rows that say what each irrational end is a root of."""
    texts = (str(end).partition(", ") for end in ends if isinstance(end, AlgebraicNumber))
    return [(decimal, renamed(root, param)) for decimal, _, root in texts]


def joined(
    points: Sequence[Fraction | AlgebraicNumber], members: Sequence[bool]
) -> tuple[Interval, ...]:
    """Join the runs in `members`, where open cells have even places and the points odd ones."""
    ends = [None, *(x if isinstance(x, Fraction) else x.simplify() for x in points), None]
    runs = [list(run) for kept, run in groupby(range(len(members)), members.__getitem__) if kept]
    return tuple(
        Interval(ends[(run[0] + 1) // 2], ends[run[-1] // 2 + 1], run[0] % 2 == 1, run[-1] % 2 == 1)
        for run in runs
    )


def _overlay(
    first: Region, second: Region, keep: Callable[[bool, bool], bool]
) -> tuple[Interval, ...]:
    points = sorted({*first._ends(), *second._ends()})
    place = {point: 2 * i + 1 for i, point in enumerate(points)}
    places = range(2 * len(points) + 1)

    def covered(region: Region) -> set[int]:
        return {
            i
            for x in region.intervals
            for i in range(
                0 if x.low is None else place[x.low] + (not x.low_closed),
                len(places) if x.high is None else place[x.high] + x.high_closed,
            )
        }

    in_first, in_second = covered(first), covered(second)
    return joined(points, [keep(i in in_first, i in in_second) for i in places])
