"""What other packages and users' families build on: the hooks, and a family's constraints."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import polypick as pp
from polypick.errors import InputError
from polypick.models import hooks
from polypick.models.families import AsymmetricLogistic, Logistic


class Ordered(AsymmetricLogistic):
    name = "ordered"
    CONSTRAINTS = {  # noqa: RUF012
        "alpha ≤ psi1": lambda alpha, psi1, psi2: psi1 - alpha,
        "psi1 ≤ psi2": lambda alpha, psi1, psi2: psi2 - psi1,
    }


def test_the_hooks_agree_with_the_exact_derivatives():
    A, t = pp.PolynomialPickands("1 - t/2 + t^3/2"), Fraction(1, 4)
    value, slope, h = (A.derivative(t, order) for order in range(3))
    at = A, np.array([0.25]), np.array([0.75])
    found = [f(*at)[0] for f in (hooks.value, hooks.slope, hooks.curvature)]
    found += [np.exp(f(*at)[0]) for f in (hooks.log_a, hooks.log_b, hooks.log_h)]
    assert found == pytest.approx([value, slope, h, value - t * slope, value + (1 - t) * slope, h])
    assert type(A)(*hooks.arguments(A)) == A


def test_the_constructor_enforces_constraints_exactly():
    assert Ordered("1/3", "1/3", "1/3").psi2 == Fraction(1, 3)
    with pytest.raises(InputError, match="needs psi1 ≤ psi2"):
        Ordered("1/3", "1/3", Fraction(1, 3) - Fraction(1, 10**40))
    assert Ordered(sympy.Symbol("a"), 0.5, 0.6).psi1 == Fraction(1, 2)
    assert Ordered.unchecked([0.9, 0.5, 0.1]).psi2 == 0.1


def test_a_comparison_is_not_taken_for_a_constraint():
    class Compared(Logistic):
        CONSTRAINTS = {"alpha < 1/2": lambda alpha: alpha < 0.5}  # noqa: RUF012

    with pytest.raises(InputError, match="is a comparison"):
        Compared(0.9)
