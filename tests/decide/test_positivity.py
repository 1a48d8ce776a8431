from fractions import Fraction
from itertools import pairwise

import pytest
import sympy
from flint import fmpq, fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt

from polypick.algebra.algebraic import sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.roots import subdivision
from polypick.decide.positivity import SignChart, negative_point
from polypick.formulas import as_polynomial

t = sympy.Symbol("t")
T = fmpq_poly([0, 1])


def interior_zero(h):
    return SignChart(h).interior_zero()


@st.composite
def awkward(draw):
    """Products of repeated, dyadic and irrational roots, nudged or not."""
    p = fmpq_poly([draw(st.sampled_from([1, 1, 1, -1]))])
    for _ in range(draw(st.integers(1, 4))):
        factor = T ** draw(st.integers(1, 2)) - fmpq(draw(st.integers(0, 12)), 12)
        p *= factor ** draw(st.sampled_from([1, 2, 2, 2, 3, 4]))
    return Bernstein.from_flint(
        p + draw(st.integers(-1, 1)) * fmpq(1, 10 ** draw(st.integers(1, 30)))
    )


@settings(max_examples=40, derandomize=True)
@given(awkward())
def test_a_chart_is_the_same_from_flint(h):
    chart = SignChart(h.to_flint())
    assert (chart.negative_point(), chart.interior_zero()) == (negative_point(h), interior_zero(h))
    assert (chart.h, chart.value_at(Fraction(2, 7))) == (h, h(Fraction(2, 7)))


@pytest.mark.parametrize(
    ("rest", "point"), [(T + 1, None), (T - fmpq(1, 9), Fraction(1, 10)), (-T, Fraction(1, 4))]
)
def test_a_long_square_does_not_hide_the_sign_of_the_rest(rest, point):
    square = ((T - 1) * (2 * T - 1) * (3 * T - 1) * (3 * T - 2) * T) ** 2
    assert SignChart(square * rest).negative_point() == point


@settings(max_examples=120)
@given(awkward())
def test_against_sturm_and_a_grid(h):
    poly = sympy.Poly(h.to_sympy(), t)

    def roots_inside(f):
        return f.sqf_part().count_roots(0, 1) - (f.eval(0) == 0) - (f.eval(1) == 0)

    roots = SignChart(h).roots
    assert len(roots) == roots_inside(poly)
    assert all(poly.sqf_part().count_roots(r.low, r.high) == 1 for r in roots)
    assert all(a.high < b.low for a, b in pairwise(roots))
    crosses = any(roots_inside(f) for f, times in poly.sqf_list()[1] if times % 2)
    point = negative_point(h)
    assert (point is not None) == (crosses or h.integral() < 0)
    if point is not None:
        assert 0 <= point <= 1
        assert h(point) < 0
        simpler = range(1, min(point.denominator, 14))
        assert all(h(Fraction(p, q)) >= 0 for q in simpler for p in range(q + 1))


@pytest.mark.parametrize("digits", [20, 3000])
def test_very_close_roots(digits):
    square, tiny = (T - fmpq(3, 7)) ** 2 * (T**3 + 1), fmpq(1, 10**digits)
    assert negative_point(Bernstein.from_flint(square - tiny)) == Fraction(3, 7)
    assert interior_zero(Bernstein.from_flint(square)) == Fraction(3, 7)
    assert SignChart(Bernstein.from_flint(square + tiny)).roots == []
    irrational = Bernstein.from_flint((2 * T**2 - 1) ** 2 - tiny)
    assert irrational(negative_point(irrational)) < 0


def test_surds_are_never_rounded():
    below, touching, above = (
        as_polynomial(t**2 - sqrt(2) * t + Rational(c, 100)) for c in (49, 50, 51)
    )
    assert len(SignChart(below).roots) == 2
    assert sign(below(negative_point(below))) == -1
    assert negative_point(touching) is None
    assert interior_zero(touching).to_sympy() == sqrt(2) / 2
    assert negative_point(above) is None
    assert interior_zero(above) is None


@pytest.mark.parametrize("root", [sqrt(3) - sqrt(2), sqrt(2 - sqrt(2)), sympy.cbrt(2) / 2])
def test_algebraic_double_root_and_its_neighbours(root):
    square, tiny = (t - root) ** 2 * (t + sqrt(2)), Rational(1, 10**60)
    assert negative_point(as_polynomial(square)) is None
    assert float(interior_zero(as_polynomial(square))) == pytest.approx(float(root))
    assert interior_zero(as_polynomial(square + tiny)) is None
    dipping = as_polynomial(square - tiny)
    assert sign(dipping(negative_point(dipping))) == -1


def test_a_conjugates_root_is_not_a_root():
    h = as_polynomial((t + sqrt(2) / 4) * (t - sqrt(2) / 2) ** 2 * (5 * t - 4) ** 2)
    assert [float(r) for r in SignChart(h).roots] == pytest.approx([0.5**0.5, 0.8])


def test_constants():
    assert [negative_point(Bernstein([c, c])) for c in (-1, 0, 1)] == [0, None, None]
    assert [interior_zero(Bernstein([c, c])) for c in (-1, 0, 1)] == [None] * 3


def test_the_ends_of_the_pieces_prove_positivity():
    p = ((3 * T - 1) * (7 * T - 5)) ** 2 + fmpq(1, 10**30)
    ends = {end for piece in subdivision(p.numer()) for end in (piece.low, piece.high)}
    for low, high in pairwise(sorted({0, 1} | ends)):
        assert min(Bernstein.from_flint(p).restrict(low, high).coefficients) >= 0
