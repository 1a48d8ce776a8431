import sys
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import polypick as pp
from polypick.data.observations import as_observations
from polypick.data.ranks import pseudo_observations
from polypick.errors import InputError, LimitError, PolypickWarning
from polypick.hypotheses import a_plot, default, kendall, max_stability, tie_bias
from polypick.hypotheses.dominance import dense_codes, sums_below
from polypick.hypotheses.result import resampled_test
from polypick.models.families import family_class
from polypick.resampling.bootstrap import replicate

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")
MODULES = [default, kendall, max_stability, a_plot]


def small_rows(least, most):
    rows = st.lists(st.tuples(*[st.integers(0, 4)] * 2), min_size=least, max_size=most)
    return rows.map(lambda rows: dense_codes(np.array(rows)))


def gumbel(n, alpha, seed, step=0):
    rows = -np.log(-np.log(family_class("logistic")(alpha).copula.rvs(n, seed)))
    return np.round(rows / step) if step else rows


def clayton(n, seed):
    rng = np.random.default_rng(seed)
    return (1 + rng.exponential(size=(n, 2)) / rng.gamma(0.5, size=(n, 1))) ** -0.5


def moment_by_definition(rows):
    above, n = (rows[:, None] >= rows).all(axis=2), len(rows)
    pairs = np.mean([above[i, j] for i, j in permutations(range(n), 2)])
    triples = np.mean([above[i, j] & above[i, k] for i, j, k in permutations(range(n), 3)])
    return 8 * pairs - 9 * triples - 1


@pytest.mark.parametrize(
    ("name", "z", "p", "gap", "gap_p"),
    [
        ("fox", 0.5946534614834362, 0.5520751361776359, 0.2275790346847646, 0.232),
        ("sealevel", -0.6347703200866706, 0.525578223185025, 0.17424217086577, 0.496),
    ],
)
def test_statistics_match_r(data_dir, name, z, p, gap, gap_p):
    sample = as_observations(np.genfromtxt(data_dir / f"{name}.csv", delimiter=",")[1:, 1:])
    first, second = kendall.run(sample), max_stability.run(sample)
    assert (first.statistic, first.p_value, second.statistic) == pytest.approx((z, p, gap), 1e-11)
    assert second.p_value == pytest.approx(gap_p, abs=0.06)


@given(small_rows(1, 20))
def test_sums_below_match_all_comparisons(codes):
    corners = np.array(list(product(range(7), repeat=2)))
    weights = np.arange(2.0 * len(codes)).reshape(-1, 2)
    expected = (codes < corners[:, None]).all(axis=2) @ weights
    assert (sums_below(codes, weights, corners) == expected).all()


@given(small_rows(5, 8))
def test_jackknife_matches_leaving_rows_out(codes):
    assert kendall.jackknife(codes, kendall.TIES_BELOW)[0] == pytest.approx(
        moment_by_definition(codes)
    )
    for rule in (kendall.TIES_BELOW, tie_bias.TIES_BROKEN):
        others = [
            kendall.jackknife(np.delete(codes, i, axis=0), rule)[0] for i in range(len(codes))
        ]
        assert kendall.jackknife(codes, rule)[1] == pytest.approx(others)


def test_broken_ties_average_over_every_order():
    codes = np.array([[0, 0], [1, 1], [1, 1], [1, 0], [2, 1]])
    orders = [
        [o for o in permutations(range(5)) if (np.diff(column[np.argsort(o)]) >= 0).all()]
        for column in codes.T
    ]
    mean = np.mean([moment_by_definition(np.transpose(pair)) for pair in product(*orders)])
    assert kendall.jackknife(codes, tie_bias.TIES_BROKEN)[0] == pytest.approx(mean)


def test_cell_moment_is_zero_for_independence_and_for_fine_cells():
    edges, fine = np.array([0, 0.1, 0.5, 1]), np.linspace(0, 1, 301)
    independent = tie_bias.cell_moment(np.array([0.0, 1]), np.ones(2), edges, edges)
    assert independent.value == pytest.approx(0, abs=1e-12)
    dependent = tie_bias.cell_moment(np.array([0.2, 0.8]), np.ones(2), fine, fine)
    assert dependent.value == pytest.approx(0, abs=1e-3)


