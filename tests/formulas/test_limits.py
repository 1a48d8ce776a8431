import gc
from fractions import Fraction as F
from functools import reduce
from math import comb

import pytest
import sympy

from polypick.algebra.bernstein import Bernstein
from polypick.errors import InputError, LimitError
from polypick.formulas import as_polynomial, format_polynomial, parse_coefficients

t, a, b = sympy.symbols("t a b")
SURDS = "+".join(f"√{p}" for p in sympy.primerange(2, 70))


def short(value):
    return value[:20] if isinstance(value, str) else type(value).__name__


@pytest.mark.parametrize(
    ("formula", "limit"),
    [
        ("t^2001", "2,000"),
        ("t^(10^9)", "2,000"),
        ("((1+t)^50)^50", "2,000"),
        ("(1+t)" * 2001, "2,000"),
        ("9^9^9", "10,000"),
        ("10^10000", "10,000"),
        ("1e999999999", "10,000"),
        ("1e-10000", "10,000"),
        ("9" * 10_001, "10,000"),
        ("(t + 10^100)^200", "10,000"),
        ("t + 9e9999t + 9e9999t", "10,000"),
        ("1/(10^9000+1) + 1/(10^9000+3)", "10,000"),
        ("(1+√2)^(10^9)", "10,000"),
        ("t" + " " * 1_000_000, "1,000,000"),
        ("−" * 400_000, "1,000,000"),
        ("(" * 201 + "t" + ")" * 201, "200"),
        (f"({SURDS} + t)^64", "4,000"),
        ("sqrt(10^9999 + 7)", "300"),
        ("2^(1/10^9)", "100"),
        ("√" * 100 + "2", "100"),
        (t ** (10**9), "2,000"),
        (sympy.Pow(9, 9**9, evaluate=False), "10,000"),
        (sympy.Float(10) ** 999_999_999 * t, "10,000"),
        ((a + b) ** (a + 10**9), "2,000"),
        (1 / (a + b + 1) ** 1000, "4,000"),
        (reduce(lambda x, _: sympy.Mul(t, x + 1), range(202), t), "200"),
    ],
    ids=short,
)
def test_past_a_limit_the_limit_is_named(formula, limit):
    with pytest.raises(LimitError, match=f"limit of {limit}") as caught:
        as_polynomial(formula)
    assert caught.value.value > caught.value.limit == int(limit.replace(",", ""))


@pytest.mark.parametrize("end", ["1/0", "(t / 0.0)*2"])
def test_a_plain_zero_divisor_is_refused_before_anything_is_expanded(end):
    with pytest.raises(InputError, match="division by zero"):
        as_polynomial(f"t^2001 + {end}")


@pytest.mark.parametrize("divisor", ["0^0", "0 ** 0", "0⁰", "01", "0.1e1", "0.0001e4"])
def test_a_divisor_may_start_with_zero(divisor):
    assert as_polynomial(f"t/{divisor}").power == (0, 1)


@pytest.mark.parametrize("polynomial", ["x^2 - 10^9", "10^10 x^2 - 2"])
def test_roots_too_large_or_too_close_are_past_the_limit(polynomial):
    with pytest.raises(LimitError, match="roots in CRootOf") as caught:
        as_polynomial(f"CRootOf({polynomial}, 0)")
    assert caught.value.value > caught.value.limit == 10_000


def test_a_list_has_the_same_limit_on_its_degree():
    assert parse_coefficients("1," * 2001).degree == 2000
    with pytest.raises(LimitError, match="2,000"):
        parse_coefficients("1," * 2002)


def test_formulas_at_the_limits_are_read():
    assert as_polynomial("(1+t)^2000").power[1000] == comb(2000, 1000)
    assert as_polynomial("9" * 10_000 + "t/10^9999").power[1] == F(10**10_000 - 1, 10**9999)
    assert as_polynomial("(" * 200 + "t" + "+1)t" * 200).power == (0,) + (1,) * 201
    assert as_polynomial("(-1)^(10^100 + 1) + 0e999999999").power == (-1,)


def test_division_by_long_surds():
    for divisor in ("(1+√2)^(693/2)", "10^400 + √2 + 7^500 √3"):
        quotient = as_polynomial(f"1/({divisor})").power[0]
        assert abs((quotient * as_polynomial(divisor).power[0]).evalf(maxn=5000) - 1) < 1e-12


def test_length_causes_no_recursion():
    assert as_polynomial("+".join(["t"] * 20_000)).power == (0, 20_000)
    assert as_polynomial("-" * 3001 + "t" + "^1" * 3000).power == (0, -1)


def test_long_coefficients_parse_back():
    many_denominators = [F(k + 1, 10**40 + k) for k in range(2001)]
    for power in (many_denominators, [F(1, 7**6000), sympy.sqrt(2) * 3**10_000]):
        p = Bernstein.from_power(power)
        assert as_polynomial(format_polynomial(p)).power == p.power


def test_a_fault_at_the_end_of_a_megabyte_is_pointed_at():
    with pytest.raises(InputError, match=r"expected a number.*\n.*t\+\*\n +\^$"):
        as_polynomial("t+" * 499_999 + "*")
    assert gc.isenabled()
