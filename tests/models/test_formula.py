"""Closed forms as models, against the built-in families and mpmath."""

import json
import pickle
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy

import polypick as pp
from polypick.decide.closed_forms.result import ClosedFormResult
from polypick.formulas.terms import read_closed_form
from polypick.models import hooks
from polypick.numerics.compiled import CompiledTerm

LOGISTIC = "(t^p + (1-t)^p)^(1/p)"
SINE = "1 - sin(pi t)/pi"
TWINS = {
    "(t^10 + (1-t)^10)^(1/10)": pp.families.Logistic("1/10"),
    "(t^(5/4) + (1-t)^(5/4))^(4/5)": pp.families.Logistic("4/5"),
    "1 - (t^(-3/2) + (1-t)^(-3/2))^(-2/3)": pp.families.Galambos("3/2"),
    "(1-t) Phi(1 + log((1-t)/t)/2) + t Phi(1 + log(t/(1-t))/2)": pp.families.HuslerReiss(1),
    "max(t, 1 - t/2, 3/4 + t/20)": pp.PiecewiseLinearPickands(
        [0, "5/11", "15/19", 1], [1, "17/22", "15/19", 1]
    ),
}
KINKED = list(TWINS)[-1]
NEAR = np.array([0, 1e-40, 1e-9, 1e-3, 0.1, 0.25, 5 / 11, 0.5])
T, R = np.r_[NEAR, 1 - NEAR, 15 / 19], np.r_[1 - NEAR, NEAR, 4 / 19]

model = cache(pp.FormulaPickands)


@pytest.mark.parametrize("formula", TWINS)
@np.errstate(all="ignore")
def test_a_typed_family_is_the_built_in_one(formula):
    A, B = model(formula), TWINS[formula]
    assert A.kinks == B.kinks
    for hook in hooks.value, hooks.slope, hooks.log_a, hooks.log_b, hooks.log_h:
        assert hook(A, T, R) == pytest.approx(hook(B, T, R), rel=1e-11, abs=1e-13), hook
    assert A.kendall_tau() == pytest.approx(B.kendall_tau(), rel=1e-11)
    assert A.swap()(T) == pytest.approx(B.swap()(T), rel=1e-13)


@np.errstate(all="ignore")
def test_powers_that_underflow():
    A, B = pp.FormulaPickands(LOGISTIC, p=1000), pp.families.Logistic("1/1000")
    t = np.array([1e-300, 0.3, 0.499, 0.6])
    assert A(t) == pytest.approx(B(t), rel=1e-13)
    assert A.copula.logpdf(0.3, 0.6) == pytest.approx(B.copula.logpdf(0.3, 0.6), rel=1e-11)


def test_cancellation_at_an_end():
    # A + (1 − t)A′ = t² π²/2 + …
    t = np.array([1e-300])
    expected = 2 * np.log(t * np.pi) - np.log(2)
    assert hooks.log_b(model(SINE), t, 1 - t) == pytest.approx(expected, rel=1e-13)


def test_exact_values_and_digits():
    A = model(SINE)
    assert (A("1/2"), A.derivative(0), A.derivative(1, 2)) == (1 - 1 / sympy.pi, -1, 0)
    assert model(list(TWINS)[1]).derivative(0, 2) == sympy.oo
    assert model(KINKED).derivative("5/11") == Fraction(1, 20)
    with mpmath.workdps(30):
        rho = 12 * mpmath.quad(lambda t: (2 - mpmath.sinpi(t) / mpmath.pi) ** -2, [0, 1]) - 3
        assert abs(A.spearman_rho(22) - rho) < 1e-22
        x = mpmath.mpf(1) / 7
        assert abs(A.derivative(x, 2) - mpmath.pi * mpmath.sinpi(x)) < 1e-28


def test_draws_with_kinks_are_those_of_the_broken_line():
    rows = model(KINKED).copula.rvs(500, rng=1)
    assert rows == pytest.approx(TWINS[KINKED].copula.rvs(500, rng=1), rel=1e-8)
    with pytest.raises(pp.InputError, match="no density"):
        model(KINKED).copula.pdf(0.3, 0.4)


def test_draws_follow_the_copula():
    C = model(SINE).copula
    u, v = C.rvs(20_000, rng=2).T
    assert np.mean((u < 0.4) & (v < 0.7)) == pytest.approx(C.cdf(0.4, 0.7), abs=0.012)


def test_a_smooth_join_is_no_kink_and_a_kink_needs_no_closed_form():
    assert model("Piecewise((1 - t/2 + t^2/2, t < 1/2), (7/8 + (2t - 1)^4/8, True))").has_density
    A = model("max(1 - sin(pi t)/4, 1 - t/3)")
    [kink] = A.kinks
    assert float(A.swap().derivative(1 - kink)) == pytest.approx(1 / 3)
    assert np.sin(np.pi * float(kink)) / 4 == pytest.approx(float(kink) / 3, rel=1e-14)


def test_compiled_term_takes_parameters_and_choices():
    A = CompiledTerm(read_closed_form(f"max(c, {LOGISTIC})"))
    t = np.array([1e-30, 0.2, 0.5, 0.9])
    for p in 2, 7.5:
        B, at = pp.families.Logistic(theta=p), {"p": p, "c": 0.75}
        expected = np.where(B(t) > 0.75, B.derivative(t, 2), 0)
        assert A("curvature", t, 1 - t, parameters=at) == pytest.approx(expected, rel=1e-11, abs=0)


def test_files_and_pickles(tmp_path):
    path = tmp_path / "model.json"
    member = pp.FormulaPickands("1 - c t(1-t)/(1+t)", c="sqrt(2)/2")
    for A in member.swap(), pp.families.Mixture([member, TWINS[KINKED]], [0.5, 0.5]), member:
        pp.save(A, path)
        assert pp.load(path) == A == pickle.loads(pickle.dumps(A))
    path.write_text(json.dumps(json.loads(path.read_text()) | {"parameters": {"c": "2"}}))
    with pytest.raises(pp.NotPickandsError):
        pp.load(path)


@pytest.mark.parametrize(
    ("formula", "parameters", "error", "message"),
    [
        ("1 - sin(pi t)/3", {}, pp.NotPickandsError, "A′"),
        (LOGISTIC, {}, pp.InputError, "unknown symbol 'p'"),
        (SINE, {"p": 2}, pp.InputError, "does not hold"),
        (LOGISTIC, {"p": sympy.Symbol("t")}, pp.InputError, "must be a number"),
        (ClosedFormResult(SINE, None, reason="no time"), {}, pp.UndecidedError, "no time"),
    ],
)
def test_refusals(formula, parameters, error, message):
    with pytest.raises(error, match=message):
        pp.FormulaPickands(formula, **parameters)


def test_as_model():
    assert pp.as_model(pp.check(SINE)) == model(SINE)
    assert pp.as_model(pp.check("1 - t(1-t)")) == pp.PolynomialPickands("1 - t(1-t)")
    assert pp.as_model("max(t, 1-t)").kinks == (Fraction(1, 2),)
    with pytest.raises(pp.InputError, match="did you mean galambos"):
        pp.as_model("galambo(theta=2)")
    with pytest.raises(pp.InputError, match="whole family"):
        pp.as_model(pp.check("1 - c sin(pi t)", given="0 < c < 1/4"))
