from fractions import Fraction

import pytest
import sympy
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st
from sympy import CRootOf, Rational, cbrt, sqrt

from polypick.algebra.algebraic import AlgebraicNumber, number_to_json, sign, to_arb
from polypick.algebra.bernstein import Bernstein
from polypick.errors import InputError, LimitError
from polypick.formulas import as_polynomial

x = sympy.Symbol("x")
ROOT = CRootOf(x**5 - x - 1, 0)
ZERO = sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2)


@pytest.mark.parametrize(
    "zero",
    [
        ZERO,
        sqrt(5 + 2 * sqrt(6)) - sqrt(2) - sqrt(3),
        cbrt(cbrt(2) - 1) - (1 - cbrt(2) + cbrt(4)) / cbrt(9),
        1 / (1 + sqrt(2)) + 1 - sqrt(2),
        ROOT**5 - ROOT - 1,
        CRootOf(x**4 - 10 * x**2 + 1, 2) + sqrt(2) - sqrt(3),
        sympy.GoldenRatio**2 - sympy.GoldenRatio - 1,
        sympy.Pow(ZERO, 2, evaluate=False),
        sympy.Pow(ZERO, Rational(1, 2), evaluate=False),
    ],
)
def test_hidden_zeros_and_their_neighbours(zero):
    tiny = Rational(1, 10**400)
    assert [sign(zero + step * tiny) for step in (-1, 0, 1)] == [-1, 0, 1]


def test_a_difference_too_small_for_the_first_balls():
    assert sign(ZERO - Rational(1, 2**70000)) == -1


@given(st.integers(-30, 30), st.integers(-30, 30), st.integers(2, 30))
def test_sign_of_a_quadratic_surd(a, b, n):
    squared = a * abs(a) + b * abs(b) * n
    assert sign(a + b * sqrt(n)) == (squared > 0) - (squared < 0)


@pytest.mark.parametrize(
    ("value", "named"),
    [
        (x + 1, "symbol x"),
        (sympy.pi - 3, "pi"),
        (1 + sympy.I, "I"),
        (2 ** sqrt(2), "algebraic"),
        (CRootOf(x**5 - x - 1, 1), "algebraic"),
        (sympy.Pow(ZERO, -1, evaluate=False), "divides by zero"),
        (sympy.Pow(1 - sqrt(2), Rational(1, 2), evaluate=False), "not a real"),
    ],
)
def test_refusals_name_the_cause(value, named):
    with pytest.raises(InputError, match=named):
        sign(value)


def test_many_surds_are_refused_only_when_they_cancel():
    primes = list(sympy.primerange(60))
    assert sign(sum(map(sqrt, primes)) - 50) == 1
    with pytest.raises(LimitError, match="independent surds"):
        sign(sum(sqrt(p + 1 + 2 * sqrt(p)) - 1 - sqrt(p) for p in primes))


def test_enclosure_follows_the_current_precision():
    before = ctx.prec
    with ctx.workprec(300):
        ball = to_arb(ROOT + sqrt(2))
        assert ball.rel_accuracy_bits() > 290
        assert abs(ball - arb(str((ROOT + sqrt(2)).evalf(100)))) < 1e-85
    assert ctx.prec == before


def test_algebraic_number():
    cubic = Bernstein.from_power([1, -3, 0, 1])
    root = AlgebraicNumber(cubic * Bernstein.from_power([-5, 1]), Fraction(0), Fraction(1))
    narrow = root.refine("1e-500")
    assert narrow.high - narrow.low <= Fraction(1, 10**500)
    assert cubic(narrow.low) > 0 > cubic(narrow.high)
    assert root.to_sympy() == CRootOf(x**3 - 3 * x + 1, 1)
    assert float(root) == float(root.to_sympy().evalf(30))
    assert root.simplify().polynomial == cubic


def test_json():
    assert number_to_json(ZERO + Rational(1, 3)) == "1/3"
    found = number_to_json(sqrt(3) - sqrt(2))
    assert as_polynomial(found["polynomial"]).power == (1, 0, -10, 0, 1)
    assert Rational(found["low"]) < sqrt(3) - sqrt(2) < Rational(found["high"])


def test_an_algebraic_number_is_a_constant_and_not_its_polynomial():
    import polypick as pp

    root = pp.region("1 - b^2 t(1-t)/2").intervals[0].high
    assert pp.as_polynomial(root) == pp.as_polynomial("sqrt(2)")


def test_an_equal_constant_polynomial_has_the_same_hash():
    assert len({AlgebraicNumber.of(sqrt(2)), Bernstein([sqrt(2)])}) == 1
