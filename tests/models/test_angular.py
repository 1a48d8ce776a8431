from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import polypick as pp
from polypick.models.angular import beta_from_eta, eta_from_beta

GAP = pp.PolynomialPickands.from_h("6(t - 1/2)^2")


def test_the_thesis_convention_leaves_the_atoms_out_of_eta():
    H = pp.AngularDistribution.from_beta([1, "2/3", "5/6", 1])
    assert (H.eta, H.p0, H.p1) == ((0, F(3, 4), F(3, 4)), 0, F(1, 4))
    assert pp.AngularDistribution([0, 0.75, 0.75], 0, "1/4") == H
    assert [H.cdf(w) for w in (-1, 0, "1/2", 1)] == [0, 0, F(9, 16), 1]
    assert H.to_dict()["bernstein"] == ["1", "2/3", "5/6", "1"] and "1/4" in str(H)


@given(st.lists(st.integers(0, 20), min_size=1, max_size=7), st.integers(1, 9))
def test_the_law_agrees_with_its_definition(steps, slack):
    A = pp.pickands_from_h(pp.Bernstein(F(x, max(steps) + slack) for x in steps))
    H, w, t = pp.AngularDistribution.of(A), pp.Bernstein([0, 1]), F(2, 7)
    assert H.beta == A.coefficients and H.elevate(H.degree + 2).cdf(t) == H.cdf(t)
    assert H.p0 + H.density.integral() + H.p1 == 1
    assert (w * H.density).integral() + H.p1 == F(1, 2)
    below = t * (H.p0 + ((1 - w) * H.density).integral(0, t))
    above = (1 - t) * (H.p1 + (w * H.density).integral(t, 1))
    assert 2 * (below + above) == A(t)
    f = sympy.factorial
    mixture = sum(
        c * t ** (a - 1) * (1 - t) ** (b - 1) * f(a + b - 1) / f(a - 1) / f(b - 1)
        for c, a, b in H.beta_mixture()
    )
    assert mixture * (1 - H.p0 - H.p1) == H.density(t)


def test_the_maps_are_inverse_on_symbols():
    a, b, p0 = sympy.symbols("a b p0")
    assert eta_from_beta(beta_from_eta([0, a, b], p0)) == (0, a, b)


def test_a_law_may_be_valid_and_no_beta_mixture():
    H = pp.AngularDistribution.of(GAP)
    assert not H.is_beta_mixture and pp.AngularDistribution(H.eta) == H
    with pytest.raises(pp.InputError, match="weight is negative"):
        H.beta_mixture()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((["1/4", "3/4"],), "starts at 0"),
        (([0, "1/2"], "1/3"), "p0 = 1/4"),
        (([0, "1/2"], None, 0), "p1 = 1/4"),
        (([0, 1, 1],), "p0 = -1/6"),
        (([0, 0, 1],), "p1 = -1/6"),
        (([0, "1/2", F(1, 2) - F(1, 10**40)],), "not convex"),
        (([0, sympy.Symbol("a")],), "must be numbers"),
        (([],), "at least one"),
    ],
)
def test_an_invalid_law_is_refused(arguments, message):
    with pytest.raises(pp.InputError, match=message):
        pp.AngularDistribution(*arguments)


def test_wrong_end_values_are_not_lost_on_the_way_to_eta():
    with pytest.raises(pp.NotPickandsError):
        pp.AngularDistribution.from_beta([2, "3/2", 2])
