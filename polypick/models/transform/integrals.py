"""A_C by quadrature along the ray u = exp(−s(1 − t)), v = exp(−st).

1/A^P = ∫ C ds and log A^CFG = ∫ (exp(−s) − C) ds/s, both over s > 0.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import count, pairwise
from typing import TypeVar

import sympy
from flint import acb, arb, arb_series, ctx

from polypick.algebra.algebraic import to_arb
from polypick.decide.copulas.balls import ball_integral, sharpened
from polypick.decide.copulas.programs import Program
from polypick.decide.copulas.symbols import Kind, U, V, substitute
from polypick.errors import UndecidedError
from polypick.precision import ball_bits

_SCANNED_POINTS = 24
_TAYLOR_ORDER = 6
_Ball = TypeVar("_Ball", arb, acb, arb_series)


class Budget:
    """The arithmetic operations that are left; about a million take a second."""

    def __init__(self, operations: int = 10_000_000) -> None:
        self.left = operations


class Ray:
    """The integral that gives A_C at one t."""

    def __init__(
        self, copula: sympy.Expr, program: Program, kind: Kind, t: Fraction, budget: Budget
    ) -> None:
        # On the diagonal min(u, v) is a tie, which balls could never resolve.
        on_diagonal = 2 * t == 1 and program.has_kinks
        self._program = Program(substitute(copula, {V: U}), (U, V)) if on_diagonal else program
        self._kind, self._t, self._budget = kind, t, budget

    def _point(self, s: _Ball) -> tuple[_Ball, _Ball]:
        return (-s * to_arb(1 - self._t)).exp(), (-s * to_arb(self._t)).exp()

    def _integrand(self, s: _Ball, copula: _Ball) -> _Ball:
        return copula if self._kind == "pickands" else ((-s).exp() - copula) / s

    def _transform(self, integral: arb) -> arb:
        return 1 / integral if self._kind == "pickands" else integral.exp()

    def value(self, bits: int) -> arb:
        """Return A_C(t) with an estimated error below 2^-bits, by the tanh-sinh rule."""
        # C ≤ exp(−s/2), so nothing that matters lies beyond the last cut.
        end = 3 * (bits + 4) // 2
        cuts = [0, *(8**k for k in range(6) if 8**k < end / 2), end]
        with ball_bits(bits + 32):
            pending = [(arb(low), arb(high)) for low, high in pairwise(cuts)]
            total = arb(0)
            while pending:
                start, stop = pending.pop()
                for low, high in pairwise([start, *self._kinks(start, stop, bits), stop]):
                    if (part := self._smooth_part(low, high, bits)) is not None:
                        total += part
                    else:
                        middle = ((low + high) / 2).mid()
                        pending += [(low, middle), (middle, high)]
            return self._transform(total).mid()

    def _kinks(self, low: arb, high: arb, bits: int) -> list[arb]:
        """Return the points where a min or max changes its branch."""
        if not self._program.has_kinks:
            return []
        # C is Lipschitz, so a branch missed over a length h costs about h² of the integral.
        negligible = arb((1, -(bits // 2) - 4))
        ends = [arb((1, -k)) for k in (bits // 2 + 4, bits // 4 + 4, 8)]
        inner = [arb(k) / _SCANNED_POINTS for k in range(1, _SCANNED_POINTS)]
        scan = [
            (low + (high - low) * x).mid() for x in (*ends, *inner, *(1 - x for x in ends[::-1]))
        ]
        cells = list(pairwise((s, self._branches(s)) for s in scan))
        kinks, width = [], arb((1, -bits - 4))
        while cells:
            (a, left), (b, right) = cells.pop()
            if left == right and (b - a < negligible or self._keeps_branches(left, a, b)):
                continue
            middle = ((a + b) / 2).mid()
            if b - a < width:
                kinks.append(middle)
            else:
                centre = (middle, self._branches(middle))
                cells += [((a, left), centre), (centre, (b, right))]
        return kinks[::-1]

    def _keeps_branches(self, taken: list[int], low: arb, high: arb) -> bool:
        """Return whether the branches taken at both ends of a cell are taken all over it."""
        self._spend(_TAYLOR_ORDER)
        middle, offset = (low + high) / 2, arb(0, ((high - low) / 2).upper())
        at_middle, over_cell = (
            self._program.leads(taken, *self._point(arb_series([s, 1], prec=_TAYLOR_ORDER + 1)))
            for s in (middle, middle + offset)
        )
        # Plain balls would need countless cells where two branches run close together.
        for near, far in zip(at_middle, over_cell, strict=True):
            taylor = [near[k] for k in range(_TAYLOR_ORDER)]
            # Halving cannot settle a lasting tie, or a branch that has no series.
            if all(x.contains(0) for x in taylor) or not near[0].is_finite():
                continue
            lead, slope = far[_TAYLOR_ORDER] if far[0].is_finite() else arb.nan(), arb(0)
            for coefficient in reversed(taylor):
                lead, slope = lead * offset + coefficient, slope * offset + lead
            if not (lead > 0 or slope > 0 or slope < 0):
                return False
        return True

    def _branches(self, s: arb) -> list[int]:
        self._spend()
        return self._program.branches(*self._point(s))

    def _spend(self, weight: int = 1) -> None:
        self._budget.left -= weight * (self._program.size + 30)
        if self._budget.left < 0:
            raise UndecidedError(f"the integral at t = {self._t} did not settle within its budget")

    def _sample(self, s: arb, bits: int) -> arb:
        def compute() -> arb:
            self._spend(1 + (ctx.prec - bits) // 256)
            return self._integrand(s, self._program.real(*self._point(s)))

        value = sharpened(compute, bits)
        if not (value.is_finite() and value.rad() < arb((1, -bits))):
            raise UndecidedError(f"the formula cannot be evaluated along the ray t = {self._t}")
        return value.mid()

    def _smooth_part(self, low: arb, high: arb, bits: int) -> arb | None:
        """Return the integral between two kinks, or None if the rule does not settle."""
        half, total, previous = (high - low) / 2, arb(0), None
        for level in range(bits.bit_length() + 1):
            for offset, weight in _nodes(level, bits):
                for s in (low + half * offset, high - half * offset):
                    total += weight * self._sample(s.mid(), bits + 8)
            estimate = (total * half / 2**level).mid()
            if level > 1 and abs(estimate - previous) < arb((1, -bits)):
                return estimate
            previous = estimate
        return None

    def enclosure(self, bits: int) -> arb:
        """Return a ball that holds A_C(t) for certain, with a radius near 2^-bits if all goes well.

        The two ends, and steps across a kink, are bounded by C being a copula.
        """

        def integrand(s: acb, analytic: bool) -> acb:
            if analytic:
                return self._integrand(s, self._program.analytic(*self._point(s)))
            # C falls along the ray.
            first, last = (
                sharpened(lambda x=x: self._program.real(*self._point(x)), bits + 40)  # type: ignore[misc]
                for x in (s.real.lower(), s.real.upper())
            )
            return acb(self._integrand(s.real, first.union(last)))

        with ball_bits(2 * bits + 64):
            start, end, goal = arb((1, -bits)), arb(2 * bits), arb((1, -bits))
            cuts = [start, *(arb((1, k)) for k in range(4 - bits, 4, 4)), end]
            limit = self._budget.left // (self._program.size + 30) // len(cuts)
            total = sum(
                ball_integral(
                    integrand, a, b, rel_tol=goal, abs_tol=goal, eval_limit=limit + 1, use_heap=True
                )
                for a, b in pairwise(cuts)
            )
            # Either integrand is at most 1 in size near 0, and at most exp(−s/2) beyond the end.
            return self._transform(total + arb(0, 1) * (start + 2 * (-end / 2).exp()))


@lru_cache(maxsize=32)
def _nodes(level: int, bits: int) -> list[tuple[arb, arb]]:
    """Return the new nodes of a level, as distances from the ends of [−1, 1], and their weights."""
    nodes = []
    with ball_bits(bits + 32):
        for k in count(1, 2) if level else count():
            x = arb(k) / 2**level
            inner = arb.pi() / 2 * x.sinh()
            weight = arb.pi() / 2 * x.cosh() / inner.cosh() ** 2
            if weight < arb((1, -bits - 12)):
                break
            # The centre is reached from both ends.
            nodes.append((2 / (1 + (2 * inner).exp()), weight if k else weight / 2))
    return nodes
