"""A form's Bernstein coefficients at higher degrees, and its lowest terms near a face.

For F = Σ F_β w^β of degree n, the coefficient at a multi-index α of sum M ≥ n is P(α) / (M)_n.
Here P(α) = Σ F_β Π (α_i)_(β_i), in falling factorials, is one polynomial for all degrees.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import comb, lcm

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_mpoly, fmpz_mpoly_ctx

from polypick import limits

Index = tuple[int, ...]

_LINE = fmpq_mpoly_ctx.get(("s",))


def terms(form: fmpq_mpoly) -> dict[Index, fmpq]:
    """Return the coefficient of each monomial."""
    return {tuple(map(int, power)): c for power, c in form.terms()}


def core_of(form: fmpq_mpoly) -> tuple[fmpz_mpoly, Index]:
    """Return a whole form G and m, where a nonzero form is a positive multiple of w^m G.

    The form's coefficients are zeros and, at α + m, positive multiples of those of G at α.
    """
    monomial, common = form.term_content(), lcm(*(int(c.q) for c in form.coeffs()))
    whole = {power: (c * common).p for power, c in (form / monomial).terms()}
    ring = fmpz_mpoly_ctx.get(form.context().names())
    return ring.from_dict(whole), tuple(map(int, monomial.degrees()))


def index_polynomial(form: fmpz_mpoly) -> fmpz_mpoly:
    """Return P."""
    ring, degree = form.context(), int(form.total_degree())
    limits.require_within(
        f"the number of monomials up to degree {degree} in {ring.nvars()} variables",
        comb(degree + ring.nvars(), degree),
        limits.SIMPLEX_LORENTZ_TERMS,
    )
    parts = {tuple(power): ring.constant(c) for power, c in form.terms()}
    for x in reversed(ring.gens()):
        falling = [ring.constant(1)]
        for k in range(degree):
            falling.append(falling[-1] * (x - k))
        inner, parts = parts, {}
        for power, part in inner.items():
            parts[power[:-1]] = part * falling[power[-1]] + parts.get(power[:-1], 0)
    return parts[()]


def elevation_work(form: fmpz_mpoly, degree: int) -> int:
    """Return about how many additions of short numbers `negative_term` takes."""
    dim, bits = form.context().nvars(), max(c.bit_length() for c in form.coeffs())
    return comb(min(degree, 10**9) + dim, dim) * dim * (1 + bits // 512)


def negative_term(
    form: fmpz_mpoly, degree: int, tick: Callable[[], None] = lambda: None
) -> Index | None:
    """Return the index of a negative coefficient at a degree, by plain elevation."""
    work = elevation_work(form, degree)
    limits.require_within("the work of elevation", work, limits.SIMPLEX_ELEVATION_WORK)
    total = sum(form.context().gens())
    for _ in range(degree - form.total_degree()):
        tick()
        form = form * total
    place = next((place for place, c in enumerate(form.coeffs()) if c < 0), None)
    return None if place is None else tuple(map(int, form.monomial(place)))


def layers(form: fmpq_mpoly, face: Sequence[int]) -> dict[Index, dict[Index, fmpq]]:
    """Return the terms of each F_a, where F = Σ w^a F_a, a is off a face, and F_a is on it."""
    found: dict[Index, dict[Index, fmpq]] = {}
    for power, c in terms(form).items():
        off = tuple(0 if i in face else b for i, b in enumerate(power))
        found.setdefault(off, {})[tuple(b - a for a, b in zip(off, power, strict=True))] = c
    return found


def divides(a: Index, b: Index) -> bool:
    """Return whether w^a divides w^b."""
    return all(map(int.__le__, a, b))


def along(form: fmpq_mpoly, curve: Sequence[fmpq_poly]) -> fmpq_poly:
    """Return the form with a polynomial in s for each weight."""
    weights = [_LINE.from_dict({(j,): c for j, c in enumerate(w.coeffs())}) for w in curve]
    result = form.compose(*weights, ctx=_LINE)
    return fmpq_poly([result[(j,)] for j in range(result.total_degree() + 1)])


def in_flint(values: Sequence[Fraction]) -> fmpq_poly:
    """Return the polynomial with these coefficients of 1, s, s², …."""
    return fmpq_poly([fmpq(x.numerator, x.denominator) for x in values])
