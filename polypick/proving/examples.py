"""A function that a search has found, with the values of the question's functionals there."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from flint import arb

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.conversions import polynomial_text
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact, to_text
from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.proof import Subject
from polypick.decide.statements.linear import Met
from polypick.decide.statements.values import as_algebraic
from polypick.decide.witness import value_to_json

if TYPE_CHECKING:
    from polypick.models.pickands import PolynomialPickands
    from polypick.models.piecewise import PiecewiseLinearPickands

Value = Fraction | AlgebraicNumber | Enclosure
_NUMBER_LENGTH, _FORMULA_LENGTH = 24, 140


@dataclass(frozen=True)
class Example:
    """A Pickands function, and the value of each functional for it."""

    function: PolynomialPickands | PiecewiseLinearPickands
    values: dict[str, Value]

    @classmethod
    def of(cls, subject: Subject, met: Met) -> Example:
        from polypick.models.measures import function_of

        values: dict[str, Value] = {}
        for name, f in subject.named.items():
            with working(64), suppress(Unproved):
                x = subject.values(met.member, [name])[name]
                values[str(f)] = (
                    Enclosure.from_arb(x).rounded(15) if isinstance(x, arb) else as_algebraic(x)
                )
        return cls(function_of(subject.setting.model, met.member), values)

    def to_dict(self) -> dict[str, Any]:
        """Return the function as in a model file, with the key ``functionals``."""
        from polypick.models.files.saving import model_entries

        values = {name: value_to_json(x) for name, x in self.values.items()}
        return model_entries(self.function) | {"functionals": values}

    def __str__(self) -> str:
        values = ", ".join(f"{name} {stated(x)}" for name, x in self.values.items())
        return described(self.function) + f", where {values}" * bool(values)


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
    from polypick.models.piecewise import PiecewiseLinearPickands

    if isinstance(A, PiecewiseLinearPickands):
        inner = A.knots[1:-1]
        texts, is_exact = _short([*inner, *map(A, inner)])
        corners = ", ".join(map("({}, {})".format, texts[: len(inner)], texts[len(inner) :]))
        kind = f"{'corners' if inner[1:] else 'a corner'} {'at' if is_exact else 'near'}"
        return f"the broken line with {kind} {corners}" if inner else "A = 1"
    p = A.polynomial
    if _short(p.power)[1] and len(formula := polynomial_text(p.power)) <= _FORMULA_LENGTH:
        return f"A = {formula}"
    h = p.derivative(2).coefficients
    places = [k for k, c in enumerate(h) if c != 0]
    if len(places) > 12:
        return f"a polynomial of degree {p.degree}, too long to print"
    texts, is_exact = _short([h[k] for k in places])
    entries = ", ".join(
        f"c{k} {'=' if is_exact else '≈'} {x}" for k, x in zip(places, texts, strict=True)
    )
    rest = ", the rest 0" * (len(places) < len(h))
    return f"A″ with the Bernstein coefficients {entries}{rest}"


def _short(numbers: Sequence[Exact]) -> tuple[list[str], bool]:
    """Return the numbers as text, and whether they are short enough to be exact there."""
    texts = list(map(to_text, numbers))
    if all(
        len(text) <= _NUMBER_LENGTH * (1 + ("sqrt" in text)) and "Root" not in text
        for text in texts
    ):
        return texts, True
    return [f"{float(x):.8g}" for x in numbers], False
