"""Linear constraints that follow from a case, where some linear forms lie in a box."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import comb, prod
from typing import NamedTuple

from flint import arb, fmpq, fmpq_mat, fmpq_mpoly, fmpq_poly

from polypick import limits
from polypick.certificates.check.closed_form.balls import value, working
from polypick.certificates.check.closed_form.functions import Unproved, minus
from polypick.certificates.check.statements.concordance import (
    CURVATURE,
    SHARES,
    concordance,
    density,
    gradient,
)
from polypick.certificates.check.statements.curves import Curves, affine
from polypick.certificates.check.statements.functionals import (
    NONLINEAR,
    Functional,
    bernstein_basis,
)
from polypick.certificates.check.statements.linear import Constraint, Member, Setting
from polypick.certificates.check.statements.numbers import ONE, ZERO, dot, fraction
from polypick.certificates.check.terms import Term

BITS = 128
Interval = tuple[fmpq, fmpq]
Box = tuple[tuple[fmpq | None, fmpq | None], ...]
"""The ends on each axis; None is no end."""


class Plane(NamedTuple):
    """The number of a curve, and slopes along the forms and the measures."""

    curve: int
    slopes: tuple[fmpq, ...]


class Enclosed(NamedTuple):
    """An interval for each symbol, and linear terms below and above each form and measure."""

    intervals: list[Interval | None]
    sides: list[tuple[list[Term], list[Term]]]


def with_helpers(named: Mapping[str, Functional], degree: int | None) -> dict[str, Functional]:
    """Return the functionals with those that bound kendall and spearman: τ₂, and values of h."""
    found = dict(named)
    if any(f.kind in NONLINEAR for f in named.values()):
        found["x0"] = Functional("tau2")
        for j in range(degree - 1 if degree and degree <= limits.TANGENT_DEGREE else 0):
            found[f"x{100 + j}"] = Functional("h", Fraction(j, max((degree or 0) - 2, 1)))
    return found


class Boxes(Curves):
    """The `axes` are the forms and, where measures need them, h's Bernstein coefficients.

    The setting has the functionals of `with_helpers`.
    """

    def __init__(self, setting: Setting, case: Sequence[Constraint]) -> None:
        super().__init__(setting.named, case)
        self.setting, self.axes, m = setting, list(self.forms), setting.model.m
        if self.measures and "x100" in setting.named:
            self._basis = [fmpq_poly(bernstein_basis(k, m)) for k in range(m + 1)]
            self._nodes = [fmpq(j, max(m, 1)) for j in range(m + 1)]
            self._inverse = fmpq_mat([[b(t) for b in self._basis] for t in self._nodes]).inv()
            names = [f"x{100 + j}" for j in range(m + 1)]
            self.axes += [affine(ZERO, row, names) for row in self._inverse.tolist()]
        self.whole: Box = ((None, None),) * len(self.axes)
        self._constants = list(map(around, self.constants))

    def halves(self, box: Box, axis: int, cut: fmpq) -> tuple[Box, Box]:
        if not 0 <= axis < len(box):
            raise Unproved("there is no such axis")
        low, high = box[axis]
        if (low is not None and cut <= low) or (high is not None and cut >= high):
            raise Unproved("a cut is outside its box")
        return (*box[:axis], (low, cut), *box[axis + 1 :]), (
            *box[:axis],
            (cut, high),
            *box[axis + 1 :],
        )

    def enclosed(self, box: Box, centre: Member | None) -> Enclosed:
        """Return what is known on a box. A centre is any member, best one in the box."""
        closed = [None if a is None or b is None else (a, b) for a, b in box]
        found = Enclosed(closed[: len(self.forms)], [([x], [x]) for x in self.forms])
        for name in self.measures:
            kind, low, high = self.setting.named[name].kind, ZERO, ONE
            below, above = ([affine(ZERO, [c], ["x0"])] for c in SHARES[kind])
            if centre is not None:
                inside = [x for x in closed[len(self.forms) :] if x]
                start, slopes, error = self._tangent(kind, inside, centre)
                below.append(affine(start - error, slopes, self.axes[len(self.forms) :]))
                above.append(affine(start + error, slopes, self.axes[len(self.forms) :]))
                spans = [
                    sorted(c * x for x in ends) for c, ends in zip(slopes, inside, strict=True)
                ]
                low = min(max(low, start - error + sum(x for x, _ in spans)), ONE)
                high = max(min(high, start + error + sum(x for _, x in spans)), low)
            found.intervals.append((low, high))
            found.sides.append(([*below, fraction(low)], [*above, fraction(high)]))
        found.intervals.extend(self._constants)
        return found

    def _tangent(
        self, kind: str, box: Sequence[Interval], centre: Member
    ) -> tuple[fmpq, list[fmpq], fmpq]:
        """Return an affine function of h's coefficients, and how far a measure can be from it."""
        model = self.setting.model
        if len(box) != model.m + 1:
            raise Unproved("a tangent needs bounds on each coefficient of h")
        self.setting.z_of(centre)
        h = density(model, centre)
        own = [dot(row, map(h, self._nodes)) for row in self._inverse.tolist()]
        delta = max(abs(x - c) for ends, c in zip(box, own, strict=True) for x in ends)
        unit = 10 ** (3 + 2 * len(str((1 / delta).floor())))
        with working(BITS + 4 * len(str(unit))):
            balls = [arb(concordance(kind, model, centre)), *gradient(kind, h, self._basis)]
            near = [fmpq((x.mid().fmpq() * unit).round(), unit) for x in balls]
            slips = [_ends(abs(x - y))[1] for x, y in zip(balls, near, strict=True)]
        error = CURVATURE * delta**2 + slips[0] + delta * sum(slips[1:])
        return near[0] - dot(near[1:], own), near[1:], fmpq((error * unit).ceil(), unit)

    def inside(self, box: Box) -> list[Constraint]:
        """Return the linear constraints of the case and of the box."""
        found = list(self.linear)
        for axis, (low, high) in zip(self.axes, box, strict=True):
            found += [] if low is None else [Constraint(minus(axis, fraction(low)))]
            found += [] if high is None else [Constraint(minus(fraction(high), axis))]
        return found

    def below(self, plane: Plane, known: Enclosed) -> list[Constraint]:
        """Return what a curve's constraint implies, once a plane is raised above the curve."""
        if not 0 <= plane.curve < len(self.curves) or len(plane.slopes) != len(known.sides):
            raise Unproved("a plane is malformed")
        curve = self.curves[plane.curve]
        start = _greatest(curve.bend - dot(plane.slopes, self.ring.gens()), known.intervals)
        pairs = zip(known.sides, plane.slopes, strict=True)
        choices = product(*(side[c > 0][: None if c else 1] for side, c in pairs))
        return [
            Constraint(("+", curve.line, affine(start, plane.slopes, x)), curve.constraint.strict)
            for x in choices
        ]

    def implied(self, box: Box, centre: Member | None, planes: Sequence[Plane]) -> list[Constraint]:
        known = self.enclosed(box, centre)
        return [*self.inside(box), *(x for plane in planes for x in self.below(plane, known))]


