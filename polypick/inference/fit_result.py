"""The result of fitting a polynomial model."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from polypick.certificates.certificate import Certificate
from polypick.errors import InputError
from polypick.exact.enclosure import Enclosure
from polypick.exact.fejer_riesz import theta_enclosures
from polypick.exact.numbers import Exact, to_text
from polypick.inference.bootstrap import Bands
from polypick.inference.columns import label
from polypick.inference.global_bound.proof import GlobalBound
from polypick.inference.margins import Sample
from polypick.inference.precise import Refinement
from polypick.inference.selection import RANK_CAVEAT, Candidate, aic, bic
from polypick.models.polynomial import PolynomialPickands
from polypick.results import Result

MODEL_NAMES = {"submodel": "Submodel", "full": "Full model"}
_CRITERIA = {"aic": "AIC", "bic": "BIC", "cv": "cross-validation"}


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
    criterion: str | None = field(default=None, repr=False)
    refinement: Refinement | None = field(default=None, repr=False)
    """With `digits`: the proved local maximum, its active constraints and their multipliers."""
    global_bound: GlobalBound | None = field(default=None, repr=False)
    """With `prove_global`: the proved bounds on the global maximum."""
    bands: Bands | None = field(default=None, repr=False)
    """With `resamples`: bootstrap bands for A, and intervals for the dependence measures."""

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

    @property
    def bic(self) -> float:
        """Schwarz's criterion."""
        return bic(self.degree, self.loglik, self.n)

    @property
    def loglik_enclosure(self) -> Enclosure | None:
        """With `digits`, an interval that holds the model's value and the local maximum."""
        return self.refinement.loglik_enclosure if self.refinement else None

    @property
    def upper_bound(self) -> float | None:
        """With `prove_global`, a proved bound on the log-likelihood over the whole model."""
        return self.global_bound.to_dict()["upper_bound"] if self.global_bound else None

    def certificate(self) -> Certificate:
        """Return the proof of `upper_bound`, with the data in it."""
        if self.global_bound is None:
            raise InputError("only a fit made with prove_global=True has a certificate")
        return self.global_bound.certificate

    @cached_property
    def theta(self) -> tuple[Enclosure, ...] | None:
        """For the full model, enclosures of the θ of Theorem 3.6; None for the submodel."""
        digits = self.refinement.digits if self.refinement else 15
        return theta_enclosures(self.pickands.h, digits) if self.model == "full" else None

    def to_dict(self) -> dict[str, Any]:
        A = self.pickands
        keys = {
            "model": self.model,
            "columns": list(self.columns),
            "margin_type": self._sample.margins,
            "n": self.n,
            "ties": list(self.ties),
            "degree": self.degree,
            "m": self.m,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "converged": self.converged,
            "bernstein": [to_text(c) for c in self.bernstein],
            "h": [to_text(c) for c in A.h.coefficients],
            "theta": self.theta and [value.to_dict() for value in self.theta],
            "tau1": to_text(A.tau1()),
            "tau2": to_text(A.tau2()),
            "kendall_tau": A.kendall_tau(),
            "spearman_rho": A.spearman_rho(),
            "criterion": self.criterion,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
        }
        for proof in (self.refinement, self.global_bound):
            keys |= proof.to_dict() if proof else {}
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    def _headline(self) -> str:
        chosen = f", chosen by {_CRITERIA[self.criterion]}" if self.criterion else ""
        return (
            f"{MODEL_NAMES[self.model]} of degree {self.degree} (m = {self.m}){chosen}: "
            "proved to be a Pickands function."
        )

    def _rows(self) -> list[tuple[str, str]]:
        A = self.pickands
        columns = " and ".join(map(label, self.columns))
        caveat = f". {RANK_CAVEAT}" if self._sample.margins == "ranks" else ""
        proved = self.refinement or self.global_bound
        rows = [
            ("data", f"{self.n:,} rows of {columns}; margins: {self._sample.margins}"),
            ("log-likelihood", f"{self.loglik:.7f}{'' if proved else ' (numerical maximum)'}"),
            *(self.refinement.rows() if self.refinement else []),
            *(self.global_bound.rows() if self.global_bound else []),
            ("AIC, BIC", f"{self.aic:.2f}, {self.bic:.2f}{caveat}"),
            ("Bernstein coefficients", _decimals(self.bernstein)),
        ]
        if self.theta:
            rows.append(("theta", _decimals(self.theta)))
        return [
            *rows,
            ("Kendall's tau", f"{A.kendall_tau():.4f}"),
            ("Spearman's rho", f"{A.spearman_rho():.4f}"),
            ("tau1, tau2", f"{float(A.tau1()):.4f}, {float(A.tau2()):.4f}"),
            *(self.bands.rows() if self.bands else []),
        ]

    def _table(self) -> list[list[str]]:
        body = [
            [
                str(c.degree),
                str(c.degree - 2),
                f"{c.loglik:.4f}",
                f"{c.aic:.2f}",
                f"{c.bic:.2f}",
                *([] if c.cv is None else [f"{c.cv:.4f}"]),
                "<- chosen" if c.degree == self.degree else "at its bound" * c.at_bound,
            ]
            for c in self.candidates
        ]
        held_out = ["held out"] if self.criterion == "cv" else []
        return (
            [["degree", "m", "log-likelihood", "AIC", "BIC", *held_out, ""], *body] if body else []
        )


def _decimals(values: Any) -> str:
    return ", ".join(f"{float(value):.6g}" for value in values)
