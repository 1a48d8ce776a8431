import subprocess
import sys
from decimal import Decimal
from fractions import Fraction as F
from types import SimpleNamespace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational, sqrt

from polypick.algebra.bernstein import Bernstein
from polypick.errors import InputError
from polypick.formulas import (
    as_polynomial,
    format_polynomial,
    parse_coefficients,
    parse_constant,
    parse_expression,
)

t, a, b, u, v = sympy.symbols("t a b u v")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A(t) = 1 − t(1–t)", 1 - t + t**2),
        ("2t**2 + t² × 3·t", 2 * t**2 + 3 * t**3),
        ("1/2t", t / 2),
        ("83/180 t^2(1-t)", 83 * t**2 * (1 - t) / 180),
        ("t/2(1-t)", t * (1 - t) / 2),
        ("-t^2", -(t**2)),
        ("2^3^2", 512),
        ("t^2t", t**3),
        ("t^1/2", t / 2),
        ("1 - -t*-2", 1 - 2 * t),
        ("1e-20 + 10^-30t + 10⁻²", Rational(1, 10**20) + t / 10**30 + Rational(1, 100)),
        ("\ufeff½t^{2} + [.5 + 2.]t\r\n", t**2 / 2 + 5 * t / 2),
        ("√2t + sqrt(8)/2 + ∛27", sqrt(2) * t + sqrt(2) + 3),
        ("4^(3/2) + 2^-0.5", 8 + sqrt(2) / 2),
        ("t/(1+√2)", (sqrt(2) - 1) * t),
        ("(1 - t^3)/(1 - t)", 1 + t + t**2),
        ("1/t * (t^2 + √3t)", t + sqrt(3)),
        ("(t^2 - 2)/(t - √2)", t + sqrt(2)),
        ("t^(√2√2) + 0^0 + (t-t)^5", t**2 + 1),
    ],
)
def test_formulas_mean_what_people_expect(text, meaning):
    assert as_polynomial(text).to_sympy().expand() == sympy.expand(meaning)


@pytest.mark.parametrize(
    ("marked", "message"),
    [
        ("1 + @* t", "expected a number"),
        ("1 +@", "ends too early"),
        ("1 - t@(1 - t", "never closed"),
        ("1 - t@)", "closes no bracket"),
        ("(1 - t@]", r"expected '\)'"),
        ("2 @3", "operator is missing"),
        ("1.2@.3", "operator is missing"),
        ("0@,5", "decimals with a point"),
        ("1 + @t2", r"t\^2 or 2\*t"),
        ("A(t) = 1 − @x", "unknown symbol 'x'; write the formula in t"),
        ("@theta*t", "unknown symbol 'theta'"),
        ("1 + @tan(t)", "unknown function 'tan'"),
        ("@__import__('os')", "unexpected character"),
        ("1 - @\\sin t", "LaTeX"),
        ("t(1-t) @= 0", "right-hand side"),
        ("1/2@√2", "ambiguous"),
        ("t^3/t(@1-t)", "ambiguous"),
        ("1 + @sqrt(t)", "not a polynomial"),
        ("t^@-1", "not a polynomial"),
        ("2^@t", "in an exponent"),
        ("1/(@1+t)", "remainder"),
        ("t^2/(@t-√2)", "remainder"),
        ("2^@√2", "must be rational"),
        ("t + @sqrt(1 - √2)", "negative number"),
        ("t/@0", "division by zero"),
        ("0^@-1", "division by zero"),
        ("1/(@t(1-t) - t + t^2)", "division by zero"),
        ("1/(@sqrt(3+2√2) - 1 - √2)", "division by zero"),
        ("t/t/@t", "remainder"),
    ],
)
def test_a_refusal_names_the_cause_and_points_at_it(marked, message):
    text = marked.replace("@", "")
    with pytest.raises(InputError, match=message) as caught:
        as_polynomial(text)
    _, line, caret = str(caught.value).split("\n")
    assert (line, caret) == ("  " + text, "  " + " " * marked.index("@") + "^")


def test_the_caret_stays_in_place_in_a_long_formula():
    with pytest.raises(InputError) as caught:
        as_polynomial("t +\n" * 500 + "x" + " + t" * 500)
    _, line, caret = str(caught.value).split("\n")
    assert len(line) < 100 and line[caret.index("^")] == "x"


def test_conversion_changes_no_number():
    for given_as in ("4001/10007", Rational(4001, 10007), F(4001, 10007)):
        assert as_polynomial(given_as).power == (F(4001, 10007),)
    for given_as in ("1 - 0.7*t + 0.4*t^2 + 0.3*t^3", 1 - 0.7 * t + 0.4 * t**2 + 0.3 * t**3):
        A = as_polynomial(given_as)
        assert A(1) == A.derivative()(1) == 1


def test_other_kinds_of_input():
    p, positive_t = Bernstein([1, 2]), sympy.Symbol("t", positive=True)
    assert as_polynomial(p) is p and as_polynomial(SimpleNamespace(polynomial=p)) is p
    assert as_polynomial(0.1).power == as_polynomial(Decimal("0.1")).power == (F(1, 10),)
    assert as_polynomial(sympy.Poly(positive_t + 1)) == p
    assert as_polynomial((t**2 - 1) / (t - 1)) == p
    assert as_polynomial(t * (a + t) ** 2 / b).power == (0, a**2 / b, 2 * a / b, 1 / b)
    assert as_polynomial(sympy.sin(a) * t + sympy.pi).power == (sympy.pi, sympy.sin(a))


