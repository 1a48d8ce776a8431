"""Section 4.5: A_C as the reciprocal of the mean of ξ(t) = min(-ln U/(1-t), -ln V/t)."""

from typing import Any

import sympy
from sympy import exp, log

from polypick.proofs.claims import Evidence, Scope, claim, partial, proved
from polypick.proofs.identities import require_identity, require_nonnegative

from .library import require_transform
from .section_4_1_properties import require_extreme_values_fixed, require_symmetry
from .section_4_2_shared_properties import require_monotone_examples
from .section_4_tools import EXAMPLES, INSIDE, RAY, integral, reciprocal, t, u, v, y

SCALES = (1 - t, t)


def mean_of_minimum(copula: Any, scales: tuple[Any, Any]) -> Any:
    """Return the mean of min(-ln U/scales[0], -ln V/scales[1]), from the copula's density."""
    gap = sympy.Symbol("gap", positive=True)
    density = scales[0] * scales[1] * u * v * copula.diff(u, v)
    halves = (
        density.subs({u: exp(-scales[0] * first), v: exp(-scales[1] * second)})
        for first, second in ((y, y + gap), (y + gap, y))
    )
    return sum(integral(integral(y * half), gap) for half in halves)


@claim(
    "SA-Thm-4.8",
    "If (U, V) has the copula C, then A_C(t) = 1/E ξ(t), where ξ(t) = min(-ln U/(1-t), -ln V/t).",
    leans_on=("the mean of a nonnegative variable is the integral of its tail",),
)
def mean_of_xi(scope: Scope, scales: tuple[Any, Any] = SCALES) -> Evidence:
    for copula in EXAMPLES:
        require_identity(sympy.cancel(mean_of_minimum(copula, scales)), reciprocal(copula), INSIDE)
    for w, scale in zip((u, v), scales, strict=True):
        term = -log(w) / scale
        require_nonnegative(-term.diff(w), INSIDE)
        require_identity(term.subs(RAY), y, INSIDE)
    return partial(
        "each term of ξ falls in its variable and equals y on the ray, so P(ξ ≥ y) is the "
        "integrand of 1/A_C; the mean also agrees with the density's for three polynomial copulas"
    )


@claim(
    "SA-Thm-4.9",
    "A symmetric copula has A_C(t) = A_C(1-t), and an extreme-value copula has A_C = A.",
)
def symmetry_and_fixed_points(scope: Scope, mirror: Any = 1 - t) -> Evidence:
    require_symmetry(mirror)
    require_extreme_values_fixed()
    require_transform("galambos(1)", 1 - t * (1 - t), convex=True)
    return proved(
        "with C and A unknown functions: a symmetric C has one integrand at t and 1-t, and an "
        "extreme-value C is exp(-yA(t)) on the ray, which is integrated"
    )


@claim(
    "SA-Thm-4.10",
    "For any copula, t·E ξ(t) = t/A_C(t) does not fall and (1-t)·E ξ(t) does not rise.",
    leans_on=(
        "A_C = 1/E ξ, which is SA-Thm-4.8",
        "a minimum of rising functions rises, and so does its mean",
    ),
)
def monotone_means(scope: Scope, falling: Any = t, rising: Any = 1 - t) -> Evidence:
    require_monotone_examples(falling, rising)
    for scale in SCALES:
        require_nonnegative((falling / scale).diff(t), INSIDE)
        require_nonnegative(-(rising / scale).diff(t), INSIDE)
    return partial("for every (U, V), both terms of t·ξ(t) rise with t and both of (1-t)·ξ(t) fall")
