import pickle
from fractions import Fraction
from math import comb, factorial, prod

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.simplex import SimplexPolynomial, multi_indices
from polypick.errors import InputError, LimitError
from polypick.formulas.simplex import from_coefficients, in_any_dimension

W = sympy.symbols("w1:4")
POINT = Fraction(1, 7), Fraction(2, 7), Fraction(4, 7)
read = SimplexPolynomial.from_formula


@st.composite
def polynomials(draw):
    degree = draw(st.integers(0, 4))
    count = comb(degree + 2, 2)
    values = st.lists(st.fractions(-3, 3, max_denominator=5), min_size=count, max_size=count)
    return SimplexPolynomial(3, degree, draw(values))


@settings(max_examples=20, derandomize=True, deadline=None)
@given(polynomials())
def test_operations_agree_with_their_definitions(p):
    a, b, c = POINT
    basis = [prod(w**n / factorial(n) for w, n in zip(POINT, i, strict=True)) for i in p.indices]
    value = factorial(p.degree) * sum(x * y for x, y in zip(basis, p.coefficients, strict=True))
    assert p(POINT) == value == p.elevate(p.degree + 2)(POINT) == p.permute([2, 0, 1])([c, a, b])
    assert p.elevate(p.degree + 2).reduce() == p.reduce() == read(p.to_sympy(), 3).reduce()
    assert p.face([2, 0])([a, 1 - a]) == p([1 - a, 0, a])
    slope = p.to_sympy().diff(W[2]) - p.to_sympy().diff(W[0])
    assert p.derivative(2, 0)(POINT) == slope.subs(dict(zip(W, POINT, strict=True)))
    assert pickle.loads(pickle.dumps(p)) == p


def test_indices_are_complete_and_ordered():
    indices = multi_indices(4, 5)
    assert list(indices) == sorted(set(indices), reverse=True)
    assert len(indices) == comb(8, 3)
    assert {sum(index) for index in indices} == {5}


def test_a_formula_need_not_be_homogeneous():
    a, b, c = POINT
    p = read("A(w) = 1 - 2w₁w2² + (w3 - 0.1)^3/4 + sqrt(4) w1^0")
    assert p(POINT) == 1 - 2 * a * b**2 + (c - Fraction(1, 10)) ** 3 / 4 + 2


def test_two_weights_are_read_with_t_as_the_second():
    expected = Bernstein([1, 1, "2/3", 1])
    forms = ["1 - w1 w2^2", 1 - W[0] * W[1] ** 2, read("1 - w1 w2^2")]
    assert [in_any_dimension(form) for form in forms] == [expected] * 3
    assert from_coefficients("1, 1, 2/3, 1", 2) == expected


@pytest.mark.parametrize(
    ("formula", "dim", "message"),
    [
        ("w1/w3", None, "divide by constants"),
        ("w3^(1/2)", None, "raised to 0, 1, 2"),
        ("2^w3", None, "raised to 0, 1, 2"),
        ("w3/0", None, "division by zero"),
        ("sqrt(2) w3", None, "rational"),
        ("w4", 3, "at least 4"),
        ("1 - t", 3, "unknown symbol 't'"),
        ("w0 + w3", None, "unknown symbol 'w0'"),
        (sympy.Symbol("x") + W[2], None, "unknown symbol 'x'"),
        (Bernstein([1]), 3, "has 2 variables"),
    ],
)
def test_bad_formulas_are_refused(formula, dim, message):
    with pytest.raises(InputError, match=message):
        in_any_dimension(formula, dim)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("(1 + w1 + w3)^199", "20,100 coefficients.*up to 198"),
        ("w7^13", "27,132 coefficients.*up to 12"),
        ("w3^(10^9)", "coefficients"),
        ("((w1 + w3)^(10^9))^0", "coefficients"),
        ("w99999999", "number of variables"),
        ("(10^9000 w1 + w3)^150", "digits"),
    ],
)
def test_large_requests_are_refused(formula, message):
    with pytest.raises(LimitError, match=message):
        read(formula)


def test_bad_arguments_are_refused():
    p = read("w1 w3")
    calls = [
        lambda: p([1, 1, 1]),
        lambda: p([2, -1, 0]),
        lambda: p(1),
        lambda: p.elevate(1),
        lambda: p.face([0, 0]),
        lambda: p.face([3]),
        lambda: p.permute([0, 1]),
        lambda: p.coefficient([1, 1, 1]),
        lambda: SimplexPolynomial(3, 2, [1]),
        lambda: from_coefficients("1, 1, 1, 1", 3),
    ]
    for call in calls:
        with pytest.raises(InputError):
            call()
