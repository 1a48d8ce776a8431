import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import binom

import polypick as pp
from polypick.errors import InputError
from polypick.estimation.a_plot import bernstein_regression
from polypick.estimation.empirical import count_below
from polypick.estimation.estimators import ESTIMATORS, raw_estimate

GAMMA = np.euler_gamma


def by_definition(E, w, method):
    if method == "hall-tajvidi":
        return 1 / (E / E.mean(axis=0) / w).min(axis=1).mean()
    xi = (E / w).min(axis=1)
    if method == "pickands":
        return 1 / (xi.mean() - w @ (E.mean(axis=0) - 1))
    if method == "cfg":
        return np.exp(w @ np.log(E).mean(axis=0) - np.log(xi).mean())
    if method == "cfg-opt":
        design = np.c_[np.ones(len(E)), -np.log(E) - GAMMA]
        return np.exp(np.linalg.lstsq(design, -np.log(xi) - GAMMA)[0][0])
    powers, d = np.exp(-E) ** (1 / w), len(w)
    share = (powers.max(axis=1) - powers.mean(axis=1)).mean() + (w / (1 + w)).mean()
    share -= (1 - 1 / d) * w @ (np.exp(-E).mean(axis=0) - 0.5)
    return share / (1 - share)


@pytest.mark.parametrize("method", ESTIMATORS)
@given(seed=st.integers(0, 999), d=st.integers(2, 4))
def test_estimators_equal_their_definitions(method, seed, d):
    rng = np.random.default_rng(seed)
    E, weights = rng.exponential(size=(40, d)), rng.dirichlet(np.ones(d), 3)
    expected = [by_definition(E, w, method) for w in weights]
    assert raw_estimate(E, weights, method) == pytest.approx(expected, rel=1e-10)
    assert raw_estimate(E, np.eye(d), method) == pytest.approx(np.ones(d), rel=1e-12)


@pytest.mark.parametrize("method", ESTIMATORS)
def test_the_ends_are_right_when_an_angle_rounds_to_one(method):
    E = np.random.default_rng(0).exponential(size=(20, 2))
    E[0, 0] = E[1, 1] = 1e-100
    assert raw_estimate(E, [0, 1], method) == pytest.approx([1, 1])


def test_the_ends_of_uncorrected_pickands_use_one_column_each():
    E = np.array([[1e-100, 2.0], [3.0, 1e-100], [1.0, 4.0]])
    assert raw_estimate(E, [0, 1], "pickands", False) == pytest.approx(1 / E.mean(axis=0))


@given(st.integers(0, 999), st.integers(2, 3), st.sampled_from([1, 2, 16, 17, 10**6]))
def test_counts_equal_brute_force(seed, d, levels):
    rng = np.random.default_rng(seed)
    rows = rng.integers(levels, size=(900, d)).astype(float)
    points = np.r_[rows[:150], rng.integers(-1, levels + 1, size=(150, d))]
    expected = (rows <= points[:, None]).all(axis=2).sum(axis=1)
    assert (count_below(rows, points) == expected).all()


def test_the_empirical_copula_of_many_rows():
    x = np.arange(100_000.0)
    data = np.c_[x, x]
    assert pp.empirical_copula(data, pp.pseudo_observations(data)) == pytest.approx((x + 1) / 1e5)
    assert pp.empirical_copula(data[:9], (0.55, 1)) == 5 / 9


@pytest.mark.parametrize("at", [0.5, (0.1, 0.2, 0.3), (0.5, 2), "a", (0.5, np.nan)])
def test_bad_points_are_refused(at):
    with pytest.raises(InputError, match="2 coordinates"):
        pp.empirical_copula([[1, 2], [2, 1]], at)


@pytest.mark.parametrize("slopes", [True, False])
def test_the_regression_equals_a_general_solver(slopes):
    rng, k = np.random.default_rng(0), 6
    t = rng.random(12_000)
    z = np.maximum(t, 1 - t) + 0.1 * t * (1 - t) ** 2 + rng.normal(0, 0.02, len(t))
    X = binom.pmf(np.arange(k + 1), k, t[:, None])
    solution = minimize(
        lambda a: np.mean((X @ np.r_[1, a, 1] - z) ** 2),
        np.ones(k - 1),
        bounds=[(1 - 1 / k if slopes and j in (1, k - 1) else None, None) for j in range(1, k)],
        constraints={"type": "ineq", "fun": lambda a: np.diff(np.r_[1, a, 1], 2)},
        tol=1e-15,
    )
    assert bernstein_regression(t, z, k, slopes) == pytest.approx([1, *solution.x, 1], abs=1e-5)
