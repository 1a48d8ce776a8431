"""From a family's maximum in floats to a proved local one, on the boundary too.

Krawczyk's test encloses a solution of Lagrange's equations. It is a strict local maximum if each
multiplier is positive, and the Lagrangian is concave along the active constraints.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from flint import arb, arb_mat, ctx, fmpq

from polypick.algebra.numbers import to_fmpq, to_fraction
from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.family_likelihood.likelihood import FamilyLikelihood
from polypick.certificates.check.family_likelihood.proof import is_negative_definite
from polypick.certificates.check.terms import Term

_NEAR, _FIRST_BITS, _MOST_STEPS = 1e-5, 128, 12
_FLOAT_ERROR = 1e-7
_FLAT = "the likelihood is flat in some direction"


class LocalMaximum(NamedTuple):
    """Balls around a local maximiser and its multipliers, and a member that is as near."""

    parameters: list[arb]
    multipliers: dict[int, arb]
    member: list[fmpq]
    loglik: arb
    """It holds the maximum, and the member's value."""


def local_maximum(f: FamilyLikelihood, start: Sequence[fmpq], places: int) -> LocalMaximum:
    """Return the maximum next to a point, to so many decimal places, or raise `Unproved`."""
    with working(_FIRST_BITS):
        floor = f.at(start).value - _FLOAT_ERROR * len(f.sample.rows)
        slacks = [f.constraint(j, start).value for j in range(len(f.constraints))]
    near = [j for j, slack in enumerate(slacks) if not slack > _NEAR]
    reasons = []
    with working(places * 10 // 3 + 2 * _FIRST_BITS):
        for size in range(min(len(near), len(start)), -1, -1):
            for active in combinations(near, size):
                try:
                    found = _Lagrange(f, active).proved(start, places)
                except (ZeroDivisionError, Unproved) as error:
                    reasons.append(_FLAT if isinstance(error, ZeroDivisionError) else str(error))
                    continue
                if found.loglik > floor:
                    return found
    raise Unproved(reasons[0] if reasons else "Newton's method led to a lower maximum")


class _Lagrange:
    """The equations ∇f + Σ λ∇c = 0 and c = 0, for some constraints c."""

    def __init__(self, f: FamilyLikelihood, active: Sequence[int]) -> None:
        self.f, self.active, self.d = f, active, len(f.names)

    def _system(self, z: Sequence[arb]) -> tuple[arb_mat, arb_mat]:
        """Return the equations' values and their Jacobian, at parameters and multipliers."""
        point, size = z[: self.d], range(self.d)
        _, g, H = self.f.at(point, 2)
        own = [self.f.constraint(j, point, 2) for j in self.active]
        for weight, c in zip(z[self.d :], own, strict=True):
            g = [g[i] + weight * c.gradient[i] for i in size]
            H = [[H[i][k] + weight * c.hessian[i][k] for k in size] for i in size]
        rows = [[*H[i], *(c.gradient[i] for c in own)] for i in size]
        rows += [[*c.gradient, *[arb(0)] * len(own)] for c in own]
        return _column([*g, *(c.value for c in own)]), arb_mat(rows)

    def _newton(self, start: Sequence[fmpq]) -> arb_mat:
        z, last, bits = (
            _column([*map(arb, start), *[arb(0)] * len(self.active)]),
            ctx.prec,
            _FIRST_BITS,
        )
        for _ in range(_MOST_STEPS + last.bit_length()):
            with working(bits):
                F, J = self._system(z.entries())
                step = J.mid().solve(F.mid()).mid()
                z = (z - step).mid()
                pairs = zip(step.entries(), z.entries(), strict=True)
                if all(abs(x) * 2 ** (bits // 2) < 1 + abs(y) for x, y in pairs):
                    if bits == last:
                        return z
                    bits = min(2 * bits, last)
        raise Unproved("Newton's method did not settle")

    def _enclosed(self, z: arb_mat) -> tuple[list[arb], arb_mat]:
        """Return balls that hold one solution, and the Jacobian on them."""
        radius = arb(2) ** (_FIRST_BITS - ctx.prec)
        around = _column([arb(0, radius * (1 + abs(x))) for x in z.entries()])
        F, J = self._system(z.entries())[0], self._system((z + around).entries())[1]
        inverse = J.mid().inv().mid()
        unit = arb_mat([[int(i == j) for j in range(J.nrows())] for i in range(J.nrows())])
        image = (unit - inverse * J) * around - inverse * F
        if not all(map(arb.contains_interior, around.entries(), image.entries())):
            raise Unproved(_FLAT)
        return (z + image).entries(), J

    def proved(self, start: Sequence[fmpq], places: int) -> LocalMaximum:
        f, d = self.f, self.d
        if any(f.relations[j][0] == "<" for j in self.active):
            raise Unproved("the likelihood may rise toward an end that the family leaves out")
        z, J = self._enclosed(self._newton(start))
        if len(self.active) == d and (vertex := self._vertex(z)):
            return vertex
        if not all(x > 0 for x in z[d:]):
            raise Unproved("the likelihood does not rise toward the boundary")
        others = [j for j in range(len(f.constraints)) if j not in self.active]
        if not all(f.constraint(j, z[:d]).value > 0 for j in others):
            raise Unproved("the likelihood's peak is not inside the family")
        rows = J.tolist()
        H, normals = [row[:d] for row in rows[:d]], [row[:d] for row in rows[d:]]
        # A steep enough penalty across the constraints leaves only the curvature along them.
        steep = arb(2) ** (_FIRST_BITS // 2)
        bent = [
            [H[i][k] - steep * sum(n[i] * n[k] for n in normals) for k in range(d)]
            for i in range(d)
        ]
        if not is_negative_definite(bent):
            raise Unproved("the likelihood is not strictly concave there")
        member = self._member(z[:d], normals, places)
        loglik = f.at(z[:d]).value.union(f.at(member).value)
        return LocalMaximum(z[:d], dict(zip(self.active, z[d:], strict=True)), member, loglik)

    def _vertex(self, z: Sequence[arb]) -> LocalMaximum | None:
        """Return a rational vertex, where more constraints may meet than there are parameters."""
        f = self.f
        point = [
            to_fmpq(to_fraction(x.mid().fmpq()).limit_denominator(10**12)) for x in z[: self.d]
        ]
        if not self._holds(
            ("and", f.given, *(("=", *f.relations[j][1:]) for j in self.active)), point
        ):
            return None
        normals = arb_mat([f.constraint(j, point, 1).gradient for j in self.active])
        top, g, _ = f.at(point, 1)
        weights = normals.transpose().solve(-_column(g)).entries()
        if not all(x > 0 for x in weights):
            return None
        return LocalMaximum(
            list(map(arb, point)), dict(zip(self.active, weights, strict=True)), point, top
        )

    def _holds(self, condition: Term, point: Sequence[fmpq]) -> bool:
        with suppress(Unproved):
            return self.f.holds(condition, point)
        return False

    def _member(self, z: Sequence[arb], normals: list[list[arb]], places: int) -> list[fmpq]:
        """Return the rounded maximiser, or else that of a point a little inside the constraints."""
        unit, points = 10 ** (places + 12), [_column(z)]
        if normals:
            N = arb_mat(normals)
            inward = N.transpose() * (N * N.transpose()).solve(_column([arb(1)] * len(normals)))
            points.append(points[0] + inward * fmpq(10**6, unit))
        for point in points:
            member = [
                to_fmpq(Fraction(round(to_fraction(x.mid().fmpq()) * unit), unit))
                for x in point.entries()
            ]
            if self._holds(self.f.given, member):
                return member
        raise Unproved("no rational member was found next to the peak")


def _column(values: Sequence[arb]) -> arb_mat:
    return arb_mat(len(values), 1, list(values))
