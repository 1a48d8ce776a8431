"""Families at the far ends of their parameters, against their limits and against quadrature."""

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from polypick import PolypickWarning, multivariate
from polypick import families as f
from polypick.models.families.log_tails import log_beta_cdf
from polypick.numerics.arithmetic import FLOATS

T = np.array([0, 1e-9, 0.1, 0.3, 0.6, 0.9, 1])
INDEPENDENT, COMONOTONE = f.Logistic(1), f.CuadrasAuge(1)

LIMITS = [
    ("extremal-t(0.5, 1e-18)", f.CuadrasAuge("2/3"), 1e-14),
    ("extremal-t(0.5, 1e160)", INDEPENDENT, 1e-14),
    ("extremal-t(1 - 1e-12, 1e12)", f.HuslerReiss("sqrt(2)"), 1e-10),
    ("extremal-t(1 - 1e-400, 2)", COMONOTONE, 1e-14),
    ("extremal-t(-1 + 1e-400, 2)", INDEPENDENT, 1e-14),
    ("skew-t(1 - 1e-18, 1e18, -1, -2)", f.HuslerReiss(lam="sqrt(5)"), 1e-12),
    ("skew-t(0.5, 2, 1e300, 0)", f.ExtremalSkewT(0.5, 2, 1e9, 0), 1e-9),
    ("tilted-dirichlet(1e-100, 1e-100)", INDEPENDENT, 1e-14),
    ("tilted-dirichlet(1e-300, 1e300)", INDEPENDENT, 1e-14),
    ("tilted-dirichlet(1e6, 0.5)", f.TiltedDirichlet(1e300, 0.5), 1e-5),
    ("tilted-dirichlet(1e12, 1e12)", f.HuslerReiss("10^6 sqrt(2)"), 1e-11),
    ("tilted-dirichlet(1e300, 1e18)", COMONOTONE, 1e-8),
    ("bilogistic(1e-12, 1e-18)", COMONOTONE, 1e-11),
    ("bilogistic(0.5, 1 - 1e-400)", INDEPENDENT, 1e-14),
    ("negative-bilogistic(1e-300, 1e300)", INDEPENDENT, 1e-14),
    ("logistic(1 - 1e-400)", INDEPENDENT, 1e-14),
    ("marshall-olkin(0.5, 1e-18)", INDEPENDENT, 1e-14),
]


@pytest.mark.parametrize(("text", "limit", "tolerance"), LIMITS, ids=[row[0] for row in LIMITS])
def test_an_extreme_member_is_its_limit(text, limit, tolerance):
    A = f.read_family(text)
    assert A([*T, 0.5]) == pytest.approx(limit([*T, 0.5]), rel=0, abs=tolerance)
    assert A.kendall_tau() == pytest.approx(limit.kendall_tau(), rel=0, abs=10 * tolerance)
    slopes = A.derivative(T)
    assert slopes[2:-1] == pytest.approx(limit.derivative(T[2:-1]), rel=0, abs=10 * tolerance)
    assert (np.diff(slopes) > -1e-12).all() and (A.derivative(T, 2) >= 0).all()
    assert not np.isnan(A.copula.cdf_v_given_u(T[:, None], T)).any()
    n = 3000
    u, v = A.copula.rvs(n, rng=0).T
    assert min(stats.kstest(x, "uniform").pvalue for x in (u, v)) > 1e-3
    p = limit.copula.cdf(0.5, 0.6)
    assert abs(np.mean((u <= 0.5) & (v <= 0.6)) - p) < 4 * np.sqrt(p * (1 - p) / n)


def test_skew_t_quadrature_with_many_degrees_of_freedom():
    thin, plain = (
        f.ExtremalSkewT("1 - 1e-6", 1e6, -1, -2),
        f.ExtremalSkewT("1 - 1e-100", 1e100, 1, 2),
    )
    assert thin(T) == pytest.approx(f.HuslerReiss(lam="sqrt(5)")(T), abs=1e-6)
    assert plain(T) == pytest.approx(f.HuslerReiss("sqrt(2)")(T), abs=1e-11)


def test_one_huge_dirichlet_shape_leaves_an_exponential_variable():
    # A = E max(1 − t, tE) for a standard exponential E.
    A, t = f.TiltedDirichlet(1e300, 1), T[2:-1]
    assert A(t) == pytest.approx(1 - t + t * np.exp(1 - 1 / t), rel=1e-13)
    assert A.derivative(t, 2) == pytest.approx(np.exp(1 - 1 / t) / t**3, rel=1e-11)


@pytest.mark.parametrize(("a", "b"), [(150, 1e200), (1e7, 3e7), (2e8, 5e8), (1e40, 1e9)])
@pytest.mark.parametrize("deviations", [-300, -2, 0, 1])
def test_large_beta_shapes_against_quadrature(a, b, deviations):
    width = (1 / a + 1 / b) ** 0.5
    with np.errstate(all="ignore"):
        found = log_beta_cdf(a, b, np.array([deviations * width]), FLOATS)[0]
    a, b = mp.mpf(a), mp.mpf(b)

    def log_density(s):
        with mp.workdps(260):
            odds = a / b * mp.exp(s * mp.mpf(width))
            return a * mp.log(odds) - (a + b) * mp.log1p(odds)

    top = log_density(deviations)
    steps = np.array([40, 10, 3, 1, 0]) / max(1, (top - log_density(deviations - 1)) / 2)
    with mp.workdps(260):
        scale = top - (mp.loggamma(a) + mp.loggamma(b) - mp.loggamma(a + b)) + mp.log(width)
    mass = mp.quad(
        lambda s: mp.exp(log_density(deviations - s) - top), steps[::-1], method="gauss-legendre"
    )
    assert found == pytest.approx(float(scale + mp.log(mass)), rel=1e-10)


@pytest.mark.parametrize("alpha", [[500, 0, 0], [300, -200, 50], [-500, 0, 0]])
def test_a_steep_slant_in_three_variables_meets_its_margins(alpha):
    A = multivariate.ExtremalSkewT((np.eye(3) + 1) / 2, 1, alpha)
    for face in 1 - np.eye(3):
        assert A(face / 2 + 1e-20) == pytest.approx(A(face / 2), abs=1e-8)


def test_a_steep_slant_in_four_variables_warns():
    with pytest.warns(PolypickWarning, match="strong a slant"):
        multivariate.ExtremalSkewT((np.eye(4) + 1) / 2, 1, [500, 0, 0, 0])([0.25] * 4)
