import numpy as np
import pytest
from scipy.stats import rankdata, spearmanr

from polypick.data.observations import as_observations, sample_cautions
from polypick.data.ranks import pseudo_observations
from polypick.estimation.curves import angles, in_standard_order
from polypick.numerics.ordering import sort_with_order

KINDS = {
    "both signs": lambda x: x,
    "tied, with both zeros": np.round,
    "apart only in the last bits": lambda x: np.sign(x) + np.round(x * 500) * 2.0**-52,
    "subnormal": lambda x: np.round(x * 500) * 5e-324,
    "largest": lambda x: np.sign(x) * np.finfo(float).max,
    "infinite": lambda x: np.where(x > 1, np.inf, x),
}


@pytest.mark.parametrize("n", [0, 7, 4096, 4097])
@pytest.mark.parametrize("kind", KINDS)
def test_the_order_is_a_permutation_that_sorts(kind, n):
    keys = KINDS[kind](np.random.default_rng(n).normal(size=(n, 2)))[:, 0]
    ordered, order = sort_with_order(keys)
    assert sorted(order.tolist()) == list(range(n))
    assert ordered.tolist() == keys[order].tolist() == sorted(keys.tolist())


def test_many_rows_get_scipys_ranks_and_a_full_lexical_order():
    data = np.random.default_rng(0).normal(size=(12_345, 2))
    data[:, 1] = data[:, 1].round(1)
    np.testing.assert_array_equal(pseudo_observations(data), rankdata(data, axis=0) / 12_346)
    rows = np.abs(data).round(1) + 0.1
    expected = rows[np.lexsort([*rows.T, angles(rows)])]
    np.testing.assert_array_equal(in_standard_order(rows), expected)


def test_the_correlation_of_many_rows_is_spearmans():
    data = np.random.default_rng(0).normal(size=(12_345, 2)) @ [[1, -0.5], [0, 1]]
    (caution,) = sample_cautions(as_observations(data[data[:, 0].argsort()]))
    assert f"rho {spearmanr(data).statistic:.2f})" in caution
