"""Maximum-likelihood fits of the polynomial models (Guillotte and Perron 2016, section 6)."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from polypick import limits
from polypick.errors import InputError, PolypickWarning
from polypick.exact.enclosure import Enclosure
from polypick.exact.fejer_riesz import theta_enclosures
from polypick.exact.numbers import Exact, to_text, whole_number
from polypick.inference.columns import ColumnChoice, label
from polypick.inference.margins import Sample, as_sample
from polypick.inference.maximum import POLYNOMIAL_MODELS, Maximum, maximise
from polypick.inference.selection import Candidate, aic, choose_degree
from polypick.models.polynomial import PolynomialPickands
from polypick.results import Result

_NAMES = {"submodel": "Submodel", "full": "Full model"}


@dataclass(frozen=True)
class Fit(Result):
    """A fitted Pickands function, proved valid, with its numerical log-likelihood."""

    pickands: PolynomialPickands = field(repr=False)
    model: str
    loglik: float
    converged: bool
    candidates: tuple[Candidate, ...] = field(repr=False)
    """The degrees that were compared; empty if the degree was given."""
    _sample: Sample = field(repr=False, compare=False)

    @property
    def n(self) -> int:
        """The number of complete rows."""
        return self._sample.n

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the variables; t is the weight of the second."""
        return self._sample.table.names

    @property
    def ties(self) -> tuple[int, ...]:
        """For each column, the number of rows less the number of distinct values."""
        return self._sample.ties

    @property
    def degree(self) -> int:
        """The degree of A."""
        return self.pickands.degree

    @property
    def m(self) -> int:
        """The degree of h = A″."""
        return self.pickands.m

    @property
    def bernstein(self) -> tuple[Exact, ...]:
        """The exact Bernstein coefficients of A."""
        return self.pickands.bernstein

    @property
    def aic(self) -> float:
        """Akaike's criterion."""
        return aic(self.degree, self.loglik)

    @cached_property
    def theta(self) -> tuple[Enclosure, ...] | None:
        """For the full model, enclosures of the θ of Theorem 3.6; None for the submodel."""
        return theta_enclosures(self.pickands.h, 15) if self.model == "full" else None

    def to_dict(self) -> dict[str, Any]:
        A = self.pickands
        return {
            "model": self.model,
            "columns": list(self.columns),
            "margin_type": self._sample.margins,
            "n": self.n,
            "ties": list(self.ties),
            "degree": self.degree,
            "m": self.m,
            "loglik": self.loglik,
            "aic": self.aic,
            "converged": self.converged,
            "bernstein": [to_text(c) for c in self.bernstein],
            "h": [to_text(c) for c in A.h.coefficients],
            "theta": self.theta and [value.to_dict() for value in self.theta],
            "tau1": to_text(A.tau1()),
            "tau2": to_text(A.tau2()),
            "kendall_tau": A.kendall_tau(),
            "spearman_rho": A.spearman_rho(),
            "candidates": [candidate.to_dict() for candidate in self.candidates],
        }

    def _headline(self) -> str:
        chosen = ", chosen by AIC" if self.candidates else ""
        return (
            f"{_NAMES[self.model]} of degree {self.degree} (m = {self.m}){chosen}: "
            "proved to be a Pickands function."
        )

    def _rows(self) -> list[tuple[str, str]]:
        A = self.pickands
        columns = " and ".join(map(label, self.columns))
        rows = [
            ("data", f"{self.n:,} rows of {columns}; margins: {self._sample.margins}"),
            ("log-likelihood", f"{self.loglik:.7f} (numerical maximum)"),
            ("Bernstein coefficients", _decimals(self.bernstein)),
        ]
        if self.theta:
            rows.append(("theta", _decimals(self.theta)))
        return [
            *rows,
            ("Kendall's tau", f"{A.kendall_tau():.4f}"),
            ("Spearman's rho", f"{A.spearman_rho():.4f}"),
            ("tau1, tau2", f"{float(A.tau1()):.4f}, {float(A.tau2()):.4f}"),
        ]

    def _table(self) -> list[list[str]]:
        body = [
            [
                str(c.degree),
                str(c.degree - 2),
                f"{c.loglik:.4f}",
                f"{c.aic:.2f}",
                "<- chosen" if c.degree == self.degree else "at its bound" * c.at_bound,
            ]
            for c in self.candidates
        ]
        return [["degree", "m", "log-likelihood", "AIC", ""], *body] if body else []


def fit(
    data: Any,
    degree: int | str = "auto",
    *,
    model: str = "submodel",
    margins: str = "ranks",
    columns: ColumnChoice = None,
) -> Fit:
    """Return the maximum-likelihood Pickands function of two columns of maxima.

    `data` is an array, a data frame or a `read_table` result. `model` is "submodel" or "full",
    `margins` is "ranks", "uniform" or "frechet", and `degree` is the degree of A, or "auto" for
    the least AIC among degrees high enough for the dependence. The coefficients are rationals that
    have passed the exact check. The maximum is numerical, to about 10⁻⁹. Nothing is random, and
    row order has no effect.

    >>> draws = PolynomialPickands("1 - t/2 + t^3/2").copula.rvs(2000, rng=0)
    >>> result = fit(draws, degree=3)
    >>> abs(result.pickands(0.25) - 113 / 128) < 0.01
    True
    """
    check_request(degree, model)
    sample = as_sample(data, margins, columns)
    if degree == "auto":
        best, candidates = choose_degree(sample, model)
    else:
        best, candidates = maximise(sample.exponentials, model, int(degree)), ()
    for message in _cautions(sample, model, best, candidates):
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return Fit(best.pickands, model, best.loglik, best.converged, candidates, sample)


def check_request(degree: int | str, model: str) -> None:
    """Refuse an unknown model or an impossible degree, before any data are read."""
    if not isinstance(model, str) or model not in POLYNOMIAL_MODELS:
        raise InputError(f"model must be one of {', '.join(POLYNOMIAL_MODELS)}, not {model!r:.40}")
    if not (isinstance(degree, str) and degree == "auto"):
        value = whole_number(degree, "the degree of A, unless it is 'auto',", 2)
        limits.require_within("the degree of a fit", value, limits.FIT_DEGREE)


def _cautions(
    sample: Sample, model: str, best: Maximum, candidates: tuple[Candidate, ...]
) -> Iterator[str]:
    degree = best.pickands.degree
    correlation = np.corrcoef(np.exp(-sample.exponentials.T))[0, 1]
    if correlation < 0:
        yield (
            f"the columns show negative dependence (Spearman's rho {correlation:.2f}), which no "
            "extreme-value copula has; the nearest that the model comes is independence"
        )
    if best.at_bound:
        tau2, bound = float(best.pickands.tau2()), best.tau2_bound
        source = "Guillotte and Perron 2016, Proposition 5.2"
        advice = (
            "so does every degree tried, and the dependence may be stronger than this"
            if candidates
            else "try a higher degree, or 'auto'"
        )
        yield (
            f"the fit presses on the bound for degree {degree}: its tau2 is {tau2:.3f}, and the "
            f"{_NAMES[model].lower()} of that degree cannot pass {bound:.3f} "
            f"({source if model == 'submodel' else f'compare {source}'}); {advice}"
        )
    if not best.converged:
        yield "the search did not converge: the model is valid, but may fall short of the maximum"


def _decimals(values: Any) -> str:
    return ", ".join(f"{float(value):.6g}" for value in values)
