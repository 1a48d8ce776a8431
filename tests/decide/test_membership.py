from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.decide.membership import check, in_submodel
from polypick.decide.spectral import pickands_from_h
from polypick.decide.witness import Witness, violation
from polypick.errors import InputError
from polypick.formulas import as_polynomial


@pytest.mark.parametrize(
    ("formula", "least"),
    [
        ("1", 1),
        (Bernstein([1, 1, 1, 1]), 1),
        ("1 - t(1-t)", 2),
        (Bernstein([1, "1/2", 1]).elevate(7), 2),
        ("1 - 0.7*t + 0.4*t^2 + 0.3*t^3", 3),
        ("1 - t(1-t)(1 - t(1-t))", 5),
        ("1 - 83t/180 + t^2 - 7t^3/9 + 43t^4/180", 8),
        ("1 - t(1-t)/sqrt(2)", 2),
        ("1 - t(1-t)(sqrt(3 + 2sqrt(2)) - sqrt(2))", 2),
        ("1 + t^3 (sqrt(3 + 2sqrt(2)) - sqrt(2) - 1)", 1),
        ("1 - t(1-t)(1 - 2t(1-t))", None),
    ],
)
def test_members(formula, least):
    result = check(formula)
    assert (result.pickands, result.witness, result.submodel_degree) == (True, None, least)
    assert (result.gap_zero is None) == (least is not None)
    assert violation(as_polynomial(formula)) is None
    for k in range(1, 10):
        assert in_submodel(formula, k) == (least is not None and k >= least)


@pytest.mark.parametrize(
    ("formula", "condition", "t", "value"),
    [
        ("0", "endpoint", 0, 0),
        ("1 - t/2", "endpoint", 1, "1/2"),
        ("1 - 2t + 2t^2", "slope", 0, -2),
        ("1 - t + t^3", "slope", 1, 2),
        ("1 + t(1-t)", "convexity", 0, -2),
        ("1 - t^3 + t^4", "convexity", "1/3", "-2/3"),
    ],
)
def test_witnesses(formula, condition, t, value):
    result = check(formula)
    assert result.witness == Witness(condition, Fraction(t), Fraction(value))
    assert violation(as_polynomial(formula).elevate(6)) == result.witness
    assert not result
    assert result.submodel_degree is None
    assert not in_submodel(formula, 9)


def test_a_dip_that_no_grid_sees():
    h = as_polynomial("(t - 1/3)^2")
    assert check(pickands_from_h(h)).gap_zero == Fraction(1, 3)
    depth = Fraction(1, 10**20)
    assert check(pickands_from_h(h - depth)).witness == Witness("convexity", Fraction(1, 3), -depth)


def test_a_fraction_stays_as_typed():
    assert check("1 - 4001/10007 t(1-t)").bernstein == (1, 1 - Fraction(4001, 20014), 1)


@given(st.fractions(0, "5/4", max_denominator=4), st.fractions(-2, 3, max_denominator=6))
def test_the_papers_family(alpha, beta):
    A = f"1 - ({alpha}) t(1-t)(1 - ({beta}) t(1-t))"
    assert check(A).pickands == (alpha == 0 or (alpha <= 1 and -1 <= beta <= 2))
    assert in_submodel(A, 4) == (alpha == 0 or (alpha <= 1 and -2 <= 2 * beta <= 1))


@given(st.lists(st.integers(-2, 9), min_size=1, max_size=6), st.integers(0, 12))
def test_submodel_means_a_pickands_control_polygon(h, extra):
    A = pickands_from_h(Bernstein(h) * Fraction(1, 4))
    k = A.degree + extra
    slopes = [k * (b - a) for a, b in pairwise(A.elevate(k).coefficients)]
    expected = all(a <= b for a, b in pairwise([-1, *slopes, 1]))
    least = check(A).submodel_degree
    assert in_submodel(A, k) == expected == (least is not None and least <= k)


@pytest.mark.parametrize("constant", [sympy.Symbol("b"), sympy.pi])
def test_symbols_and_transcendentals_are_named(constant):
    with pytest.raises(InputError, match=str(constant)):
        check(Bernstein([2, constant, 1]))
