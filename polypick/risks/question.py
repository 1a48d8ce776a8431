"""What is asked of a model, checked once and then answered for the fit and for each resample."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import log, log1p
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from polypick import limits
from polypick.arrays import Floats
from polypick.data.margins import Distributions
from polypick.errors import InputError
from polypick.models.exceedance import CURVES, Dependence, exceedances, level_curve
from polypick.models.trend import When, laws_at

Numbers = ArrayLike | Sequence[Fraction] | Sequence[Sequence[Fraction]]
"""Numbers in a list, or in a list of points."""
Key = str | tuple[str, float]
"""The name of an answer, or the kind and the period of a curve."""
PERIODS = (10, 100)
_MOST_BLOCKS = 1e100
_MOST_POINTS, _MOST_PERIODS = 1000, 20


@dataclass(frozen=True, eq=False)
class Question:
    """Points and return periods. A point is held as a row of `levels` or of `exponentials`."""

    levels: Floats
    """Points in the data's units, whose probabilities depend on the margins."""
    exponentials: Floats
    """Points with fixed marginal probabilities, as −log u and −log v."""
    periods: tuple[float, ...]
    per_year: float
    when: When = field(default_factory=dict)

    def laws(self, margins: Distributions) -> Distributions:
        """Return the margins, and if they have a trend, what they are at the time in question."""
        return laws_at(margins, self.when) if margins and self.when else margins

    def answer(self, A: Dependence, margins: Distributions) -> dict[Key, Floats]:
        """Return the measures, the points' places and probabilities, and the curves."""
        margins = self.laws(margins)
        # Rounding must not carry a measure past independence.
        tau, theta = max(0.0, float(A.kendall_tau())), min(2 * A(0.5), 2.0)
        rows, places = self.exponentials, self._places(self.exponentials, margins)
        if margins:
            given = [F.exponential(x) for F, x in zip(margins, self.levels.T, strict=True)]
            rows, places = np.r_[np.column_stack(given), rows], np.r_[self.levels, places]
        answers: dict[Key, Floats] = {"measures": np.array([theta, 2 - theta, tau])}
        answers["places"] = places
        answers.update(exceedances(A, rows[:, 0], rows[:, 1], tau).items())
        for period in self.periods:
            for kind in CURVES:
                answers[kind, period] = self.curve(A, margins, kind, period, tau)
        return answers

    def flat(self, A: Dependence, margins: Distributions) -> Floats:
        """Return all the numbers of `answer` in one row."""
        with np.errstate(over="ignore"):
            return np.concatenate([x.ravel() for x in self.answer(A, margins).values()])

    def curve(
        self, A: Dependence, margins: Distributions, kind: str, period: float, tau: float
    ) -> Floats:
        """Return the places along one curve."""
        rows = level_curve(A, kind, 1 / (period * self.per_year), tau)
        return self._places(rows, self.laws(margins))

    def _places(self, rows: Floats, margins: Distributions) -> Floats:
        """Return points in the data's units, or without margins as marginal return periods."""
        if margins is None:
            return -1 / (self.per_year * np.expm1(-rows))
        pairs = zip(margins, rows.T, strict=True)
        return np.column_stack([F.from_exponential(column) for F, column in pairs])


def read_question(
    at: object,
    at_periods: object,
    periods: object,
    per_year: object,
    has_margins: bool,
    dim: int = 2,
    usual: Sequence[int] = PERIODS,
) -> Question:
    """Return the question that the arguments of `risk` ask, refusing one with no answer."""
    rate = read_rate(per_year)
    points = _points(at, "a point", dim)
    marginal = _points(at_periods, f"a {'pair' if dim == 2 else 'row'} of return periods", dim)
    fixed = [] if has_margins else [_from_probability(u) for u in points]
    fixed += [-log1p(-1 / (_period(T, rate) * rate)) for T in marginal]
    if periods is None:
        periods = () if points or marginal else usual
    listed = np.asarray(periods, dtype=object).ravel()
    limits.require_within("the number of return periods", len(listed), _MOST_PERIODS)
    return Question(
        np.array(points if has_margins else [], dtype=float).reshape(-1, dim),
        np.array(fixed).reshape(-1, dim),
        tuple(dict.fromkeys(_period(read_number(T, "a return period"), rate) for T in listed)),
        rate,
    )


def read_rate(per_year: object) -> float:
    """Return the number of blocks a year."""
    rate = float(read_number(per_year, "the number of blocks a year"))
    if not 1e-9 <= rate <= 1e9:
        raise InputError(f"the number of blocks a year must lie between 1e-9 and 1e9, not {rate:g}")
    return rate


def _points(given: object, name: str, dim: int) -> list[Fraction]:
    """Return the numbers of one point or of a list of points, in a flat list."""
    cells = np.asarray([] if given is None else given, dtype=object)
    if cells.size and (cells.ndim not in (1, 2) or cells.shape[-1] != dim):
        count = "two" if dim == 2 else dim
        raise InputError(f"{name} must be {count} numbers, one for each column, not {given!r:.60}")
    limits.require_within("the number of points", cells.size // dim, _MOST_POINTS)
    return [
        read_number(cell, f"each {'half' if dim == 2 else 'part'} of {name}")
        for cell in cells.ravel()
    ]


def read_number(value: object, name: str) -> Fraction:
    """Return a float as the decimal that it shows, so that 0.999999999999 is 1 − 10⁻¹²."""
    if isinstance(value, bool) or not isinstance(value, Real) or not -1e300 < float(value) < 1e300:
        raise InputError(f"{name} must be a finite number, not {value!r:.40}")
    return value if isinstance(value, Fraction) else Fraction(repr(float(value)))


def _from_probability(u: Fraction) -> float:
    if not min(u, 1 - u) >= 1 / _MOST_BLOCKS:
        raise InputError(
            "this model has no margins, so a point lists probabilities of not being exceeded, "
            f"strictly between 0 and 1, and {float(u):g} is not; give marginal return periods "
            "with --at-periods, or for the data's units fit with --margins gev"
        )
    return -log1p(u - 1) if u > 0.5 else -log(u)


def _period(period: Fraction, per_year: float) -> float:
    if not 1 < float(period) * per_year <= _MOST_BLOCKS:
        raise InputError(
            f"a return period must be longer than one block ({1 / per_year:g} in years) and at "
            f"most 1e100 blocks, and {float(period):g} is not"
        )
    return float(period)
