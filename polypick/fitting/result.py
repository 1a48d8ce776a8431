"""What the fits of polynomials and of families share."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from polypick.algebra.numbers import Exact
from polypick.data.observations import Observations
from polypick.data.result import SampleResult, untested_fit
from polypick.data.tables.columns import label
from polypick.errors import InputError
from polypick.fitting.polynomials.selection import RANK_CAVEAT, aic, bic
from polypick.models.gev import GEV
from polypick.models.joint import JointModel
from polypick.models.pickands import Pickands
from polypick.resampling.bootstrap import Bands

if TYPE_CHECKING:
    from polypick.data.gev import GEVFit


@dataclass(frozen=True, kw_only=True)
class Fit(SampleResult):
    """A fitted Pickands function, with its numerical log-likelihood."""

    pickands: Pickands = field(repr=False)
    model: str
    loglik: float
    """The copula's log-likelihood, which is 0 for independence."""
    converged: bool
    _sample: Observations = field(repr=False, compare=False)
    estimation: str = field(default="two-stage", repr=False)
    """Either "two-stage", with the margins found first, or "joint"."""
    bands: Bands | None = field(default=None, repr=False)
    """With `resamples`: bootstrap bands for A, and intervals for the dependence measures."""

    @property
    def ties(self) -> tuple[int, ...]:
        """For each column, the number of rows less the number of distinct values."""
        return self._sample.ties

    @property
    def degree(self) -> int | None:
        """The degree of A; None for a family."""
        return None

    @property
    def bernstein(self) -> tuple[Exact, ...] | None:
        """The exact Bernstein coefficients of A; None for a family."""
        return None

    @property
    def title(self) -> str:
        """The model as `compare` names it, such as "logistic" or "submodel:7"."""
        return self.model if self.degree is None else f"{self.model}:{self.degree}"

    @property
    @abstractmethod
    def parameter_count(self) -> int:
        """The number of parameters of A."""

    @property
    def margins(self) -> tuple[GEV, GEV] | None:
        """The fitted GEV margins, if there are any."""
        fits = self._sample.gev
        return (fits[0].distribution, fits[1].distribution) if fits else None

    @property
    def joint_model(self) -> JointModel:
        """With GEV margins, the fitted distribution in the data's units."""
        if self.margins is None:
            raise InputError("only a fit made with the margins 'gev' has a joint model")
        return JointModel(self.pickands, self.margins, self.columns)

    @property
    def total_loglik(self) -> float | None:
        """With GEV margins, the log-likelihood of all the observed values."""
        fits = self._sample.gev
        return self.loglik + sum(margin.loglik for margin in fits) if fits else None

    @property
    def aic(self) -> float:
        """Akaike's criterion. After a joint fit it counts the margins too."""
        return aic(*self._scored)

    @property
    def bic(self) -> float:
        """Schwarz's criterion. After a joint fit it counts the margins too."""
        return bic(*self._scored, self.n)

    @property
    def _scored(self) -> tuple[int, float]:
        # Joint fits differ in their margins, so the copula's part alone cannot compare them.
        if self.estimation == "joint" and self.total_loglik is not None:
            return self.parameter_count + 6, self.total_loglik
        return self.parameter_count, self.loglik

    def to_dict(self) -> dict[str, Any]:
        keys = {
            "model": self.model,
            "columns": list(self.columns),
            "margin_type": self._sample.margins,
            "estimation": self.estimation,
            "n": self.n,
            "ties": list(self.ties),
            "degree": self.degree,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "converged": self.converged,
            "bernstein": None,
            "kendall_tau": self.pickands.kendall_tau(),
            "spearman_rho": self.pickands.spearman_rho(),
        }
        if self._sample.gev:
            keys["margins"] = [margin.to_dict() for margin in self._sample.gev]
            keys["total_loglik"] = self.total_loglik
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    @abstractmethod
    def _model_rows(self) -> list[tuple[str, str]]:
        """Return the lines that give the estimates."""

    def _proof_rows(self) -> list[tuple[str, str]]:
        """Return the lines that say what is proved about the maximum."""
        return []

    def _rows(self) -> list[tuple[str, str]]:
        A, proofs = self.pickands, self._proof_rows()
        caveat = f". {RANK_CAVEAT}" if self._sample.margins == "ranks" else ""
        if self.estimation == "joint":
            caveat = " (with the margins)"
        return [
            ("data", describe_data(self._sample)),
            ("log-likelihood", f"{self.loglik:.7f}{'' if proofs else ' (numerical maximum)'}"),
            *proofs,
            ("AIC, BIC", f"{self.aic:.2f}, {self.bic:.2f}{caveat}"),
            *self._model_rows(),
            ("Kendall's tau", f"{A.kendall_tau():.4f}"),
            ("Spearman's rho", f"{A.spearman_rho():.4f}"),
            ("tau1, tau2", f"{2 - 2 * A(0.5):.4f}, {float(A.tau2()):.4f}"),
            *(self._margin_rows(self._sample.gev) if self._sample.gev else []),
            *(self.bands.rows() if self.bands else []),
            *self._scope_rows(),
        ]

    def _scope_rows(self) -> list[tuple[str, str]]:
        """Return the lines that say what the fit does and does not show."""
        degree = f" --degree {self.degree}" if self.degree else ""
        margins = f" --margins {self._sample.margins}" * (self._sample.margins != "ranks")
        return [untested_fit(f"use `test --method gof --model {self.model}{degree}{margins}`")]

    def _margin_rows(self, fits: "tuple[GEVFit, ...]") -> list[tuple[str, str]]:
        pairs = zip(self.columns, fits, strict=True)
        return [
            *(row for name, margin in pairs for row in margin.rows(label(name))),
            ("with the margins", f"log-likelihood {self.total_loglik:.4f} ({self.estimation})"),
        ]


def describe_data(sample: Observations) -> str:
    """Return a line that says which rows and margins were used."""
    columns = " and ".join(map(label, sample.table.names))
    return f"{sample.n:,} rows of {columns}; margins: {sample.margins}"
