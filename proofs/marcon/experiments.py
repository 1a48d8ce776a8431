"""The design that reproduces the tables of section 4.4: logistic samples of 100 in d = 3."""

from collections.abc import Iterator

import numpy as np

from polypick.algebra.simplex import multi_indices
from polypick.arrays import Floats
from polypick.estimation.estimators import raw_estimate
from polypick.models.multivariate.logistic import Logistic

ROWS, CUTS = 100, 12
CENTROIDS = np.vstack([np.add(multi_indices(3, CUTS - n), n / 3) for n in (1, 2)]) / CUTS
"""The centres of the 144 equal triangles that make up the simplex."""

_ESTIMATORS = {
    "P": ("pickands", False, ROWS + 1),
    "Pw": ("pickands", True, ROWS + 1),
    "CFG": ("cfg", False, ROWS + 1),
    "CFGw": ("cfg", True, ROWS + 1),
    "HT": ("hall-tajvidi", False, ROWS + 1),
    "MD": ("madogram", False, ROWS),
}


def ranks(rows: Floats) -> Floats:
    """Return the ranks in each column of a sample without ties."""
    return (rows.argsort(axis=0).argsort(axis=0) + 1).astype(float)


def logistic_ranks(alpha: float, samples: int) -> Iterator[Floats]:
    """Yield the ranks of seeded samples."""
    model, rng = Logistic(alpha=alpha, dim=3), np.random.default_rng(round(100 * alpha))
    return map(ranks, model.rvs(samples * ROWS, rng).reshape(samples, ROWS, 3))


def estimate(name: str, sample: Floats, points: Floats, divisor: int | None = None) -> Floats:
    """Return the estimate that the tables call `name`, from a sample of ranks."""
    method, corrected, usual = _ESTIMATORS[name]
    return raw_estimate(-np.log(sample / (divisor or usual)), points, method, corrected)


def integrated_squares(values: Floats, alpha: float) -> Floats:
    """Return the squared error of each row of values at `CENTROIDS`, over a triangle of area ½."""
    truth = (CENTROIDS ** (1 / alpha)).sum(axis=1) ** alpha
    return np.mean((values - truth) ** 2, axis=-1) / 2
