"""The test of Kojadinovic, Segers and Yan (2011) that C(u^(1/r))^r = C(u), in any dimension."""

from math import sqrt

import numpy as np

from polypick import limits
from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.hypotheses.dominance import Codes, ordered_ranks, sums_below
from polypick.hypotheses.result import TestResult, resampled_test, tie_cautions
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, check_resamples

POWERS = np.array([3, 4, 5])
MOST_ROWS, MOST_MULTIPLIERS = 100_000, 50_000_000
MOST_ROWS_OF_MANY, MOST_CELLS_OF_MANY = 3_000, 25_000
_OFFSET = 0.75  # the statistic divides counts by n + 0.75, as R's evTestC does
_BATCH_ENTRIES = 50_000


def run(
    sample: Observations,
    *,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> TestResult:
    """Return the test for r = 3, 4 and 5 together, by normal multipliers. It assumes no ties."""
    resamples, generator, n = check_resamples(resamples), random_generator(rng), sample.n
    limits.require_within("the number of rows for the max-stability test", n, MOST_ROWS)
    limits.require_within(
        "rows times resamples for the max-stability test", n * resamples, MOST_MULTIPLIERS
    )
    if (dim := len(sample.ties)) > 2:
        what = "for the max-stability test of three or more columns"
        limits.require_within(f"the number of rows {what}", n, MOST_ROWS_OF_MANY)
        limits.require_within(f"rows times columns {what}", n * dim, MOST_CELLS_OF_MANY)
    process = Process(ordered_ranks(sample) / (n + 1))
    draws: list[float] = []
    while len(draws) < resamples:
        batch = min(1 + _BATCH_ENTRIES // n, resamples - len(draws))
        draws.extend(process.replicates(generator.standard_normal((batch, n)).T))
        if progress:
            progress(len(draws), resamples, "")
    cautions = tie_cautions(sample.ties)
    return resampled_test(
        "max-stability",
        sample,
        process.statistic,
        np.array(draws),
        {},
        details={},
        cautions=cautions,
    )


class Process:
    """The gaps in max-stability at the pseudo-observations, and their multiplier copies."""

    def __init__(self, rows: Floats) -> None:
        self._n = n = len(rows)
        self._sorted = np.sort(rows, axis=0).T
        self._orders = np.argsort(rows, axis=0, kind="stable").T
        self._codes = self._places(rows) - 1
        points = np.vstack([rows, *(rows ** (1 / r) for r in POWERS)])
        self._corners = self._places(points)
        self._slopes = [self._slope(points, step) for step in np.eye(rows.shape[1]) / sqrt(n)]
        counts, r = self._counts(points).reshape(-1, n), POWERS[:, None]
        C = counts / (n + _OFFSET)
        self.statistic = float(((C[1:] ** r - C[0]) ** 2).sum())
        self._chain = (r * (counts[1:] / n) ** (r - 1))[:, :, None]

    def replicates(self, multipliers: Floats) -> Floats:
        """Return the statistic's copy for each column of n multipliers."""
        centred = np.ascontiguousarray(multipliers - multipliers.mean(axis=0)) / self._n
        copy = sums_below(self._codes, centred, self._corners)
        for order, places, slope in zip(self._orders, self._corners.T, self._slopes, strict=True):
            margin = np.vstack([np.zeros_like(centred[:1]), centred[order].cumsum(axis=0)])
            copy -= slope[:, None] * margin[places]
        copy = copy.reshape(-1, *centred.shape)
        return ((self._chain * copy[1:] - copy[0]) ** 2).sum(axis=(0, 1))

    def _places(self, points: Floats) -> Codes:
        pairs = zip(self._sorted, points.T, strict=True)
        return np.column_stack([column.searchsorted(x, side="right") for column, x in pairs])

    def _counts(self, points: Floats) -> Floats:
        return sums_below(self._codes, np.ones((self._n, 1)), self._places(points))[:, 0]

    def _slope(self, points: Floats, step: Floats) -> Floats:
        """Return a central difference of the empirical copula, moved inward next to an edge."""
        centres = np.clip(points, step, 1 - step)
        return (self._counts(centres + step) - self._counts(centres - step)) / (2 * sqrt(self._n))
