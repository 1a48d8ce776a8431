"""The statistic of Kojadinovic and Yan (2012) for A(t) = A(1 − t), with a p-value by swapping."""

import numpy as np

from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.estimation.estimators import raw_curve
from polypick.hypotheses.dominance import ordered_ranks
from polypick.hypotheses.result import TestResult, resampled_test
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, check_resamples, replicate

_GRID = np.linspace(0.01, 0.5, 100)


def run(
    sample: Observations,
    *,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
    progress: Listener | None = None,
    estimator: str = "cfg",
) -> TestResult:
    """Return the test on ranks. Each resample swaps rows at random, and gets the data's ties."""
    resamples, generator = check_resamples(resamples), random_generator(rng)
    rows = -np.log(ordered_ranks(sample) / (sample.n + 1))
    samples = (swapped(rows, generator) for _ in range(resamples))
    return resampled_test(
        "exchangeability",
        sample,
        asymmetry(rows, estimator),
        *replicate(samples, lambda resample: asymmetry(resample, estimator), resamples, progress),
        details={"estimator": estimator},
        hypothesis="the columns are exchangeable: A(t) = A(1 - t)",
    )


def asymmetry(exponentials: Floats, estimator: str) -> float:
    """Return n times the mean of (Aₙ(t) − Aₙ(1 − t))² over 100 points from 0.01 to 0.5."""
    A = raw_curve(exponentials, estimator)
    return len(exponentials) * float(np.mean((A(_GRID) - A(1 - _GRID)) ** 2))


def swapped(rows: Floats, generator: np.random.Generator) -> Floats:
    """Return the rows, each reversed with chance 1/2, ranked again to the columns' own values."""
    mixed = np.where(generator.random((len(rows), 1)) < 0.5, rows, rows[:, ::-1])
    result = np.empty_like(rows)
    for j in range(2):
        result[np.lexsort([generator.random(len(rows)), mixed[:, j]]), j] = np.sort(rows[:, j])
    return result
