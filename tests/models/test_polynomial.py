import pickle
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
import sympy
from flint import fmpq_poly, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.errors import InputError, LimitError, NotPickandsError
from polypick.models.pickands import PolynomialPickands

t = sympy.Symbol("t")
P = PolynomialPickands("1 - t/2 + t^3/2")


def test_every_constructor_gives_the_same_model():
    models = {
        P,
        PolynomialPickands(1 - t / 2 + t**3 / 2),
        PolynomialPickands(P.polynomial.elevate(9)),
        PolynomialPickands.from_bernstein([1, "5/6", "2/3", 1]),
        PolynomialPickands.from_h("3t"),
        PolynomialPickands.from_h([0, 3]),
        PolynomialPickands.from_lukacs("sqrt(3)", "0", m=1),
        PolynomialPickands.from_theta(["sqrt(3)", 0]),
        pickle.loads(pickle.dumps(P)),
        P.swap().swap(),
    }
    assert models == {P} and P.swap() != P
    assert (P.degree, P.m, P.h, P.spectral_measure.atom_at_0) == (3, 1, Bernstein([0, 3]), F(1, 2))
    assert PolynomialPickands(P.polynomial.elevate(9)).degree == 9
    assert P._repr_latex_() == r"$A(t) = 1 - \frac{t}{2} + \frac{t^{3}}{2}$"
    with pytest.raises(AttributeError):
        P.polynomial = Bernstein([1])


def test_the_kind_of_number_is_kept():
    assert (P(F(1, 4)), P("3/4"), P(1)) == (F(113, 128), F(107, 128), 1)
    assert P(sympy.sqrt(2) / 2) == 1 - sympy.sqrt(2) / 8 and P(t) == P.to_sympy()
    assert type(P(0.25)) is float and P([[0, 0.25, 1]]).tolist() == [[1, 113 / 128, 1]]
    assert (P.derivative(F(1, 2)), P.derivative(F(1, 2), 2)) == (F(-1, 8), F(3, 2))
    assert (P.derivative(0.5), P.derivative(0.5, 2)) == (-0.125, 1.5)
    with mp.workdps(60):
        assert abs(P(mp.mpf(1) / 3) - mp.mpf(23) / 27) < 1e-59


@pytest.mark.parametrize("point", [-1e-300, 2, F(-1, 3), "sqrt(2)", [0.5, np.nan], mp.mpf(1.5)])
def test_a_point_outside_the_interval_is_refused(point):
    with pytest.raises(InputError, match=r"\[0, 1\]"):
        P(point)


def test_an_invalid_polynomial_is_refused_with_a_witness():
    with pytest.raises(NotPickandsError, match="not convex") as caught:
        PolynomialPickands.from_h("(t - 1/3)^2 - 10^-20")
    assert (caught.value.witness.t - F(1, 3)) ** 2 < F(1, 10**20)
    with pytest.raises(LimitError):
        PolynomialPickands.approximating(P, 10**9)


@pytest.mark.parametrize("f", [P, P.to_sympy(), "1 - t/2 + t^3/2", lambda x: 1 - x / 2 + x**3 / 2])
def test_bernstein_approximation(f):
    assert PolynomialPickands.approximating(f, 2).bernstein == (1, F(13, 16), 1)


def test_degree_2000():
    A = PolynomialPickands.approximating(lambda x: 1 - x + x * x, 2000)
    assert A(F(1, 2)) == F("0.750125") and A(0.5) == pytest.approx(0.750125, 1e-15)
    same = PolynomialPickands("1 - 1999t(1-t)/2000").copula
    assert A.copula.cdf_v_given_u(0.8, 0.3) == pytest.approx(same.cdf_v_given_u(0.8, 0.3), 1e-13)


def test_a_density_far_below_the_least_float():
    A = PolynomialPickands.approximating(lambda x: max(x, 1 - x), 400)
    expected = A.copula.logpdf(mp.mpf(0.001), 1 - 1e-9)
    assert expected < -4000
    assert A.copula.logpdf(0.001, 1 - 1e-9) == pytest.approx(float(expected), 1e-13)
    assert A.kendall_tau() == pytest.approx(float(A.kendall_tau(17)), 1e-13)


def test_huge_alternating_coefficients():
    chebyshev = fmpq_poly(fmpz_poly.chebyshev_t(100))(fmpq_poly([-1, 2]))
    A = PolynomialPickands.from_h(Bernstein.from_flint(chebyshev**2))
    assert max(map(abs, A.bernstein)) > 1e50
    zeros = (1 + np.cos((np.arange(0, 100, 7) + 0.5) * np.pi / 100)) / 2
    points = np.concatenate([zeros, np.linspace(0, 1, 23), [1e-5, 1 - 1e-5]])
    for order, floor in (0, 0), (1, 1e-15), (2, 0):
        expected = [float(A.derivative(F(x), order)) for x in points]
        np.testing.assert_allclose(A.derivative(points, order), expected, 1e-11, floor)


def test_exact_zeros_of_h():
    A = PolynomialPickands.from_h("t(t - 1/4)^2")
    assert A.derivative([0, 0.25], 2).tolist() == [0, 0] and A.derivative(mp.mpf(0.25), 2) == 0
    assert A.derivative(1e-100, 2) == pytest.approx(1e-100 / 16, rel=1e-12, abs=0)


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=12), st.floats(0, 1))
def test_floats_agree_with_exact_values(theta, x):
    A = PolynomialPickands.from_theta([F(c, 10) for c in theta])
    assert A(x) == pytest.approx(float(A(F(x))), rel=1e-15)
    assert A.derivative(x, 2) == pytest.approx(float(A.h(F(x))), rel=1e-11, abs=1e-320)


def test_measures():
    A = PolynomialPickands("1 - t + t^2")
    assert (A.tau1(), A.tau2()) == (F(1, 2), F(2, 3))
    tau, rho = A.kendall_tau(60), A.spearman_rho(digits=60)
    with mp.workdps(80):
        assert abs(tau - (4 * mp.pi / mp.sqrt(27) - 2)) < 1e-60
        assert abs(rho - (12 * mp.quad(lambda x: (2 - x + x * x) ** -2, [0, 1]) - 3)) < 1e-60
    assert (A.kendall_tau(), A.spearman_rho()) == pytest.approx((float(tau), float(rho)), 1e-14)
    assert PolynomialPickands("1").kendall_tau() == PolynomialPickands("1").spearman_rho(20) == 0
    with pytest.raises(LimitError):
        A.kendall_tau(10**6)


def test_measures_near_independence_keep_their_digits():
    A = PolynomialPickands("1 - t(1-t)/10^40")
    assert (A.kendall_tau() * 3e40, A.spearman_rho() * 2e40) == pytest.approx((1, 1), 1e-14)