def around(constant: Term) -> Interval:
    """Return rationals on either side of a constant."""
    with working(BITS):
        return _ends(arb(value(constant)))


def _ends(x: arb) -> Interval:
    huge = arb(10) ** limits.CERTIFICATE_DIGITS
    if not all(y == 0 or 1 / huge < y < huge for y in (abs(x.mid()), x.rad())):
        raise Unproved("a constant is too large or too small to write down")
    return x.lower().fmpq(), x.upper().fmpq()


def _greatest(p: fmpq_mpoly, box: Sequence[Interval | None]) -> fmpq:
    """Return the greatest Bernstein coefficient of p on a box."""
    degrees = [max(int(n), 0) for n in p.degrees()]
    if any(n and ends is None for n, ends in zip(degrees, box, strict=True)):
        raise Unproved("a plane is needed on a box that has no end")
    size = prod(n + 1 for n in degrees)
    limits.require_within("the number of terms", size, limits.REGION_TERMS)
    gens = p.context().gens()
    moved = [x if y is None else y[0] + (y[1] - y[0]) * x for x, y in zip(gens, box, strict=True)]
    c = p.compose(*moved).to_dict()
    for k, n in enumerate(degrees):
        sums = defaultdict[tuple[int, ...], fmpq](fmpq)
        for powers, x in c.items():
            for i in range(j := int(powers[k]), n + 1):
                sums[*powers[:k], i, *powers[k + 1 :]] += x * comb(i, j) / comb(n, j)
        c = sums
    return max([*c.values(), *[ZERO] * (len(c) < size)])
