import json
import random
import warnings
from fractions import Fraction as F
from math import comb

import mpmath
import pytest
import sympy
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.algebraic import rational_bounds
from polypick.algebra.bernstein import Bernstein
from polypick.decide.lukacs.fejer_riesz import theta_enclosures
from polypick.decide.lukacs.form import lukacs
from polypick.decide.spaces import h_from_theta
from polypick.errors import InputError, LimitError, PolypickWarning
from polypick.formulas import as_polynomial

pytestmark = pytest.mark.filterwarnings("ignore::polypick.errors.PolypickWarning")


def assert_encloses_a_form(theta, h, digits=30):
    """The midpoints reproduce h as closely as the promised widths imply."""
    assert all(x.width <= abs(x.midpoint) / 10**digits for x in theta)
    found = h_from_theta(x.midpoint for x in theta).coefficients
    scale = h_from_theta(abs(x.midpoint) for x in theta).coefficients
    for c, value, size in zip(h.coefficients, found, scale, strict=True):
        assert abs(rational_bounds(c, 4 * digits + 50)[0] - value) <= 2 * size / 10**digits


def assert_both_routes_agree(polynomial, m=None):
    form = lukacs(polynomial, m=m)
    h = as_polynomial(polynomial).reduce().elevate(form.m)
    balls = theta_enclosures(h)
    assert_encloses_a_form(balls, h)
    if form.exact:
        assert all(x in ball for x, ball in zip(form.theta, balls, strict=True))
    else:
        assert form.theta == balls
    json.dumps(form.to_dict())
    return form


@pytest.mark.parametrize("extra", [0, 1, 2])
@pytest.mark.parametrize(
    "formula",
    [
        *["0", "1", "2", "sqrt(2)", "t", "1-t", "t^3(1-t)^2", "1+t", "2-t", "(1+t)^2"],
        *["(t-1/3)^2", "t(t-1/3)^4", "(t-1/3)^2 + 1/100", "(t^2-t+1/5)^2", "(t^2-1/2)^2"],
        *["(t^2+1)^3", "((2t-1)^3 - 3/4(2t-1) + 1/10)^2", "(t^3-1/2)^2", "t^5+t+1"],
        *["(t-sqrt(2)/2)^2", "sqrt(2) + t", "sqrt(3)(t^3+2)", "(t-sqrt(2)/2)^4(t+sqrt(3))"],
        *["(t^2-1/2)(t-sqrt(2)/2)", "t^3 + sqrt(2)t + 1", "(t-1/2)^2 + 10^-100"],
    ],
)
def test_every_kind_of_root(formula, extra):
    assert_both_routes_agree(formula, as_polynomial(formula).true_degree + extra)


def test_extreme_precision_and_extreme_closeness():
    h = as_polynomial("t^5 + t^2 + 1")
    assert_encloses_a_form(theta_enclosures(h, 5000), h, 5000)
    assert_both_routes_agree("(t-1/3)^2 (t+2) + 10^-1000")


def test_the_papers_example():
    form = lukacs(Bernstein([2, "-1/3", "1/5"]))
    assert (sympy.sqrt(2), -1 / sympy.sqrt(5)) == form.P
    assert sympy.expand(form.Q[0] ** 2) == 2 * sympy.sqrt(10) / 5 - sympy.Rational(2, 3)


@pytest.mark.parametrize("m", [3, 6, 9, 20])
def test_a_rational_form_is_found_exactly(m):
    # These are the Bessel polynomials, which are irreducible and have no root with Re z ≥ 0.
    f = [
        sympy.factorial(2 * m - k) / sympy.factorial(m - k) / sympy.factorial(k)
        for k in range(m + 1)
    ]
    parts = (f[1::2], f[::2]) if m % 2 else (f[::2], f[1::2])
    theta = [
        F((-1) ** i * int(a), comb(len(part) - 1, i)) for part in parts for i, a in enumerate(part)
    ]
    assert lukacs(h_from_theta(theta), m=m).theta == tuple(theta)


def test_three_double_zeros_inside_give_a_plain_square():
    form = lukacs("((2t-1)^3 - 3/4(2t-1) + 1/10)^2")
    assert Bernstein(form.P) == -as_polynomial("(2t-1)^3 - 3/4(2t-1) + 1/10")
    assert form.Q == (0, 0, 0)


@given(st.lists(st.integers(-4, 4), min_size=1, max_size=9))
def test_any_sum_of_squares_is_recovered(theta):
    assert_both_routes_agree(h_from_theta(theta), len(theta) - 1)


@pytest.mark.parametrize("formula", ["t^6 + t + 1", "t^7 - t + 1"])
def test_the_zeros_of_P_and_Q_interlace_inside(formula):
    form = lukacs(formula)
    zeros = sorted(
        (float(zero), name)
        for name, part in (("P", form.P), ("Q", form.Q))
        for zero in sympy.Poly(Bernstein(x.midpoint for x in part).to_sympy()).nroots()
    )
    assert len(zeros) == form.m - 1 and zeros[0][0] > 0 and zeros[-1][0] < 1
    assert "".join(name for _, name in zeros) == ("QPQPQP" if form.m % 2 else "PQPQP")


def test_enclosures_hold_the_value_from_mpmath():
    h = Bernstein([3, -1, 2, 5])
    with mpmath.workdps(260):
        roots = mpmath.polyroots([5, 6, -3, 3], extraprec=500, maxsteps=200)
        reference = mpmath.sqrt(5) * sum(mpmath.sqrt(-root) for root in roots).real
    form = lukacs(h, digits=200)
    assert -F(mpmath.nstr(reference, 250)) in form.Q[1]
    assert_encloses_a_form(form.theta, h, 200)


@pytest.mark.parametrize("m", [8, 21, 60])
def test_near_double_roots(m):
    rng = random.Random(m)
    P = Bernstein(rng.randint(-99, 99) for _ in range(m // 2 + 1))
    h = (P * P + F(1, 10**14)).elevate(m)
    precision = ctx.prec
    assert_encloses_a_form(theta_enclosures(h), h)
    assert ctx.prec == precision


@pytest.mark.parametrize(
    "formula", ["-1", "t - 1/2", "(t-1/3)^2 - 10^-40", "t - sqrt(2)/2", "-t-1"]
)
def test_a_negative_polynomial_has_a_witness(formula):
    form, h = lukacs(formula), as_polynomial(formula)
    assert not form.nonnegative and form.P is form.Q is form.theta is None
    assert 0 <= form.witness.t <= 1 and h(form.witness.t) == form.witness.value < 0
    with pytest.raises(InputError, match="negative"):
        theta_enclosures(h)


def test_the_hint_is_for_nonconstant_pickands_functions_only():
    with pytest.warns(PolypickWarning, match="--of-pickands"):
        lukacs("1 - t + t^2")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert lukacs("1").theta == (1,)
        assert lukacs("1 - t + t^2", of_pickands=True).theta == (sympy.sqrt(2),)


def test_bad_requests():
    for options in ({"m": 1}, {"m": 2.5}, {"digits": 0}):
        with pytest.raises(InputError, match="whole number"):
            lukacs("t^2", **options)
    for options in ({"m": 10**9}, {"digits": 10**9}):
        with pytest.raises(LimitError):
            lukacs("t^2", **options)
    with pytest.raises(InputError, match="symbol"):
        lukacs(Bernstein([sympy.Symbol("a"), 1]))