def test_tie_bias_removes_what_rounding_adds():
    result = default.run(as_observations(gumbel(30_000, 0.25, 0, step=1)))
    assert abs(result.details["moment"]) > 8 * result.details["standard_error"]
    assert abs(result.statistic) < 3


def test_linearised_bias_follows_leaving_rows_out():
    # The bias has kinks, so the agreement is only rough; the derivatives are tested exactly below.
    codes = dense_codes(gumbel(200, 0.25, 0, step=0.5))
    _, rows, cell = np.unique(codes, axis=0, return_index=True, return_inverse=True)
    exact = [tie_bias.tie_bias(dense_codes(np.delete(codes, i, axis=0)))[0] for i in rows]
    line = stats.linregress(tie_bias.tie_bias(codes)[1], np.take(exact, cell.ravel()))
    assert line.rvalue > 0.5
    assert line.slope == pytest.approx(1, abs=0.25)


def test_cell_moment_derivatives_match_differences():
    atoms, masses = np.array([0.1, 0.45, 0.8]), np.array([0.6, 0.4, 0.95])
    u, v, h = np.array([0, 0.2, 0.55, 0.9, 1]), np.array([0, 0.3, 0.7, 1]), 1e-7
    moment = tie_bias.cell_moment(atoms, masses, u, v)
    point = [masses, u, v]
    for which, slopes in enumerate([moment.by_mass, *(s[:-1] for s in moment.by_edge)]):
        for place, slope in enumerate(slopes, which > 0):
            moved = [x.copy() for x in point]
            moved[which][place] += h
            change = tie_bias.cell_moment(atoms, *moved).value - moment.value
            assert change / h == pytest.approx(slope, abs=1e-5)


def test_pair_variance_matches_leaving_pairs_out():
    n = 24
    codes = dense_codes(gumbel(n, 0.4, 1, step=0.5))
    moment, one = kendall.jackknife(codes, tie_bias.TIES_BROKEN)
    total = 0
    for i in range(n):
        two = kendall.jackknife(np.delete(codes, i, axis=0), tie_bias.TIES_BROKEN)[1]
        total += (
            ((n * moment - (n - 1) * (one[i] + np.delete(one, i))) + (n - 2) * two) ** 2
        ).sum()
    assert default.pair_variance(codes) == pytest.approx(total / (2 * n * n), rel=0.3)


def test_default_is_standard_normal_on_coarse_strongly_dependent_data():
    z = [
        default.run(as_observations(gumbel(200, 0.25, seed, 0.5))).statistic for seed in range(150)
    ]
    assert abs(np.mean(z)) < 0.25
    assert 0.83 < np.std(z) < 1.17


@given(small_rows(2, 20))
def test_tau_counts_tied_pairs_as_zero(codes):
    signs = [np.sign(a - b).prod() for a, b in permutations(codes, 2)]
    assert kendall.tau(codes) == pytest.approx(np.mean(signs), abs=1e-12)


def test_default_keeps_its_level_on_twenty_rows_where_the_normal_law_does_not():
    results = [default.run(as_observations(gumbel(20, 0.8, seed))) for seed in range(800)]
    assert 0.025 < np.mean([result.p_value <= 0.05 for result in results]) < 0.065
    assert np.mean([abs(result.statistic) > 1.96 for result in results]) > 0.075


def test_pairs_take_a_small_share_of_the_variance_that_coarse_ties_leave():
    rows = gumbel(100, 0.1, 0, step=0.5)
    codes = dense_codes(rows)
    others = kendall.jackknife(codes, tie_bias.TIES_BROKEN)[1] - tie_bias.tie_bias(codes)[1]
    whole = kendall.standard_error(others)
    assert whole**2 - default.pair_variance(codes) < (0.9 * whole) ** 2
    assert 0.9 * whole < default.run(as_observations(rows)).details["standard_error"] < whole


