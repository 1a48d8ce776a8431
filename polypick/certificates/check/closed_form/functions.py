"""What the checker knows about each function, and the two ways in which a step fails."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_series

from polypick.certificates.check.terms import Term, substituted


class Unproved(Exception):
    """A step does not go through. That refutes nothing."""


class Undefined(Unproved):
    """A term is proved to have no real value anywhere in the cell."""


ONE, TWO, HALF = Fraction(1), Fraction(2), Fraction(1, 2)
PI: Term = ("pi",)


def minus(x: Term, y: Term) -> Term:
    return "+", x, ("-", y)


_SQUARE: Term = ("^", "x", TWO)
_UP, _DOWN = ("exp", "x"), ("exp", ("-", "x"))
_DEFINED: dict[str, Term] = {
    "tan": ("/", ("sin", "x"), ("cos", "x")),
    "acos": minus(("/", PI, TWO), ("asin", "x")),
    "sinh": ("/", minus(_UP, _DOWN), TWO),
    "cosh": ("/", ("+", _UP, _DOWN), TWO),
    "tanh": ("/", ("sinh", "x"), ("cosh", "x")),
    "asinh": ("log", ("+", "x", ("^", ("+", _SQUARE, ONE), HALF))),
    "acosh": ("log", ("+", "x", ("^", minus(_SQUARE, ONE), HALF))),
    "atanh": ("/", ("log", ("/", ("+", ONE, "x"), minus(ONE, "x"))), TWO),
    "erf": minus(("*", TWO, ("Phi", ("*", ("^", TWO, HALF), "x"))), ONE),
    "erfc": minus(ONE, ("erf", "x")),
}


def unfolded(name: str, x: Term) -> Term | None:
    """Return a function's value in terms of others, or None if it is not defined that way."""
    return substituted(_DEFINED[name], {"x": x}) if name in _DEFINED else None


class Primitive(NamedTuple):
    """A function of x, and perhaps of constants a and b, in which its terms are written."""

    series: Callable[..., arb_series]
    derivative: Term | None
    positive: bool = False
    needs_positive: tuple[Term, ...] = ()
    middle: Fraction | None = None
    """The value at 0, if the graph is symmetric about that point."""
    at_infinity: Term | None = None
    """The limit at +∞, if the function rises on the whole line."""


def _betainc(x: arb_series, a: arb, b: arb) -> arb_series:
    if not (0 < x[0] < 1 and a > 0 and b > 0):
        raise Unproved("an argument of the incomplete beta function may be out of range")
    return arb_series.beta_lower(a, b, x, 1)


def _over_gammas(top: Term, *bottom: Term) -> Term:
    return "/", ("Gamma", top), ("*", *(("Gamma", x) for x in bottom))


_MEAN: Term = ("/", ("+", "a", ONE), TWO)
PRIMITIVES = {
    "cos": Primitive(arb_series.cos, ("-", ("sin", "x"))),
    "sin": Primitive(arb_series.sin, ("cos", "x")),
    "atan": Primitive(
        arb_series.atan,
        ("/", ONE, ("+", ONE, _SQUARE)),
        middle=Fraction(0),
        at_infinity=("/", PI, TWO),
    ),
    "asin": Primitive(
        arb_series.asin,
        ("^", minus(ONE, _SQUARE), -HALF),
        needs_positive=(minus(ONE, _SQUARE),),
        middle=Fraction(0),
    ),
    "Phi": Primitive(
        lambda x: (-x / arb(2).sqrt()).erfc() / 2,
        ("/", ("exp", ("*", -HALF, _SQUARE)), ("^", ("*", TWO, PI), HALF)),
        positive=True,
        middle=HALF,
        at_infinity=ONE,
    ),
    "student": Primitive(
        lambda x, a: _betainc((1 + x * (x * x + a).rsqrt()) / 2, a / 2, a / 2),
        (
            "*",
            _over_gammas(_MEAN, ("/", "a", TWO)),
            ("^", ("*", PI, "a"), -HALF),
            ("^", ("+", ONE, ("/", _SQUARE, "a")), ("-", _MEAN)),
        ),
        positive=True,
        needs_positive=("a",),
        middle=HALF,
        at_infinity=ONE,
    ),
    "betainc": Primitive(
        _betainc,
        (
            "*",
            _over_gammas(("+", "a", "b"), "a", "b"),
            ("^", "x", minus("a", ONE)),
            ("^", minus(ONE, "x"), minus("b", ONE)),
        ),
        positive=True,
        needs_positive=("x", minus(ONE, "x"), "a", "b"),
    ),
    "Gamma": Primitive(arb_series.gamma, None, positive=True, needs_positive=("x",)),
}
