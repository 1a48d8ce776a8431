import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial import Polynomial
from scipy.optimize import linprog, minimize

import polypick as pp
from polypick.fitting.polynomials.full_model import FullModel

pytestmark = pytest.mark.filterwarnings("ignore::polypick.PolypickWarning")

P = pp.PolynomialPickands("1 - t/2 + t^3/2")
GAP = pp.PolynomialPickands("1 - t(1-t)(1 - 2t(1-t))")
STRONG = pp.PolynomialPickands.approximating(lambda t: max(t, 1 - t), 40)
T = Polynomial([0, 1])


def from_h(h):
    bent = h.integ(2)
    return 1 + bent - bent(1) * T


def plain_loglik(A, draws):
    """The log-likelihood straight from the density's formula, in the power basis."""
    s = -np.log(draws).sum(axis=1)
    t = -np.log(draws[:, 1]) / s
    value, slope = A(t), A.deriv()(t)
    inner = (value - t * slope) * (value + (1 - t) * slope) + t * (1 - t) * A.deriv(2)(t) / s
    return np.sum(s * (1 - value) + np.log(np.maximum(inner, 1e-300)))


def general_search(draws, model):
    """The paper's route at degree 4: SLSQP from random starts, in c or in θ."""

    def curve(x):
        if model == "submodel":
            return from_h(abs(x[0]) * (1 - T) ** 2 + abs(x[1]) * T * (1 - T) + abs(x[2]) * T**2)
        return from_h((x[0] + x[1] * T) ** 2 + x[2] ** 2 * T * (1 - T))

    def room(x):
        return 1 - curve(x).deriv()(np.array([0, 1])) * [-1, 1]

    values = []
    for start in np.random.default_rng(0).uniform(-1, 1, (3, 3)):
        found = minimize(
            lambda x: -plain_loglik(curve(x), draws),
            start,
            method="SLSQP",
            constraints={"type": "ineq", "fun": room},
            options={"ftol": 1e-11},
        )
        inside = 1 + (curve(found.x) - 1) / max(1, 1 - room(found.x).min())
        values.append(plain_loglik(inside, draws))
    return max(values)


