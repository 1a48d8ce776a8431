"""Exact objects in arithmetic, through SymPy, and back into the library."""

# ruff: noqa: SIM300 (the side that a number stands on chooses the method)

import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

import polypick as pp
from polypick import AlgebraicNumber, Bernstein, Enclosure
from polypick.decide.regions.region import Interval

t, b, x = sympy.symbols("t b x")
QUARTIC = "1 - t(1-t)(1 - b t(1-t))"
ROOT_2 = pp.region("1 - b^2 t(1-t)/2").intervals[0].high
CUBIC = pp.region("1 - (b^3 + b) t(1-t)").intervals[0].high  # 0.68…, a CRootOf
LONG = F(10**5000 + 1, 2 * 10**5000 + 3)

SPELLINGS = [
    sympy.sqrt(2),
    -sympy.sqrt(2),
    1 - sympy.sqrt(3),
    sympy.sqrt(3 + 2 * sympy.sqrt(2)),
    sympy.cbrt(2) / 3,
    sympy.Rational(-5, 2),
    *(sympy.CRootOf(x**3 - 3 * x + 1, i) for i in range(3)),
]
spellings = st.sampled_from(SPELLINGS)


def precise(expression):
    return mp.mpf(sympy.N(expression, 60))


@given(spellings, spellings, st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_arithmetic_and_order_agree_with_sympy(first, second, name):
    operation = getattr(operator, name)
    p, q = AlgebraicNumber.of(first), AlgebraicNumber.of(second)
    found = operation(p, q)
    with mp.workdps(60):
        left, right = precise(first), precise(second)
        assert abs(mp.convert(found) - operation(left, right)) < 1e-50
        assert (p < q, p == q, p >= q) == (left < right, left == right, left >= right)
    undo = {"add": operator.sub, "sub": operator.add, "mul": operator.truediv}.get(
        name, operator.mul
    )
    assert undo(found, q) == p and hash(undo(found, q)) == hash(p)


@given(spellings, st.fractions(-3, 3, max_denominator=3))
def test_powers_and_rounding_agree_with_mpmath(spelling, exponent):
    number = AlgebraicNumber.of(spelling)
    assert AlgebraicNumber.of(number.to_sympy()) == number == spelling
    with mp.workdps(60):
        value = precise(spelling)
        assert abs(mp.convert(abs(number) ** exponent) / abs(value) ** exponent - 1) < 1e-50
        assert (math.floor(number), math.ceil(number)) == (mp.floor(value), mp.ceil(value))
        assert (int(number), round(number), number // 1) == (
            int(value),
            mp.nint(value),
            mp.floor(value),
        )
        assert round(number, 30) * 10**30 == int(mp.nint(value * 10**30))
        assert F(f"{number:.30f}") == round(number, 30)


def test_a_rational_result_is_a_fraction():
    results = [ROOT_2**2, ROOT_2 * ROOT_2, CUBIC**3 + CUBIC, ROOT_2 - ROOT_2, 0 * CUBIC, CUBIC**0]
    assert results == [2, 2, 1, 0, 0, 1] and {type(value) for value in results} == {F}
    hidden = AlgebraicNumber(Bernstein.from_power([-4, 0, 1]), F(1), F(3))
    assert {hidden, 2, F(2)} == {2} and not AlgebraicNumber.of(0) and ROOT_2


def test_comparisons():
    assert 1 < ROOT_2 < 2 and 1.414 < ROOT_2 < math.inf and ROOT_2 > np.int64(1)
    assert ROOT_2 > F(math.isqrt(2 * 10**400), 10**200) and ROOT_2 != float(ROOT_2)
    assert ROOT_2 < sympy.pi and sympy.sqrt(3) > ROOT_2 and sympy.sqrt(2) == ROOT_2
    assert ROOT_2 != "√2" and ROOT_2 != math.nan
    assert (ROOT_2 < b).canonical == (b > sympy.sqrt(2))
    assert f"{ROOT_2:>8.3f}|{ROOT_2:.2e}|{ROOT_2}" == f"   1.414|1.41e+0|{ROOT_2!s}"


@pytest.mark.parametrize(
    ("attempt", "error"),
    [
        (lambda: ROOT_2 / 0, ZeroDivisionError),
        (lambda: (-ROOT_2) ** F(1, 2), pp.InputError),
        (lambda: 2**ROOT_2, pp.InputError),
        (lambda: ROOT_2 ** (10**9), pp.LimitError),
        (lambda: ROOT_2 ** F(1, 10**9), pp.LimitError),
        (lambda: ROOT_2 + "1", TypeError),
        (lambda: Bernstein([1, 2]) / Bernstein([1, 2]), pp.InputError),
        (lambda: Bernstein([1, 2]) / 0, ZeroDivisionError),
        (lambda: Bernstein([1, 2]) ** -1, pp.InputError),
        (lambda: Bernstein([1, 2]) ** (10**9), pp.LimitError),
    ],
)
def test_refusals(attempt, error):
    with pytest.raises(error):
        attempt()


@pytest.mark.parametrize("e", [ROOT_2 / 2, CUBIC], ids=["surd", "root"])
def test_an_algebraic_number_enters_everything_exactly(e, tmp_path):
    s = e.to_sympy()
    assert sympy.sympify(e) == s == b.subs(b, e) and e * x == x * e == s * x
    for two in (2, F(2), 2.0, Decimal(2), np.int64(2), np.float64(2), sympy.Integer(2)):
        assert two * e == e * two == 2 * s and two - e == 2 - s and two / e == 2 / s
    assert list(np.array([1, 2]) * e) == [e, e + e]
    assert Bernstein([1, e, 1]).coefficients[1] == s
    assert pp.families.Mixed(e).theta == s
    assert pp.PiecewiseLinearPickands([0, e, 1], [1, e, 1]).kinks == (s,)
    A = pp.PolynomialPickands(Bernstein([1, e, 1]))
    assert AlgebraicNumber.of(A(e)) == 1 - 2 * (1 - e) * e * (1 - e)
    assert pp.families.Mixed(1)(e) == 1 - s + s**2
    assert e in pp.region("1 - b t(1-t)") and e in Enclosure("1/2", 1)
    assert pp.region(1 - e * b * t * (1 - t)).intervals[0].high == 1 / e
    assert pp.region([1, e * b, 1]).intervals[0].high == 1 / e
    pp.save(A, tmp_path / "model.json")
    assert pp.load(tmp_path / "model.json") == A and pickle.loads(pickle.dumps(e)) == e


@pytest.mark.parametrize(("factor", "end"), [(b**2 / 2, ROOT_2), (b**3 + b, CUBIC)])
def test_the_end_of_a_region_is_in_it_and_nothing_beyond(factor, end):
    A = 1 - factor * t * (1 - t)
    assert pp.check(A.subs(b, end)).pickands
    assert not pp.check(A.subs(b, end + F(1, 10**40))).pickands


@pytest.mark.parametrize("e", [ROOT_2, CUBIC], ids=["surd", "root"])
def test_sympy_takes_a_root_with_long_coefficients(e):
    scale = (2**127 - 1) * (2**521 - 1)  # SymPy would try to factor it
    for number in (e * scale, 1 - e * scale):
        with mp.workdps(60):
            assert abs(precise(sympy.sympify(number)) / mp.convert(number) - 1) < 1e-50
    assert sympy.Poly(e * t, t).degree() == 1 and sympy.latex(e) == sympy.latex(e.to_sympy())


def test_an_enclosure_never_passes_for_a_number():
    bounds = Enclosure("0.7", "0.8")
    assert sympy.sympify(bounds) == sympy.AccumBounds(F(7, 10), F(4, 5))
    for attempt in (
        lambda: Bernstein([1, bounds, 1]),
        lambda: pp.families.Mixed(bounds),
        lambda: bounds in pp.region(QUARTIC),
        lambda: pp.check((1 - b * t * (1 - t)).subs(b, bounds)),
    ):
        with pytest.raises(pp.InputError, match="only bounds"):
            attempt()


coefficients = st.lists(st.sampled_from([0, 1, F(-2, 3), ROOT_2, x]), min_size=1, max_size=3)
scalars = st.sampled_from(
    [3, F(1, 3), np.int64(2), ROOT_2, sympy.sqrt(3), sympy.S.Half, sympy.S(2)]
)


@settings(max_examples=20)
@given(coefficients, scalars, st.integers(0, 3))
def test_polynomial_arithmetic_agrees_with_sympy(values, c, n):
    p = Bernstein(values)
    P, C = sympy.sympify(p), sympy.sympify(c)
    found = [c * p, p * c, c + p, p - c, c - p, p / c, p**n, t * p]
    expected = [C * P, C * P, C + P, P - C, C - P, P / C, P**n, t * P]
    for polynomial, expression in zip(found, expected, strict=True):
        assert sympy.expand(polynomial.to_sympy() - expression) == 0 and polynomial == expression


def test_polynomials_are_equal_by_value():
    p = Bernstein([0, 1])
    assert p - p == 0 and {p + 1 - p, 1} == {1} and p != "t" and p != 1 and bool(p - p)
    assert len({p * "sqrt(3 + 2 sqrt(2))", p * (ROOT_2 + 1)}) == 1
    assert p * CUBIC * CUBIC * CUBIC + p * CUBIC == p
    simplex = pp.SimplexPolynomial(2, 1, ["1/3", 1])
    assert sympy.sympify(simplex) == simplex.to_sympy()


@st.composite
def regions(draw):
    points = sorted(draw(st.sets(st.sampled_from([F(0), CUBIC, F(1), ROOT_2, F(2)]), max_size=4)))
    ends = [None, *points, None][draw(st.integers(0, 1)) :]
    intervals = (
        Interval(*pair, *(end is not None and draw(st.booleans()) for end in pair))
        for pair in zip(ends[::2], ends[1::2], strict=False)
    )
    return pp.Region("b", None, tuple(intervals))


@given(regions(), regions())
def test_regions_are_sets(first, second):
    probes = [-1, 0, 0.5, CUBIC, 0.9, 1, 1.2, ROOT_2, 1.7, 2, 3]

    def members(region):
        return {point for point in probes if point in region}

    for operation in (operator.and_, operator.or_, operator.sub, operator.xor):
        assert members(operation(first, second)) == operation(members(first), members(second))
    for relation in (operator.le, operator.lt, operator.ge, operator.gt, operator.eq):
        assert relation(first, second) == relation(members(first), members(second))


def test_regions_in_sympy_and_in_words():
    full, sub = pp.region(QUARTIC), pp.region(QUARTIC, submodel=4)
    assert full & sub == sub < full and str(full - sub) == "b in (1/2, 2]."
    assert sympy.sympify(full - sub) == sympy.Interval.Lopen(sympy.S.Half, 2)
    assert (full - full).to_sympy() == sympy.EmptySet
    poles = pp.region("1 - t(1-t)(b^2 - 2)/(b^2 - 2)").to_sympy()
    assert poles == sympy.Interval(-sympy.oo, sympy.oo) - sympy.FiniteSet(-ROOT_2, ROOT_2)
    assert full.to_dict()["formula"] == "1 - t*(1 - t)*(1 - b*t*(1 - t))" and full.formula in str(
        full
    )
    with pytest.raises(pp.InputError, match="different parameters"):
        full | pp.region("1 - a t(1-t)")


@pytest.mark.parametrize("constant", [sympy.E, sympy.pi, sympy.EulerGamma, sympy.Catalan, sympy.I])
def test_a_constant_is_no_parameter(constant):
    for formula in (1 - t * (1 - t) * constant, 1 - b * t * (1 - t) * constant, [1, constant, 1]):
        with pytest.raises(pp.InputError, match="real"):
            pp.region(formula)
    with pytest.raises(pp.InputError, match="must be a symbol"):
        pp.region(QUARTIC, constant)


@pytest.mark.filterwarnings("ignore:E is read as the parameter")
def test_algebraic_constants_are_exact_and_letters_are_parameters():
    assert (
        pp.region(1 - b * t * (1 - t) * sympy.GoldenRatio).intervals[0].high
        == (sympy.sqrt(5) - 1) / 2
    )
    for formula in ("1 - E t(1-t)", 1 - sympy.Symbol("E") * t * (1 - t)):
        assert repr(pp.region(formula)) == "Region(E in [0, 1])"
    with pytest.warns(pp.PolypickWarning, match="π is read as the parameter"):
        pp.region("1 - t(1-t)/π")
    with pytest.raises(pp.InputError, match="inside sin"):
        pp.region(1 - sympy.sin(b) * t * (1 - t))


def test_long_numbers_print(tmp_path):
    digits = "0" * 4990
    A = pp.PolynomialPickands(Bernstein([1, 1 - LONG / 2, 1]))
    mixed, formula = pp.families.Mixed(LONG), A.to_sympy()
    line = pp.PiecewiseLinearPickands([0, LONG, 1], [1, 0.9, 1])
    shown = [A, A.bernstein, A(LONG), A.tau2(), A.spectral_measure, formula, mixed, line]
    shown += [mixed.parameters, pp.region([1, b * LONG, 1]).intervals, AlgebraicNumber.of(LONG)]
    assert all(digits in repr(value) for value in shown)
    assert all(digits in value._repr_latex_() for value in (A, A.h, mixed, line, formula))
    assert digits in sympy.pretty(formula, wrap_line=False)
    assert formula == sympy.Add(*formula.args) == pickle.loads(pickle.dumps(formula))
    assert pp.as_polynomial(formula) == A.polynomial and formula.subs(t, 0) == 1
    pp.save(A, tmp_path / "model.json")
    assert pp.load(tmp_path / "model.json") == A == pickle.loads(pickle.dumps(A))


def test_an_algebraic_number_is_a_constant_and_not_its_polynomial():
    root = pp.AlgebraicNumber.of("sqrt(2)")
    assert pp.check(root).formula == "sqrt(2)"
    assert pp.check(pp.AlgebraicNumber.of(1))


@pytest.mark.parametrize("A", ["1 - t + t^2", pp.PolynomialPickands("1 - t + t^2")])
def test_a_formula_or_a_model_serves_as_a_polynomial(A):
    assert pp.SpectralMeasure.of(A).density == pp.Bernstein([2])
    assert pp.format_polynomial(A) == "1 - t + t^2"
    assert pp.pickands_from_h("2") == pp.as_polynomial(A)
