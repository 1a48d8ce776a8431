import pickle
from fractions import Fraction as F

import mpmath as mp
import pytest
import sympy

from polypick.errors import InputError, NotPickandsError
from polypick.models.piecewise import PiecewiseLinearPickands

# Marshall and Olkin's min(u^(1/2) v, u v^(3/4)), with a knot that is no kink.
A = PiecewiseLinearPickands([0, "1/3", "2/3", 1], [1, "11/12", "5/6", 1])


def test_values():
    assert A.kinks == (F(2, 3),) and not A.has_density
    assert (A(F(1, 2)), A(1), A.derivative(F(2, 3)), A.derivative(0)) == (F(7, 8), 1, 0.5, -0.25)
    assert A([0, 0.5, 0.9]) == pytest.approx([1, 0.875, 0.95])
    assert A(sympy.Symbol("x")).subs("x", F(9, 10)) == F(19, 20) == A.swap()(F(1, 10))
    assert A.copula.cdf([0.3, 0.9], [0.8, 0.2]) == pytest.approx([0.3 * 0.8**0.75, 0.9**0.5 * 0.2])
    assert pickle.loads(pickle.dumps(A)) == A


def test_measures_match_the_closed_forms():
    assert (A.tau1(), A.tau2()) == (F(1, 4), F(1, 3))
    assert (A.kendall_tau(), A.spearman_rho()) == pytest.approx((1 / 5, 3 / 11), 1e-14)
    with mp.workdps(50):
        assert abs(A.kendall_tau(40) - mp.mpf(1) / 5) < 1e-41
    comonotone = PiecewiseLinearPickands([0, 0.5, 1], [1, 0.5, 1])
    assert (comonotone.kendall_tau(), comonotone.spearman_rho()) == pytest.approx((1, 1), 1e-14)


@pytest.mark.parametrize("gap", [F(1, 10**7), F(1, 10**30)])
def test_a_kink_very_near_an_end(gap):
    B = PiecewiseLinearPickands([0, 1 - gap, 1], [1, 1 - gap, 1])
    for model in B, B.swap():
        assert model.kendall_tau() == pytest.approx(float(gap / (1 - gap)), rel=1e-14, abs=0)
        assert model.spearman_rho() == pytest.approx(float(3 * gap / (2 - gap)), rel=1e-14, abs=0)
        assert model.copula.rvs(5000, rng=0).mean(axis=0) == pytest.approx(0.5, abs=0.02)


def test_a_straight_line_has_a_density():
    assert PiecewiseLinearPickands([0, 0.5, 1], [1, 1, 1]).copula.pdf(0.2, 0.7) == pytest.approx(1)


@pytest.mark.parametrize(
    ("values", "condition", "t"),
    [
        ([1, 0.8, 0.9, 0.8, 1], "convexity", F(1, 2)),
        ([1, 0.8, 0.7, "3/4 - 10^-30", 1], "slope", 1),
        ([0.9, 0.8, 0.8, 0.8, 1], "endpoint", 0),
    ],
)
def test_invalid_lines_are_refused_with_a_witness(values, condition, t):
    with pytest.raises(NotPickandsError) as caught:
        PiecewiseLinearPickands([0, 0.25, 0.5, 0.75, 1], values)
    assert (caught.value.witness.condition, caught.value.witness.t) == (condition, t)


@pytest.mark.parametrize("knots", [[0, 1], [0, 0, 1], [0, 0.5, 0.9], [1, 0.5, 0], "0,1", 3])
def test_bad_knots_are_refused(knots):
    with pytest.raises(InputError, match="knots"):
        PiecewiseLinearPickands(knots, [1, 1, 1])
