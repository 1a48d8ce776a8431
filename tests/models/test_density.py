"""The one row density, in each kind of number, against derivatives of the copula's definition."""

import numpy as np
import pytest
import sympy
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

from polypick.models import density

KINDS = {"float": float, "mpf": mp.mpf, "arb": arb, "sympy": sympy.Float}
levels = st.floats(0.05, 4)
cubics = st.tuples(st.floats(0.1, 1.9), st.floats(0.1, 1.9))


def by_definition(x, y, c0, c1):
    """Return log ∂²C/∂u∂v, for the cubic A with A″ = c0 (1 − t) + c1 t."""

    def copula(u, v):
        t = mp.log(v) / mp.log(u * v)
        return (u * v) ** (1 - t * (1 - t) * (c0 * (2 - t) + c1 * (1 + t)) / 6)

    return mp.log(mp.diff(copula, (mp.exp(-x), mp.exp(-y)), (1, 1)))


def design(x, y):
    s = x + y
    da, db, dw = np.array(density.directions(3, y / s, x / s))
    return np.array([-da, -db, dw / s])


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
@settings(max_examples=8, derandomize=True, deadline=None)
@given(levels, levels, cubics)
def test_the_density_in_each_kind_of_number(kind, x, y, c):
    expected = pytest.approx(float(by_definition(x, y, *c)), abs=1e-12)
    x, y = kind(x), kind(y)
    not_a, not_b, z = design(x, y) @ c
    exponent = float(density.exponent(x, y, not_a, not_b))
    a, b, g = map(float, density.factors(not_a, not_b, z))
    assert exponent + np.log(g) == expected
    assert density.from_logs(exponent, *np.log([a, b, float(z)])) == expected


@settings(max_examples=4, derandomize=True, deadline=None)
@given(levels, levels, cubics)
def test_the_gradient_and_the_hessian(x, y, c):
    def derivative(*orders):
        return float(mp.diff(lambda *c: by_definition(x, y, *c), c, orders))

    not_a, not_b, z = changes = design(x, y)
    a, b, g = density.factors(*changes @ c)
    slopes = density.rise(a, b, not_a, not_b, z) / g
    gradient = density.exponent(x, y, not_a, not_b) + slopes
    assert gradient == pytest.approx([derivative(1, 0), derivative(0, 1)])
    hessian = [derivative(2, 0), derivative(1, 1), derivative(1, 1), derivative(0, 2)]
    assert -density.curvature(slopes, not_a / g, not_b, np.outer).ravel() == pytest.approx(hessian)


def test_the_form_in_logs_survives_underflow():
    assert density.from_logs(1.0, -900.0, -900.0, -1800.0) == pytest.approx(np.log(2) - 1799)