def messages(*arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = pp.fit(*arguments, **keywords)
    return result, " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("model", ["submodel", "full"])
@pytest.mark.parametrize("truth", [P, GAP])
def test_agrees_with_a_general_optimiser(model, truth):
    draws = truth.copula.rvs(150, rng=3)
    result = pp.fit(draws, 4, model=model, margins="uniform")
    assert -1e-9 < result.loglik - general_search(draws, model) < 1e-4


def test_loglik_is_the_mixed_derivative_of_the_copula():
    draws = GAP.copula.rvs(12, rng=1)
    result = pp.fit(draws, 6, model="full", margins="uniform")

    def cdf(u, v):
        return mpmath.exp(mpmath.log(u * v) * result.pickands(mpmath.log(v) / mpmath.log(u * v)))

    with mpmath.workdps(30):
        total = sum(mpmath.log(mpmath.diff(cdf, tuple(row), (1, 1))) for row in draws)
    assert result.loglik == pytest.approx(float(total), abs=1e-11)


@settings(max_examples=15)
@given(st.sampled_from([P, GAP, STRONG]), st.integers(10, 80), st.integers(0, 10**6), st.booleans())
def test_nested_models_never_lose_likelihood(truth, n, seed, rounded):
    draws = truth.copula.rvs(n, rng=seed)
    draws = draws.round(1) if rounded else draws
    below = {"submodel": 0, "full": 0}
    for degree in (2, 3, 4, 5, 8, 13):
        fits = {model: pp.fit(draws, degree, model=model) for model in below}
        assert fits["full"].loglik >= fits["submodel"].loglik
        assert min(fits["submodel"].pickands.h.coefficients) >= 0
        for model, result in fits.items():
            assert result.converged
            assert result.degree == degree
            assert result.loglik > below[model] - 1e-9
            assert all(type(c) is Fraction for c in result.bernstein)
            below[model] = result.loglik


@pytest.mark.parametrize("model", ["submodel", "full"])
@pytest.mark.parametrize(
    ("rows", "counts", "best"),
    [
        ([(0.366, 0.774), (0.984, 0.96)], [6, 4], "1 - t/2 + t^3/2"),
        ([(0.98, 0.9343), (0.3264, 0.6269), (0.9602, 0.8872)], [1, 10, 10], "1 - t/3 + t^4/3"),
    ],
)
def test_the_higher_of_two_modes_is_found(model, rows, counts, best):
    draws, A = np.repeat(rows, counts, axis=0), pp.PolynomialPickands(best)
    result = pp.fit(draws, A.degree, model=model, margins="uniform")
    assert result.loglik > A.copula.logpdf(*draws.T).sum() - 1e-9


def test_full_model_beats_the_submodel_in_the_gap_and_reports_theta():
    draws = GAP.copula.rvs(3000, rng=0)
    full = pp.fit(draws, 4, model="full", margins="uniform")
    submodel = pp.fit(draws, 4, margins="uniform")
    assert full.loglik > submodel.loglik + 10
    assert submodel.theta is None
    rebuilt = pp.h_from_theta([value.midpoint for value in full.theta])
    assert max(abs(c) for c in (rebuilt - full.pickands.h).coefficients) < 1e-12


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_pitfall_5_t_is_the_weight_of_the_second_column(model):
    A = pp.fit(P.copula.rvs(30_000, rng=0), 5, model=model).pickands
    assert A(np.array([0.25, 0.75])) == pytest.approx([113 / 128, 107 / 128], abs=0.004)


def test_swapping_the_columns_reflects_the_fit():
    draws = P.copula.rvs(200, rng=5)
    one, other = pp.fit(draws, 6, model="full"), pp.fit(draws[:, ::-1], 6, model="full")
    assert one.loglik == pytest.approx(other.loglik, abs=1e-9)
    assert one.pickands(0.2) == pytest.approx(other.pickands(0.8), abs=1e-6)


def test_pitfall_8_row_order_has_no_effect_and_ties_are_counted():
    draws = P.copula.rvs(60, rng=2).round(1)
    result, said = messages(draws, 5, model="full")
    shuffled = pp.fit(np.random.default_rng(0).permutation(draws), 5, model="full")
    assert result.bernstein == shuffled.bernstein
    assert result.ties == tuple(60 - len(set(column)) for column in draws.T)
    assert f"{result.ties[0]} in" in said


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_pitfall_10_negative_dependence_gives_independence(model):
    result, said = messages([(i, 21 - i) for i in range(1, 21)], 2, model=model)
    assert (result.bernstein, result.loglik) == ((1, 1, 1), 0)
    assert "negative dependence" in said


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_says_when_the_degree_limits_the_dependence(model):
    assert "presses on the bound" in messages(STRONG.copula.rvs(200, rng=0), 4, model=model)[1]
    assert messages(P.copula.rvs(200, rng=0), 7, model=model)[1] == ""


def test_identical_columns_reach_the_corner_exactly():
    result = pp.fit([(i, i) for i in range(30)], 4)
    assert result.bernstein == (1, Fraction(3, 4), Fraction(1, 2), Fraction(3, 4), 1)


@pytest.mark.parametrize("degree", [4, 5, 6, 9, 12])
def test_full_model_bound_on_tau2_matches_a_linear_program(degree):
    w, orders = np.linspace(0, 1, 1500), np.arange(degree - 1)
    curves = [from_h(Polynomial.basis(j)(2 * T - 1)) for j in orders]
    tau2 = [4 * (1 - A.integ()(1)) for A in curves]
    slopes = np.array([A.deriv()(np.array([0, 1])) * [-1, 1] for A in curves]).T
    rows = np.vstack([slopes, -((2 * w[:, None] - 1) ** orders)])
    best = linprog(-np.array(tau2), rows, np.r_[1, 1, 0 * w], bounds=(None, None))
    assert FullModel(degree).tau2_bound == pytest.approx(-best.fun, abs=1e-5)


def test_auto_takes_the_least_aic_and_climbs_under_strong_dependence():
    weak, strong = pp.fit(P.copula.rvs(2000, rng=0)), pp.fit(STRONG.copula.rvs(300, rng=0))
    assert 3 <= weak.degree <= 5
    assert strong.degree >= 30
    assert strong.aic == min(c.aic for c in strong.candidates if not c.at_bound)
    assert "<- chosen" in str(weak)
    assert "<table>" in weak._repr_html_()


def test_given_margins_agree():
    draws = P.copula.rvs(100, rng=1)
    uniform = pp.fit(draws, 5, margins="uniform")
    assert pp.fit(-1 / np.log(draws), 5, margins="frechet").loglik == pytest.approx(uniform.loglik)
    assert pp.fit(draws, 5).loglik == pp.fit(np.log(draws), 5).loglik != uniform.loglik


@pytest.mark.parametrize("model", ["submodel", "full"])
def test_rows_far_in_the_tails(model):
    far = [(1e-300, 1e-300), (1e-300, 1 - 2**-20), (1 - 2**-20, 1 - 2**-20), (0.5, 1e-200)]
    draws = np.vstack([P.copula.rvs(30, rng=1), far])
    result = pp.fit(draws, 7, model=model, margins="uniform")
    assert result.converged
    assert result.loglik == pytest.approx(result.pickands.copula.logpdf(*draws.T).sum(), abs=1e-8)


@pytest.mark.parametrize(("model", "degree"), [("submodel", 100), ("full", 30)])
def test_high_degrees_converge(model, degree):
    draws = STRONG.copula.rvs(300, rng=1)
    result = pp.fit(draws, degree, model=model, margins="uniform")
    assert result.converged
    assert result.loglik > pp.fit(draws, degree - 1, model=model, margins="uniform").loglik - 1e-9
    assert result.loglik == pytest.approx(result.pickands.copula.logpdf(*draws.T).sum(), abs=1e-8)


def test_rows_beyond_the_memory_budget_give_the_same_fit(monkeypatch):
    draws = P.copula.rvs(9000, rng=0)
    kept = pp.fit(draws, 7)
    monkeypatch.setattr("polypick.fitting.polynomials.likelihood._KEPT_NUMBERS", 70_000)
    assert pp.fit(draws, 7).bernstein == kept.bernstein


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"degree": 1}, "from 2 up"),
        ({"degree": 2.5}, "whole number"),
        ({"degree": 201}, "limit of 200"),
        ({"model": "gauss"}, "submodel, full"),
        ({"margins": "normal"}, "ranks, uniform, frechet"),
    ],
)
def test_bad_requests(keywords, cause):
    with pytest.raises(pp.InputError, match=cause):
        pp.fit(P.copula.rvs(20, rng=0), **keywords)
