"""Section 3.1: A from h = A″, proved for a generic function."""

from polypick.exact.spectral import SpectralMeasure, pickands_from_h
from polypick.proofs.claims import Evidence, Scope, claim, proved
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


@claim(
    "GP-Thm-3.1",
    "If A(0) = A(1) = 1 and A′ is absolutely continuous, A(t) = 1 - ∫ min((1-t)w, t(1-w)) h(w) dw "
    "with h = A″, and H has the atoms 1 + A′(0) = 1 - ∫(1-w)h and 1 - A′(1) = 1 - ∫wh.",
    leans_on=(CALCULUS,),
)
def integral_representation(
    scope: Scope, terms: Formula = kernel, atoms: Formula = lambda at_0, at_1: (1 + at_0, 1 - at_1)
) -> Evidence:
    require_identity(1 - minimum_against_h(terms(t, w)), value(t))
    atom_at_0, atom_at_1 = atoms(slope(0), slope(1))
    require_identity(atom_at_0 + against_h(1 - w, 0, 1), 1)
    require_identity(atom_at_1 + against_h(w, 0, 1), 1)
    for _, _, h in basis(scope):
        H, derivative = SpectralMeasure(h), pickands_from_h(h).derivative()
        stated = atoms(derivative(0), derivative(1))
        require_same(f"the atoms of h = {h}", (H.atom_at_0, H.atom_at_1), stated)
    return proved(and_library("by parts on each side of w = t, for a generic A", scope))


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
    return proved("the primitives are checked by differentiation, for a generic A")
