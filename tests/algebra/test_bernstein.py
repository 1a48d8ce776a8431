import copy
import pickle
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.errors import InputError

t, a = sympy.symbols("t a")
rationals = st.fractions(-5, 5, max_denominator=9)
numbers = rationals | st.sampled_from([sympy.sqrt(2), 1 - sympy.sqrt(6) / 3, a, a**2 / 2 + 1])
lists = st.lists(rationals, min_size=1, max_size=5) | st.lists(numbers, min_size=1, max_size=4)
polynomials = lists.map(Bernstein) | lists.map(Bernstein.from_power)
few = settings(max_examples=15)


def by_definition(p):
    m = p.degree
    assert len(p.coefficients) == m + 1
    basis = (sympy.binomial(m, k) * t**k * (1 - t) ** (m - k) for k in range(m + 1))
    return sympy.Add(*(b * c for b, c in zip(basis, p.coefficients, strict=True))).expand()


def same(x, y):
    return sympy.expand(x - y) == 0


@few
@given(polynomials, numbers)
def test_both_bases_and_values_match_the_definition(p, x):
    f = by_definition(p)
    assert same(p.to_sympy(), f) and same(p(x), f.subs(t, x))
    assert Bernstein.from_power(p.power, p.degree).coefficients == p.coefficients


@few
@given(polynomials, polynomials, numbers)
def test_arithmetic(p, q, x):
    f, g = p.to_sympy(), q.to_sympy()
    for result, expected in [
        (p + q, f + g),
        (p - q, f - g),
        (p * q, f * g),
        (1 - p * x, 1 - f * x),
    ]:
        assert same(result.to_sympy(), expected)
    assert (p * q).degree == p.degree + q.degree


@few
@given(polynomials, rationals)
def test_calculus(p, x):
    for order in (1, 2, 7):
        assert same(p.derivative(order).to_sympy(), p.to_sympy().diff(t, order))
    primitive = sympy.Poly(p.to_sympy(), t, domain="EX").integrate().as_expr()
    assert same(p.antiderivative().to_sympy(), primitive)
    assert same(p.integral(x, 1), primitive.subs(t, 1) - primitive.subs(t, x))


@few
@given(polynomials, numbers)
def test_changes_of_basis_and_interval(p, x):
    f, raised = p.to_sympy(), p.elevate(p.degree + 2)
    assert same(by_definition(raised), f) and raised == p and hash(raised) == hash(p)
    assert raised.reduce().degree == max(0, sympy.degree(f, t))
    assert same(p.reflect().to_sympy(), f.subs(t, 1 - t))
    left, right = p.subdivide(x)
    assert same(left.to_sympy(), f.subs(t, t * x))
    assert same(right.to_sympy(), f.subs(t, x + t * (1 - x)))


def test_approximation_of_high_degree():
    assert Bernstein.approximation(lambda x: 1 - x + x * x, 2000)(0.5) == F("0.750125")


@pytest.mark.parametrize("build", [Bernstein, Bernstein.from_power])
@pytest.mark.parametrize("values", [[1, F(1, 7**6000)], [sympy.sqrt(2), a]], ids=["long", "mixed"])
def test_copies_are_equal_and_immutable(build, values):
    p = build(values)
    for twin in (pickle.loads(pickle.dumps(p)), copy.copy(p), copy.deepcopy(p)):
        assert twin.coefficients == p.coefficients and repr(twin) == repr(p)
        with pytest.raises(AttributeError):
            twin.degree = 5
        with pytest.raises(AttributeError):
            del twin.degree


@pytest.mark.parametrize("values", [[], "123", 3, {1, 2}, {0: 1}, [None], [[1]], [sympy.I]])
def test_bad_coefficients(values):
    with pytest.raises(InputError):
        Bernstein(values)


def test_a_basis_cannot_be_too_low():
    with pytest.raises(InputError, match="from 2 up"):
        Bernstein([1, 0, 1]).elevate(1)


def test_surds_are_compared_and_hashed_by_value_after_pickling():
    p, q = Bernstein(["sqrt(3 + 2 sqrt(2))"]), Bernstein(["1 + sqrt(2)"])
    assert p == q != Bernstein(["1 - sqrt(2)"])
    copy = pickle.loads(pickle.dumps(p))
    assert copy == q and hash(copy) == hash(q) == hash(AlgebraicNumber.of("1 + sqrt(2)"))
