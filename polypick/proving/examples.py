"""A function that a search has found, with the values of the question's functionals there."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.conversions import polynomial_text
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact, to_text
from polypick.certificates.check.statements.proof import Subject
from polypick.decide.statements.linear import Met
from polypick.decide.statements.values import as_algebraic
from polypick.decide.witness import value_to_json

if TYPE_CHECKING:
    from polypick.models.pickands import PolynomialPickands
    from polypick.models.piecewise import PiecewiseLinearPickands

Value = Fraction | AlgebraicNumber | Enclosure
_SHOWN_CHARACTERS = 24


@dataclass(frozen=True)
class Example:
    """A Pickands function, and the value of each functional for it."""

    function: PolynomialPickands | PiecewiseLinearPickands
    values: dict[str, Value]

    @classmethod
    def of(cls, subject: Subject, met: Met) -> Example:
        from polypick.models.measures import function_of

        values = subject.setting.values(met.member)
        named = {str(subject.named[name]): as_algebraic(x) for name, x in values.items()}
        return cls(function_of(subject.setting.model, met.member), dict(named))

    def to_dict(self) -> dict[str, Any]:
        """Return the function as in a model file, with the key ``functionals``."""
        from polypick.models.files.saving import model_entries

        values = {name: value_to_json(x) for name, x in self.values.items()}
        return model_entries(self.function) | {"functionals": values}

    def __str__(self) -> str:
        values = ", ".join(f"{name} {stated(x)}" for name, x in self.values.items())
        return described(self.function) + f" has {values}" * bool(values)


def stated(x: Value) -> str:
    """Return "= 5/8", or what else can be said in a line."""
    return f"in {x}" if isinstance(x, Enclosure) else f"= {shown(x)}"


def shown(x: Value) -> str:
    """Return a number as a person would write it, with decimals where that helps."""
    if isinstance(x, Enclosure):
        return f"in {x}"
    if isinstance(x, Fraction):
        return to_text(x)
    if x.polynomial.true_degree == 2:
        return f"{to_text(x.to_sympy())} = {x:.12g}…"
    return str(x)


def described(A: PolynomialPickands | PiecewiseLinearPickands) -> str:
    """Return a function in a line; long numbers are rounded, and that is said."""
    knots: tuple[Exact, ...] = getattr(A, "knots", ())[1:-1]
    numbers = [*knots, *map(A, knots)] if hasattr(A, "knots") else list(A.polynomial.power)
    texts = list(map(to_text, numbers))
    if is_long := any(len(text) > _SHOWN_CHARACTERS * (1 + ("sqrt" in text)) for text in texts):
        if len(numbers) > 13:
            return f"a polynomial of degree {len(numbers) - 1} with long coefficients"
        texts = [f"{float(x):.8g}" for x in numbers]
    if knots:
        corners = ", ".join(map("({}, {})".format, texts[: len(knots)], texts[len(knots) :]))
        place = "near" if is_long else "at"
        return f"the broken line with {'corners' if knots[1:] else 'a corner'} {place} {corners}"
    if is_long:
        terms = (f"{float(x):+.8g} t^{j}" for j, x in enumerate(numbers) if j and x != 0)
        return "A ≈ 1 " + " ".join(f"{x[0]} {x[1:]}".removesuffix("^1") for x in terms)
    return f"A = {polynomial_text(numbers or [Fraction(1)])}"
