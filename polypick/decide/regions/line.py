"""The region of a polynomial in one parameter, by a method that suits high degrees."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from math import comb, lcm

from flint import fmpq, fmpq_mpoly, fmpz_poly

from polypick import limits, progress
from polypick.algebra import interruptible
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.resultants import discriminant, resultant
from polypick.algebra.roots import rational_root
from polypick.decide.positivity import negative_point
from polypick.decide.regions.family import RING, Family, coefficients_in_t, height_bits
from polypick.decide.regions.points import Point, cell_samples, in_parameter, real_roots
from polypick.decide.regions.result import Interval, joined


def pickands_intervals(
    family: Family, degree: int | None, tick: Callable[[], None]
) -> tuple[Interval, ...]:
    """Return the values for which the family is a Pickands function, or in this submodel."""
    conditions = _Conditions(family, degree)
    roots = real_roots(conditions.critical_polynomials())
    samples = progress.counted(cell_samples(roots), "intervals")
    cells = []
    for b in samples:
        tick()
        cells.append(conditions.hold(Point(rational_root(b), family.surds)))
    members = cells[:1]
    critical = progress.counted(roots, "critical values")
    for root, before, after in zip(critical, cells, cells[1:], strict=False):
        tick()
        point = Point(root, family.surds)
        # Every condition is closed, so a limit of members is a member unless it is a pole.
        is_defined = all(point.sign(divisor) for divisor in family.divisors)
        members += [is_defined and (before or after or conditions.hold(point)), after]
    return joined(roots, members)


class _Conditions:
    """Membership as polynomials in the parameter, each to be divided by the denominator."""

    def __init__(self, family: Family, submodel: int | None) -> None:
        self._family = family
        A, one = family.numerator, family.denominator
        slope = A.derivative("t")
        self._h = slope.derivative("t")
        self._h_power = coefficients_in_t(self._h)
        self._needs_convexity = submodel is None
        zero = [A.subs({"t": 0}) - one, A.subs({"t": 1}) - one]
        self._nonnegative = [one + slope.subs({"t": 0}), one - slope.subs({"t": 1})]
        if submodel is not None:
            zero += coefficients_in_t(A)[submodel + 1 :]
            size = submodel * max(int(A.degrees()[2]), 1) * family.surds.modulus.degree()
            limits.require_within(
                f"the submodel's degree times the degree in {family.param}",
                size,
                limits.SUBMODEL_ROOTS,
            )
            self._nonnegative += _bernstein_coefficients(self._h_power, submodel - 2)
        self._zero = [p for p in zero if not p.is_zero()]

    def critical_polynomials(self) -> list[fmpz_poly]:
        """Return polynomials in the parameter between whose roots membership does not change."""
        conditions = self._zero[:1] or [*self._family.divisors, *self._nonnegative]
        rational = self._family.surds.rational_multiple
        critical = [in_parameter(rational(p)) for p in progress.counted(conditions, "conditions")]
        if self._needs_convexity and not self._zero:
            critical += _projection(self._h, self._family)
        return critical

    def hold(self, point: Point) -> bool:
        """Return whether the family is a member at a point that is no pole."""
        if any(point.sign(p) for p in self._zero):
            return False
        orientation = point.sign(self._family.denominator)
        for i, p in enumerate(self._nonnegative):
            if orientation * point.sign(p) < 0:
                # The same condition is likely to fail at the next point.
                self._nonnegative.insert(0, self._nonnegative.pop(i))
                return False
        if not self._needs_convexity:
            return True
        power = [orientation * a for a in self._h_power]
        if not point.is_rational:
            # Most irrational points fail plainly, which spares the work in their number field.
            above = (point.upper_bound(a, 128 + 4 * len(power)) for a in power)
            if negative_point(Bernstein.from_power(above)) is not None:
                return False
        return negative_point(Bernstein.from_power(point.values(power))) is None


def _bernstein_coefficients(power: list[fmpq_mpoly], m: int) -> list[fmpq_mpoly]:
    scaled = [a * fmpq(1, comb(m, j)) for j, a in enumerate(power[: m + 1])]
    zero = RING.constant(0)
    return [sum((a * comb(k, j) for j, a in enumerate(scaled)), zero) for k in range(m + 1)]


def _projection(h: fmpq_mpoly, family: Family) -> list[fmpz_poly]:
    """Return polynomials in b that vanish where roots of h meet each other, 0 or 1, or h is 0."""
    if h.degrees()[0] > 0:
        size = int(max(h.degrees()[1:])) * family.surds.modulus.degree()
        limits.require_within(
            "the degree of A″ times that of its surds", size, limits.REGION_NORM_DEGREE
        )
    norm = family.surds.rational_multiple(h)
    factors = [f for f, _ in interruptible.call(len(norm) * height_bits(norm), norm, "factor")[1]]
    curves = [f for f in factors if f.degrees()[1] > 0]
    # Two factors that are both free of b never move towards each other.
    moving = [f for f in curves if f.degrees()[2] > 0]
    pairs = [(f, g) for f, g in combinations(curves, 2) if f in moving or g in moving]
    _require_small_resultants([*pairs, *((f, f) for f in moving)], family.param)
    return [
        *(in_parameter(f.subs({"t": end})) for f in factors for end in (0, 1)),
        *(discriminant(_rows(f)) for f in moving),
        *(resultant(_rows(f), _rows(g)) for f, g in pairs),
    ]


def _rows(p: fmpq_mpoly) -> list[fmpz_poly]:
    whole = p * lcm(*(int(c.q) for c in p.coeffs()))
    return [in_parameter(a) for a in coefficients_in_t(whole)]


def _require_small_resultants(pairs: list[tuple[fmpq_mpoly, fmpq_mpoly]], param: str) -> None:
    degree = digits = 0
    for f, g in pairs:
        sides = [(int(p.degrees()[1]), q) for p, q in ((f, g), (g, f))]
        own = sum(rows * int(q.degrees()[2]) for rows, q in sides)
        degree += own
        digits += own * sum(rows * height_bits(q) for rows, q in sides) * 3 // 10
    limits.require_within(
        f"the degree in {param} of the discriminant of A″", degree, limits.DISCRIMINANT_DEGREE
    )
    limits.require_within(
        "the number of digits in the discriminant of A″", digits, limits.DISCRIMINANT_DIGITS
    )
