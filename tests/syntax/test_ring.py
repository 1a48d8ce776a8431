"""A new ring takes a few lines, and gets the reader, the constants and the errors for nothing."""

import math
from fractions import Fraction as F

import pytest
import sympy
from flint import arb

import polypick as pp
from polypick.algebra.algebraic import to_arb
from polypick.algebra.rings.expander import Expander
from polypick.errors import InputError, LimitError
from polypick.syntax.formula import read_formula, symbols_in
from polypick.syntax.ring import Ring

t, a, b = sympy.symbols("t a b")


class Balls(Ring):
    def __init__(self, **point):
        self.point = point

    def constant(self, value):
        return to_arb(value)

    def symbol(self, name):
        return self.point[name]

    def call(self, name, arguments):
        return getattr(arb, name.lower())(*arguments)


class Rationals(Ring):
    def constant(self, value):
        return value

    def symbol(self, name):
        return F(1, 2)

    def quotient(self, dividend, divisor):
        if not divisor:
            raise InputError("a pole")
        return dividend / divisor


def expand(source, ring, variables="tab"):
    return Expander().expand(read_formula(source, variables, ["exp", "log", "max"]), ring)


@pytest.mark.parametrize(
    ("text", "expression"),
    [
        ("(t^(1/a) + (1-t)^(1/a))^a", (t ** (1 / a) + (1 - t) ** (1 / a)) ** a),
        (r"1 - \frac{b t(1-t)}{\sqrt{2} - t}", 1 - b * t * (1 - t) / (sympy.sqrt(2) - t)),
        ("max(t, e^(-b t)) - log(a)", sympy.Max(t, sympy.exp(-b * t)) - sympy.log(a)),
        ("(a + b)^-2", (a + b) ** -2),
        ("t CRootOf(x^3 - x - 1, 0)", t * sympy.CRootOf("x**3 - x - 1", 0)),
    ],
)
def test_balls_enclose_a_closed_form_from_text_and_from_sympy(text, expression):
    point = {"t": F(1, 3), "a": F(2, 5), "b": F(7, 4)}
    true = arb(str(expression.subs(point).evalf(40)))
    for source in (text, expression):
        ball = expand(source, Balls(**{name: to_arb(x) for name, x in point.items()}))
        assert ball.overlaps(true) and ball.rad() < 1e-13


def test_constants_reach_a_ring_exactly():
    assert expand("t (√8/√2 + 0.1) - (1 + 10^-30 - 1)", Rationals()) == F(21, 20) - F(1, 10**30)
    formula = read_formula("t√8 + (1/4)^2 b^3", "tb")
    assert Expander().constants(formula) == [2 * sympy.sqrt(2), F(1, 16), 3]


@pytest.mark.parametrize(
    ("marked", "message"),
    [("1 + 3/(@2t - 1)", "a pole"), ("t + @exp(t)", "exp cannot"), ("t + 1/@0", "by zero")],
)
def test_a_ring_s_refusal_points_into_the_text(marked, message):
    with pytest.raises(InputError, match=message) as caught:
        expand(marked.replace("@", ""), Rationals())
    assert str(caught.value).endswith("\n  " + " " * marked.index("@") + "^")


def test_constants_are_within_the_budget_in_any_ring():
    with pytest.raises(LimitError, match="10,000"):
        expand("t + 9^9^9", Rationals())


def test_symbols_are_named_or_refused():
    assert symbols_in("a t + beta") == symbols_in(a * t + sympy.Symbol("beta") * sympy.pi)
    with pytest.raises(InputError, match="unknown symbol 'b'; write the formula in t, a"):
        read_formula(a * b * t, "ta")


def test_a_sympy_parameter_may_have_a_latex_index():
    indexed = sympy.Symbol("b_{1}")
    for param in (None, indexed):
        region = pp.region(1 - indexed * t * (1 - t), param)
        assert 1 in region and 2 not in region


def test_the_rings_agree_with_each_other():
    text = "1 - {0}{1}(3{0} + {1}^2)/4 + (-{1})^3/(2 + 1/3)"
    p = pp.as_polynomial(text.format("(1-t)", "t"))
    assert p("1/2") == expand(text.format("a", "b"), Rationals())
    on_simplex = pp.SimplexPolynomial.from_formula(text.format("w1", "w2"))
    assert pp.Bernstein(on_simplex.coefficients) == p
    ball = expand(text.format("(1-t)", "t"), Balls(t=arb(0.25)))
    assert math.isclose(float(ball), p(0.25))
