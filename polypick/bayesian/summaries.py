"""What the draws say: means, credible intervals and bands, and how well the chains have mixed."""

from dataclasses import dataclass
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.bayesian.diagnostics import ess, r_hat
from polypick.bayesian.draws import Draws
from polypick.fitting.polynomials.submodel import Submodel, elevated
from polypick.models.pickands import PolynomialPickands

GEV_PARAMETERS = ("location", "scale", "shape")
LEAST_ESS, MOST_R_HAT = 400, 1.01
_GRID = np.arange(101) / 100
_PLACES = 10
_BLOCK_OF_VALUES = 2_000_000


class Credible(NamedTuple):
    """A posterior mean, and the ends of an equal-tailed credible interval."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.mean:.4g} ({self.low:.4g} to {self.high:.4g})"


@dataclass(frozen=True, eq=False)
class CredibleBand:
    """A curve's posterior mean, and its equal-tailed credible interval at each t."""

    t: Floats
    mean: Floats
    low: Floats
    high: Floats

    def to_dict(self) -> dict[str, list[float]]:
        """Return the four arrays as lists."""
        return {name: values.tolist() for name, values in vars(self).items()}


class Mixing(NamedTuple):
    """The effective sample size and R-hat of one quantity, or the worst of several."""

    ess: float
    r_hat: float

    @property
    def good(self) -> bool:
        """Whether both meet the advice of Vehtari and others (2021)."""
        return self.ess >= LEAST_ESS and self.r_hat < MOST_R_HAT

    def to_dict(self) -> dict[str, float | None]:
        """Return both, with None for a value that JSON cannot hold."""
        return {name: x if isfinite(x) else None for name, x in self._asdict().items()}


def credible(values: Floats, level: float, weights: Floats | None = None) -> Credible:
    """Return the mean and the interval of a quantity's draws, which may be weighted."""
    order = np.argsort(values, axis=None)
    ordered = values.ravel()[order]
    shares = np.ones(values.size) if weights is None else weights.ravel()[order] / weights.max()
    below = shares.cumsum()
    ends = ordered[np.searchsorted(below, _tails(level) * below[-1])]
    return Credible(float(ordered @ shares / below[-1]), *ends.tolist())


def band(draws: Draws, order: int, level: float) -> CredibleBand:
    """Return the band of A (order 0) or of h (order 2)."""
    parts = []
    blocks = min(1 + _GRID.size * draws.degrees.size // _BLOCK_OF_VALUES, _GRID.size)
    for t in np.array_split(_GRID, blocks):
        values = draws.values(t, order).reshape(-1, t.size)
        parts.append(np.vstack([values.mean(axis=0), np.quantile(values, _tails(level), axis=0)]))
    return CredibleBand(_GRID.copy(), *np.hstack(parts))


def mean_pickands(draws: Draws) -> PolynomialPickands:
    """Return the mean of the draws at their highest degree, rounded within the polytope.

    Elevating h keeps its coefficients nonnegative and both atoms as they were.
    """
    least, most = int(draws.degrees.min()), int(draws.degrees.max())
    total, drawn = np.zeros(least - 1), set(np.unique(draws.degrees).tolist())
    masses = draws.masses.reshape(draws.degrees.size, -1)
    for degree in range(least, most + 1):
        if degree > least:
            total = elevated(total)
        if degree in drawn:
            total += ((draws.degrees == degree).ravel() @ masses)[1:degree]
    return Submodel(most).rounded(total / draws.degrees.size, _PLACES)[0]


def traces(draws: Draws) -> dict[str, Floats]:
    """Return the monitored quantities by name, each as chains × draws."""
    A = draws.values(np.array([0.25, 0.5, 0.75]))
    found: dict[str, Any] = {
        "degree": draws.degrees,
        "A_0.25": A[..., 0],
        "A_0.5": A[..., 1],
        "A_0.75": A[..., 2],
        "atom_at_0": draws.masses[..., 0],
        "atom_at_1": np.take_along_axis(draws.masses, draws.degrees[..., None], axis=2)[..., 0],
        "loglik": draws.loglik,
    }
    if draws.margins is not None:
        for j, axis in enumerate("xy"):
            for k, name in enumerate(GEV_PARAMETERS):
                found[f"{name}_{axis}"] = draws.margins[:, :, j, k]
    return found


def mixing(draws: Draws) -> dict[str, Mixing]:
    """Return the diagnostics of each monitored quantity, leaving out a constant degree."""
    varying = {name: x for name, x in traces(draws).items() if name != "degree" or np.ptp(x)}
    return {name: Mixing(ess(x), r_hat(x)) for name, x in varying.items()}


def worst(diagnostics: dict[str, Mixing]) -> Mixing:
    """Return the least effective sample size and the greatest R-hat."""
    sizes, ratios = zip(*diagnostics.values(), strict=True)
    return Mixing(float(np.min(sizes)), float(np.max(ratios)))


def _tails(level: float) -> Floats:
    return np.array([1 - level, 1 + level]) / 2
