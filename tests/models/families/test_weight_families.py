"""The extremal t and skew-t, tilted Dirichlet and both bilogistic families."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp
from scipy import integrate, special, stats

from polypick.errors import InputError
from polypick.models.families.bilogistic import Bilogistic, NegativeBilogistic
from polypick.models.families.extremal_t import ExtremalSkewT, ExtremalT
from polypick.models.families.log_tails import log_beta_cdf
from polypick.models.families.tilted_dirichlet import TiltedDirichlet
from polypick.numerics.arithmetic import FLOATS, multiprecision

T = np.array([0.05, 0.2, 0.5, 0.65, 0.9])
U, V = np.array([0.3, 0.8, 0.01]), np.array([0.8, 0.3, 0.02])
CLOSED = [
    ExtremalT(0.6, 4),
    TiltedDirichlet(0.7, 3),
    Bilogistic(0.3, 0.7),
    NegativeBilogistic(0.3, 0.7),
]
SKEW = ExtremalSkewT(0.6, 3, 3, -6)
MODELS = [*CLOSED, SKEW]

# A at T and the density at (U, V), from copula 1.1.6 and evd 2.3.7.1. evd finds the bilogistic
# roots to about eight digits.
FROM_R = [
    (
        [
            0.9645249170214907,
            0.893563829176762,
            0.8428136811764916,
            0.8551427331898145,
            0.9363587760160083,
        ],
        [0.7818773227942273, 0.7818773227942273, 2.801583579918847],
        1e-13,
    ),
    (
        [
            0.9537704822131384,
            0.8425519201803606,
            0.7351901757680253,
            0.7501124344635481,
            0.9025367737706861,
        ],
        [0.5207153868407148, 0.5014859844950623, 5.421244200462528],
        1e-13,
    ),
    (
        [
            0.956889733580949,
            0.853610243366798,
            0.738761787936668,
            0.743600444949912,
            0.901274338876913,
        ],
        [0.532117038670578, 0.431356656365321, 5.08093197874556],
        1e-5,
    ),
    (
        [
            0.950002620286219,
            0.801823143024005,
            0.643054499464256,
            0.697629559993,
            0.901564160709464,
        ],
        [0.0681723651155081, 0.204041056662095, 11.28116097384],
        1e-5,
    ),
]


@pytest.mark.parametrize(("A", "expected"), list(zip(CLOSED, FROM_R, strict=True)))
def test_matches_r(A, expected):
    values, densities, tolerance = expected
    assert A(T) == pytest.approx(values, rel=tolerance)
    assert A.copula.pdf(U, V) == pytest.approx(densities, rel=tolerance)


def test_measures_match_quadrature_in_mpmath():
    t, dirichlet = CLOSED[:2]
    assert t.kendall_tau() == pytest.approx(0.24706313174915787, rel=1e-12)
    assert t.spearman_rho() == pytest.approx(0.35950947798838023, rel=1e-12)
    assert dirichlet.kendall_tau() == pytest.approx(0.4492735157034267, rel=1e-12)
    assert dirichlet.spearman_rho() == pytest.approx(0.6246009624869272, rel=1e-12)


@pytest.mark.parametrize(
    "A",
    [Bilogistic(0.2, 5e-6), NegativeBilogistic(2000, 6e-6), ExtremalSkewT(0.9999, 2e-5, 20, -90)],
)
def test_measures_find_a_sharp_bend_away_from_the_middle(A):
    t = np.linspace(0, 1, 2001)
    expected = 12 * integrate.trapezoid((1 + A(t)) ** -2, t) - 3
    assert A.spearman_rho() == pytest.approx(expected, abs=1e-5)


def test_special_cases():
    powers = T**2.5 + (1 - T) ** 2.5, T**-2.5 + (1 - T) ** -2.5
    assert Bilogistic(0.4, 0.4)(T) == pytest.approx(powers[0] ** 0.4, rel=1e-14)
    assert NegativeBilogistic(0.4, 0.4)(T) == pytest.approx(1 - powers[1] ** -0.4, rel=1e-14)
    assert ExtremalSkewT(0.6, 4, 0, 0)(T) == pytest.approx(ExtremalT(0.6, 4)(T), rel=1e-13)


@pytest.mark.parametrize("values", [(0.6, 3, 3, -6), (-0.2, 3, 1, 1), (0.5, 0.7, -2, 2)])
def test_skew_t_is_its_spectral_representation(values):
    rho, nu, alpha1, alpha2 = values
    # Y = Ly for a standard normal y in polar coordinates; the radius is integrated numerically too.
    radius, weights = np.polynomial.legendre.leggauss(200)
    radius = 5 * (radius + 1)
    weights = weights * radius ** (nu + 1) * np.exp(-(radius**2) / 2)
    turn = np.arccos(rho)

    def mean_of_larger(first, second):
        def integrand(angle):
            y1, y2 = np.cos(angle), np.cos(angle - turn)
            skew = weights @ special.ndtr(radius * (alpha1 * y1 + alpha2 * y2))
            return skew * max(first * max(y1, 0) ** nu, second * max(y2, 0) ** nu)

        tie = np.arctan2(
            first ** (1 / nu) - rho * second ** (1 / nu), np.sin(turn) * second ** (1 / nu)
        )
        kinks = [turn - np.pi / 2, tie, np.pi / 2]
        return integrate.quad(
            integrand, -np.pi / 2, turn + np.pi / 2, points=kinks, epsabs=0, limit=200
        )[0]

    m1, m2 = mean_of_larger(1, 0), mean_of_larger(0, 1)
    expected = [mean_of_larger((1 - t) / m1, t / m2) for t in T]
    assert ExtremalSkewT(*values)(T) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("A", CLOSED)
def test_derivatives_and_formula_at_high_precision(A):
    with mp.workdps(30):
        t = mp.mpf(3) / 10
        for order in range(3):
            value = A.derivative(t, order)
            assert abs(value - mp.diff(A, t, order)) < 1e-27
            assert abs(value - sympy.N(A.derivative(Fraction(3, 10), order), 30)) < 1e-27
            assert A.derivative(0.3, order) == pytest.approx(float(value), rel=1e-13)
    formula = A.to_sympy()
    assert sympy.lambdify("t", formula)(T) == pytest.approx(A(T), rel=1e-13)
    assert float(formula.diff("t", 2).subs("t", 0.3)) == pytest.approx(A.derivative(0.3, 2))


def test_skew_t_derivatives_and_formula():
    step = 1e-4
    before, at, after = SKEW(np.array([0.3 - step, 0.3, 0.3 + step]))
    slope, curvature = (after - before) / (2 * step), (after - 2 * at + before) / step**2
    with mp.workdps(18):
        t, xp = np.array([mp.mpf(3) / 10]), multiprecision()
        by_quadrature = ExtremalSkewT(0.6, 3, 0, 0)._log_b(t, 1 - t, xp)
        assert abs(by_quadrature - ExtremalT(0.6, 3)._log_b(t, 1 - t, xp)) < 1e-17
    assert SKEW.derivative(0.3) == pytest.approx(slope, rel=1e-6)
    assert SKEW.derivative(0.3, 2) == pytest.approx(curvature, rel=1e-5)
    assert sympy.lambdify("t", SKEW.to_sympy())(T) == pytest.approx(SKEW(T), rel=1e-13)
    spelled_out = SKEW.to_sympy().rewrite(sympy.Integral)
    assert spelled_out.has(sympy.Integral)
    assert sympy.lambdify("t", spelled_out)(0.3) == pytest.approx(SKEW(0.3), rel=1e-8)
    assert float(SKEW.derivative(Fraction(3, 10), 2)) == pytest.approx(curvature, rel=1e-5)


@pytest.mark.parametrize(
    "A",
    [
        ExtremalT(0.999999999999, 50),
        ExtremalT(-0.5, 0.01),
        TiltedDirichlet(2000, 500),
        TiltedDirichlet(0.001, 0.002),
        Bilogistic(0.001, 0.02),
        Bilogistic(0.999999, 0.5),
        NegativeBilogistic(0.001, 0.02),
        NegativeBilogistic(30, 0.5),
    ],
)
def test_logs_keep_their_digits_at_the_edges(A):
    small = np.array([1e-200, 1e-12, 0.01, 0.45])
    for hook in (A._log_a, A._log_b, A._log_h):
        with np.errstate(all="ignore"), mp.workdps(40):
            xp = multiprecision()
            t, r = np.concatenate([small, 1 - small]), np.concatenate([1 - small, small])
            expected = hook(xp.array(t), xp.array(r), xp).astype(float)
            assert hook(t, r, FLOATS) == pytest.approx(expected, rel=1e-10, abs=1e-13)


@pytest.mark.parametrize("values", [(0.999999, 200), (-0.9, 40), (0.3, 0.02)])
def test_quadrature_keeps_its_digits_in_the_tails(values):
    small = np.array([0, 1e-200, 1e-12, 0.01, 0.45])
    t, r = np.concatenate([small, 1 - small]), np.concatenate([1 - small, small])
    with np.errstate(all="ignore"):
        expected = ExtremalT(*values)._log_b(t, r, FLOATS)
        found = ExtremalSkewT(*values, 0, 0)._log_b(t, r, FLOATS)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-290)


@pytest.mark.parametrize(("a", "b", "z"), [(900, 40, -2), (0.01, 2, -3000), (3, 0.001, 50)])
def test_incomplete_beta_beyond_the_range_of_floats(a, b, z):
    with mp.workdps(60), np.errstate(all="ignore"):
        expected = mp.log(mp.betainc(a, b, 0, 1 / (1 + mp.exp(-z)), regularized=True))
        found = log_beta_cdf(a, b, np.array([z - np.log(a / b)]), FLOATS)[0]
    assert found == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize(
    "A",
    [
        ExtremalT(0.3, 1),
        ExtremalSkewT(0.3, 1, 1, -2),
        TiltedDirichlet(1, 2),
        Bilogistic(0.3, 0.5),
        NegativeBilogistic(1, 0.5),
    ],
)
def test_a_finite_curvature_at_an_end(A):
    inside = A.derivative(1e-10, 2)
    assert A.derivative(0.0, 2) == pytest.approx(inside)
    assert A.swap().derivative(1.0, 2) == pytest.approx(inside)
    assert float(A.swap().derivative(1, 2)) == pytest.approx(inside)


def test_the_ends():
    A = TiltedDirichlet(0.7, 3)
    assert (A(0), A(1), A.derivative(0), A.derivative(1), A.derivative(1, 2)) == (1, 1, -1, 1, 0)
    assert list(A.derivative(np.array([0.0, 1.0]), 2)) == [np.inf, 0]
    with pytest.raises(InputError, match="infinite"):
        A.derivative(0, 2)
    atom = stats.t.cdf(-0.6 * 5**0.5 / 0.8, 5)
    assert ExtremalT(0.6, 4).derivative(0.0) == pytest.approx(atom - 1)
    assert float(ExtremalT(0.6, 4).derivative(1)) == pytest.approx(1 - atom)


@pytest.mark.parametrize("A", MODELS)
def test_swap_density_and_draws(A):
    assert A.swap()(T) == pytest.approx(A(1 - T), rel=1e-13)
    assert pickle.loads(pickle.dumps(A)) == A
    exponentials = -np.log(A.copula.rvs(4000, rng=1))
    for t in T:
        # min(X/(1 − t), Y/t) is exponential with rate A(t).
        least = (exponentials / [1 - t, t]).min(axis=1)
        assert stats.kstest(least * A(t), "expon").pvalue > 1e-3
    rows = exponentials[:50]
    assert A.log_density(rows) == pytest.approx(A.copula.logpdf(*np.exp(-rows).T), abs=1e-10)
    for start in A.starts():
        assert type(A).unchecked(start).log_density(rows) == pytest.approx(
            type(A)(*start).log_density(rows)
        )


positive = st.floats(-5, 6).map(lambda x: float(np.exp(x)))
unit, rho, slant = (
    st.floats(0.001, 0.999),
    st.decimals("-0.9999", "0.9999", places=4),
    st.decimals(-30, 30, places=2),
)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.builds(ExtremalT, rho, positive)
    | st.builds(ExtremalSkewT, rho, positive, slant, slant)
    | st.builds(TiltedDirichlet, positive, positive)
    | st.builds(Bilogistic, unit, unit)
    | st.builds(NegativeBilogistic, positive, positive)
)
def test_is_a_pickands_function(A):
    t = np.linspace(0, 1, 41)
    values, slopes = A(t), A.derivative(t)
    chords = np.diff(values) / np.diff(t)
    assert values[0] == values[-1] == 1
    assert (abs(slopes) <= 1).all()
    assert (slopes[:-1] - 1e-9 <= chords).all()
    assert (chords <= slopes[1:] + 1e-9).all()
    assert np.isfinite(A.log_density(np.array([[1e-9, 20.0], [1.0, 1.0], [20.0, 1e-9]]))).all()
