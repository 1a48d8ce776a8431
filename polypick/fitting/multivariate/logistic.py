"""The recipe of a logistic fit to any number of columns."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np
from scipy.optimize import minimize_scalar

from polypick.arrays import Floats, Seed
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.holds import NO_HOLDS
from polypick.data.observations import Observations
from polypick.data.tables.columns import pair_needed
from polypick.data.tables.table import Table
from polypick.errors import UndecidedError
from polypick.fitting.estimator import MaximumLikelihood
from polypick.fitting.families.errors import rank_covariance, rank_effects
from polypick.fitting.multivariate.density import log_density
from polypick.fitting.multivariate.result import MultivariateFit
from polypick.models.gpd import gevs_of
from polypick.models.multivariate import Logistic
from polypick.models.multivariate.arguments import dimension
from polypick.resampling.bootstrap import Resampling
from polypick.resampling.estimator import Estimator

_SCANNED = np.r_[np.geomspace(1e-6, 0.03, 7), np.linspace(0.1, 1, 10)]
_STEP = 1e-4
# The form with products of first derivatives adds noise for each column, which soon dominates it.
_MOST_FOR_PRODUCTS = 5
_FOR_RANKS = "corrected for ranks (Genest, Ghoudi and Rivest 1995)"


@dataclass(frozen=True, kw_only=True)
class LogisticLikelihood(Estimator[MultivariateFit]):
    """Maximum likelihood for the logistic model's one parameter, after the margins."""

    _dim = None

    @classmethod
    def instead_of(
        cls, asked: MaximumLikelihood, resampling: Resampling | None, table: Table
    ) -> Self:
        """Return the recipe for more than two columns, refusing the options that need a pair."""
        plain = MaximumLikelihood(space=asked.space, margins=asked.margins)
        if resampling or asked != replace(plain, criterion=asked.criterion, level=asked.level):
            options = "a joint fit, a held parameter, a profile, a proof or a bootstrap"
            raise pair_needed(options, table.names)
        return cls(margins=asked.margins)

    def _apply(
        self, observations: Observations, rng: Seed, resampling: Resampling | None
    ) -> tuple[MultivariateFit, list[str]]:
        rows = observations.exponentials
        dim = dimension(rows.shape[1])
        # Sorted rows give the same sums whatever order they came in.
        alpha, loglik = _maximum(rows[np.lexsort(rows.T)])
        error, note = _standard_error(alpha, observations)
        fit = MultivariateFit(
            pickands=Logistic(Fraction(repr(alpha)), dim).named(observations.table.names),
            loglik=loglik,
            standard_errors={"alpha": error},
            standard_error_note=note,
            _observations=observations,
            _estimator=self,
        )
        return fit, []


def _maximum(rows: Floats) -> tuple[float, float]:
    """Return α and its log-likelihood."""

    def loglik(alpha: float) -> float:
        return float(log_density(alpha, rows).values.sum())

    best = int(np.argmax([*map(loglik, _SCANNED)]))
    if best == 0:
        raise UndecidedError(
            "the logistic likelihood has no maximum: it grows as alpha falls to 0, as when the "
            "columns are all in the same order"
        )
    bounds = _SCANNED[best - 1], _SCANNED[min(best + 1, len(_SCANNED) - 1)]
    found = minimize_scalar(
        lambda alpha: -loglik(alpha), bounds=bounds, method="bounded", options={"xatol": 1e-12}
    )
    alpha = float(f"{found.x:.10g}")
    return (alpha, value) if (value := loglik(alpha)) > 0 else (1.0, 0.0)


def _standard_error(alpha: float, sample: Observations) -> tuple[float | None, str]:
    """Return the asymptotic standard error, and its method or the reason for having none."""
    if alpha > 1 - _STEP:
        return None, "none, because the maximum is on the boundary"
    rows, step = sample.exponentials, _STEP * min(alpha, 10 * (1 - alpha))
    below, at, above = (log_density(alpha + k * step, rows) for k in (-1, 0, 1))
    known = step**2 / float((2 * at.values - above.values - below.values).sum())
    pulls = (below.stretches - above.stretches) / (2 * step)
    if sample.margins.is_ranked:
        scores = (above.values - below.values)[:, None] / (2 * step)
        influence = scores + rank_effects(pulls.T[:, :, None], rows)
        sandwich = known * float(len(rows) * influence.var(ddof=1)) ** 0.5
        if rows.shape[1] > _MOST_FOR_PRODUCTS:
            return sandwich, f"{_FOR_RANKS}, in sandwich form"
        other = f"the sandwich form, which allows for a wrong model, gives {sandwich:.3g}"
        variance = rank_covariance(at.stretches.T, scores, rows)[0, 0]
        return float(variance**0.5), f"{_FOR_RANKS}; {other}"
    if not sample.margins.distributions:
        return known**0.5, "from the observed information"
    if not all(margin.standard_errors for margin in sample.margins.fits):
        return None, "none, because a margin has none"
    effects = known * _margin_effects(pulls, sample)
    variance = known + effects @ effects
    return float(variance**0.5), "corrected for the fitted margins (Joe 2005)"


def _margin_effects(pulls: Floats, sample: Observations) -> Floats:
    """Return how much each observed row moves the total score, through the fitted margins.

    `pulls` holds the derivative of each complete row's score in each column's Gumbel value.
    """
    complete, effects = ~np.isnan(sample.values).any(axis=1), np.zeros(len(sample.values))
    for j, F in enumerate(gevs_of(sample.margins.distributions)):
        margin = GEVLikelihood(sample.values[:, [j]], [F], NO_HOLDS)
        terms = margin.terms(margin.origin)
        assert terms
        shifts = np.linalg.solve(terms.own.curvature, terms.scores[0])
        effects += terms.slopes[0][:, complete] @ pulls[:, j] @ shifts
    return effects
