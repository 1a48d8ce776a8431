"""Section 5.2: the angular law from A, and its beta mixture."""

from sympy import Rational, Symbol

from polypick.algebra.bernstein import Bernstein
from polypick.decide.spectral import SpectralMeasure
from polypick.models.angular import AngularDistribution
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, require
from polypick.proofs.identities import require_identity

from .every_degree import (
    BETA_INTEGRAL,
    TERMWISE,
    Formula,
    T,
    beta,
    corner_degree,
    corners,
    end_slopes,
    j,
    kernel,
    n,
    prove_second_derivative,
    require_for_all_beta,
    second_difference,
    slope,
    t,
    w,
)
from .library import require_equal


@claim(
    "MA-Eq-5.2",
    "A(w) = 1 − w + ∫₀ʷ H*([0, x]) dx for the angular measure H* of mass 2. The angular law is "
    "H*/2, atoms included, and (5.3) is that law given 0 < w < 1.",
    leans_on=(
        "A is the integral (5.4) of the kernel against an H* of mass 2 and first moment 1",
        "by Fubini's theorem, (w − t)⁺ integrates to ∫₀ʷ H*([0, x]) dx",
    ),
)
def integral_of_measure(scope: Scope, start: Formula = lambda w: 1 - w) -> Evidence:
    # The kernel of (5.4) is its first term plus (w − t)⁺, which is ∫₀ʷ 1{t ≤ x} dx.
    second, first = kernel(t, w)
    require_identity(second - first, w - t)
    mass, moment = 2, 1
    require_identity(mass * first.subs(t, 0) + moment * first.diff(t), start(w))
    # So A′ = H* − 1 from the right, with H* = 2p₀ at 0 and 2 − 2p₁ just before 1.
    p0, p1, H = Symbol("p₀"), Symbol("p₁"), Symbol("H")
    here, left, right = (start(w).diff(w) + 2 * share for share in (H, p0, 1 - p1))
    require_identity((here - left) / (right - left), (H - p0) / (1 - p0 - p1))
    for A in (T, Bernstein(T.coefficients[::-1])):
        for x in ("0", "1/3", "1"):
            stated = 1 if x == "1" else (1 + A.derivative()(x)) / 2
            require_equal(f"H([0, {x}]) of {A}", AngularDistribution.of(A).cdf(x), stated)
    return partial("every H*: the kernel max{(1 − w)t, w(1 − t)} is (1 − w)t + (w − t)⁺")


@claim(
    "MA-Eq-5.2-printed",
    "As we read it, A(w) = ∫₀ʷ H*(x) dx for the angular measure H*, and (5.3), "
    "(A′(w) − A′(0))/(A′(1) − A′(0)), is the whole angular law.",
    corrected_by="MA-Eq-5.2",
)
def integral_of_measure_printed(scope: Scope, A: Bernstein = T) -> Evidence:
    measure = SpectralMeasure.of(A)
    h = measure.density
    integral = (h.antiderivative() + measure.atom_at_0).integral(0, "1/2")
    mean = (Bernstein([0, 1]) * h).integral() / h.integral()
    witness = (
        f"β = ({', '.join(map(str, A.coefficients))}): A(1/2) = {A('1/2')} and the integral is "
        f"{integral}; (5.3) has mean {mean}, where 1/2 is needed, and the atom at 1 is "
        f"{measure.atom_at_1 / 2}"
    )
    require(integral == A("1/2") and 2 * mean == 1, witness)
    return examples(witness)


integral_of_measure_printed = integral_of_measure_printed.rated(
    "possible-misreading",
    "In (5.2) H* is only some rising function; with H* = A′ our copy lacks just the constant 1, "
    "and the lines after (5.4) rightly have A′ = H* − 1. The thesis calls (5.3) a distribution "
    "function, which it is, and may mean the law inside (0, 1).",
)


@claim(
    "MA-Eq-5.5",
    "At degree k, A″/(A′(1) − A′(0)) is Σγ_j Be(j + 1, k − j − 1), where the weights "
    "γ_j = Δ²β_j / (β_k − β_(k−1) − β₁ + β₀) sum to 1. It is the angle's density given 0 < w < 1.",
    leans_on=(
        TERMWISE,
        BETA_INTEGRAL,
        "the angular law has the density A″/2 inside (0, 1), which is MA-Eq-6.6",
    ),
)
def beta_mixture(
    scope: Scope, total: Formula = lambda k: beta(k) - beta(k - 1) - beta(1) + beta(0)
) -> Evidence:
    prove_second_derivative(lambda r: r)
    k = n + 2
    slopes = end_slopes(k)
    require_for_all_beta(slopes[slope(1)] - slopes[slope(0)], k * total(k))
    require_for_all_beta(total(1), 0)
    require_for_all_beta(total(j + 2) - total(j + 1), second_difference(j))
    for A in (T, *corners(scope)):
        values = {beta(place): Rational(c) for place, c in enumerate(A.coefficients)}
        stated = tuple(
            ((second_difference(at) / total(A.degree)).xreplace(values), at + 1, A.degree - at - 1)
            for at in range(A.degree - 1)
        )
        found = AngularDistribution.of(A).beta_mixture()
        require(found == stated, f"the library gives {A} the mixture {found}")
    return partial(
        "every k, term by term in β; the weights sum to 1 by induction; the library agrees up to "
        f"degree {corner_degree(scope)}"
    )