@pytest.mark.parametrize(
    "value",
    [
        *(None, [1, 2], b"t", True, float("nan"), 1j, "", " ", "A(t) ="),
        *(sympy.sin(t), 1 / t, sqrt(t), t**a, sympy.I * t, sympy.oo * t, t > 0, sympy.Max(t, 0)),
        *(sympy.Integral(t, t), sympy.Piecewise((t, t > 0), (0, True)), sympy.Matrix([t])),
    ],
    ids=repr,
)
def test_what_is_no_polynomial_is_refused(value):
    with pytest.raises(InputError):
        as_polynomial(value)


@pytest.mark.parametrize(
    "text", ["1,3/4,1", "[1, 0.75, 1]", "(1, (1+2)/4, 1,)", '["1", "3/4", "1"]', "(1),3/4,(1)"]
)
def test_coefficient_lists(text):
    assert parse_coefficients(text).coefficients == (1, F(3, 4), 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,,1", "missing"),
        ("[]", "missing"),
        ("1 -2 1", "with commas"),
        ("1; 0,5; 1", "with commas"),
        ("1, 0,5, 1", "decimal comma"),
        ("1, 2t, 1", "a number is needed\n  1, 2t, 1\n      \\^"),
        ("1, 1/0", "division by zero"),
    ],
)
def test_bad_coefficient_lists(text, message):
    with pytest.raises(InputError, match=message):
        parse_coefficients(text)


def test_rational_formulas_do_not_load_sympy():
    script = (
        "import sys; from polypick.formulas import *;"
        "parse_coefficients('1, -3/4, 1e-3');"
        "format_polynomial(as_polynomial('sqrt(1/4)(1 - t^3)/(1 - t) + 2^-3'));"
        "assert 'sympy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_expressions_in_other_names():
    functions = ["min", "max", "exp", "log"]
    w1, w12 = sympy.symbols("w1 w12", nonnegative=True)
    assert parse_expression("1 - bt(1-t)", ["t", "b"]) == 1 - b * t * (1 - t)
    assert parse_expression("w1w12 + w₁²", [w1, w12]) == w1 * w12 + w1**2
    assert parse_expression("C(u, v) = sqrt(uv) min(u, v)^0.5", "uv", functions) == sqrt(
        u * v
    ) * sqrt(sympy.Min(u, v))
    assert parse_expression("uv exp(-log(u)log(v)/2)", "uv", functions) == u * v * sympy.exp(
        -sympy.log(u) * sympy.log(v) / 2
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("u + w", "in u, v"),
        ("max(u, v)", "unknown function 'max'"),
        ("log(u, v)", "one argument"),
        ("log(u - u)", "positive"),
        ("(-2)^u", "negative"),
        ("u/(u(1-v) - u + uv)", "division by zero"),
        ("(uv)^(10^9)", "limit"),
        ("9^(u - u + 9^9)", "limit"),
        ("exp(9^9 log(9))", "limit"),
        ("sqrt(exp(exp(1e50) - 1))", "limit"),
        ("(u + 2)^(1e-400)", "limit"),
    ],
)
def test_bad_expressions(text, message):
    with pytest.raises(InputError, match=message):
        parse_expression(text, ["u", "v"], ["exp", "log"])


def _compound(parts):
    """Pairs of a formula and its meaning, the second built by SymPy's own operators."""
    two = st.tuples(parts, parts)
    return st.one_of(
        two.map(lambda x: (f"{x[0][0]} + {x[1][0]}", x[0][1] + x[1][1])),
        two.map(lambda x: (f"{x[0][0]}−({x[1][0]})", x[0][1] - x[1][1])),
        two.map(lambda x: (f"({x[0][0]})[{x[1][0]}]", x[0][1] * x[1][1])),
        parts.map(lambda x: (f"-({x[0]})²", -(x[1] ** 2))),
        parts.map(lambda x: (f"({x[0]})**3/7", x[1] ** 3 / 7)),
        parts.map(lambda x: (f"({x[0]})(t+2)/(2+t)", x[1])),
    )


LEAVES = [("t", t), ("3t", 3 * t), ("0.25", Rational(1, 4)), ("√2", sqrt(2)), ("√6t", sqrt(6) * t)]


@given(st.recursive(st.sampled_from(LEAVES), _compound, max_leaves=5))
def test_every_route_agrees_with_sympy(pair):
    text, meaning = pair
    p = as_polynomial(text)
    assert p.to_sympy().expand() == meaning.expand()
    assert as_polynomial(meaning) == p == as_polynomial(format_polynomial(p))
    assert parse_expression(text, ["t"]).subs(t, 3).expand() == meaning.subs(t, 3).expand()


@given(st.lists(st.fractions(), min_size=1, max_size=8))
def test_rational_text_parses_back(values):
    p = Bernstein(values)
    assert as_polynomial(format_polynomial(p)) == p
    assert parse_coefficients(", ".join(map(str, values))).coefficients == tuple(values)


@given(st.builds("{}.{}e{}".format, st.integers(), st.text("0159"), st.integers(-99, 99)))
def test_decimals_are_exact_on_both_paths(text):
    assert parse_constant(text) == parse_constant(f"({text})") == F(text)


PIECES = [*"t0129+-*/^()[], .e=²⁻√½x", "sqrt(", "**", "10^", "(1-t)", "min("]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=9))
def test_any_text_is_read_or_refused(text):
    for read in (as_polynomial, parse_coefficients, lambda x: parse_expression(x, "t", ["min"])):
        try:
            assert isinstance(read(text), Bernstein | sympy.Expr)
        except InputError as error:
            assert str(error)
