"""Section 6.3, at a random degree: the priors (6.20) and (6.21), and Algorithm 6.3."""

from fractions import Fraction
from typing import Any

from sympy import Integer, Min, Rational, Symbol, exp, factorial, symbols

from polypick.exact.bernstein import Bernstein
from polypick.proofs.claims import Evidence, Scope, claim, examples, proved, require
from polypick.proofs.identities import require_identity

from .every_degree import Formula, i, j, n

HALF = Rational(1, 2)
LEAST = 3
zeta = Symbol("ζ", positive=True)


def _prior(k: Any, rate: Any = zeta) -> Any:
    """Return the prior probability of the degree k, without its factor exp(−ζ)."""
    return rate ** (k - 1) / factorial(k - 1)


@claim(
    "MA-Eq-6.20",
    "If k − 1 is Poisson(ζ), then k has mean 1 + ζ and variance ζ: it goes to infinity as ζ does.",
    leans_on=("the series of the exponential function",),
)
def degree_prior(scope: Scope, mean: Formula = lambda rate: 1 + rate) -> Evidence:
    # Each term is a multiple of an earlier one, and those sum to 1.
    first = ((n + 1) * _prior(n + 2) / _prior(n + 1)).simplify()
    falling = ((n + 2) * (n + 1) * _prior(n + 3) / _prior(n + 1)).simplify()
    require_identity(1 + first, mean(zeta))
    require_identity(falling + first - first**2, zeta)
    return proved("every ζ, by shifting the index of the series")


@claim(
    "MA-Eq-6.20-printed",
    "Under (6.20), k goes to infinity as ζ goes to 1. (The 1 may be a scanning fault for ∞.)",
    corrected_by="MA-Eq-6.20",
)
def degree_prior_printed(scope: Scope) -> Evidence:
    # The sum is continuous in ζ, so its limit is its value.
    small = exp(-1) * sum(_prior(k, Integer(1)) for k in range(1, 6))
    least = [Bernstein.approximation(lambda w: max(w, 1 - w), r)(Fraction(1, 2)) for r in (5, 10)]
    witness = (
        f"as ζ → 1, Pr(k ≤ 5) → {small} = {float(small):.4f}. Also, the proposed ζ falls from "
        f"{float(exp(5 * HALF)):.2f} to {float(exp(3 * HALF)):.2f} as dependence grows, although "
        f"strong dependence needs a high degree: (R1)–(R3) give A(1/2) ≥ {float(least[0]):.4f} "
        f"at r = 5 and {float(least[1]):.4f} at r = 10"
    )
    require(small == 0, witness)
    return examples(witness)


def _remaining(k: Any, p0: Any, p1: Any, before: Any) -> Any:
    """Return S, the sum that is left for η_j, ..., η_(k−1)."""
    return (k - 1) * HALF - k * p0 + p1 - before


def _lower(j: Any, k: Any, p0: Any, p1: Any, before: Any) -> Any:
    return _remaining(k, p0, p1, before) - (k - 1 - j) * (1 - p0 - p1)


@claim(
    "MA-Eq-6.21",
    "With S = (k − 1)/2 − kp₀ + p₁ − Σ_(i<j) η_i, (R4)–(R6) leave η_j, for 1 ≤ j ≤ k − 2, the "
    "interval from max(η_(j−1), S − (k − 1 − j)η_k) to S/(k − j). They then fix η_(k−1), so the "
    "prior's product ends at k − 2.",
)
def coefficient_prior(scope: Scope, lower: Formula = _lower) -> Evidence:
    p0, p1, before, eta = symbols("p₀ p₁ Ση η", real=True)
    place, later = j + 1, i + 1
    k, top = place + later + 1, 1 - p0 - p1
    S = _remaining(k, p0, p1, before)
    require_identity(before + S + top, (k + 1) * (HALF - p0))
    # The later η can rise from η_j to η_k exactly when their mean lies between the two.
    mean = (S - eta) / later
    require_identity(later * (mean - eta), (k - place) * (S / (k - place) - eta))
    require_identity(later * (top - mean), eta - lower(place, k, p0, p1, before))
    return proved("every k and j: the mean of the later coefficients must lie in [η_j, η_k]")


