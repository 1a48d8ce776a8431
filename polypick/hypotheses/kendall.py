"""The test of Ghoudi, Khoudraji and Rivest (1998), with its jackknife variance.

Under every extreme-value copula, W = C(U, V) has 8 E[W] − 9 E[W²] − 1 = 0. E[W] is the chance that
one row lies above a second in both columns, and E[W²] that it lies above a third as well.
"""

from math import inf, sqrt
from sys import float_info

import numpy as np

from polypick import limits
from polypick.arrays import Floats, Seed
from polypick.data.observations import Observations
from polypick.errors import InputError
from polypick.hypotheses.dominance import Codes, dense_codes, ordered_ranks, sums_below
from polypick.hypotheses.result import Details, TestResult, tie_cautions
from polypick.progress import Listener

MOST_ROWS = 500_000

# A rule scores a second row that is (below, below), (below, tied), (tied, below) or (tied, tied).
# Its first line scores a pair; a triple gets the product of its two pairs' scores, over all lines.
TIES_BELOW = np.ones((1, 4))


def run(
    sample: Observations, *, resamples: int = 0, rng: Seed = 0, progress: Listener | None = None
) -> TestResult:
    """Return the two-sided test by the normal law. It draws no resamples, and assumes no ties."""
    moment, others = jackknife(sample_codes(sample), TIES_BELOW)
    error = standard_error(others)
    details: Details = {"moment": moment, "standard_error": error}
    return two_sided_test("kendall", sample, moment / error, details, tie_cautions(sample.ties))


def sample_codes(sample: Observations) -> Codes:
    """Return the sample's rows as codes, refusing too many."""
    limits.require_within("the number of rows for a Kendall test", sample.n, MOST_ROWS)
    return dense_codes(ordered_ranks(sample))


def two_sided_test(
    method: str,
    sample: Observations,
    z: float,
    details: Details,
    cautions: tuple[str, ...],
    freedom: float = inf,
) -> TestResult:
    """Return the test by Student's law, by default the normal. A p that underflows rounds up."""
    from scipy.special import stdtr

    p = max(2 * float(stdtr(freedom, -abs(z))), float_info.min)
    return TestResult(method, z, p, 0, 0, sample.n, sample.ties, details, cautions=cautions)


def tau(codes: Codes) -> float:
    """Return Kendall's tau, in which a pair that is tied in either column counts as 0."""
    n = len(codes)
    below = _neighbours(codes, np.ones((n, 1)))[:, :, 0].sum(axis=0)
    return float(below @ (4, 2, 2, 1) / (n * (n - 1)) - 1)


def jackknife(codes: Codes, rule: Floats) -> tuple[float, Floats]:
    """Return the unbiased estimate of 8 E[W] − 9 E[W²] − 1, and its value without each row."""
    n, ones = len(codes), np.ones((len(codes), 1))
    below = _neighbours(codes, ones)[:, :, 0]
    scores, squares = below @ rule.T, (rule**2).sum(axis=0)
    above = _neighbours(codes.max(axis=0) - codes, np.hstack([ones, scores]))
    pairs, triples = scores[:, 0], (scores**2).sum(axis=1) - below @ squares
    # Leaving a row out loses the pairs and triples that it tops, and those that it lies under.
    lost_pairs = pairs + above[:, :, 0] @ rule[0]
    under = np.einsum("icl,lc->i", above[:, :, 1:], rule) - above[:, :, 0] @ squares
    moment = float(_moment(pairs.sum(), triples.sum(), n))
    others = _moment(pairs.sum() - lost_pairs, triples.sum() - triples - 2 * under, n - 1)
    return moment, others


def standard_error(others: Floats) -> float:
    """Return the jackknife's standard error, from the estimates without each row."""
    error = sqrt((len(others) - 1) * others.var())
    if error < 1e-11:
        raise InputError(
            "the Kendall statistic has no variance on these rows, as when one column is a "
            "monotone function of the other, so it gives no p-value"
        )
    return error


def _moment(pairs: Floats, triples: Floats, n: int) -> Floats:
    return (8 * pairs - 9 * triples / (n - 2)) / (n * (n - 1)) - 1


def _neighbours(codes: Codes, weights: Floats) -> Floats:
    """Return each row's sums of the other rows' weights, over the four cases of a rule."""
    corners = np.vstack([codes + step for step in ((0, 0), (0, 1), (1, 0), (1, 1))])
    inner, left, low, outer = np.split(sums_below(codes, weights, corners), 4)
    return np.stack([inner, left - inner, low - inner, outer - left - low + inner - weights], 1)
