from itertools import combinations, product

import numpy as np
import pytest

import polypick as pp
from polypick.hypotheses.max_stability import Process

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")
LOGISTIC = pp.multivariate.Logistic(0.5, 3)


def test_the_default_takes_the_mean_of_the_pairs_in_any_order():
    rows = np.round(-2 * np.log(-np.log(LOGISTIC.rvs(60, rng=0))))
    whole = pp.test(rows)
    pairs = [pp.test(rows[:, pair]).details for pair in combinations(range(3), 2)]
    for key in ("moment", "tie_bias"):
        assert whole.details[key] == pytest.approx(np.mean([pair[key] for pair in pairs]))
    assert pp.test(rows[::-1, ::-1]).p_value == pytest.approx(whole.p_value)


def test_the_default_has_the_right_spread_and_rejects_a_clayton_copula():
    rng = np.random.default_rng(0)
    z = [pp.test(LOGISTIC.rvs(60, rng)).statistic for _ in range(100)]
    assert 0.8 < np.std(z) < 1.25
    assert pp.test(-rng.exponential(size=(150, 4)) / rng.exponential(size=(150, 1))).p_value < 1e-3


def test_max_stability_follows_its_definition():
    n, rows = 25, pp.pseudo_observations(LOGISTIC.rvs(25, rng=0))
    Z = np.random.default_rng(0).normal(size=n)

    def below(point):
        return (rows <= point).all(axis=1)

    def copy(point):
        terms = 1.0 * below(point)
        for j, step in enumerate(np.eye(3) / n**0.5):
            centre = np.clip(point, step, 1 - step)
            slope = (below(centre + step).mean() - below(centre - step).mean()) / (2 * step[j])
            terms -= slope * (rows[:, j] <= point[j])
        return terms @ (Z - Z.mean()) / n

    gaps = copies = 0
    for u, r in product(rows, (3, 4, 5)):
        root = u ** (1 / r)
        gaps += ((below(root).sum() / (n + 0.75)) ** r - below(u).sum() / (n + 0.75)) ** 2
        copies += (r * below(root).mean() ** (r - 1) * copy(root) - copy(u)) ** 2
    assert pp.test(rows, "max-stability", resamples=9).statistic == pytest.approx(gaps)
    assert Process(rows).replicates(Z[:, None]) == pytest.approx([copies])


def test_what_needs_a_pair_or_distinct_columns_is_refused(cli, data_dir):
    path = data_dir / "three_gauges.csv"
    assert cli("test", path, "--json").json["ties"] == [0, 0, 0]
    assert "2 columns are needed" in cli("test", path, "--method", "gof").err
    assert "needs two columns" in cli("test", path, "--plot", "a.png").err
    with pytest.raises(pp.InputError, match="1 and 3 have the same ranks"):
        pp.test(LOGISTIC.rvs(30, rng=0)[:, [0, 1, 0]])
