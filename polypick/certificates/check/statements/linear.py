"""Proofs that no member of a model meets some linear constraints, and members that do."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.cones import Cone, Model, Ray
from polypick.certificates.check.statements.functionals import (
    ENDS,
    NONLINEAR,
    Functional,
    NotLinear,
    expanded,
)
from polypick.certificates.check.statements.numbers import ONE, ZERO, Real, combined, dot
from polypick.certificates.check.terms import Term


class Constraint(NamedTuple):
    """A term that is not negative, or is positive if `strict`."""

    term: Term
    strict: bool = False


class Row(NamedTuple):
    """The constraint constant + slopes · z ≥ 0, or > 0."""

    constant: Real
    slopes: list[Real]
    strict: bool = False

    def at(self, z: Sequence[Real]) -> Real:
        return self.constant + dot(self.slopes, z)


class Step(NamedTuple):
    """A multiplier for each row, and atoms at which the slack that they leave vanishes."""

    multipliers: list[Real]
    zeros: list[Real]


Member = list[tuple[Real, Ray]]
"""A measure μ, as rays with their weights."""


class Setting:
    """A model with named functionals, and the values of the irrational constants in use."""

    def __init__(self, model: str, degree: int | None, named: Mapping[str, Functional]) -> None:
        self.named = named
        linear = [f for f in named.values() if f.kind not in NONLINEAR]
        self.model = Model(model, degree, list(dict.fromkeys([*ENDS, *linear])))
        self.cone = self.model.cone()
        self.size = len(self.model.functionals)
        rest = [ZERO] * (self.size - 2)
        self.ends = [Row(ONE, [ONE, ZERO, *rest]), Row(ONE, [ZERO, -ONE, *rest])]
        """The rows 1 + A′(0) ≥ 0 and 1 − A′(1) ≥ 0, which come before all others."""

    def row(self, constraint: Constraint, radicals: Mapping[Term, Real]) -> Row:
        """Return a constraint in z, or raise `NotLinear`."""
        constant, slopes = ZERO, [ZERO] * self.size
        for names, c in expanded(constraint.term, radicals).items():
            if names[1:] or (names and self.named[names[0]].kind in NONLINEAR):
                raise NotLinear("a constraint is not linear in A")
            if names:
                slopes[i := self.model.functionals.index(self.named[names[0]])] += c
                c *= self.model.start[i]
            constant += c
        return Row(constant, slopes, constraint.strict)

    def after(self, step: Step, rows: Sequence[Row], cone: Cone) -> Cone | None:
        """Return the face in which any μ of the cone that meets the rows lies; None if none does.

        The multipliers sum the rows to constant − slack · z ≥ 0. If the constant is not positive
        and the slack is not negative, then both are 0, and so is each row that was used.
        """
        y = step.multipliers
        if len(y) != len(rows) or any(x < 0 for x in y):
            raise Unproved("each constraint needs a multiplier that is not negative")
        constant = dot(y, (row.constant for row in rows))
        if constant > 0:
            raise Unproved("the multipliers leave a positive constant")
        slack = [-x for x in combined(y, [row.slopes for row in rows])]
        face = self.model.face(cone, slack, step.zeros)
        is_strict = any(row.strict and x > 0 for row, x in zip(rows, y, strict=True))
        return None if constant < 0 or is_strict else face

    def check_impossible(self, steps: Sequence[Step], rows: Sequence[Row]) -> None:
        """Check that no member meets the rows, which start with the two `ends`."""
        cone: Cone | None = self.cone
        for step in steps:
            cone = cone and self.after(step, rows, cone)
        if cone is not None:
            raise Unproved("the steps end in no contradiction")

    def z_of(self, member: Member) -> list[Real]:
        """Return a measure's z, once it is shown to give a Pickands function."""
        z = combined(
            [ZERO, *(x for x, _ in member)], [[ZERO] * self.size, *(r.z for _, r in member)]
        )
        if any(x < 0 for x, _ in member) or any(row.at(z) < 0 for row in self.ends):
            raise Unproved("the measure is not that of a Pickands function")
        return z

    def values(self, member: Member) -> dict[str, Real]:
        """Return the value of each linear functional, by its name."""
        model = self.model
        pairs = zip(model.start, self.z_of(member), strict=True)
        found = dict(zip(model.functionals, (start + x for start, x in pairs), strict=True))
        return {name: found[f] for name, f in self.named.items() if f in found}
