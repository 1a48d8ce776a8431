from fractions import Fraction

import numpy as np
import pytest
from mpmath import fp, mp

from polypick import InputError, PiecewiseLinearPickands, PolynomialPickands
from polypick.decide.lukacs.fejer_riesz import theta_enclosures
from polypick.fitting.theory.information import fisher_information

from_h = PolynomialPickands.from_h


@pytest.mark.parametrize("parameters", ["c", "theta"])
def test_against_monte_carlo_scores(parameters):
    A = from_h([1, "1/2", 2])
    build, point = from_h, A.h.coefficients
    if parameters == "theta":
        build, point = PolynomialPickands.from_theta, [x.low for x in theta_enclosures(A.h)]
    u, v = A.copula.rvs(100_000, rng=1).T

    def moved(step):
        return build(list(np.array(point) + step)).copula.logpdf(u, v)

    steps = np.eye(3, dtype=int).astype(object) * Fraction(1, 10**5)
    scores = np.array([(moved(step) - moved(-step)) / 2e-5 for step in steps])
    products = scores[:, None] * scores
    gap = products.mean(axis=2) - fisher_information(A, parameters=parameters).matrix
    assert (abs(gap) < 4 * products.std(axis=2) / len(u) ** 0.5).all()


def test_against_double_quadrature_where_h_touches_zero():
    # h = (1 − 2t)², moved by a constant, which is the direction (1, 1, 1) in c.
    def over_s(t):
        A = 1 + ((1 - 2 * t) ** 4 - 1) / 48
        slope, r, dA = -((1 - 2 * t) ** 3) / 6, 1 - t, -t * (1 - t) / 2
        a, b, w = A - t * slope, A + r * slope, t * r * (1 - 2 * t) ** 2
        dp = -(a * r * r + b * t * t) / 2

        def integrand(log_s):
            s = fp.exp(log_s)
            g = a * b * s + w
            return s * fp.exp(-s * A) * g * ((s * dp + t * r) / g - s * dA) ** 2

        return fp.quad(integrand, [-100, -60, -30, -15, -5, 0, 4.5])

    found = fisher_information(from_h([1, -1, 1])).matrix.sum()
    assert found == pytest.approx(2 * fp.quad(over_s, [0, 0.5]), rel=1e-10)


def test_digits_agree_with_each_other_and_with_floats():
    A, before = from_h([1, -2, 4]), mp.prec
    floats, low, high = (fisher_information(A, digits=d).matrix for d in (None, 15, 20))
    assert mp.prec == before
    assert abs(low - high).max() < 1e-16 and abs(floats - high).max() < 1e-13


def test_elevation_and_swap_only_change_coordinates():
    A = from_h([1, 2])
    lift = np.array([[1, 0], [0.5, 0.5], [0, 1]])
    matrix = fisher_information(A).matrix
    assert lift.T @ fisher_information(A, 4).matrix @ lift == pytest.approx(matrix, rel=1e-11)
    assert fisher_information(A.swap()).matrix[::-1, ::-1] == pytest.approx(matrix, rel=1e-11)


@pytest.mark.parametrize(
    ("A", "why"), [("1", "independence"), ("1 - t + t^2", "0 or 1"), ("1 - t/2 + t^3/2", "at 1")]
)
def test_infinite_information_is_named(A, why):
    result = fisher_information(A)
    assert not result.finite and result.to_dict()["matrix"] is None
    assert "infinite" in str(result) and why in result.reason


@pytest.mark.parametrize(("edge", "side", "rate"), [(0, 1, 1 / 30), (2, -1, 1 / 4)])
def test_information_grows_as_a_logarithm_towards_infinity(edge, side, rate):
    # The rates are ∫ δw² dt at independence, and ∫ δp² J₂ dt for each of two vanishing atoms.
    if edge:
        rate *= 2 * float(mp.e * mp.expint(3, 1))
    near, nearer = (
        fisher_information(from_h([edge + side * Fraction(1, 10**k)])).matrix[0, 0]
        for k in (12, 22 if edge == 0 else 19)
    )
    assert (nearer - near) / np.log(1e7 if edge else 1e10) == pytest.approx(rate, rel=1e-8)


def test_theta_is_degenerate_at_independence():
    result = fisher_information("1", 4, "theta")
    assert not result.matrix.any() and "zero" in str(result)


@pytest.mark.parametrize(
    ("A", "options"),
    [
        (PiecewiseLinearPickands([0, "1/2", 1], [1, "3/4", 1]), {}),
        ("1 + t", {}),
        (from_h([1, 2]), {"degree": 2}),
        (from_h([1]), {"parameters": "p"}),
        (from_h([1]), {"digits": 0}),
        (from_h([1]), {"digits": 10**6}),
    ],
)
def test_refusals(A, options):
    with pytest.raises(InputError):
        fisher_information(A, **options)
