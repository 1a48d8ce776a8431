"""Kendall's τ = ∫ t(1 − t) dμ / A and Spearman's ρ = 12 ∫ (1 + A)⁻² − 3 of a member."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import factorial
from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from polypick.certificates.check.closed_form.balls import working
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.cones import Model
from polypick.certificates.check.statements.linear import Member
from polypick.certificates.check.statements.numbers import ONE, ZERO, Irrational, Real, combined

_T = fmpq_poly([0, 1])

SHARES = {"kendall": (fmpq(1, 2), ONE), "spearman": (fmpq(3, 4), fmpq(7, 6))}
"""Each lies between these multiples of τ₂, as 1/2 ≤ A ≤ 1: for τ since ∫ t(1 − t) dμ = τ₂/2, and
for ρ since (1 + A)⁻² lies between its tangent at 1 and its chord."""

CURVATURE = fmpq(1, 6)
"""Where |Δh| ≤ δ, and so |ΔA| ≤ δ/8, each is within this times δ² of its tangent.

The rest for τ is ∫ t(1 − t)(h₀ ΔA − A₀ Δh) ΔA / (A A₀²), at most δ²/16 + δ²/12. That for ρ is at
most 36 (2/3)⁴ δ²/64.
"""


def concordance(kind: str, model: Model, member: Member) -> Real | arb:
    """Return the value: exact for a broken line, and a ball for a polynomial."""
    if model.name != "all" and any(x != 0 for x, _ in member):
        h = density(model, member)
        A = 1 + _lift(h)
        if kind == "kendall":
            return _integral(_T * (1 - _T) * h, A)
        return 12 * _integral(fmpq_poly([1]), (1 + A) ** 2) - 3
    atoms = [(x, ray.shape) for x, ray in member if x != 0]
    knots = sorted({ZERO, ONE, *(w for _, w in atoms)})
    at = {t: ONE - sum(x * min((1 - t) * w, t * (1 - w)) for x, w in atoms) for t in knots}
    if kind == "kendall":
        return sum((x * w * (1 - w) / at[w] for x, w in atoms), ZERO)
    return 12 * sum((t - s) / ((1 + at[s]) * (1 + at[t])) for s, t in pairwise(knots)) - 3


def gradient(kind: str, h: fmpq_poly, directions: Sequence[fmpq_poly]) -> list[arb]:
    """Return the derivatives at h, toward each of some polynomials."""
    A = 1 + _lift(h)
    if kind == "kendall":
        return [_integral(_T * (1 - _T) * (d * A - h * _lift(d)), A**2) for d in directions]
    return [_integral(-24 * _lift(d), (1 + A) ** 3) for d in directions]


def density(model: Model, member: Member) -> fmpq_poly:
    h = combined([x for x, _ in member], [model.density(ray.shape) for _, ray in member])
    if any(isinstance(c, Irrational) for c in h):
        raise Unproved("kendall and spearman need a polynomial with rational coefficients")
    return fmpq_poly(h)


def _lift(h: fmpq_poly) -> fmpq_poly:
    twice = h.integral().integral()
    return twice - twice(1) * _T


def _integral(P: fmpq_poly, Q: fmpq_poly) -> arb:
    """Return ∫ P/Q over [0, 1], where Q has no zero, by partial fractions."""
    whole, P = divmod(P, Q)
    with working(ctx.prec + 8 * Q.degree() + whole.numer().height_bits()):
        total = acb(whole.integral()(1))
        roots: Any = Q.complex_roots()
        for r, k in roots:
            top, bottom = _taylor(P, r, k), _taylor(Q, r, 2 * k)[k:]
            for j in range(k):
                c = top[j] / bottom[0]
                for i in range(j + 1, k):
                    top[i] -= c * bottom[i - j]
                n = j + 1 - k
                total += c * (((1 - r) ** n - (-r) ** n) / n if n else (1 - 1 / r).log())
        return total.real


def _taylor(p: fmpq_poly, r: acb, length: int) -> list[acb]:
    found = []
    for j in range(length):
        found.append(acb_poly(p)(r) / factorial(j))
        p = p.derivative()
    return found
