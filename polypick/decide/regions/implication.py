"""Whether conditions imply others, or that a family is valid; if not, a point that shows it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, Real, number_to_json, to_arb
from polypick.algebra.conversions import to_fraction
from polypick.algebra.numbers import to_text
from polypick.certificates.check.cells.decomposition import Cell
from polypick.certificates.check.cells.family import Family, disagreements
from polypick.certificates.check.cells.points import BITS, Point, univariate
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import Term, variables
from polypick.decide.regions.clock import Clock
from polypick.decide.regions.points import real_roots
from polypick.decide.regions.question import Question
from polypick.errors import InputError, UndecidedError
from polypick.precision import ball_bits
from polypick.results import Verdict

_WITNESSES_COMPARED = 50


@dataclass(frozen=True)
class ParameterWitness:
    """Values of the parameters, and what goes wrong there."""

    parameters: Mapping[str, Real]
    failure: str

    def to_dict(self) -> dict[str, Any]:
        """Return the witness as it stands in JSON."""
        values = {name: number_to_json(x) for name, x in self.parameters.items()}
        return {"parameters": values, "failure": self.failure}

    @property
    def place(self) -> str:
        """The values, as in ``a = 1, b = 1/2``."""
        texts = ((name, *to_text(x).partition(", ")) for name, x in self.parameters.items())
        return ", ".join(f"{name} = {x}" + (root and f" ({root})") for name, x, _, root in texts)

    def __str__(self) -> str:
        return f"at {self.place}, {self.failure}"


def holds_given(
    A: Term, given: Term, seconds: float = limits.REGION_SECONDS
) -> Verdict[ParameterWitness]:
    """Return whether a rational A is a Pickands function for all parameters that meet `given`.

    Raises `InputError` if A is no rational function with algebraic constants, if the conditions
    are not polynomial, or if there are more than three parameters or none.
    """
    names = tuple(sorted((variables(A) | variables(given)) - {"t"}))
    if not names:
        raise InputError("the formula has no parameter")
    limits.require_within("the number of parameters", len(names), limits.REGION_PARAMETERS)
    try:
        space = Space(names, [A, given], Clock(seconds))
        wrong = disagreements(space, Family(space, A, False, None), given, both_ways=False)
        witness = plainest(wrong, names, "the formula is not a Pickands function")
    except UndecidedError as error:
        return Verdict.undecided(str(error))
    if witness is not None:
        return Verdict.refuted(witness)
    verdict = Verdict[ParameterWitness].proved("it is one on every cell that meets the conditions")
    return replace(verdict, _certify=partial(Question(A, names).certificate, given, "sufficient"))


def differences(
    first: Term, second: Term, names: Sequence[str], seconds: float
) -> tuple[list[Cell], list[Cell]]:
    """Return the cells that meet only the first conditions, and those that meet only the second."""
    space = Space(names, [first, second], Clock(seconds))
    one, other = space.condition(first), space.condition(second)
    stacks = space.decomposition.cells(lambda x: one(x) is not None and one(x) is other(x))
    cells = [x for stack in stacks for x in stack if one(x) != other(x)]
    return [x for x in cells if one(x)], [x for x in cells if other(x)]


def plainest(cells: Iterable[Cell], names: Sequence[str], failure: str) -> ParameterWitness | None:
    """Return a witness from the cells, a short rational one if possible; None without a cell."""
    found: list[Point] = []
    for cell in cells:
        found.append(cell.point)
        if len(found) >= _WITNESSES_COMPARED and _length(cell.point, len(names))[0] == 0:
            break
    if not found:
        return None
    path = min(found, key=lambda x: _length(x, len(names))).path[-len(names) :]
    return ParameterWitness(dict(zip(names, map(last_coordinate, path), strict=True)), failure)


def _length(point: Point, count: int) -> tuple[int, int]:
    path = point.path[-count:]
    return sum(x.roots is not None for x in path), sum(len(str(x.value)) for x in path)


def last_coordinate(point: Point) -> Fraction | AlgebraicNumber:
    """Return a point's last coordinate as a root of a rational polynomial."""
    if point.roots is None:
        return to_fraction(point.value)
    k, p = point.size - 1, point.roots.polynomial
    for j, below in reversed(list(enumerate(point.path[:-1]))):
        if below.roots is not None and p.degrees()[j] > 0:
            own = next(f for f, _ in below.roots.polynomial.factor()[1] if below.sign(f) == 0)
            factors = (f for f, _ in p.resultant(own, j).factor()[1] if f.degrees()[k] > 0)
            vanishing = [f for f in factors if point.sign(f) == 0]
            if not vanishing:
                raise UndecidedError("an irrational point was found, but not its polynomial")
            p = vanishing[0]
    roots, bits = real_roots([univariate(p, k).numer()]), BITS
    while len(roots) > 1:
        with ball_bits(bits):
            roots = [x for x in roots if to_arb(x).overlaps(point.coordinate(bits))]
        bits *= 2
    return roots[0].simplify()
