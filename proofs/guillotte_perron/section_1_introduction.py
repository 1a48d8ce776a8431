"""Section 1: the spectral measure, and the conditions of Klüppelberg and May."""

from fractions import Fraction

from sympy import Integer, Symbol

from polypick.decide.membership import check
from polypick.formulas import as_polynomial
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, require
from polypick.proofs.identities import require_identity

from .every_degree import (
    CALCULUS,
    Formula,
    against_h,
    kernel,
    minimum_against_h,
    slope,
    smaller,
    t,
    value,
    w,
)
from .library import and_tests
from .library_values import spectral_measure


@claim(
    "GP-Eq-1.2",
    "If A′ is absolutely continuous, A(t) = ∫ max((1-t)w, t(1-w)) dH(w) for the measure H of "
    "mass 2 with H[0, w] = 1 + A′(w) for w < 1.",
    leans_on=(CALCULUS, "that H is a positive measure, because A is a Pickands function"),
)
def spectral_representation(
    scope: Scope, terms: Formula = kernel, cdf: Formula = lambda derivative: 1 + derivative
) -> Evidence:
    atom_at_0, atom_at_1 = cdf(slope(0)), 2 - cdf(slope(1))
    require_identity(atom_at_0 + against_h(Integer(1), 0, t), cdf(slope(t)))
    first, second = terms(t, w)
    # A maximum is minus the minimum of the negatives.
    x = Symbol("x", nonnegative=True)
    atoms = sum(
        -atom * smaller((-first.subs(w, end), -second.subs(w, end)), {t: x / (1 + x)})
        for end, atom in enumerate((atom_at_0, atom_at_1))
    )
    require_identity(atoms - minimum_against_h((-first, -second)), value(t))
    return partial(and_tests("by parts on each side of w = t, for a generic A", spectral_measure))


@claim(
    "GP-Sec-1-KM",
    "The four conditions of Klüppelberg and May do not suffice: 1 - t³ + t⁴ meets them, and is "
    "not convex.",
)
def four_conditions_do_not_suffice(scope: Scope, formula: str = "1 - t^3 + t^4") -> Evidence:
    A = as_polynomial(formula)
    require(A(0) == A(1) == 1, f"{formula} is not 1 at both ends")
    a = dict(enumerate(A.power[2:], 2))
    sums = [
        a.get(2, 0),
        sum(a.values()),
        sum((k - 1) * a[k] for k in a),
        sum(k * (k - 1) * a[k] for k in a),
    ]
    shown = ", ".join(map(str, sums))
    require(min(sums) >= 0 and sums[2] <= 1, f"{formula} fails a condition: the sums are {shown}")
    curvature = A.derivative(2)(Fraction(1, 4))
    require(curvature < 0 and not check(A), f"{formula} has A″(1/4) = {curvature}")
    return examples(f"the four sums are {shown}, yet A″(1/4) = {curvature}")
