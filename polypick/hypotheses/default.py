"""The default test of extreme-value dependence: the Kendall test, corrected for ties.

Every pair of columns of an extreme-value copula has the moment 0, and so has the mean of the pairs.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb, sqrt

import numpy as np

from polypick import limits
from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.errors import InputError
from polypick.hypotheses import kendall
from polypick.hypotheses.dominance import Codes
from polypick.hypotheses.result import Details, TestResult
from polypick.hypotheses.tie_bias import TIES_BROKEN, tie_bias
from polypick.progress import Listener

DEFAULT_METHOD = "kendall-ties"
_LEAST_VALUES, _PAIRED_ROWS = 3, 400
_MOST_PAIRED_ROWS = 3_000_000
_WIDEST_MEASURED = 0.3
_LEAST_MEASURED_ROWS, _LEAST_POWERFUL_ROWS = 20, 100
# Chosen by simulation, and checked on other seeds by benchmarks/short_levels.py.
_FREEDOM_PER_ROW = 2 / 9


def run(
    sample: Observations, *, resamples: int = 0, rng: Seed = 0, progress: Listener | None = None
) -> TestResult:
    """Return the two-sided test by Student's law. It draws no resamples."""
    codes = kendall.sample_codes(sample)
    if (values := codes.max(axis=0).min() + 1) < _LEAST_VALUES:
        raise InputError(
            f"a column has only {values} distinct values, and a test of extreme-value "
            f"dependence needs at least {_LEAST_VALUES}"
        )
    n, count = sample.n, comb(codes.shape[1], 2)
    limits.require_within("rows times pairs of columns", n * count, _MOST_PAIRED_ROWS)
    moment, bias, tau, others, other_biases = 0.0, 0.0, 0.0, np.zeros(n), np.zeros(n)
    for done, pair in enumerate(_pairs(codes), 1):
        whole, without = kendall.jackknife(pair, TIES_BROKEN)
        moment, others = moment + whole / count, others + without / count
        if pair.max(axis=0).min() + 1 < n:
            whole, without = tie_bias(pair)
            bias, other_biases = bias + whole / count, other_biases + without / count
        tau += kendall.tau(pair) / count
        if progress and count > 1:
            progress(done, count, "")
    # The jackknife counts the variance due to pairs twice, so that part is at most half of it.
    pairs = min(pair_variance(codes) / kendall.standard_error(others) ** 2, 1 / 2)
    # Under strong dependence the bias moves with the moment, so their difference is jackknifed.
    # That cancels the pairs' part with the rest, so it is removed as a share, not as an amount.
    error = kendall.standard_error(others - other_biases) * sqrt(1 - pairs)
    # A noisy error lengthens the tails of z. Under strong dependence a small error comes with a
    # small moment, and the tails stay nearly normal.
    freedom = _FREEDOM_PER_ROW * n / (1 - max(tau, 0) ** 2)
    details: Details = {
        "moment": moment,
        "tie_bias": bias,
        "standard_error": error,
        "degrees_of_freedom": freedom,
    }
    if count > 1:
        details["moment_of"] = f"the mean of {count:,} pairs of columns"
    z, cautions = (moment - bias) / error, tuple(_cautions(codes))
    return kendall.two_sided_test(DEFAULT_METHOD, sample, z, details, cautions, freedom)


def pair_variance(codes: Codes) -> float:
    """Return the second-order term of the moment's variance (Efron and Stein 1981).

    The term falls as 1/n², so in a long sample evenly spaced rows are enough to estimate it.
    """
    n, m = len(codes), min(len(codes), _PAIRED_ROWS)
    kernel = sum(map(_pair_kernel, _pairs(codes[np.arange(m) * n // m])), np.zeros((m, m)))
    kernel /= comb(codes.shape[1], 2)
    # Removing each row's own effect leaves what only the pair explains.
    effects = kernel.sum(axis=0) / (m - 2) - kernel.sum() / (2 * (m - 1) * (m - 2))
    kernel -= effects + effects[:, None]
    np.fill_diagonal(kernel, 0)
    return float((kernel**2).sum() / (2 * m * (m - 3) * n * (n - 1)))


def _pairs(codes: Codes) -> Iterator[Codes]:
    return (codes[:, pair] for pair in combinations(range(codes.shape[1]), 2))


def _pair_kernel(codes: Codes) -> Floats:
    """Return what each two rows add to the moment of two columns."""
    m, (x, y) = len(codes), codes.T
    cases = [
        a & b for a in (x[:, None] > x, x[:, None] == x) for b in (y[:, None] > y, y[:, None] == y)
    ]
    scores = np.tensordot(TIES_BROKEN, np.array(cases) & ~np.eye(m, dtype=bool), 1)
    topped = (scores * (scores.sum(axis=2, keepdims=True) - scores)).sum(axis=0)
    stacked = scores.reshape(-1, m)
    half = 8 * scores[0] - 9 * (2 * topped + stacked.T @ stacked) / (m - 2)
    kernel = half + half.T
    np.fill_diagonal(kernel, 0)
    return kernel


def _cautions(codes: Codes) -> Iterator[str]:
    if len(codes) < _LEAST_POWERFUL_ROWS:
        yield (
            f"with only {len(codes)} rows this test has little power, so a large p is weak "
            "evidence for an extreme-value copula"
        )
    if len(codes) < _LEAST_MEASURED_ROWS:
        yield f"the level of this test has not been measured below {_LEAST_MEASURED_ROWS} rows"
    share = max(np.bincount(column).max() for column in codes.T) / len(codes)
    if share > _WIDEST_MEASURED:
        yield (
            f"one value fills {share:.0%} of a column; the level of this test has not been "
            "measured for ties so heavy"
        )
