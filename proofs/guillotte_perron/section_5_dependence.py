"""Section 5, second part: the measures τ₁ = 2(1 − A(1/2)) and τ₂ = 4∫(1 − A)."""

from fractions import Fraction
from typing import Any

import sympy
from sympy import Rational

from polypick.models.pickands import PolynomialPickands
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, require
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity

from .every_degree import TERMWISE, Formula, k, m, n, t
from .library import and_tests
from .library_values import (
    approximations_and_measures,
    maxima_attained,
    polygon_measures,
    ranges_attained,
)
from .submodel_tools import (
    EXAMPLES,
    HALF,
    V,
    and_examples,
    area_under_b,
    example_degrees,
    probability,
    prove_comonotone_excess,
)


@claim(
    "GP-Sec-5-tau",
    "τ₁ = 2(1 − A(1/2)) and τ₂ = 4∫(1 − A) satisfy 0 ≤ τ₁ ≤ τ₂ ≤ 1, and τ₂ of B_m(A) is 4 times "
    "the mean of 1 − A(k/m) over k = 0, …, m.",
    leans_on=(
        "Euler's beta integral",
        "a convex function lies below its chords, and integration keeps the order",
        TERMWISE,
    ),
)
def ordered_measures(scope: Scope, weight: Any = 1 / (m + 1)) -> Evidence:
    def tau2(left: Any, right: Any) -> Any:
        halves = ((left, (t, 0, Rational(1, 2))), (right, (t, Rational(1, 2), 1)))
        return 4 * sum(sympy.integrate(1 - piece, limits) for piece, limits in halves)

    depth = sympy.Symbol("depth", nonnegative=True)  # 1 − A(1/2)
    tau1 = 2 * depth
    require_identity(tau2(1 - 2 * depth * t, 1 - 2 * depth * (1 - t)), tau1)
    require_identity(tau2(1 - t, t), 1)
    require_identity(area_under_b(k, m), weight, {m: k + n})
    for name, A in EXAMPLES.items():
        model = PolynomialPickands.approximating(A, 7)
        first, second = model.tau1(), 4 * (1 - model.polynomial.integral())
        require(
            0 <= first <= second == model.tau2() <= 1,
            f"B_7 of {name} has τ₁ = {first}, τ₂ = {second}",
        )
    argument = (
        "A lies between V, whose τ₂ is 1, and its two chords through t = 1/2, whose τ₂ is τ₁(A); "
        "for every m, each basis polynomial has integral 1/(m + 1)"
    )
    return partial(and_tests(argument, approximations_and_measures, polygon_measures))


@in_coq("prop_5_2_tau1", "prop_5_2_tau2", "prop_5_2_ranges")
@claim(
    "GP-Prop-5.2",
    "On A_m⁺, τ₁ ranges from 0 to 1 − P(S = ⌊m/2⌋), with S binomial(m − 1, 1/2), and τ₂ from 0 to "
    "⌊m/2⌋/(⌊m/2⌋ + 1/2); B_m of max(t, 1 − t) attains both maxima.",
)
def strongest_dependence(
    scope: Scope,
    chance: Fraction = HALF,
    tau2: Formula = lambda half: half / (half + HALF),
    first_degree: int = 1,
) -> Evidence:
    for degree in example_degrees(scope)[first_degree - 1 :]:
        found = PolynomialPickands.approximating(V, degree).tau1()
        stated = 1 - probability(degree - 1, degree // 2, chance)
        require(found == stated, f"m = {degree}, t = {chance}: τ₁ is {found}, not {stated}")

    prove_comonotone_excess()
    require_identity(2 * (1 - V(chance)), 1)  # so τ₁ is 1 less twice the excess over V
    require_identity(area_under_b(k, m), 1 / (m + 1), {m: k + n})
    for degree, half in ((2 * n + 1, n), (2 * n + 2, n + 1)):
        rising = sympy.summation(k / degree, (k, 0, half))
        falling = sympy.summation(1 - k / degree, (k, half + 1, degree))
        require_identity(4 * (rising + falling) / (degree + 1), tau2(half))
    argument = (
        "for every m, τ₁ of B_m(V) is the equality case of (5.2), and τ₂ is an "
        "arithmetic sum, done for each parity"
    )
    return examples(and_tests(and_examples(argument, scope), maxima_attained, ranges_attained))


strongest_dependence_printed = strongest_dependence.as_printed(
    "GP-Prop-5.2-printed",
    "The largest τ₁ on A_m⁺ is 1 − P(S = ⌊m/2⌋), with S binomial(m − 1, t) and t left free.",
    chance=Fraction(1, 4),
    first_degree=4,
).rated(
    "possible-misreading",
    "The t is one subscript, which may be the scan's, and τ₁ is defined at t = 1/2 just before.",
)
