"""The rays at which a slack is least, found in rounded arithmetic. They prove nothing."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple
from weakref import WeakKeyDictionary

from flint import arb, arb_mat, ctx, fmpq, fmpq_poly

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_fmpq
from polypick.algebra.root_arithmetic import distinct_roots
from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.statements.cones import Cone, Model, Ray, Shape, Squares, Stretch
from polypick.certificates.check.statements.numbers import (
    ZERO,
    Real,
    at,
    ball,
    combined,
    derivative,
    dot,
    fraction,
)

_WHOLE_FORMS = WeakKeyDictionary[Model, dict[int, tuple[int, arb_mat, list[arb_mat]]]]()


class Proposal(NamedTuple):
    """A ray, the part of the cone that it is from, and by how much its slack is negative."""

    ray: Ray
    part: Hashable
    excess: fmpq


def rounded(x: Real | arb, bits: int) -> fmpq:
    """Return a multiple of 2^−bits beside a number."""
    near = (
        x if isinstance(x, fmpq) else (x if isinstance(x, arb) else ball(x, bits + 64)).mid().fmpq()
    )
    return fmpq((near * 2**bits).round(), 2**bits)


def mass(ray: Ray) -> Real:
    """Return the ray's μ(0, 1), which is A′(1) − A′(0)."""
    return ray.z[1] - ray.z[0]


class Oracle:
    """Proposes rays of a cone that has infinitely many."""

    def __init__(self, model: Model, cone: Cone) -> None:
        self.model, self.cone = model, cone
        is_whole = all(squares.basis is None for squares in cone.squares)
        self._forms = _WHOLE_FORMS.setdefault(model, {}) if is_whole else {}

    def some_rays(self) -> list[Ray]:
        """Return the single rays of a face, and the squares of its bases."""
        shapes = [(x.weight, tuple(P)) for x in self.cone.squares for P in x.basis or ()]
        return [*self.cone.rays, *map(self.model.ray, shapes)]

    def proposals(self, slack: Sequence[Real], bits: int) -> list[Proposal]:
        """Return the rays at which the slack for a unit of mass is locally least."""
        near = [rounded(x, 2 * bits) for x in slack]
        shapes: list[tuple[Hashable, Shape]] = [
            (stretch.low, w) for stretch in self.cone.stretches for w in _lows(stretch, near, bits)
        ]
        shapes += [(x.weight, self._square(x, near, bits)) for x in self.cone.squares]
        rays = [(part, self.model.ray(shape)) for part, shape in shapes]
        return [
            Proposal(x, part, rounded(-dot(slack, x.z) / mass(x), 2 * bits)) for part, x in rays
        ]

    def _square(self, squares: Squares, slack: Sequence[fmpq], bits: int) -> Shape:
        """Return nearly the square of least slack: an eigenvector."""
        import numpy as np

        # Hankel matrices in the power basis lose a few bits for each degree.
        precision, lost = 2 * bits + 64, 6 * self.model.m
        basis, forms = self._operators(squares, precision + lost)
        with working(precision):
            masses = forms[1] - forms[0]
            gain = sum((x * arb(-y) for x, y in zip(forms, slack, strict=True)), masses * 0).mid()
            gain /= max(abs(x) for x in gain.entries()).mid() + arb(2) ** -precision
            shift = np.linalg.eigvalsh(np.array(gain.tolist(), float))[-1] + 1e-11
            # The wanted eigenvalue is the greatest of this inverse, so squaring brings it out.
            power = (masses * shift - gain).mid().solve(masses.mid(), algorithm="approx")
            for _ in range(2 * bits):
                power = (power / power.trace().mid()).mid()
                power = (power * power).mid()
                if 1 - power.trace().mid() < arb(2) ** -bits:
                    break
            size = range(power.nrows())
            column = max(size, key=lambda j: power[j, j].mid())
            P = arb_mat([[power[i, column] / power[column, column].sqrt() for i in size]]).mid()
        with working(precision + lost):
            vector = [rounded(x, bits + 16) for x in (P * basis).entries()]
        return squares.weight, tuple(combined(vector, squares.basis) if squares.basis else vector)

    def _operators(self, squares: Squares, precision: int) -> tuple[arb_mat, list[arb_mat]]:
        """Return a basis that is orthonormal for the mass, and each functional's form in it."""
        if self._forms.get(squares.weight, (0,))[0] < precision:
            with working(precision := 2 * precision):
                exact = (self.model.gram(squares, each) for each in self.model.moments)
                grams = [arb_mat([[_ball(x) for x in row] for row in gram]) for gram in exact]
                basis = _orthonormal(grams[1] - grams[0])
                forms = [(basis * gram * basis.transpose()).mid() for gram in grams]
            self._forms[squares.weight] = precision, basis, forms
        return self._forms[squares.weight][1:]

    def simpler(self, ray: Ray, size: int) -> Iterator[Ray]:
        """Yield rays of the model near this one, whose numbers have about this denominator."""
        if self.model.name == "all":
            w = fraction(rounded(ray.shape, 64 + 2 * size.bit_length()))
            places = {
                w.limit_denominator(size),
                *(Fraction(int(w * size) + k, size) for k in (0, 1)),
            }
            yield from (self.model.ray(to_fmpq(x)) for x in sorted(places) if 0 < x < 1)
        elif self.model.name == "full":
            weight, P = ray.shape
            c = Bernstein.from_flint(fmpq_poly([rounded(x, 64 + 2 * size.bit_length()) for x in P]))
            top = max(map(abs, c.coefficients))
            near = Bernstein([round(x * size / top) for x in c.coefficients]).to_flint()
            yield self.model.ray((weight, tuple(near.coeffs())))


def _lows(stretch: Stretch, slack: Sequence[fmpq], bits: int) -> Iterator[fmpq]:
    """Yield the places inside a stretch where the slack has a local minimum, or tends to one."""
    p = combined(slack, stretch.kernels) or [ZERO]
    slope, width = fmpq_poly(derivative(p)), stretch.high - stretch.low
    with working(bits + 32):
        roots = [rounded(x.real, bits) for x in distinct_roots(slope.numer()) if x.imag == 0]
    yield from (w for w in roots if stretch.low < w < stretch.high and slope.derivative()(w) >= 0)
    for end, inward in (stretch.low, 1), (stretch.high, -1):
        if end in (0, 1) and at(p, end) < 0:
            yield end + inward * width / 2 ** (2 * bits)


def _ball(x: Real) -> arb:
    return arb(x) if isinstance(x, fmpq) else ball(x, ctx.prec)


def _orthonormal(gram: arb_mat) -> arb_mat:
    """Return rows that are orthonormal for a definite form, by Gram and Schmidt's process."""
    n, rows = gram.nrows(), list[list[arb]]()
    for j in range(n):
        row = arb_mat([[int(i == j) for i in range(n)]])
        if rows:
            earlier = arb_mat(rows)
            row = (row - row * gram * earlier.transpose() * earlier).mid()
        rows.append((row / (row * gram * row.transpose())[0, 0].mid().sqrt()).mid().entries())
    return arb_mat(rows)
