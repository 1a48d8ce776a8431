from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.decide.bounds import approximation_bound, comonotone_bound, dependence_bounds
from polypick.decide.spaces import polytope
from polypick.decide.spectral import pickands_from_h
from polypick.errors import InputError

points = st.fractions(0, 1, max_denominator=24)


def V(t):
    return max(t, 1 - t)


@given(st.integers(1, 30), points)
def test_the_general_bound_is_the_mean_absolute_deviation(n, t):
    assert approximation_bound(n, t) == Bernstein.approximation(lambda x: abs(x - t), n)(t)


@given(st.integers(1, 30), points)
def test_the_comonotone_bound_holds_and_is_attained(n, t):
    B = Bernstein.approximation(V, n)
    assert 0 <= B(t) - V(t) <= comonotone_bound(n, t)
    assert B("1/2") - F(1, 2) == comonotone_bound(n, "1/2")


def test_an_irrational_point():
    t = sympy.sqrt(2) / 2
    deviation = Bernstein.approximation(lambda x: abs(x - t), 5)(t)
    assert sympy.expand(approximation_bound(5, t) - deviation) == 0


@pytest.mark.parametrize("degree", range(2, 12))
def test_dependence_bounds_are_the_maxima_over_the_vertices(degree):
    functions = [pickands_from_h(Bernstein(c)) for c in polytope(degree).vertices]
    bounds = dependence_bounds(degree)
    assert bounds.tau1 == max(2 * (1 - A("1/2")) for A in functions)
    assert bounds.tau2 == max(4 * (1 - A.integral()) for A in functions)


def test_edges():
    assert dependence_bounds(1).to_dict() == {"degree": 1, "m": 0, "tau1": "0", "tau2": "0"}
    for degree, t in ((0, 0), (3, 2), (3, "-1/9"), (10**9, 0)):
        for bound in (approximation_bound, comonotone_bound):
            with pytest.raises(InputError):
                bound(degree, t)