def test_multiplier_copy_matches_its_formula():
    rows, n = pseudo_observations(gumbel(30, 0.5, 0, 0.3)), 30
    Z = np.random.default_rng(0).standard_normal(n)

    def below(point):
        return (rows <= point).all(axis=1)

    def copy(point):
        terms = 1.0 * below(point)
        for j, step in enumerate(np.eye(2) / n**0.5):
            centre = np.clip(point, step, 1 - step)
            slope = (below(centre + step).mean() - below(centre - step).mean()) / (2 * step[j])
            terms -= slope * (rows[:, j] <= point[j])
        return terms @ (Z - Z.mean()) / n

    expected = sum(
        (r * below(u ** (1 / r)).mean() ** (r - 1) * copy(u ** (1 / r)) - copy(u)) ** 2
        for u, r in product(rows, (3, 4, 5))
    )
    assert max_stability.Process(rows).replicates(Z[:, None]) == pytest.approx([expected])


def test_a_plot_statistic_at_degree_two():
    ranks = np.rint(41 * pseudo_observations(gumbel(40, 0.8, 3)))
    logs = np.log(ranks / 41)
    t = logs[:, 1] / logs.sum(axis=1)
    z = np.log((ranks <= ranks[:, None]).all(axis=2).sum(axis=1) / 41) / logs.sum(axis=1)
    hump = t * (1 - t)
    depth = np.clip(hump @ (1 - z) / (hump @ hump), 0, 1)
    assert a_plot.mean_square(ranks, 2) == pytest.approx(np.mean((1 - depth * hump - z) ** 2))


@pytest.mark.parametrize("module", MODULES)
def test_clayton_is_rejected_and_gumbel_is_not(module):
    assert 0 < module.run(as_observations(clayton(300, 0)), resamples=39).p_value <= 0.025
    assert module.run(as_observations(gumbel(300, 0.5, 0)), resamples=39).p_value > 0.05


@pytest.mark.parametrize("module", MODULES)
def test_row_order_has_no_effect_and_ties_are_reported(module):
    rows = gumbel(60, 0.5, 2, step=0.5)
    shuffled = np.random.default_rng(0).permutation(rows)
    first, second = (module.run(as_observations(x), resamples=19) for x in (rows, shuffled))
    assert first == second
    assert min(first.ties) > 0
    assert ("assumes no ties" in str(first)) == (module is not default)


@given(small_rows(10, 25))
def test_default_answers_or_refuses_on_any_small_table(codes):
    try:
        assert 0 < default.run(as_observations(codes)).p_value <= 1
    except InputError as error:
        assert any(
            cause in str(error) for cause in ("constant", "distinct", "no variance", "same ranks")
        )


def test_p_value_does_not_underflow():
    assert default.run(as_observations(clayton(10_000, 0))).p_value == sys.float_info.min


def test_cautions_are_warnings():
    rows = gumbel(60, 0.5, 0)
    with pytest.warns(PolypickWarning, match="far too often"):
        pp.test(rows, "a-plot", resamples=3)
    with pytest.warns(PolypickWarning, match="has not been measured"):
        pp.test(np.maximum(rows, 0.5))


@pytest.mark.parametrize("module", MODULES)
@pytest.mark.parametrize("ties", [1, 3])
def test_equal_ranks_are_refused(module, ties):
    x = np.arange(30) // ties
    with pytest.raises(InputError, match="same ranks"):
        module.run(as_observations(np.c_[x, 2 * x]))


@pytest.mark.parametrize("module", [max_stability, a_plot])
def test_hopeless_work_is_refused(module):
    with pytest.raises(LimitError, match="rows times resamples"):
        module.run(as_observations(clayton(1000, 0)), resamples=100_000)


def test_failed_resamples_are_counted_against_rejection():
    rows = [np.eye(2), np.ones((2, 2)), np.eye(2)]
    sample = as_observations(clayton(20, 0))
    result = resampled_test("sum", sample, 9.0, *replicate(rows, np.sum, 3, None), details={})
    assert "1 of 3 resamples failed" in result.cautions[0]
    assert (result.p_value, result.resamples, result.null_distribution) == (2 / 4, 3, (2, 2))
    with pytest.raises(InputError, match="no p-value"):
        resampled_test("sum", sample, 9.0, *replicate(rows[1:2], np.sum, 1, None), details={})
