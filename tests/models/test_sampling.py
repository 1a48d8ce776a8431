from fractions import Fraction

import numpy as np
import pytest

from polypick.errors import InputError
from polypick.models.pickands import PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.sampling import draw

P = PolynomialPickands("1 - t/2 + t^3/2")
MODELS = {
    "cubic": P,
    "independent": PolynomialPickands("1"),
    "gap": PolynomialPickands.from_h("9(t - 1/3)^2"),
    "strong": PolynomialPickands.approximating(lambda t: max(t, 1 - t), 60),
    "kinks": PiecewiseLinearPickands([0, 0.2, 0.7, 1], [1, 0.8, 0.75, 1]),
    "comonotone": PiecewiseLinearPickands([0, 0.5, 1], [1, 0.5, 1]),
}


@pytest.mark.parametrize("A", MODELS.values(), ids=MODELS)
def test_draws_follow_the_cdf(A):
    n = 200_000
    rows = A.copula.rvs(n, rng=1)
    assert rows.shape == (n, 2) and rows.min() > 0 and rows.max() < 1
    edges = np.array([0, 0.01, 0.1, 0.3, 0.5, 0.8, 0.97, 1])
    counts = np.histogram2d(*rows.T, bins=[edges, edges])[0].cumsum(0).cumsum(1)
    p = A.copula.cdf(edges[1:, None], edges[1:])
    assert (abs(counts - n * p) <= 4.5 * np.sqrt(n * p * (1 - p))).all()


class Fixed:
    """Stands in for a generator, with chosen numbers for the angle."""

    def __init__(self, angles, rest):
        self.angles, self.rest = angles, rest

    def random(self, shape):
        return np.column_stack([self.angles, np.full((shape[0], 3), self.rest)])


@pytest.mark.parametrize("name", ["cubic", "gap", "strong"])
def test_the_angle_is_inverted_to_full_precision(name):
    A, angles = MODELS[name], np.array([2.0**-50, 2.0**-20, 0.123, 0.5, 0.777, 1 - 2.0**-40])
    for angle, (x, y) in zip(angles, A._sampler(6, Fixed(angles, 0.5)), strict=True):
        t = Fraction(y) / (Fraction(x) + Fraction(y))
        cdf = t + t * (1 - t) * A.derivative(t) / A(t)
        wanted = Fraction(angle) + Fraction(1, 2**54)
        assert abs(cdf - wanted) < 1e-11 * min(wanted, 1 - wanted)


@pytest.mark.parametrize("A", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("rest", [0, 1 - 2**-53])
def test_the_most_extreme_random_numbers_stay_inside(A, rest):
    rows = draw(A._sampler, 2, Fixed([0, 1 - 2**-53], rest))
    assert ((rows > 0) & (rows < 1)).all()


def test_a_longer_sample_begins_with_the_shorter_one():
    assert (P.copula.rvs(10_000, rng=3)[:7] == P.copula.rvs(7, np.random.default_rng(3))).all()
    assert P.copula.rvs(0).shape == (0, 2)


@pytest.mark.parametrize(("n", "rng"), [(-1, 0), (2.5, 0), (5, -1), (5, "seed")])
def test_bad_arguments_are_refused(n, rng):
    with pytest.raises(InputError, match="whole number"):
        P.copula.rvs(n, rng=rng)
