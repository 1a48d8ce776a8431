from fractions import Fraction
from itertools import pairwise
from math import ceil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polypick.algebra import elevation
from polypick.algebra.algebraic import sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.elevation import Elevation, coefficient
from polypick.decide.lorentz import lorentz_degree
from polypick.errors import PolypickWarning
from polypick.formulas import as_polynomial


def elevated_once(c):
    n = len(c)
    return [c[0], *((j * a + (n - j) * b) / n for j, (a, b) in enumerate(pairwise(c), 1)), c[-1]]


def assert_least(p, result):
    """Elevate in full, to the answer and to one below."""
    assert all(sign(c) >= 0 for c in p.reduce().elevate(result.degree).coefficients)
    if result.negative_index is None:
        assert result.degree == p.true_degree
    else:
        assert sign(p.reduce().elevate(result.degree - 1).coefficients[result.negative_index]) < 0


@pytest.mark.parametrize(
    ("formula", "degree"),
    [
        ("t(1-t)", 2),
        ("(t - 1/3)^2 + 1/100", 24),
        ("t^3 (1-t)^2 ((t - 1/3)^2 + 1/100)", 29),
        ("0", 0),
        ("5", 0),
        (Bernstein([2, "-1/3", "1/5"]), 6),
        (Bernstein([2, "-1/3", "1/5"]).elevate(9), 6),
    ],
)
def test_reference_values(formula, degree):
    result = lorentz_degree(formula)
    assert result.degree == degree
    assert_least(as_polynomial(formula), result)


@pytest.mark.parametrize(
    "beta",
    [Fraction(i, 20) for i in range(1, 40)] + [2 - Fraction(1, 10**e) for e in (2, 30, 300, 3000)],
    ids=range(43),
)
def test_the_papers_family(beta):
    h = Bernstein([1 + beta, 1 - 2 * beta, 1 + beta])
    assert lorentz_degree(h).degree == max(2, 2 * ceil((1 + beta) / (2 - beta)) - 1)


@settings(max_examples=60)
@given(st.lists(st.integers(-4, 9), min_size=2, max_size=9))
def test_against_stepwise_elevation(coefficients):
    p = Bernstein([2 * c for c in coefficients]).reduce()
    c = list(p.coefficients)
    while min(c) < 0 and len(c) <= 60:
        c = elevated_once(c)
    found = lorentz_degree(p).degree
    assert found == len(c) - 1 if min(c) >= 0 else found is None or found >= len(c)


@given(st.lists(st.integers(-3, 3), min_size=2, max_size=8), st.integers(2, 60))
def test_several_dips(coefficients, closeness):
    p = Bernstein(coefficients) * Bernstein(coefficients) + Fraction(1, closeness)
    if p.true_degree:
        assert_least(p, lorentz_degree(p))


@pytest.mark.parametrize(
    "formula",
    ["t^2 - sqrt(2) t + 51/100", "sqrt(3) (2 - 6t(1-t))", "t((t - sqrt(2 - sqrt(2)))^2 + 1/50)"],
)
def test_algebraic_coefficients(formula):
    assert_least(as_polynomial(formula), lorentz_degree(formula))


@pytest.mark.parametrize(
    "formula",
    ["(t-1/3)^2 (t-3/4)^2 + 10^-200", "(t-1/3)^4 + 10^-60", "(t - 10^-40)^2 + 10^-90"],
)
def test_evidence_for_a_huge_degree(formula):
    p = as_polynomial(formula)
    result = lorentz_degree(p)
    assert coefficient(p, result.negative_index, result.degree - 1) < 0
    ranges = Elevation(p, result.degree).cover().ranges
    assert (ranges[0][0], ranges[-1][1]) == (0, result.degree)
    assert all(a[1] + 1 == b[0] for a, b in pairwise(ranges))
    assert all(coefficient(p, k, result.degree) >= 0 for ends in ranges for k in ends)


def test_no_lorentz_degree():
    assert lorentz_degree("(t - 1/3)^2").to_dict()["witness"] == {
        "condition": "zero",
        "t": "1/3",
        "value": "0",
    }
    result = lorentz_degree("t - 1/2")
    assert (result.degree, result.witness.t, result.witness.value) == (None, 0, Fraction(-1, 2))


def test_hint_for_a_pickands_function(recwarn):
    assert lorentz_degree("1 - t(1-t)(1 - t(1-t))", of_pickands=True).degree == 3
    assert lorentz_degree("1").degree == 0
    assert not recwarn
    with pytest.warns(PolypickWarning, match="--of-pickands"):
        assert lorentz_degree("1 - t(1-t)(1 - t(1-t))").degree == 4


def test_merged_surds_do_not_count_as_independent():
    formula = "(t-sqrt(2)/2)^2*((t-2^(1/3)+1)^2+1/10)*((t-sqrt(3)+1)^2+1/40)"
    assert float(lorentz_degree(formula).witness.t) == pytest.approx(0.5**0.5)


@pytest.mark.parametrize("centre", ["1/3", "2/7"])
def test_the_search_does_not_fall_back_to_a_step_for_each_bit(centre, monkeypatch):
    levels = []
    make = elevation.Elevation
    monkeypatch.setattr(elevation, "Elevation", lambda *args: levels.append(args) or make(*args))
    for digits in range(60, 76):
        levels.clear()
        assert lorentz_degree(f"(t - {centre})^2 + 10^-{digits}").certificate().recheck().valid
        assert 0 < len(levels) < 40
