from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from polypick.errors import InputError
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands

P = PolynomialPickands("1 - t/2 + t^3/2")
C = P.copula
MODELS = {
    "cubic": P,
    "independent": PolynomialPickands("1"),
    "no atoms": PolynomialPickands("1 - t + t^2"),
    "flat ends": PolynomialPickands.from_h("60t^2(1-t)^2"),
    "gap": PolynomialPickands.from_h("9(t - 1/3)^2"),
    "surd": PolynomialPickands("1 - t(1-t)/sqrt(2)"),
}
GRID = np.array([0, 5e-324, 1e-200, 1e-9, 0.3, 0.8, 1 - 1e-9, 1 - 2**-53, 1])
each_model = pytest.mark.parametrize("A", MODELS.values(), ids=MODELS)


def test_values_of_an_asymmetric_model():
    assert C.cdf([0.3, 0.8], [0.8, 0.3]) == pytest.approx([0.267597223039, 0.2854806409108], 1e-12)
    assert C.pdf(0.3, 0.8) == pytest.approx(0.6401938558140, 1e-12)
    assert C.cdf_v_given_u(0.8, 0.3) == pytest.approx(0.8885808939014, 1e-12)
    assert C.cdf_u_given_v(0.3, 0.8) == pytest.approx(0.1782364132960, 1e-12)
    assert C.quantile_v_given_u(0.5, 0.3) == pytest.approx(0.3711633647436, 1e-12)
    assert C.logpdf(1e-200, 1e-200) == pytest.approx(172.2732887378, 1e-12)


def test_edges_and_corners():
    assert C.cdf([0, 0, 0.3, 1], [0, 0.8, 1, 1]).tolist() == [0, 0, 0.3, 1]
    assert C.pdf([0.3, 1, 0, 1], [1, 0.8, 0, 1]) == pytest.approx([0.5, 0, np.inf, np.inf])
    assert (MODELS["independent"].copula.pdf(GRID[:, None], GRID) == 1).all()


@pytest.mark.parametrize("name", ["pdf", "cdf_v_given_u", "cdf_u_given_v", "quantile_v_given_u"])
def test_an_edge_takes_the_limit_from_inside(name):
    f = getattr(MODELS["gap"].copula, name)
    with mp.workdps(40):
        for edge, near in ((0, mp.exp(-(10**13))), (1, 1 - mp.mpf(10) ** -20)):
            assert f(0.1, edge) == pytest.approx(float(f(0.1, near)), 1e-9)
            if name == "pdf":
                assert f(edge, 0.1) == pytest.approx(float(f(near, 0.1)), 1e-9)


@each_model
def test_agrees_with_differentiating_the_definition(A):
    f = sympy.lambdify(sympy.Symbol("t"), A.to_sympy(), "mpmath")

    def cdf(u, v):
        return mp.exp(mp.log(u * v) * f(mp.log(v) / mp.log(u * v)))

    with mp.workdps(40):
        u, v, c = mp.mpf("0.35"), mp.mpf("0.9"), A.copula
        found = c.cdf(u, v), c.cdf_v_given_u(v, u), c.cdf_u_given_v(u, v), c.pdf(u, v)
        for value, orders in zip(found, [(0, 0), (1, 0), (0, 1), (1, 1)], strict=True):
            assert isinstance(value, mp.mpf)
            assert abs(value - mp.diff(cdf, (u, v), orders)) < 1e-38
        assert abs(c.quantile_v_given_u(found[1], u) - v) < 1e-37
        assert abs(c.quantile_u_given_v(found[2], v) - u) < 1e-37
        assert mp.mp.dps == 40


@each_model
@pytest.mark.parametrize("name", ["cdf", "logpdf", "cdf_v_given_u", "cdf_u_given_v"])
def test_floats_keep_their_relative_accuracy_in_the_tails(A, name):
    f = getattr(A.copula, name)
    with mp.workdps(40):
        expected = f(np.array([mp.mpf(x) for x in GRID])[:, None], GRID).astype(float)
    floor = 1e-11 if name == "logpdf" else 1e-320
    np.testing.assert_allclose(f(GRID[:, None], GRID), expected, 1e-11, floor, equal_nan=False)


def test_a_tiny_conditional_probability_is_not_lost():
    # Here a = (1 − t)³(…) is about 1e-54, far below the rounding error of A − tA′.
    u, v = 1 - 2**-53, 1e-3
    r = np.log(u) / np.log(u * v)
    found = MODELS["flat ends"].copula.cdf_v_given_u(v, u)
    assert found == pytest.approx(20 * r**3 * v, rel=1e-11, abs=0)


@each_model
def test_quantiles_invert_the_conditionals(A):
    c, p, given = A.copula, GRID[:, None], GRID
    for quantile, cdf in [
        (c.quantile_v_given_u, c.cdf_v_given_u),
        (c.quantile_u_given_v, c.cdf_u_given_v),
    ]:
        w = quantile(p, given)
        above = np.minimum(w * (1 + 1e-11) + 1e-322, 1)
        below = np.maximum(w * (1 - 1e-11) - 1e-322, 0)
        assert (cdf(below, given) <= p * (1 + 1e-11)).all()
        assert (cdf(above, given)[:, 1:] >= p * (1 - 1e-11)).all()


@given(st.lists(st.integers(0, 20), min_size=1, max_size=8), st.floats(0, 1), st.floats(0, 1))
def test_swapping_exchanges_the_variables(h, u, v):
    A = PolynomialPickands.from_h([Fraction(c, 10) for c in h])
    c, swapped = A.copula, A.swap().copula
    assert u * v <= c.cdf(u, v) <= min(u, v)
    assert swapped.logpdf(v, u) == pytest.approx(c.logpdf(u, v), abs=1e-9)
    assert swapped.cdf_v_given_u(u, v) == pytest.approx(c.cdf_u_given_v(u, v), abs=1e-11)


def test_conditionals_of_a_model_with_a_kink():
    c = PiecewiseLinearPickands([0, "1/2", 1], [1, "1/2", 1]).copula
    for cdf in c.cdf_v_given_u, c.cdf_u_given_v:
        assert cdf([0.29, 0.3, 0.31], 0.3) == pytest.approx([0, 1, 1])
        assert cdf(mp.mpf(0.3), 0.3) == pytest.approx(1)
    assert c.quantile_v_given_u([0.01, 0.5, 0.99], 0.3) == pytest.approx(0.3, 1e-14)
    assert c.quantile_u_given_v(mp.mpf(0.5), 0.3) == pytest.approx(0.3, 1e-14)
    with pytest.raises(InputError, match="no density"):
        c.pdf(0.3, 0.8)


def test_shapes():
    assert type(C.cdf(0.3, Fraction(1, 2))) is float
    assert C.pdf(np.full((2, 1), 0.5), [0.1, 0.2, 0.3]).shape == (2, 3)
    assert C.quantile_v_given_u([], 0.5).shape == C.logpdf([], []).shape == (0,)


@pytest.mark.parametrize(
    "u", [-0.1, 1.1, np.nan, mp.nan, mp.mpf(2), "x", None, 1j, mp.mpc(0, 1), [[0], []], [0, 0, 0]]
)
def test_bad_arguments_are_refused(u):
    with pytest.raises(InputError, match=r"\bu\b"):
        C.cdf(u, [0.5, 0.6])
