"""The numbers and measures of a search, in the types that users get."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import ctx, fmpq, fmpq_mat, fmpq_poly

from polypick.algebra.algebraic import AlgebraicNumber, minimal_root
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.isolation import Root
from polypick.algebra.numbers import Exact, exact, to_sympy
from polypick.certificates.check.statements.cones import Model
from polypick.certificates.check.statements.linear import Member
from polypick.certificates.check.statements.numbers import (
    ZERO,
    Field,
    Irrational,
    Poly,
    Real,
    ball,
    combined,
    fraction,
)


def as_algebraic(x: Real) -> Fraction | AlgebraicNumber:
    """Return a number with its own minimal polynomial, which is that of multiplying by it."""
    if not isinstance(x, Irrational):
        return fraction(fmpq(x))
    modulus = x.field.modulus
    size = range(modulus.degree())
    columns = [x.p * fmpq_poly([0, 1]) ** j % modulus for j in size]
    minimal = fmpq_mat([[p[i] for i in size] for p in columns]).minpoly()
    root = Root.inside(minimal, lambda: ball(x, ctx.prec))
    return minimal_root(minimal, root.low, root.high)


def as_exact(x: Real) -> Exact:
    """Return a number as a polynomial in θ, so that those of one field share their root."""
    if not isinstance(x, Irrational):
        return fraction(fmpq(x))
    theta = _theta(x.field)
    return exact(sum(to_sympy(fraction(c)) * theta**j for j, c in enumerate(x.p.coeffs())))


@lru_cache(maxsize=8)
def _theta(field: Field) -> Exact:
    return minimal_root(field.modulus, field.low, field.high).to_sympy()


def polynomial_of(model: Model, member: Member) -> Bernstein:
    """Return the A of a member of a polynomial model, at the model's degree."""
    h = combined([x for x, _ in member], [model.density(ray.shape) for _, ray in member])
    bend: Poly = [c / ((j + 1) * (j + 2)) for j, c in enumerate(h)]
    power = [Fraction(1), *map(as_exact, [-sum(bend, ZERO), *bend])]
    return Bernstein.from_power(power, model.degree)
