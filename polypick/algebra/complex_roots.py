"""All complex roots of a rational polynomial, in balls that are proved to isolate them.

FLINT's own search doubles its precision every few steps, and so never ends on two roots that are
10⁻¹⁰⁰⁰ apart. Aberth's iteration here raises the precision only when it has run out. The search
is only a guide: what is returned rests on the final check, in ball arithmetic.
"""

from __future__ import annotations

import math
from itertools import combinations, pairwise

from flint import acb, acb_poly, arb, fmpz_poly

from polypick.algebra.minorant import convex_minorant
from polypick.precision import ball_bits

_FLOAT_RANGE = 1e100
_FLOAT_GAP = 1e-10


def complex_roots(q: fmpz_poly, bits: int) -> list[acb]:
    """Return the roots of a squarefree q with q(0) ≠ 0; a real one has imaginary part exactly 0.

    Each root, and the imaginary part of one that is not real, has `bits` correct leading bits.
    """
    points = _starting_points(q)
    precision = 128 + q.degree()
    while True:
        with ball_bits(precision):
            polynomial = acb_poly(q)
            _iterate(polynomial, points, sweeps=precision)
            roots = _isolating_balls(polynomial, points)
            if roots and all(_accuracy(root) >= bits for root in roots):
                return roots
            # Points that coincide, or lie exactly on the real axis, would never come apart.
            nudge = arb(2) ** -precision
            points = [(z + z * nudge * acb(1, k + 1)).mid() for k, z in enumerate(points)]
        precision *= 2


def _accuracy(root: acb) -> int:
    return min(root.rel_accuracy_bits(), root.imag.rel_accuracy_bits())


def _starting_points(q: fmpz_poly) -> list[acb]:
    """Return points on the circles that the Newton polygon of q suggests."""
    hull = convex_minorant((k, -math.log(abs(int(a)))) for k, a in enumerate(q.coeffs()) if a)
    return [
        acb((high - low) / (j - i), 2 * math.pi * k / (j - i) + 2.4 * i + 0.7).exp().mid()
        for (i, low), (j, high) in pairwise(hull)
        for k in range(int(j - i))
    ]


def _iterate(polynomial: acb_poly, points: list[acb], sweeps: int) -> None:
    """Move the points until the polynomial cannot be told from zero at any of them."""
    derivative = polynomial.derivative()
    floats = list(map(_to_float, points))
    moving = list(range(len(points)))
    for _ in range(sweeps):
        still_moving = []
        for i in moving:
            value = polynomial(points[i])
            # Not `contains(0)`: beside a real root, the imaginary part would shrink for ever.
            if value.is_zero() or value.rel_accuracy_bits() < 1:
                continue
            slope = derivative(points[i]).mid() / value.mid()
            moved = (points[i] - 1 / (slope - _repulsion(i, points, floats))).mid()
            if moved.is_finite() and not moved.overlaps(points[i]):
                points[i], floats[i] = moved, _to_float(moved)
                still_moving.append(i)
        moving = still_moving
        if not moving:
            return


def _to_float(z: acb) -> complex:
    """Return z as a float, or as not-a-number, which fails every comparison, if out of range."""
    return complex(z) if 1 / _FLOAT_RANGE < abs(z) < _FLOAT_RANGE else complex(math.nan)


def _repulsion(i: int, points: list[acb], floats: list[complex]) -> acb:
    """Return about Σ 1/(zᵢ − zⱼ), in floats wherever they can tell the two points apart."""
    z = floats[i]
    gap = _FLOAT_GAP * abs(z)
    far, near = 0j, acb(0)
    for j, other in enumerate(floats):
        if abs(z - other) > gap:
            far += 1 / (z - other)
        elif j != i:
            near += 1 / (points[i] - points[j])
    return (near + far).mid()


def _isolating_balls(polynomial: acb_poly, points: list[acb]) -> list[acb] | None:
    """Return one ball for each root, or None if the points are not yet good enough."""
    derivative = polynomial.derivative()
    balls = []
    for z in points:
        # Some root lies within n|q(z)/q′(z)| of any z, so n disjoint balls hold one each.
        radius = (len(points) * polynomial(z) / derivative(z)).abs_upper()
        if not radius.is_finite():
            return None
        ball = z + acb(arb(0, radius), arb(0, radius))
        balls.append(ball.union(ball.conjugate()) if ball.imag.contains(0) else ball)
    if any(a.overlaps(b) for a, b in combinations(balls, 2)):
        return None
    # A ball that holds one root and also its conjugate holds a real root.
    return [acb(ball.real) if ball.imag.contains(0) else ball for ball in balls]
