"""Joint exceedance probabilities under a model in d dimensions."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.data.tables.columns import label
from polypick.errors import InputError, PolypickWarning
from polypick.models import hooks
from polypick.models.gev import GEV
from polypick.models.multivariate import MultivariatePickands
from polypick.results import Result
from polypick.risks.parts import starts_on_uniform_scale
from polypick.risks.question import PERIODS, Question, read_question
from polypick.risks.result import Quantity

_EVENTS = {"and": "all", "or": "any"}


@dataclass(frozen=True)
class MultivariatePoint:
    """A level of each variable, and the probability and return period of two events."""

    levels: tuple[float, ...]
    probabilities: dict[str, Quantity]
    return_periods: dict[str, Quantity]
    values: tuple[float, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the point as JSON."""
        return {
            "levels": [level if level < np.inf else None for level in self.levels],
            **(
                {"values": [x if np.isfinite(x) else None for x in self.values]}
                if self.values
                else {}
            ),
            "probabilities": {k: v.to_dict() for k, v in self.probabilities.items()},
            "return_periods": {k: v.to_dict() for k, v in self.return_periods.items()},
        }


@dataclass(frozen=True)
class MultivariateRisk(Result):
    """The numerical probabilities that all levels ("and") or any ("or") are exceeded.

    Each figure has an ``estimate``, as in ``Risk``, and no limits.

    Attributes
    ----------
    columns : tuple of str
        The names of the variables.
    per_year : float
        The number of blocks in a year.
    extremal_coefficient : named tuple
        From 1, for complete dependence, to d, for independence.
    points : tuple
        For each point, its ``levels`` as marginal return periods, and the ``probabilities`` and
        ``return_periods`` of "and" and "or". With margins, ``values`` has the levels in the data's
        units.
    curves : tuple
        Always empty: only a bivariate model has return-level curves.

    Examples
    --------
    >>> import polypick as pp
    >>> point = pp.risk(pp.multivariate.Logistic(1, 3), at_periods=(10, 10, 10)).points[0]
    >>> round(point.probabilities["or"].estimate, 9)
    0.271
    """

    columns: tuple[str, ...]
    per_year: float
    extremal_coefficient: Quantity
    points: tuple[MultivariatePoint, ...]
    curves: tuple[()] = ()

    def to_dict(self) -> dict[str, Any]:
        return {
            "columns": list(self.columns),
            "units": "return periods",
            "per_year": self.per_year,
            "extremal_coefficient": self.extremal_coefficient.to_dict(),
            "points": [point.to_dict() for point in self.points],
        }

    def _headline(self) -> str:
        return (
            f"Joint risk of {', '.join(map(label, self.columns))} (numerical, without intervals). "
            f"Return periods are in years; blocks a year: {self.per_year:g}."
        )

    def _rows(self) -> list[tuple[str, str]]:
        return [("extremal coefficient", self.extremal_coefficient.text())]

    def _table(self) -> list[list[str]]:
        body = [
            [
                *(
                    ", ".join(f"{x:.6g}" for x in numbers)
                    for numbers in (point.values, point.levels)
                    if numbers
                ),
                f"{word} ({event})",
                point.probabilities[event].text(),
                point.return_periods[event].text(),
            ]
            for point in self.points
            for event, word in _EVENTS.items()
        ]
        header = ["marginal return periods", "exceeded", "probability", "return period"]
        return [["levels"] * any(point.values for point in self.points) + header, *body]


def multivariate_risk(
    A: MultivariatePickands,
    columns: tuple[str, ...],
    at: object,
    at_periods: object,
    periods: object,
    per_year: float,
    resamples: int | None,
    in_data_units: bool,
) -> MultivariateRisk:
    """Return what `risk` does for a model in d dimensions."""
    if periods is not None or resamples:
        raise InputError(
            f"curves, plots and intervals need a bivariate model, and this one has {A.dim} "
            "variables; ask for points with --at or --at-periods, or take a pair with margin()"
        )
    question = read_question(at, at_periods, (), per_year, bool(A.margins), A.dim)
    is_ambiguous = question.levels.size and ((question.levels > 0) & (question.levels < 1)).all()
    if is_ambiguous and not in_data_units:
        are_probabilities = starts_on_uniform_scale(A)
        if are_probabilities:
            question = read_question(at, at_periods, (), per_year, False, A.dim)
        warnings.warn(
            "these levels lie between 0 and 1, and are read as probabilities of not being "
            "exceeded; for the data's units add --data-units (data_units=True)"
            if are_probabilities
            else "this model has margins, so a point is read in the data's units, even between 0 "
            "and 1; for probabilities u, give the periods 1/(1 − u) with --at-periods",
            PolypickWarning,
            stacklevel=3,
        )
    if not (question.exponentials.size or question.levels.size):
        equal = [[period] * A.dim for period in PERIODS]
        question = read_question(None, equal, (), per_year, False, A.dim)
    x, rate, everyone = question.exponentials, question.per_year, tuple(range(A.dim))
    values: list[tuple[float, ...] | None] = [None] * len(x)
    if A.margins:
        x, places = _on_both_scales(question, A.margins)
        values = list(map(tuple, places.tolist()))
    chances = {event: hooks.exceedance(A, x, word, everyone) for event, word in _EVENTS.items()}
    with np.errstate(divide="ignore", over="ignore"):
        waits = {event: 1 / (rate * chance) for event, chance in chances.items()}
        marginal = 1 / (rate * abs(np.expm1(-x)))
    points = tuple(
        MultivariatePoint(
            tuple(levels),
            {event: Quantity(float(chance[row])) for event, chance in chances.items()},
            {event: Quantity(float(wait[row])) for event, wait in waits.items()},
            values[row],
        )
        for row, levels in enumerate(marginal.tolist())
    )
    return MultivariateRisk(columns, rate, Quantity(A.extremal_coefficient()), points)


@np.errstate(over="ignore")
def _on_both_scales(question: Question, margins: tuple[GEV, ...]) -> tuple[Floats, Floats]:
    """Return all the points as −log u, and in the data's units."""
    levels, fixed = question.levels, question.exponentials
    x = np.column_stack([F.exponential(levels[:, j]) for j, F in enumerate(margins)])
    places = np.column_stack([F.from_exponential(fixed[:, j]) for j, F in enumerate(margins)])
    return np.r_[x, fixed], np.r_[levels, places]
