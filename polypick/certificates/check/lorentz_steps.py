"""The kind that gives the Lorentz degree of a polynomial at every value of a parameter.

As for a region, the certificate holds only the claim, and the checker works the answer out again.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from flint import fmpq

from polypick.certificates.check.blocks import Span
from polypick.certificates.check.cells.points import BITS, Point, Poly
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.cells.steps import NO_DEGREE, Answer, Steps, StepsQuestion
from polypick.certificates.check.fields import Field, Rejected, require, text
from polypick.certificates.check.polynomial import Polynomial
from polypick.certificates.check.terms import parse_name, parse_term, variables, written
from polypick.errors import InputError, LimitError


class Root(NamedTuple):
    """The only root of a polynomial in [low, high]."""

    polynomial: Polynomial
    low: Fraction
    high: Fraction

    def in_space(self, space: Space) -> Poly:
        """Return the polynomial, in the space's parameter."""
        b = space.ring.gen(space.origin.size)
        return sum((a * b**j for j, a in enumerate(self.polynomial.numerators)), 0 * b)

    def points(self, space: Space) -> list[Point]:
        """Return the roots in the interval, of which there should be one."""
        zeros = space.origin.zeros(self.in_space(space))
        return [x for x in zeros if _is_within(x, self.low, self.high, space)]


@dataclass(frozen=True, eq=False)
class StepsClaim:
    """The answers before the first breakpoint, at it, between it and the next, and so on."""

    question: StepsQuestion
    breakpoints: tuple[Fraction | Root, ...]
    answers: tuple[Answer, ...]

    def check(self) -> str:
        question = self.question
        try:
            steps = Steps(question)
            line = steps.line()
        except LimitError:
            raise
        except InputError as error:
            raise Rejected("formula", str(error)) from error
        true_answers = tuple(answer for _, answer in line)
        require(self.answers == true_answers, "claim.degrees", "the true steps are others")
        shown = []
        for i, (stated, (point, _)) in enumerate(zip(self.breakpoints, line[1::2], strict=True), 1):
            is_right = _is_at(stated, point, steps.space)
            require(
                is_right, "claim.breakpoints", f"breakpoint {i} is not where the degree changes"
            )
            near = point.coordinate(BITS).str(12, radius=False)
            shown.append(f"{near}…" if isinstance(stated, Root) else text(stated))
        words: dict[Answer, str] = {
            "above": f"above {question.up_to}",
            "infinite": "none (a zero inside)",
            "negative": "none (a negative value)",
            "undefined": "none (a divisor is zero)",
        }
        pieces = self.pieces(question.param, shown, "<=")
        return (
            f"The Lorentz degree on [{question.span.ends}] of "
            + "the second derivative of " * question.second_derivative
            + f"f({question.span.variable}) = {written(question.f)} is "
            + "; ".join(f"{words.get(x, x)} for {where or 'all values'}" for x, where in pieces)
            + ". The check trusts FLINT and Lazard's projection theorem."
        )

    def pieces(self, name: str, shown: Sequence[str], at_most: str) -> Iterator[tuple[Answer, str]]:
        """Yield each answer along the line with its bounds, given the breakpoints' texts."""
        for answer, run in groupby(range(len(self.answers)), self.answers.__getitem__):
            first, *others = run
            last, signs = max([first, *others]), ("<", at_most)
            low = f"{shown[(first - 1) // 2]} {signs[first % 2]} " if first else ""
            high = f" {signs[last % 2]} {shown[last // 2]}" if last < 2 * len(shown) else ""
            if first % 2 and not others:
                low, high = "", f" = {shown[first // 2]}"
            yield answer, f"{low}{name}{high}" if low or high else ""


def _is_within(x: Point, low: Fraction, high: Fraction, space: Space) -> bool:
    b = space.ring.gen(space.origin.size)
    above, below = (x.sign(b - fmpq(*end.as_integer_ratio())) for end in (low, high))
    return above >= 0 >= below


def _is_at(stated: Fraction | Root, point: Point, space: Space) -> bool:
    if isinstance(stated, Fraction):
        return _is_within(point, stated, stated, space)
    return (
        _is_within(point, stated.low, stated.high, space)
        and point.sign(stated.in_space(space)) == 0
        and len(stated.points(space)) == 1
    )


def parse(document: Field) -> StepsClaim:
    """Return the claim in a certificate of kind ``lorentz-steps``."""
    formula, parameter, claim = document.body("formula", "parameter", "claim")
    span, keys = Span.parse(claim, "variable", "on")
    flag, up_to, breakpoints, degrees, *_ = claim.keys(
        "second_derivative", "up_to", "breakpoints", "degrees", *keys
    )
    f, param = parse_term(formula), parse_name(parameter)
    parameter.require(param != span.variable, "the parameter is the variable")
    formula.require(variables(f) <= {param, span.variable}, "a symbol is no parameter")
    cuts = tuple(map(_breakpoint, breakpoints.items()))
    answers = tuple(
        next((word for word in NO_DEGREE if word == x.value), None) or x.whole()
        for x in degrees.items()
    )
    degrees.require(len(answers) == 2 * len(cuts) + 1, "each point and interval needs one entry")
    return StepsClaim(StepsQuestion(f, param, span, flag.flag(), up_to.whole()), cuts, answers)


def _breakpoint(field: Field) -> Fraction | Root:
    if not isinstance(field.value, dict):
        return field.number()
    polynomial, low, high = field.keys("polynomial", "low", "high")
    return Root(Polynomial.parse(polynomial), low.number(), high.number())
