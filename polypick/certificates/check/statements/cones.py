"""The measures μ that a model allows, as a cone, and the faces of that cone.

A *ray* is one generator of the cone: an atom, a Bernstein polynomial, or a weighted square (by
Lukács's theorem). Its vector z holds each functional's integral of its kernel.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.functionals import Functional, bernstein_basis
from polypick.certificates.check.statements.numbers import (
    ONE,
    ZERO,
    Matrix,
    Poly,
    Real,
    at,
    combined,
    dot,
    kernel_of_semidefinite,
    product,
    trimmed,
    zeros_of_nonnegative,
)

Shape = Any
"""An atom's place; a Bernstein polynomial's index; or a weight's index, with P of weight · P²."""


class Ray(NamedTuple):
    shape: Shape
    z: tuple[Real, ...]


class Stretch(NamedTuple):
    """The atoms strictly between two points, where each kernel is one polynomial."""

    low: fmpq
    high: fmpq
    kernels: list[Poly]


class Squares(NamedTuple):
    """The weighted squares of the polynomials with `size` coefficients, or of a basis's span."""

    weight: int
    size: int
    basis: Matrix | None = None


class Cone(NamedTuple):
    """What generates the cone, or a face of it."""

    rays: list[Ray]
    stretches: list[Stretch]
    squares: list[Squares]


class Model:
    """All Pickands functions, or the full model or submodel of a degree, seen by functionals."""

    def __init__(self, name: str, degree: int | None, functionals: Sequence[Functional]) -> None:
        self.name, self.degree, self.functionals = name, degree, functionals
        self.start = [f.of(fmpq_poly([1])) for f in functionals]
        """The values at A = 1."""
        self.m = m = (degree or 2) - 2
        self.moments = [f.moments(m + 1) for f in functionals] if degree else []
        self.weights = [[ZERO, ONE], [ONE, -ONE]] if m % 2 else [[ONE], [ZERO, ONE, -ONE]]
        self.sizes = [m // 2 + 1, (m + 1) // 2]

    def cone(self) -> Cone:
        if self.name == "submodel":
            return Cone([self.ray(k) for k in range(self.m + 1)], [], [])
        if self.name == "full":
            return Cone([], [], [Squares(i, size) for i, size in enumerate(self.sizes) if size])
        points = sorted({ZERO, ONE, *(f.point for f in self.functionals if f.point is not None)})
        stretches = [
            Stretch(low, high, [f.kernel((low + high) / 2).coeffs() for f in self.functionals])
            for low, high in pairwise(points)
        ]
        return Cone(list(map(self.ray, points[1:-1])), stretches, [])

    def density(self, shape: Shape) -> Poly:
        """Return the h of a ray of a polynomial model."""
        if self.name == "submodel":
            if not 0 <= shape <= self.m:
                raise Unproved("there is no such Bernstein polynomial")
            return bernstein_basis(shape, self.m)
        weight, P = shape
        if len(P) > self.sizes[weight]:
            raise Unproved("a square has too high a degree")
        return product(self.weights[weight], product(list(P), list(P)))

    def ray(self, shape: Shape, may_be_at_an_end: bool = False) -> Ray:
        """Return a ray. An atom at 0 or 1 is none, but only the limit of rays."""
        if self.name != "all":
            h = self.density(shape)
            return Ray(shape, tuple(dot(h, moments) for moments in self.moments))
        if not (0 < shape < 1 or (may_be_at_an_end and shape in (0, 1))):
            raise Unproved("an atom is not inside (0, 1)")
        return Ray(shape, tuple(at(f.kernel(shape).coeffs(), shape) for f in self.functionals))

    def gram(self, squares: Squares, moments: Sequence[Real]) -> Matrix:
        """Return the quadratic form in P that these moments give to weight · P²."""
        weight, n, basis = self.weights[squares.weight], squares.size, squares.basis
        local = [dot(weight, moments[j:]) for j in range(2 * n - 1)]
        hankel = [local[i : i + n] for i in range(n)]
        if basis is None:
            return hankel
        return [[dot(row, P) for P in basis] for row in (combined(Q, hankel) for Q in basis)]

    def face(self, cone: Cone, slack: Sequence[Real], zeros: Sequence[Real] = ()) -> Cone:
        """Return a part of the cone that has all rays with slack · z = 0, once none is below 0.

        A stretch gives way to its atoms among `zeros`, if they are all that it has.
        """
        values = [dot(slack, ray.z) for ray in cone.rays]
        if any(x < 0 for x in values):
            raise Unproved("a ray is on the wrong side")
        face = Cone([ray for ray, x in zip(cone.rays, values, strict=True) if x == 0], [], [])
        for stretch in cone.stretches:
            low, high, p = stretch.low, stretch.high, trimmed(combined(slack, stretch.kernels))
            own = [w for w in dict.fromkeys(zeros) if low < w < high and at(p, w) == 0]
            if p and zeros_of_nonnegative(p, low, high) == len(own):
                face.rays.extend(map(self.ray, own))
            else:
                face.stretches.append(stretch)
        for squares in cone.squares:
            kernel = kernel_of_semidefinite(self.gram(squares, combined(slack, self.moments)))
            if squares.basis is not None:
                kernel = [combined(vector, squares.basis) for vector in kernel]
            if kernel:
                face.squares.append(squares._replace(basis=kernel))
        return face
