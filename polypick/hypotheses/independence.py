"""A permutation test of independence, on the statistic of Blum, Kiefer and Rosenblatt (1961)."""

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.estimation.empirical import count_below
from polypick.hypotheses.dominance import ordered_ranks
from polypick.hypotheses.result import TestResult, resampled_test
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, check_resamples, replicate


def run(
    sample: Observations,
    *,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
    progress: Listener | None = None,
) -> TestResult:
    """Return the test against any dependence. Permuting a column keeps its ties, so it is exact."""
    resamples, generator = check_resamples(resamples), random_generator(rng)
    ranks = ordered_ranks(sample)
    greatest = [np.sort(column).searchsorted(column, "right") for column in ranks.T]
    rows = np.column_stack(greatest).astype(float)
    x, y = rows.T
    samples = (np.stack([x, generator.permutation(y)], 1, dtype=float) for _ in range(resamples))
    return resampled_test(
        "independence",
        sample,
        dependence(rows),
        *replicate(samples, dependence, resamples, progress),
        details={"spearman_rho": float(np.corrcoef(*ranks.T)[0, 1])},
        hypothesis="the columns are independent",
    )


def dependence(greatest_ranks: Floats) -> float:
    """Return the sum over the rows of (Hₙ(x, y) − Fₙ(x) Gₙ(y))², for the empirical laws.

    >>> dependence(np.array([[1, 1], [2, 2]]))
    0.0625
    """
    n = len(greatest_ranks)
    joint = count_below(greatest_ranks, greatest_ranks) / n
    return float(((joint - (greatest_ranks / n).prod(axis=1)) ** 2).sum())
