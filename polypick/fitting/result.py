"""What the fits of polynomials and of families share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from polypick.algebra.numbers import Exact
from polypick.caching import cached_property
from polypick.certificates.certificate import Certificate
from polypick.data.holds import NO_HOLDS, Holds
from polypick.data.observations import Observations
from polypick.data.tables.columns import label
from polypick.errors import InputError
from polypick.fitting.bound import GlobalBound
from polypick.fitting.criteria import RANK_CAVEAT, aic, bic
from polypick.fitting.profile_result import Profiles
from polypick.fitting.threshold_summary import cluster_row, threshold_keys, threshold_rows
from polypick.models.gpd import Law
from polypick.models.joint import JointModel
from polypick.models.pickands import Pickands
from polypick.resampling.bands import Bands
from polypick.resampling.estimator import Estimated, Estimator, untested_fit


class TrendTest(NamedTuple):
    """The test that every free slope is 0. If it could not be made, the method says why."""

    statistic: float | None
    df: int
    p_value: float | None
    method: str

    def __str__(self) -> str:
        if self.statistic is None:
            return self.method
        return f"p = {self.p_value:.2g} ({self.statistic:.4f} on {self.df} df; {self.method})"


@dataclass(frozen=True, kw_only=True)
class Fit(Estimated):
    """A fitted Pickands function, with its numerical log-likelihood.

    The base of ``PolynomialFit`` and ``FamilyFit``. Nothing here tests how well the model fits.

    Attributes
    ----------
    pickands : Pickands
        The fitted function.
    model : str
        "submodel", "full" or the family's name.
    loglik : float
        The copula's log-likelihood, which is 0 for independence.
    converged : bool
        Whether the search settled. If not, the model is still valid.
    estimation : {"two-stage", "joint"}
        Whether the margins were found first, or together with the dependence.
    bands : Bands or None
        With ``resamples``, bootstrap bands for A and intervals for the dependence measures.
    global_bound : object or None
        With ``prove_global``, the proved bounds ``lower`` and ``upper`` on the global maximum, and
        whether they are ``closed`` to within the ``tolerance``.
    profiles : mapping or None
        With ``profile``, for each name the ``estimate``, the ends ``low`` and ``high`` with their
        ``reasons`` and any ``enclosures``, and the curve as ``values`` and ``drops``.

    Examples
    --------
    >>> import polypick as pp
    >>> draws = pp.families.Logistic(0.7).copula.rvs(200, rng=0)
    >>> fit = pp.fit(draws, 4)
    >>> fit.title, fit.n, fit.aic == 2 * fit.parameter_count - 2 * fit.loglik
    ('submodel:4', 200, True)
    """

    pickands: Pickands = field(repr=False)
    model: str
    loglik: float
    converged: bool
    _observations: Observations = field(repr=False, compare=False)
    _estimator: Estimator[Any] = field(repr=False, compare=False)
    _holds: Holds = field(default=NO_HOLDS, repr=False)
    estimation: str = field(default="two-stage", repr=False)
    bands: Bands | None = field(default=None, repr=False)
    global_bound: GlobalBound | None = field(default=None, repr=False)
    profiles: Profiles | None = field(default=None, repr=False, hash=False)
    _test_trend: "Callable[[Fit], TrendTest | None] | None" = field(
        default=None, repr=False, compare=False
    )

    @cached_property
    def trend_test(self) -> TrendTest | None:
        """With ``trend``, the likelihood-ratio test that every free slope is 0.

        It has the ``statistic``, ``df``, ``p_value`` and ``method``, and is made on first use.
        """
        return self._test_trend(self) if self._test_trend else None

    @property
    def profile(self) -> dict[str, tuple[float, float]] | None:
        """With ``profile``, the profile-likelihood interval of each name."""
        return {k: (x.low, x.high) for k, x in self.profiles.items()} if self.profiles else None

    @property
    def ties(self) -> tuple[int, ...]:
        """For each column, the number of rows less the number of distinct values."""
        return self._observations.ties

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
        """The model as ``compare`` names it, such as "logistic" or "submodel:7"."""
        return self.model if self.degree is None else f"{self.model}:{self.degree}"

    @property
    @abstractmethod
    def parameter_count(self) -> int:
        """The number of free parameters of A."""

    @property
    def margins(self) -> tuple[Law, Law] | None:
        """The fitted margins, if there are any: each a ``GEV``, a ``TrendGEV`` or a ``GPD``."""
        found = self._observations.margins.distributions
        return (found[0], found[1]) if found else None

    @property
    def joint_model(self) -> JointModel:
        """With fitted margins, the distribution in the data's units."""
        if self.margins is None:
            raise InputError("only a fit made with the margins 'gev' or 'gpd' has a joint model")
        return JointModel(self.pickands, self.margins, self.columns)

    @property
    def total_loglik(self) -> float | None:
        """With fitted margins, the log-likelihood of all the observed values."""
        fits = self._observations.margins.fits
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
    def upper_bound(self) -> float | None:
        """With ``prove_global``, a proved bound on the log-likelihood over the whole model."""
        return self.global_bound.to_dict()["upper_bound"] if self.global_bound else None

    @property
    def in_gap(self) -> bool | None:
        """Whether the true maximiser is a polynomial that no submodel holds; None if unproved."""
        return None

    def certificate(self) -> Certificate:
        """Return the proof of ``upper_bound``, with the data in it."""
        if self.global_bound is None:
            raise InputError("only a fit made with prove_global=True has a certificate")
        return self.global_bound.certificate

    def to_latex(self) -> str:
        """Return a LaTeX document of the ``exact`` maximiser, or else of the global bound."""
        if self.global_bound is None:
            raise InputError("only a fit made with exact=True or prove_global=True has LaTeX")
        return self.global_bound.certificate.to_latex()

    @property
    def _scored(self) -> tuple[int, float]:
        # Joint fits differ in their margins, so the copula's part alone cannot compare them.
        if self.estimation == "joint" and self.total_loglik is not None:
            free = self._observations.margins.free_parameters
            return self.parameter_count + len(free), self.total_loglik
        return self.parameter_count, self.loglik

    def to_dict(self) -> dict[str, Any]:
        keys = {
            "model": self.model,
            **self._observations.to_dict(),
            **threshold_keys(self._observations),
            "estimation": self.estimation,
            **self._holds.to_dict(),
            "degree": self.degree,
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "converged": self.converged,
            "bernstein": None,
            "in_gap": self.in_gap,
            "cautions": list(self.data_cautions),
            "kendall_tau": self.pickands.kendall_tau(),
            "spearman_rho": self.pickands.spearman_rho(),
        }
        keys |= self.global_bound.to_dict() if self.global_bound else {}
        keys |= self.profiles.to_dict() if self.profiles else {}
        if fits := self._observations.margins.fits:
            keys["margins"] = [margin.to_dict() for margin in fits]
            keys["total_loglik"] = self.total_loglik
        keys |= {"trend_test": self.trend_test._asdict()} if self.trend_test else {}
        return keys | ({"bands": self.bands.to_dict()} if self.bands else {})

    @abstractmethod
    def _model_rows(self) -> list[tuple[str, str]]:
        """Return the lines that give the estimates."""

    def _proof_rows(self) -> list[tuple[str, str]]:
        """Return the lines that say what is proved about the maximum."""
        return self.global_bound.rows() if self.global_bound else []

    def _rows(self) -> list[tuple[str, str]]:
        A, proofs = self.pickands, self._proof_rows()
        caveat = f". {RANK_CAVEAT}" if self._observations.margins.is_ranked else ""
        if self.estimation == "joint":
            caveat = " (with the margins)"
        return [
            ("data", str(self._observations)),
            *threshold_rows(self._observations),
            ("log-likelihood", f"{self.loglik:z.7f}{'' if proofs else ' (numerical maximum)'}"),
            *proofs,
            ("AIC, BIC", f"{self.aic:.2f}, {self.bic:.2f}{caveat}"),
            *self._model_rows(),
            ("Kendall's tau", f"{A.kendall_tau():.4f}"),
            ("Spearman's rho", f"{A.spearman_rho():.4f}"),
            ("tail dependence", f"{2 - 2 * A(0.5):.4f}"),
            ("tau2", f"{float(A.tau2()):.4f}"),
            *self._margin_rows(),
            *([("test of no trend", str(self.trend_test))] if self.trend_test else []),
            *(self.profiles.rows() if self.profiles else []),
            *(self.bands.rows() if self.bands else []),
            *self._scope_rows(),
        ]

    def _scope_rows(self) -> list[tuple[str, str]]:
        """Return the lines that say what the fit does and does not show."""
        degree = f" --degree {self.degree}" if self.degree else ""
        kind = self._observations.margins
        if tails := self._scope_of_tails():
            return tails
        if kind.covariates:
            return [untested_fit("--report tests it, with the trend taken out")]
        margins = f" --margins {kind.name}" * (not kind.is_ranked)
        return [untested_fit(f"use `test --method gof --model {self.model}{degree}{margins}`")]

    def _scope_of_tails(self) -> list[tuple[str, str]]:
        if not self._observations.margins.is_censored:
            return []
        advice = "see `fit --report`, and check that higher thresholds give a like answer"
        return [cluster_row(self._observations), untested_fit(advice)]

    def _margin_rows(self) -> list[tuple[str, str]]:
        if not (fits := self._observations.margins.fits):
            return []
        pairs = zip(self.columns, fits, strict=True)
        return [
            *(row for name, margin in pairs for row in margin.rows(label(name))),
            ("with the margins", f"log-likelihood {self.total_loglik:.4f} ({self.estimation})"),
        ]
