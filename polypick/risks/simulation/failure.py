"""The probability of a failure region beyond the data, by importance sampling."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from polypick.arrays import Floats, Mask, Seed
from polypick.errors import InputError, PolypickWarning
from polypick.models.gpd import tails_of
from polypick.models.rare_events import LEFT_OUT, weighted_draws
from polypick.models.sampling import random_generator
from polypick.models.trend import When, shown_when
from polypick.results import Result
from polypick.risks.parts import ModelSource, parts_at, warn_of_short_blocks
from polypick.risks.question import read_number, read_rate
from polypick.risks.simulation.draws import row_count
from polypick.risks.tails import require_level

DRAWS = 100_000
_LEAST_DRAWS = 1000
_FEW_EFFECTIVE = 100

Predicate = Callable[[Floats, Floats], Mask]
Region = Predicate | Sequence[object]


@dataclass(frozen=True, eq=False)
class FailureProbability(Result):
    """A simulated probability for one block. Its error is Monte Carlo error only.

    Attributes
    ----------
    region : str
        The region, in words.
    units : {"data", "unit Fréchet"}
        The second for a model with no margins.
    probability, standard_error : float
        The estimate and its Monte Carlo error, which leaves out the uncertainty of a fit.
    per_year : float
        The number of blocks in a year.
    n : int
        The number of draws made.
    effective_draws : float
        Kish's effective number of the draws that fell in the region.
    draws : ndarray of shape (k, 2)
        Those draws. They follow the law given failure only with ``weights``.
    weights : ndarray of shape (k,)
        One for each row of ``draws``; they sum to 1.

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.failure_probability(pp.families.Logistic(0.5), ("sum", 1, 1, 500), n=2000)
    >>> bool((found.draws.sum(axis=1) > 500).all()), round(float(found.weights.sum()), 9)
    (True, 1.0)
    """

    region: str
    units: str
    probability: float
    standard_error: float
    per_year: float
    n: int
    effective_draws: float
    draws: Floats = field(repr=False)
    weights: Floats = field(repr=False)

    @property
    def return_period(self) -> float:
        """The mean time between failures, in years."""
        return 1 / self.probability / self.per_year if self.probability else np.inf

    def to_dict(self) -> dict[str, Any]:
        return {
            "region": self.region,
            "units": self.units,
            "probability": self.probability,
            "standard_error": self.standard_error,
            "return_period": self.return_period if np.isfinite(self.return_period) else None,
            "per_year": self.per_year,
            "n": self.n,
            "effective_draws": self.effective_draws,
        }

    def _headline(self) -> str:
        if not self.weights.size:
            return f"No draw fell in the region: {self.region}."
        return f"Pr({self.region}) is about {self.probability:.3g} in one block."

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("standard error", f"{self.standard_error:.2g} (Monte Carlo only)"),
            ("return period", f"{self.return_period:.3g} years"),
            ("units", self.units),
            ("draws", f"{self.n:,}, worth {self.effective_draws:,.0f} in the region"),
            ("method", "importance sampling of the model itself, with no tail approximation"),
            ("left out", "the uncertainty of the fit, and of the model beyond the data"),
        ]


def failure_probability(
    model: ModelSource,
    region: Region,
    *,
    when: When | None = None,
    n: int = DRAWS,
    per_year: float = 1,
    rng: Seed = 0,
) -> FailureProbability:
    """Return the chance that a block's pair (X, Y) lies in a region, with its Monte Carlo error.

    It comes from importance sampling of the model itself, with no tail approximation. The units
    are the data's if the model has margins, and otherwise unit Fréchet.

    Parameters
    ----------
    model : Pickands, JointModel, Fit, Estimate or Posterior
        A bivariate model, or a result that holds one.
    region : tuple or callable
        ``("and", x, y)``, ``("or", x, y)``, ``("sum", a, b, level)`` for aX + bY > level, or a
        function from arrays x and y to an array of booleans.
    when : dict, optional
        For a model with a trend, the value of each covariate, such as ``{"year": 1992}``.
    n : int
        The number of draws, at least 1,000.
    per_year : float
        The number of blocks in a year, for the return period.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    FailureProbability

    Warns
    -----
    PolypickWarning
        If too few draws fell in the region for the standard error to be trusted.

    Examples
    --------
    >>> import polypick as pp
    >>> found = pp.failure_probability(pp.PolynomialPickands("1"), ("and", 1e6, 1e6), n=20_000)
    >>> abs(found.probability - 1e-12) < 4 * found.standard_error < 2e-13
    True
    """
    warn_of_short_blocks(model, per_year)
    (A, margins, columns), when = parts_at(model, when)
    predicate, description = _read_region(region, columns)
    for j, F in enumerate(tails_of(margins)):
        if callable(region) or region[0] == "sum":
            raise InputError(
                "a sum or a region of your own can depend on values below a threshold, where this "
                "model says nothing; ask for levels of both variables, or fit block maxima"
            )
        require_level(F, columns[j], float(read_number(region[1 + j], "a level")))
    description += f", at {shown_when(when)}" if when else ""
    n, rate = row_count(n, _LEAST_DRAWS), read_rate(per_year)

    def in_units(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if margins is None:
            return 1 / x, 1 / y
        return margins[0].from_exponential(x), margins[1].from_exponential(y)

    def contains(x: Floats, y: Floats) -> Mask:
        # The draws reach far enough out for a sum or a power to overflow.
        with np.errstate(all="ignore"):
            answer = np.asarray(predicate(*in_units(x, y)))
        if answer.dtype != bool or answer.shape != x.shape:
            raise InputError(
                "the region must return one boolean for each point, as (x > 1) & (y > 2) does, "
                f"not {answer.dtype} of shape {answer.shape}"
            )
        return answer

    rows, weights = weighted_draws(A, contains, n, random_generator(rng))
    total = float(weights.sum())
    shares = weights / total if total else weights
    effective = float(1 / (shares @ shares)) if total else 0.0
    error = total * (max(n / effective - 1, 0) / (n - 1)) ** 0.5 if total else 0.0
    if doubt := _doubt(total, error, effective):
        warnings.warn(doubt, PolypickWarning, stacklevel=2)
    return FailureProbability(
        description,
        "data" if margins else "unit Fréchet",
        min(total, 1.0),
        error,
        rate,
        n,
        effective,
        np.column_stack(in_units(*rows.T)),
        shares,
    )


def _read_region(region: Region, columns: tuple[str, ...]) -> tuple[Predicate, str]:
    if callable(region):
        return region, "failure"
    first, second = columns
    match region:
        case [str("and" | "or") as word, _, _]:
            x0, y0 = (float(read_number(value, "a level")) for value in region[1:])
            join = np.logical_and if word == "and" else np.logical_or
            return lambda x, y: join(x > x0, y > y0), f"{first} > {x0:g} {word} {second} > {y0:g}"
        case [str("sum"), _, _, _]:
            a, b, level = (float(read_number(value, "a weight or level")) for value in region[1:])
            if a == b == 0:
                raise InputError("a weighted sum needs a weight that is not 0")
            text = f"{a:g} {first} {'-' if b < 0 else '+'} {abs(b):g} {second} > {level:g}"
            return lambda x, y: a * x + b * y > level, text
    raise InputError(
        "the region must be ('and', x, y), ('or', x, y), ('sum', a, b, level) or a function of "
        f"two arrays, not {region!r:.60}"
    )


def _doubt(probability: float, error: float, effective: float) -> str:
    """Return why the standard error cannot be trusted, or nothing."""
    if not probability:
        return (
            "no draw fell in the region, so 0 is no estimate: the region is impossible under the "
            "model, too rare, or too thin to be found"
        )
    if error and error < LEFT_OUT:
        return f"the estimate may be too low by up to {LEFT_OUT:g}, which the draws cannot reach"
    if effective < _FEW_EFFECTIVE:
        return (
            f"the draws in the region are worth only {effective:.0f}, so the standard error is "
            "unreliable; ask for more draws"
        )
    return ""
