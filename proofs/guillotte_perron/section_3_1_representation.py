"""Section 3.1: A from h = A″ and back, for a generic function."""

from typing import Any

from sympy import Function, Symbol

from polypick.decide.spectral import SpectralMeasure, pickands_from_h
from polypick.proofs.claims import Evidence, Scope, claim, partial
from polypick.proofs.identities import require_identity

from .every_degree import (
    CALCULUS,
    Formula,
    against_h,
    and_library,
    basis,
    kernel,
    minimum_against_h,
    require_same,
    slope,
    t,
    value,
    w,
)
from .section_3_2_coefficients import SUPPORT_LINES


def prove_converse(terms: Formula, largest_moment: Any) -> None:
    """Prove that (3.2) gives A″ = h and ends 1, and that (3.1) bounds the end slopes by 1."""
    # The integrals of wh over [0, t] and of (1 − w)h over [t, 1], for a generic h.
    h, below, above = (Function(name)(t) for name in ("h", "below", "above"))
    rates = {below.diff(t): t * h, above.diff(t): -(1 - t) * h}
    first, second = terms(t, w)
    A = 1 - (first / w).cancel() * below - (second / (1 - w)).cancel() * above
    derivative = A.diff(t).subs(rates).expand()
    require_identity(derivative.diff(t).subs(rates), h)
    integral = Symbol("integral", nonnegative=True)
    for end, outward, empty, moment in ((0, -1, below, above), (1, 1, above, below)):
        require_identity(A.subs(empty, 0).subs(t, end), 1)
        outward_slope = outward * derivative.subs({empty: 0, moment: integral})
        require_identity(1 - outward_slope, largest_moment - integral)


@claim(
    "GP-Thm-3.1",
    "If A(0) = A(1) = 1 and A′ is absolutely continuous, A(t) = 1 - ∫ min((1-t)w, t(1-w)) h(w) dw "
    "with h = A″, and H has the atoms 1 + A′(0) = 1 - ∫(1-w)h and 1 - A′(1) = 1 - ∫wh. "
    "Conversely, for h ≥ 0 with both integrals at most 1, this A is a Pickands function "
    "with A″ = h.",
    leans_on=(
        f"{CALCULUS}, for absolutely continuous functions",
        "a function with A″ ≥ 0 almost everywhere, and A′ absolutely continuous, is convex",
        SUPPORT_LINES,
    ),
)
def integral_representation(
    scope: Scope,
    terms: Formula = kernel,
    atoms: Formula = lambda at_0, at_1: (1 + at_0, 1 - at_1),
    largest_moment: Any = 1,
) -> Evidence:
    require_identity(1 - minimum_against_h(terms(t, w)), value(t))
    atom_at_0, atom_at_1 = atoms(slope(0), slope(1))
    require_identity(atom_at_0 + against_h(1 - w, 0, 1), 1)
    require_identity(atom_at_1 + against_h(w, 0, 1), 1)
    prove_converse(terms, largest_moment)
    for _, _, h in basis(scope):
        H, derivative = SpectralMeasure(h), pickands_from_h(h).derivative()
        stated = atoms(derivative(0), derivative(1))
        require_same(f"the atoms of h = {h}", (H.atom_at_0, H.atom_at_1), stated)
    argument = (
        "by parts on each side of w = t, for a generic A; for the converse, A″ = h, the end values "
        "and the end slopes, by differentiating the integral for a generic h"
    )
    return partial(and_library(argument, scope))


@claim(
    "GP-Eq-3.4",
    "The integral of wh over [0, t] is tA′ + 1 - A; that of (1-w)h over [t, 1] is 1 - A - (1-t)A′.",
    leans_on=(CALCULUS,),
)
def partial_moments(
    scope: Scope,
    below: Formula = lambda t, A, derivative: t * derivative + 1 - A,
    above: Formula = lambda t, A, derivative: 1 - A - (1 - t) * derivative,
) -> Evidence:
    require_identity(against_h(w, 0, t), below(t, value(t), slope(t)))
    require_identity(against_h(1 - w, t, 1), above(t, value(t), slope(t)))
    return partial("the primitives are checked by differentiation, for a generic A")
