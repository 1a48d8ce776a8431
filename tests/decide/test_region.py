from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.decide.membership import check, in_submodel
from polypick.decide.regions.region import region
from polypick.errors import InputError, LimitError, PolypickWarning

QUARTIC = "1 - t(1-t)(1 - b t(1-t))"
ROOT_2 = "1.41421356237…"
t, b = sympy.symbols("t b")


def with_second_derivative(h):
    twice = sympy.Poly(h, t).integrate().integrate().as_expr()
    return str(1 + twice - t * twice.subs(t, 1))


CASES = [
    (QUARTIC, None, "[-1, 2]"),
    (QUARTIC, 4, "[-1, 1/2]"),
    (QUARTIC, 3, "{0}"),
    (QUARTIC, 1, "∅"),
    ("1 - b t(1-t)", 1, "{0}"),
    ("1 - t(1-t)/b", None, "[1, ∞)"),
    ("1 + t(1-t) b^-1", 2, "(-∞, -1]"),
    ("1 - t(1-t)/(1 + b^2)", None, "(-∞, ∞)"),
    ("1 - t(1-t)/(1/b)", None, "(0, 1]"),
    (
        "1 - t(1-t)(b^2 - 2)/(b^2 - 2)",
        2,
        f"(-∞, -{ROOT_2}) ∪ (-{ROOT_2}, {ROOT_2}) ∪ ({ROOT_2}, ∞)",
    ),
    ("1 - b t(1-t^2)/(b + b t)", None, "(-∞, 0) ∪ (0, ∞)"),
    ("1 + (1 + b^2) t(1-t)", None, "∅"),
    ("b", None, "{1}"),
    ("b^2 - 1 - t(1-t)", None, f"{{-{ROOT_2}}} ∪ {{{ROOT_2}}}"),
    ("b^2 - 1 - b t(1-t)/2", None, f"{{{ROOT_2}}}"),
    ("1 + (b^2 - 2)^2 t(1-t)", None, f"{{-{ROOT_2}}} ∪ {{{ROOT_2}}}"),
    ("1 + (b - √2)^2 t(1-t)", None, f"{{{ROOT_2}}}"),
    ("1 + (b - √2)^2 t(1-t)", 3, f"{{{ROOT_2}}}"),
    ("1 - t(1-t)(b - √2)/(b - √2)", None, f"(-∞, {ROOT_2}) ∪ ({ROOT_2}, ∞)"),
    ("1 - t(1-t)(1 - √2 b t(1-t))", None, f"[-0.707106781187…, {ROOT_2}]"),
    # A′(1) = 1 at b = (2 − √(11/2))/3, and the region is symmetric about 1/2.
    (with_second_derivative((t - b) ** 2 * 3), None, "[-0.115069293304…, 1.11506929330…]"),
]
ISOLATED = [
    ((t - b) * (t - 1 + b), "1/2"),
    ((t - b) * (t - 1 + b**2), "(√5 - 1)/2"),
    ((t - b / 2) ** 2 - (b**2 - 2) ** 2, "√2"),
    ((t - b) * (t - sympy.sqrt(2) / 2), "√2/2"),
]


def at(formula, value):
    return formula.replace("b", f"({value})")


def assert_agrees_with_check(formula, degree, values):
    found = region(formula, "b", degree)
    ends = [end for x in found.intervals for end in (x.low, x.high) if end is not None]
    near = [
        Fraction(float(end)) + step * Fraction(1, 10**9) for end in ends for step in (-1, 1)
    ] + [end for end in ends if isinstance(end, Fraction)]
    for value in [*values, *near]:
        try:
            member = at(formula, value)
            expected = check(member).pickands if degree is None else in_submodel(member, degree)
        except InputError:
            expected = False
        assert (value in found) == expected, value


@pytest.mark.parametrize(("formula", "degree", "expected"), CASES)
def test_known_regions(formula, degree, expected):
    assert repr(region(formula, submodel=degree)) == f"Region(b in {expected})"
    assert_agrees_with_check(formula, degree, [Fraction(k, 2) for k in range(-5, 6)])


