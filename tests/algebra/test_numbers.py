from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

from polypick.algebra.numbers import exact, to_fmpq, to_fraction, to_sympy, to_text, whole_number
from polypick.errors import InputError, LimitError


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        *((x, F(1, 10)) for x in (0.1, np.float64(0.1), np.float32(0.1), Decimal("0.1"), "1e-1")),
        *((sympy.Float("0.1", digits), F(1, 10)) for digits in (3, 15, 40)),
        *((x, F(-3)) for x in (-3, np.int8(-3), fmpz(-3), fmpq(-6, 2), mpmath.mpf(-3))),
        (mpmath.mpf(0.1), F(0.1)),
        (sympy.Float(10) ** -400, F(1, 10**400)),
        (sympy.Float(10) ** 400, F(10**400)),
        ((1 + sympy.sqrt(2)) * (1 - sympy.sqrt(2)), F(-1)),
    ],
    ids=lambda x: type(x).__name__,
)
def test_a_rational_value_becomes_a_fraction(value, expected):
    result = exact(value)
    assert type(result) is F and type(result.numerator) is int and result == expected


@pytest.mark.parametrize(
    "value",
    [
        *(True, None, 1j, float("inf"), np.nan, Decimal("nan"), mpmath.inf, "t", [1]),
        *(sympy.oo, sympy.nan, sympy.I, sympy.cbrt(-8), sympy.true),
    ],
    ids=repr,
)
def test_only_finite_real_numbers_pass(value):
    with pytest.raises(InputError):
        exact(value)


def test_huge_exponents_are_refused():
    for value in (mpmath.mpf(10) ** 10**9, Decimal("1e-999999999")):
        with pytest.raises(LimitError):
            exact(value)


@given(st.fractions(), st.sampled_from([0, 6000]))
def test_conversions_lose_nothing(x, power):
    x *= 7**power
    assert to_fraction(to_fmpq(x)) == exact(to_sympy(x)) == exact(to_text(x)) == x
    assert hash(to_fraction(to_fmpq(x))) == hash(x)
    surd = exact(1 + to_sympy(x) * sympy.sqrt(3))
    assert exact(to_text(surd)) == surd


def test_whole_numbers():
    assert whole_number(np.int64(3), "n", 3) == 3
    for value in (2, 3.0, True, "3"):
        with pytest.raises(InputError, match="n must be a whole number from 3 up"):
            whole_number(value, "n", 3)
