"""The greatest ∫ kernel·h over the full model, between a member and a dual bound.

By Lukács's theorem, h ≥ 0 is a sum of two weighted squares. So if y₀(1 − w) + y₁w − kernel(w)
has a positive definite Hankel matrix under both weights, then
∫ kernel·h ≤ y₀ ∫ (1 − w)h + y₁ ∫ wh ≤ y₀ + y₁. Rounded arithmetic only proposes h and y.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpq_poly

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_fmpq, to_fraction
from polypick.decide.spaces import squares
from polypick.errors import UndecidedError
from polypick.precision import ball_bits

_W = fmpq_poly([0, 1])
_ROUNDS = 100


class Optimum(NamedTuple):
    """A feasible h with its exact value, and multipliers whose sum no feasible h exceeds."""

    h: Bernstein
    value: Fraction
    multipliers: tuple[Fraction, Fraction]


class _Square(NamedTuple):
    """A weighted square h, with ∫ (1 − w)h, ∫ wh and ∫ kernel·h."""

    h: fmpq_poly
    left: fmpq
    right: fmpq
    value: fmpq

    def ratio(self, share: fmpq) -> fmpq:
        return self.value / ((1 - share) * self.left + share * self.right)


class _Block:
    """The three integrals of weight·P², as quadratic forms in the coefficients of P."""

    def __init__(self, weight: fmpq_poly, size: int, kernel: Sequence[fmpq]) -> None:
        self.weight, self.size = weight, size
        left = [fmpq(1, (j + 1) * (j + 2)) for j in range(len(kernel))]
        right = [fmpq(1, j + 2) for j in range(len(kernel))]
        self.left, self.right, self.kernel = map(self._hankel, (left, right, kernel))

    def _hankel(self, moments: Sequence[fmpq]) -> fmpq_mat:
        n, weight = self.size, self.weight.coeffs()
        local = [sum(c * moments[j + i] for i, c in enumerate(weight)) for j in range(2 * n - 1)]
        return fmpq_mat([local[i : i + n] for i in range(n)])

    def best_square(self, share: fmpq, tolerance: fmpq) -> _Square:
        """Return nearly the square of greatest `ratio`: a top generalised eigenvector."""
        mass = arb_mat((1 - share) * self.left + share * self.right)
        power = mass.solve(arb_mat(self.kernel), algorithm="approx")
        # No eigenvalue is negative, so squaring tends to the projection on the greatest.
        for _ in range(tolerance.height_bits()):
            power = (power / power.trace().mid()).mid()
            power = (power * power).mid()
            if 1 - power.trace().mid() < arb(tolerance):
                break
        column = max(range(self.size), key=lambda j: power[j, j].mid())
        P = arb_mat([[power[i, column]] for i in range(self.size)])
        norm = (P.transpose() * mass * P)[0, 0].mid().sqrt()
        vector = fmpq_mat([[(x / norm).mid().fmpq()] for x in P.entries()])
        forms = (self.left, self.right, self.kernel)
        integrals = ((vector.transpose() * form * vector)[0, 0] for form in forms)
        return _Square(self.weight * fmpq_poly(vector.entries()) ** 2, *integrals)

    def is_dominated(self, y0: fmpq, y1: fmpq) -> bool:
        """Return whether y₀·left + y₁·right − kernel is positive definite, by its exact minors."""
        rows = (y0 * self.left + y1 * self.right - self.kernel).numer_denom()[0].tolist()
        minors = (fmpq_mat([row[:k] for row in rows[:k]]) for k in range(1, self.size + 1))
        return all(minor.det() > 0 for minor in minors)


class _Mixture(NamedTuple):
    """Squares with weights that meet both end conditions, and the share y₁/(y₀ + y₁) they imply."""

    value: fmpq
    terms: list[tuple[fmpq, _Square]]
    share: fmpq


def _mixtures(new: list[_Square], known: list[_Square]) -> Iterator[_Mixture]:
    for x in new:
        weight = 1 / max(x.left, x.right)
        yield _Mixture(weight * x.value, [(weight, x)], fmpq(int(x.right > x.left)))
    for x, y in product(new, known):
        if (x.left - x.right) * (y.left - y.right) < 0:
            determinant = x.left * y.right - x.right * y.left
            p, q = (y.right - y.left) / determinant, (x.left - x.right) / determinant
            value = p * x.value + q * y.value
            share = (x.left * y.value - y.left * x.value) / determinant / value
            yield _Mixture(value, [(p, x), (q, y)], min(max(share, fmpq(0)), fmpq(1)))


def _secant(imbalances: dict[fmpq, fmpq]) -> fmpq | None:
    """Return the share at which the two most balanced squares predict equal end slopes."""
    if len(imbalances) < 2:
        return None
    (s, f), (r, g) = sorted(imbalances.items(), key=lambda item: abs(item[1]))[:2]
    if f == g:
        return None
    share = s - f * (s - r) / (f - g)
    return share if 0 < share < 1 else None


def _search(blocks: list[_Block], unit: fmpq) -> tuple[_Mixture, fmpq, fmpq]:
    """Return the best mixture found, the least greatest ratio, and the share that has it."""
    known: list[_Square] = []
    best = guide = _Mixture(fmpq(0), [], fmpq(1, 2))
    bounds = []
    imbalances: dict[fmpq, fmpq] = {}
    for round_ in range(_ROUNDS):
        # Secants are fast at a smooth minimum, and the mixture's share where two eigenvalues cross.
        guess = _secant(imbalances) if round_ % 2 else None
        share = arb(guide.share if guess is None else guess).mid().fmpq()
        new = [block.best_square(share, unit / 1000) for block in blocks]
        known += new
        top = max(new, key=lambda square: square.ratio(share))
        bounds.append((top.ratio(share), share))
        imbalances[share] = top.left - top.right
        mixtures = list(_mixtures(new, known))
        best = max([best, *mixtures], key=attrgetter("value"))
        # A square with equal end slopes has the same ratio at every share, so it points to none.
        tilted = (x for x in mixtures if all(y.left != y.right for _, y in x.terms))
        guide = max([guide, *tilted], key=attrgetter("value"))
        if min(bounds)[0] - best.value < unit:
            return best, *min(bounds)
    raise UndecidedError("the two bounds did not meet; ask for fewer digits")


def maximise(moments: Sequence[Fraction], places: int) -> Optimum:
    """Return proved bounds, under 10 units of the last decimal place apart, on the maximum.

    `moments` are ∫ kernel(w) wʲ dw for j = 0, …, m, of a kernel that is positive on (0, 1).
    """
    m, kernel, unit = len(moments) - 1, [to_fmpq(x) for x in moments], fmpq(1, 10**places)
    blocks = [
        _Block(_W**shift * (1 - _W) ** ((m - shift) % 2), size, kernel)
        for size, shift in squares(m)
        if size
    ]
    # Hankel matrices in the power basis lose a few bits for each degree.
    with ball_bits(unit.height_bits() + 6 * m + 64):
        best, bound, share = _search(blocks, unit)
    terms = [((weight / unit).floor() * unit, square) for weight, square in best.terms]
    y0, y1 = (((bound * part / unit).ceil() + 1) * unit for part in (1 - share, share))
    h = sum((weight * square.h for weight, square in terms), fmpq_poly())
    value = sum((c * moment for c, moment in zip(h.coeffs(), kernel, strict=False)), fmpq(0))
    is_feasible = all(((end * h).integral())(1) <= 1 for end in (_W, 1 - _W))
    is_bound = all(block.is_dominated(y0, y1) for block in blocks)
    if not (is_feasible and is_bound and y0 + y1 - value < 10 * unit):
        raise UndecidedError("the bounds failed their exact check; try another number of digits")
    multipliers = to_fraction(y0), to_fraction(y1)
    return Optimum(Bernstein.from_flint(h, m), to_fraction(value), multipliers)
