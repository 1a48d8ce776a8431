"""Sections 6.1 and 6.2: the angular distribution H, and its coefficients η beside the β of A."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from sympy import Add, Rational, symbols

from polypick.algebra.bernstein import Bernstein
from polypick.decide.spectral import SpectralMeasure
from polypick.models.angular import AngularDistribution
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, require
from polypick.proofs.identities import require_identity

from .every_degree import (
    BETA_INTEGRAL,
    CALCULUS,
    TERMWISE,
    Formula,
    Q,
    T,
    against_h,
    beta,
    beta_density,
    corner_degree,
    corners,
    end_slopes,
    i,
    j,
    kernel,
    minimum_against_h,
    n,
    prove_first_derivative,
    prove_second_derivative,
    require_for_all_beta,
    slope,
    t,
    value,
    w,
)
from .library import NEAR, is_beta_mixture, require_equal

HALF = Rational(1, 2)


def _listed(values: Sequence[Any]) -> str:
    return f"({', '.join(map(str, values))})"


def _angular(A: Bernstein) -> tuple[Any, Any, tuple[Any, ...]]:
    """Return p₀, p₁ and η from the spectral measure, with no use of Proposition 6.1."""
    measure = SpectralMeasure.of(A)
    eta = tuple(c / 2 for c in measure.density.antiderivative().coefficients)
    return measure.atom_at_0 / 2, measure.atom_at_1 / 2, eta


@claim(
    "MA-Eq-6.6",
    "The law H with density A″/2 and atoms (1 + A′(0))/2 at 0 and (1 − A′(1))/2 at 1 has mean "
    "1/2, and A(w) = 2∫max{w(1 − u), (1 − w)u} H(du).",
    leans_on=(CALCULUS,),
)
def representation(
    scope: Scope, atoms: Formula = lambda left, right: ((1 + left) / 2, (1 - right) / 2)
) -> Evidence:
    p0, p1 = atoms(slope(0), slope(1))
    require_identity(p0 + against_h(1 - w, 0, 1) / 2, HALF)
    require_identity(p1 + against_h(w, 0, 1) / 2, HALF)
    pair = kernel(t, w)
    inside = against_h(sum(pair), 0, 1) - minimum_against_h(pair)
    require_identity(2 * p0 * t + 2 * p1 * (1 - t) + inside, value(t))
    for A in corners(scope):
        H, ends = AngularDistribution.of(A), (Rational(A.derivative()(end)) for end in (0, 1))
        require_equal(f"the atoms of {A}", (H.p0, H.p1), atoms(*ends))
        found, stated = (H.density * 2).coefficients, A.derivative(2).coefficients
        require_equal(f"twice the density of {A}", found, stated)
    return partial("by parts, for every A that is twice continuously differentiable")


@claim(
    "MA-Eq-6.9",
    "Ση_j b_j(·; k) has the derivative h = ΣΔη_j Be(j + 1, k − j), and the integrals of h, uh and "
    "(1 − u)h are η_k − η₀, ΣΔη_j (j + 1)/(k + 1) and ΣΔη_j (k − j)/(k + 1).",
    leans_on=(
        TERMWISE,
        BETA_INTEGRAL,
    ),
)
def moments(
    scope: Scope, means: Formula = lambda j, k: ((j + 1) / (k + 1), (k - j) / (k + 1))
) -> Evidence:
    prove_first_derivative()
    k = j + i + 1
    component, (mean, rest) = beta_density(j + 1, k - j), means(j, k)
    require_identity(t * component, mean * beta_density(j + 2, k - j))
    require_identity((1 - t) * component, rest * beta_density(j + 1, k - j + 1))
    require_identity(mean + rest, 1)
    return partial("every k: u or 1 − u times a beta density is a stated multiple of another")


@claim(
    "MA-Eq-6.14",
    "At degree r, A″ = rΣΔ²β_j Be(j + 1, r − j − 1), and the density h is A″/2.",
    leans_on=(
        TERMWISE,
        CALCULUS,
        "h is a multiple of A″, which is MA-Eq-6.6; only the multiple is checked here",
    ),
)
def curvature(scope: Scope, factor: Formula = lambda r: r, share: Any = HALF) -> Evidence:
    prove_second_derivative(factor)
    mass = (1 + slope(0)) / 2 + share * against_h(w**0, 0, 1) + (1 - slope(1)) / 2
    require_identity(mass, 1)
    return partial("every r, term by term in β; with the atoms of (6.7), A″/2 makes a mass of 1")


@claim(
    "MA-Eq-6.14-printed",
    "As our copy reads, (6.14) has A″ = ΣΔ²β_j Be(j + 1, r − j − 1), with no factor r.",
    corrected_by="MA-Eq-6.14",
)
def curvature_printed(scope: Scope) -> Evidence:
    A = Q.elevate(3)
    differences = [b - a for a, b in pairwise(b - a for a, b in pairwise(A.coefficients))]
    terms = (d * beta_density(place + 1, 2 - place) for place, d in enumerate(differences))
    printed, true = Add(*terms).subs(t, HALF), A.derivative(2)("1/2")
    witness = f"A = 1 − w(1 − w), r = 3, w = 1/2: the sum is {printed} and A″ = {true}"
    require(printed == true, witness)
    return examples(witness)


curvature_printed = curvature_printed.rated(
    "possible-misreading",
    "It is one letter in one line, which may be the scan's: the integrals (6.15) to (6.17) have "
    "the factor r.",
)


@claim(
    "MA-Eq-6.15",
    "At degree r, the integrals of A″, wA″ and (1 − w)A″ are r(2 − β₁ − β_(r−1)), r(1 − β_(r−1)) "
    "and r(1 − β₁).",
    leans_on=(
        TERMWISE,
        CALCULUS,
    ),
)
def integrals(
    scope: Scope,
    stated: Formula = lambda r, first, last: (
        r * (2 - first - last),
        r * (1 - last),
        r * (1 - first),
    ),
) -> Evidence:
    r = n + 2
    slopes, ends = end_slopes(r), {beta(0): 1, beta(r): 1}
    for weight, right in zip((w**0, w, 1 - w), stated(r, beta(1), beta(r - 1)), strict=True):
        require_for_all_beta(against_h(weight, 0, 1).subs(slopes).subs(ends), right)
    return partial("every r, by parts")


def _beta_of(place: Any, before: Any, k: Any, p0: Any) -> Any:
    """Return β at a place by (6.18), given the sum of the η before it."""
    return (2 * before + 2 * place * p0 + k + 1 - place) / (k + 1)


@claim(
    "MA-Prop-6.1",
    "β_j = (2Σ_(i<j) η_i + 2jp₀ + k + 1 − j)/(k + 1) and η_j = ((k + 1)Δβ_j + 1)/2 − p₀ link H to "
    "A. (R4)–(R6) hold exactly when (R1) and (R3) do, with β₁ = (k + 2p₀)/(k + 1) and "
    "β_k = (k + 2p₁)/(k + 1); so (R2) is β₁, β_k ≥ k/(k + 1).",
    leans_on=(
        TERMWISE,
        "A′ = 2H − 1, which is MA-Eq-5.2",
        "(R4)–(R6) and (R1)–(R3) are equivalent because the checked identities pair them off, "
        "with positive factors",
    ),
)
def correspondence(
    scope: Scope, beside_end: Formula = lambda k, atom: (k + 2 * atom) / (k + 1)
) -> Evidence:
    p0, p1, before, eta, following, total = symbols("p₀ p₁ S η η′ Ση", real=True)
    k = n + 1
    sums = (before, before + eta, before + eta + following)
    here, after, last = (_beta_of(j + step, s, k, p0) for step, s in enumerate(sums))
    # A(0) = 1 and A′ = 2H − 1, coefficient by coefficient.
    prove_first_derivative()
    require_identity(_beta_of(0, 0, k, p0), 1)
    require_identity((k + 1) * (after - here), 2 * (p0 + eta) - 1)
    # Each condition on β is a positive multiple of one on η: (R3) of (R4), (R1) of (R6), ...
    scale, needed = 2 / (k + 1), (k + 1) * (HALF - p0)
    require_identity(last - 2 * after + here, scale * (following - eta))
    require_identity(_beta_of(k + 1, total, k, p0) - 1, scale * (total - needed))
    # ... and the two beside the ends of the two halves of (R5).
    require_identity(_beta_of(1, eta, k, p0) - beside_end(k, p0), scale * eta)
    gap = _beta_of(k, needed - eta, k, p0) - beside_end(k, p1)
    require_identity(gap, scale * (1 - p0 - p1 - eta))
    for A in (T, *corners(scope)):
        atom, other, etas = _angular(A)
        stated = [_beta_of(at, sum(etas[:at]), A.degree - 1, atom) for at in range(A.degree + 1)]
        require(tuple(stated) == A.coefficients, f"{A} has η = {_listed(etas)}")
        H = AngularDistribution.of(A)
        same = (H.p0, H.p1, H.eta, H.beta) == (atom, other, etas, A.coefficients)
        require(same, f"the library gives {A} η = {_listed(H.eta)}, p₀ = {H.p0}, p₁ = {H.p1}")
    # T is at the bounds of (R3) and (R2). The last is a Pickands function, yet it breaks (R3).
    for inner, valid in (
        (("2/3", "5/6"), True),
        (("2/3", Fraction(5, 6) + NEAR), False),
        (("2/3", Fraction(2, 3) - NEAR), False),
        (("3/4", Fraction(3, 4) + NEAR, "3/4"), False),
    ):
        atom, other, etas = _angular(Bernstein([1, *inner, 1]))
        require_equal(
            f"(R4)–(R6) for η = {_listed(etas)}", is_beta_mixture(etas, atom, other), valid
        )
    return partial(
        f"every k; the library agrees up to degree {corner_degree(scope)}, and "
        f"β = {_listed(T.coefficients)} has η = {_listed(_angular(T)[2])}"
    )


@claim(
    "MA-Prop-6.1-printed",
    "In (ii), (R4)–(R6) hold exactly when (R1)–(R3) do, with (R2) the equality "
    "β₁ = β_(r−1) = 1 − 1/r, whatever the atoms.",
    corrected_by="MA-Prop-6.1",
)
def correspondence_printed(scope: Scope) -> Evidence:
    p0, p1, eta = _angular(T)
    r, beside = T.degree, (T.coefficients[1], T.coefficients[-2])
    rising = all(a <= b for a, b in pairwise(eta))
    valid = rising and (eta[0], eta[-1], 2 * sum(eta)) == (0, 1 - p0 - p1, r * (1 - 2 * p0))
    witness = (
        f"η = {_listed(eta)} with p₀ = {p0} and p₁ = {p1} {'meets' if valid else 'fails'} "
        f"(R4)–(R6), and has β = {_listed(T.coefficients)}, where (R2) asks for β₂ = {r - 1}/{r}"
    )
    require(valid == (set(beside) == {1 - Fraction(1, r)}), witness)
    return examples(witness)


correspondence_printed = correspondence_printed.rated(
    "substantive",
    "A sentence after (R2) says that the equality is meant, although the proof in the appendix "
    "derives only the inequality.",
)
