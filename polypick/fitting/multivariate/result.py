"""The result of a fit to three or more variables."""

from dataclasses import dataclass, field
from typing import Any

from polypick.data.holds import aside
from polypick.data.observations import Observations
from polypick.fitting.criteria import RANK_CAVEAT, aic, bic
from polypick.models.gev import GEV
from polypick.models.gpd import gevs_of
from polypick.models.multivariate import Logistic
from polypick.resampling.estimator import Estimated, Estimator, untested_fit


@dataclass(frozen=True, kw_only=True)
class MultivariateFit(Estimated):
    """The logistic model of three or more variables, at the numerical maximum of its likelihood.

    Attributes
    ----------
    pickands : multivariate.Logistic
        The fitted dependence.
    loglik : float
        The copula's full log-likelihood on the complete rows, which is 0 for independence.
    standard_errors : dict
        That of "alpha", allowing for how the margins were found; None at independence.
    standard_error_note : str
        How it was found, or why there is none.

    Examples
    --------
    >>> import polypick as pp
    >>> fit = pp.fit(pp.multivariate.Logistic(0.6, dim=5).rvs(200, rng=0), model="logistic")
    >>> fit.dim, abs(fit.parameters["alpha"] - 0.6) < 3 * fit.standard_errors["alpha"]
    (5, True)
    """

    pickands: Logistic
    loglik: float
    standard_errors: dict[str, float | None] = field(repr=False, hash=False)
    standard_error_note: str = field(repr=False)
    _observations: Observations = field(repr=False, compare=False)
    _estimator: Estimator[Any] = field(repr=False, compare=False)

    @property
    def model(self) -> str:
        """The family's name."""
        return self.pickands.name

    @property
    def dim(self) -> int:
        """The number of variables."""
        return self.pickands.dim

    @property
    def parameters(self) -> dict[str, float]:
        """The estimate of "alpha"."""
        return {"alpha": float(self.pickands.alpha)}

    @property
    def margins(self) -> tuple[GEV, ...] | None:
        """With GEV margins, the distribution fitted to each column."""
        return gevs_of(self._observations.margins.distributions) or None

    @property
    def total_loglik(self) -> float | None:
        """With GEV margins, ``loglik`` plus the log-likelihood of each column."""
        fits = self._observations.margins.fits
        return self.loglik + sum(margin.loglik for margin in fits) if fits else None

    @property
    def aic(self) -> float:
        """Akaike's criterion, for the copula."""
        return aic(1, self.loglik)

    @property
    def bic(self) -> float:
        """Schwarz's criterion, for the copula."""
        return bic(1, self.loglik, self.n)

    def to_dict(self) -> dict[str, Any]:
        keys = {
            "model": self.model,
            "dim": self.dim,
            **self._observations.to_dict(),
            "estimation": "two-stage",
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "cautions": list(self.data_cautions),
            "parameters": self.parameters,
            "standard_errors": dict(self.standard_errors),
            "standard_error_note": self.standard_error_note,
            "on_boundary": ["alpha"] * (self.pickands.alpha == 1),
            "extremal_coefficient": self.pickands.extremal_coefficient(),
            "kendall_tau": float(1 - self.pickands.alpha),
        }
        if fits := self._observations.margins.fits:
            keys |= {"margins": [x.to_dict() for x in fits], "total_loglik": self.total_loglik}
        return keys

    def _headline(self) -> str:
        return f"The logistic family in {self.dim:,} variables, fitted by maximum likelihood."

    def _rows(self) -> list[tuple[str, str]]:
        alpha, margins = self.parameters["alpha"], self._observations.margins
        edge = "on the boundary" * (alpha == 1)
        rows = [
            ("data", str(self._observations)),
            ("log-likelihood", f"{self.loglik:z.7f} (numerical maximum)"),
            ("AIC, BIC", f"{self.aic:.2f}, {self.bic:.2f}{f'. {RANK_CAVEAT}' * margins.is_ranked}"),
            ("alpha", f"{alpha:.6g}{aside(self.standard_errors['alpha'], edge)}"),
            ("standard errors", self.standard_error_note),
            ("extremal coefficient", f"{self.pickands.extremal_coefficient():.4f}"),
            ("of every pair", f"{2**alpha:.4f} (Kendall's tau {1 - alpha:.4f})"),
            *margins.rows(self.columns),
        ]
        if self.margins:
            rows.append(("with the margins", f"log-likelihood {self.total_loglik:.4f} (two-stage)"))
        advice = "the model makes all pairs alike, so compare those that `estimate` gives"
        return [*rows, untested_fit(advice)]