@claim(
    "MA-Eq-6.21-printed",
    "(6.21) bounds η_j below by max(η_(j−1), (2j + 1 − k(2p₀ + 1) + 2p₁)/2 − Σ_(i<j) η_i), and its "
    "product runs to j = k − 1.",
    corrected_by="MA-Eq-6.21",
)
def coefficient_prior_printed(scope: Scope) -> Evidence:
    k, p0, p1 = 3, 0, Rational(1, 4)

    def printed(j: int, before: Any) -> Any:
        return (2 * j + 1 - k * (2 * p0 + 1) + 2 * p1) / 2 - before

    first, true = printed(1, 0), _lower(1, k, p0, p1, 0)
    second = _remaining(k, p0, p1, first)
    width = _remaining(k, p0, p1, true) - max(true, printed(2, true))
    witness = (
        f"k = {k}, p₀ = {p0}, p₁ = {p1}: it allows η₁ = {first}, which forces η₂ = {second} beside "
        f"η₃ = {1 - p0 - p1}; the true bound is {true}, and there the last factor is 1/{width}"
    )
    require(second <= 1 - p0 - p1 and width != 0, witness)
    return examples(witness)


def _proposal(k: Any) -> Any:
    """Return the probability of proposing a given neighbour of k."""
    return Integer(1) if k == LEAST else HALF


def _stationary(rate: int, up: Any, down: Any) -> tuple[Any, Any]:
    """Return Pr(4)/Pr(3) and Pr(3) for L = 1, given the factors on the ratios 3 → 4 and 4 → 3."""
    ratio = Rational(rate, LEAST)
    odds = _proposal(3) * Min(1, up * ratio) / (_proposal(4) * Min(1, down / ratio))
    # From 4 on, the chain keeps the prior's proportions.
    tail = exp(rate) - sum(_prior(k, Integer(rate)) for k in range(1, LEAST + 1))
    return odds, 1 / (1 + odds * tail / _prior(LEAST + 1, Integer(rate)))


@claim(
    "MA-Alg-6.3",
    "The ratio (6.23) is the likelihood ratio times ζ/k for k → k + 1 and (k − 1)/ζ for "
    "k → k − 1, with a further factor 1/2 for 3 → 4 and 2 for 4 → 3.",
    leans_on=("the Metropolis–Hastings rule keeps its target",),
)
def acceptance(scope: Scope, up: Any = HALF, down: Any = 2) -> Evidence:
    # η is proposed from its prior, which cancels.
    for k, factors in ((Integer(LEAST), (up, down)), (LEAST + 1 + n, (1, 1))):
        ratio = _prior(k + 1) * _proposal(k + 1) / (_prior(k) * _proposal(k))
        require_identity(ratio, factors[0] * zeta / k)
        require_identity(1 / ratio, factors[1] * k / zeta)
    odds, share = _stationary(5, up, down)
    require_identity(odds, _prior(4, Integer(5)) / _prior(3, Integer(5)))
    return proved(
        f"every k and ζ; with L = 1 and ζ = 5 the chain has Pr(k = 3) = {float(share):.5f}, as "
        "has the prior on k ≥ 3"
    )


@claim(
    "MA-Alg-6.3-printed",
    "For every k > 3, the move 4 → 3 included, (6.23) is the likelihood ratio times ζ/k upwards "
    "and (k − 1)/ζ downwards.",
    corrected_by="MA-Alg-6.3",
)
def acceptance_printed(scope: Scope) -> Evidence:
    odds, share = _stationary(5, HALF, 1)
    prior = _prior(4, Integer(5)) / _prior(3, Integer(5))
    witness = (
        f"L = 1, ζ = 5: the chain has Pr(k = 4)/Pr(k = 3) = {odds} and the prior {prior}. So "
        f"Pr(k = 3) is {float(share):.5f}, or {float(_stationary(5, 1, 1)[1]):.5f} if the short "
        f"ratio is used at k = 3 too; the prior has {float(_stationary(5, HALF, 2)[1]):.5f}"
    )
    require(odds == prior, witness)
    return examples(witness)
