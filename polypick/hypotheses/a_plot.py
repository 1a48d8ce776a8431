"""The A-plot test of Prado, Chaves, Souza and Eugênio Filho."""

from collections.abc import Iterator

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.estimation.a_plot import a_plot_points, bernstein_regression
from polypick.hypotheses.dominance import ordered_ranks
from polypick.hypotheses.result import TestResult, resampled_test, tie_cautions
from polypick.models.families import family_class
from polypick.models.sampling import random_generator
from polypick.progress import Listener
from polypick.resampling.bootstrap import RESAMPLES, check_resamples, replicate

DEGREE = 10
MOST_RESAMPLED_ROWS = 50_000_000
CAUTION = (
    "the A-plot test rejects some true extreme-value copulas far too often, above all strongly "
    "asymmetric ones; confirm a rejection with the default test"
)


def run(
    sample: Observations,
    *,
    resamples: int = RESAMPLES,
    rng: Seed = 0,
    progress: Listener | None = None,
    degree: int | None = None,
) -> TestResult:
    """Return the test against the Gumbel copula whose tau is the sample's, or 0 if greater."""
    from scipy.stats import kendalltau

    resamples, generator, n = check_resamples(resamples), random_generator(rng), sample.n
    order = DEGREE if degree is None else whole_number(degree, "the degree", 2)
    limits.require_within("the degree", order, limits.FIT_DEGREE)
    limits.require_within(
        "rows times resamples for the A-plot test", n * resamples, MOST_RESAMPLED_ROWS
    )
    ranks = ordered_ranks(sample)
    tau = float(kendalltau(*ranks.T).statistic)
    statistic = mean_square(ranks, order)
    samples = _gumbel_ranks(n, max(tau, 0), resamples, generator)
    return resampled_test(
        "a-plot",
        sample,
        statistic,
        *replicate(samples, lambda rows: mean_square(rows, order), resamples, progress),
        details={"degree": order, "kendall_tau": tau},
        cautions=(CAUTION, *tie_cautions(sample.ties)),
    )


def mean_square(ranks: Floats, degree: int) -> float:
    """Return the mean squared distance of the A-plot from its Bernstein regression."""
    from scipy.interpolate import BPoly

    t, z = a_plot_points(np.log1p((len(ranks) + 1 - ranks) / ranks))
    curve = BPoly(bernstein_regression(t, z, degree)[:, None], [0, 1])
    return float(np.mean((curve(t) - z) ** 2))


def _gumbel_ranks(n: int, tau: float, count: int, rng: np.random.Generator) -> Iterator[Floats]:
    copula = family_class("logistic").unchecked([1 - tau]).copula
    for _ in range(count):
        yield copula.rvs(n, rng).argsort(axis=0).argsort(axis=0).astype(float) + 1