@pytest.mark.parametrize(("h", "point"), ISOLATED)
def test_a_point_is_isolated_where_two_roots_cross(h, point):
    formula = with_second_derivative(h)
    found = region(formula)
    (interval,) = (x for x in found.intervals if point in x)
    assert interval.low == interval.high
    assert check(at(formula, point)).pickands
    assert_agrees_with_check(formula, None, [Fraction(k, 3) for k in range(-4, 7)])


def test_a_pinned_irrational_point_is_decided_past_any_rounding():
    for shift, expected in ((0, True), (sympy.Rational(1, 10**200), False)):
        A = with_second_derivative((t - b / 2) ** 2 - shift)
        assert bool(region(f"b^3 - b - 1 + {A}")) == expected


small = st.integers(-2, 2)
factors = st.builds(
    lambda c: c[0] + c[1] * b + (c[2] + c[3] * b) * t + c[4] * t**2 + c[5] * b**2,
    st.tuples(*[small] * 6),
)


@given(
    st.lists(factors, min_size=1, max_size=2),
    st.sampled_from([1, 2]),
    st.sampled_from([4, 30, b, 1 - 3 * b**2]),
    st.sampled_from([None, None, 3, 6, 9]),
)
def test_random_families_agree_with_check(parts, repeat, divisor, degree):
    A = with_second_derivative(sympy.Mul(*parts, parts[0] ** (repeat - 1)))
    formula = f"1 + ({A} - 1)/({divisor}) + b/(b - 7) - b/(b - 7)"
    assert_agrees_with_check(formula, degree, [Fraction(k, 2) for k in (*range(-4, 5), 14)])


def test_submodels_follow_the_lorentz_degree():
    # With A″ of Lorentz degree 2j - 1, the greatest b solves (1 + b)/(2 - b) = j.
    assert region(QUARTIC, submodel=201).intervals[0].high == Fraction(199, 101)


def test_membership_of_irrational_values():
    found = region("1 - b^2 t(1-t)/2")
    assert "√2" in found and found.intervals[0].low in found
    assert "√2 - 10^-60" in found and "√2 + 10^-60" not in found
    assert "√2" not in region("1 - t(1-t)(b^2 - 2)/(b^2 - 2)")


@pytest.mark.parametrize(
    ("formula", "name"),
    [
        ("A(t) = 1 - bt(1-t)", "b"),
        ("1 - theta t(1-t) * 1e0", "theta"),
        ("1 - tβ(1-t) sqrt(1)", "β"),
        ("1 - c_1 t(1-t)", "c_1"),
        (1 - b * t * (1 - t), "b"),
        (sympy.Poly(1 - b * t * (1 - t), t), "b"),
        ([1, "1 - b/2", 1], "b"),
        (Bernstein([1, 1 - b / 2, 1]), "b"),
    ],
)
def test_ways_to_give_a_family(formula, name):
    assert repr(region(formula)) == f"Region({name} in [0, 1])"


def test_a_missing_parameter_is_pointed_out():
    with pytest.warns(PolypickWarning, match="does not depend on b"):
        assert repr(region("1")) == "Region(b in (-∞, ∞))"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("1 - a b c d t",), "symbols a, b"),
        (("1 - a t", "b"), "a"),
        ((QUARTIC, "t"), "other than t"),
        ((QUARTIC, ""), "other than t"),
        ((QUARTIC, "b", 0), "whole number"),
        (("t^b",), "whole powers"),
        (("sqrt(b) t",), "whole powers"),
        (("1/(t + b)", "b", 3), "polynomials only"),
        (("t/(b - b)",), "division by zero"),
        (([],), "missing"),
        (([1, "b t", 1],), "t"),
        ((None,), "cannot read"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        region(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        ("b^(10^9)",),
        ("((b - b + 10^999)^200)^200",),
        ("(b t^150)^2",),
        ("1 - t(1-t)((b + t)^60 + t)",),
        (QUARTIC, "b", 10**9),
    ],
)
def test_limits(arguments):
    with pytest.raises(LimitError):
        region(*arguments)
