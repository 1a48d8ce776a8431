"""Section 4, first part: Bernstein approximations of Pickands functions form a polytope."""

from fractions import Fraction
from itertools import product
from typing import Any

import sympy

from polypick.algebra.bernstein import Bernstein
from polypick.decide.membership import check, in_submodel
from polypick.decide.spectral import pickands_from_h
from polypick.errors import UndecidedError
from polypick.proofs.claims import Evidence, Scope, bounded, claim, examples, require
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity

from .every_degree import Formula, k, m, t
from .library import and_tests
from .library_sets import polygons_are_pickands, polytope_is_whole, submodel_decided
from .section_3_2_coefficients import slope_weights
from .submodel_tools import (
    EXAMPLES,
    and_examples,
    example_degrees,
    polygon_fault,
    polynomial,
    prove_samples_give_pickands_polygon,
    require_range,
    s,
    shown,
)


@in_coq("lemma_4_1", "lemma_4_1_broken_line", "bernstein_basis")
@claim(
    "GP-Lem-4.1",
    "A polynomial of degree ≤ m is the Bernstein approximation of a Pickands function if and only "
    "if the broken line through its points (k/m, c(k, m)) is a Pickands function.",
)
def control_polygon(scope: Scope, knot: Formula = lambda k, m: k / m) -> Evidence:
    for c in product((-1, 0, 2, 4), repeat=3):
        A = pickands_from_h(Bernstein(c))
        fault = polygon_fault(A.coefficients, [knot(Fraction(i), 4) for i in range(5)])
        require(
            in_submodel(A, 4) == (fault is None),
            f"A with coefficients {shown(A.coefficients)} is {'in' if fault else 'outside'} A_4⁺, "
            f"but its polygon is {fault or 'a Pickands function'}",
        )
    for (name, f), degree in product(EXAMPLES.items(), range(1, scope.bound(8) + 1)):
        knots = [knot(Fraction(i), degree) for i in range(degree + 1)]
        fault = polygon_fault(Bernstein.approximation(f, degree).coefficients, knots)
        require(fault is None, f"the polygon of B_{degree} of {name} is {fault}")
    prove_samples_give_pickands_polygon(knot)
    argument = "for every m, samples of a Pickands function give rising slopes that stay in [−1, 1]"
    return examples(and_tests(argument, submodel_decided, polygons_are_pickands))


@in_coq("prop_4_2", "prop_4_2_low_degrees", "eq_4_1")
@claim(
    "GP-Prop-4.2",
    "The Bernstein approximation of a Pickands function is one too: A_m⁺ ⊂ A_m, with equality "
    "for m ≤ 3 but not for m = 4.",
)
def submodel_in_model(scope: Scope, equal_up_to: int = 3) -> Evidence:
    for (name, A), degree in product(EXAMPLES.items(), example_degrees(scope)):
        approximation = Bernstein.approximation(A, degree)
        require(check(approximation).pickands, f"B_{degree} of {name} is not Pickands")

    outsider = polynomial(1 - s * (1 - 2 * s))
    require(check(outsider).pickands, "(4.1) is not a Pickands function")
    for degree in range(outsider.degree, equal_up_to + 2):
        require(
            degree > equal_up_to and not in_submodel(outsider, degree),
            f"(4.1) lies in A_{degree} and not in A_{degree}⁺",
        )
    for degree in range(1, equal_up_to + 1):
        h = Bernstein(sympy.symbols(f"c:{degree + 1}")).derivative(2)
        require(set(h.coefficients) <= {h(0), h(1)}, f"A″ has an inner coefficient at m = {degree}")
    if equal_up_to + 1 < outsider.degree:
        raise UndecidedError(f"no polynomial is at hand to separate the sets at {equal_up_to + 1}")
    argument = "that for m ≤ 3 each coefficient of A″ is a value of A″, and that (4.1) is outside"
    return examples(and_examples(argument, scope))


@in_coq("eq_4_1")
@claim(
    "GP-Eq-4.1",
    "1 − s(1 − 2s), with s = t(1 − t), lies in A_4 and in no A_m⁺.",
)
def polynomial_in_the_gap(scope: Scope, A: Any = 1 - s * (1 - 2 * s)) -> Evidence:
    result = check(polynomial(A))
    require(result.pickands, f"it is not a Pickands function: {result.witness}")
    require(result.degree == 4, f"its degree is {result.degree}")
    require(result.submodel_degree is None, f"it lies in A_{result.submodel_degree}⁺")
    require_identity(A.diff(t, 2), 6 * (2 * t - 1) ** 2)
    return examples(f"its coefficients {shown(result.bernstein)}, and that A″ = 6(2t − 1)²")


@in_coq("thm_4_3", "lemma_3_3_converse")
@claim(
    "GP-Thm-4.3",
    "h is in H_m⁺ if and only if its coefficients c_j are nonnegative and the means over j of "
    "c_j (j + 1)/(m + 2) and of c_j (1 − (j + 1)/(m + 2)) are at most 1.",
)
def parameter_polytope(scope: Scope, weight: Formula = lambda j, m: (j + 1) / (m + 2)) -> Evidence:
    for mean, stated in zip(slope_weights(k, m), (1 - weight(k, m), weight(k, m)), strict=True):
        require_identity(mean, stated / (m + 1))
    argument = "that the two means are the sums of (3.7)"
    return examples(and_tests(argument, polytope_is_whole))


@claim(
    "GP-Thm-4.3-printed",
    "In the proof, each h in H_m⁺ is the second derivative of B_{m+2}(A) for a polynomial A in "
    "A_{m+2}.",
    corrected_by="GP-Thm-4.3",
)
def _polynomial_preimage(scope: Scope) -> Evidence:
    psi = sympy.Symbol("psi", real=True)
    A = 1 - psi * s  # every quadratic with A(0) = A(1) = 1
    require_range(psi, [A.diff(t, 2), 1 - A.diff(t).subs(t, 1)], (0, 1))
    reached = Bernstein.approximation(polynomial(A), 2).derivative(2)(0)
    for h in (0, 2):  # the ends of H_0⁺
        (needed,) = sympy.solve(reached - h, psi)
        require(
            0 <= needed <= 1,
            f"m = 0: h = {h} is in H_0⁺, but its only quadratic preimage is 1 − {needed}t(1 − t), "
            "which is not a Pickands function",
        )
    return bounded("m = 0")


polynomial_preimage = _polynomial_preimage.rated(
    "possible-misreading",
    "It is one subscript, which may be the scan's, and the proof works with any Pickands function.",
)
