"""Section 6.3, at a random degree: the priors (6.20) and (6.21), and Algorithm 6.3."""

from math import log
from typing import Any

from sympy import Function, Integer, Min, Rational, Symbol, exp, factorial, symbols

from polypick.bayesian.priors import read_degree_prior
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, proved, require
from polypick.proofs.identities import require_identity

from .every_degree import Formula, i, j, n
from .library import NEAR, is_beta_mixture, jump_ratios, require_close, require_equal

HALF = Rational(1, 2)
LEAST = 3
zeta = Symbol("ζ", positive=True)


def _prior(k: Any, rate: Any = zeta) -> Any:
    """Return the prior probability of the degree k, without its factor exp(−ζ)."""
    return rate ** (k - 1) / factorial(k - 1)


@claim(
    "MA-Eq-6.20",
    "If k − 1 is Poisson(ζ), then k has mean 1 + ζ and variance ζ: it goes to infinity as ζ does.",
    leans_on=(
        "the terms of (6.20) sum to 1 by the exponential series, and its index may be shifted",
    ),
)
def degree_prior(scope: Scope, mean: Formula = lambda rate: 1 + rate) -> Evidence:
    # Each term is a multiple of an earlier one, and those sum to 1.
    first = ((n + 1) * _prior(n + 2) / _prior(n + 1)).simplify()
    falling = ((n + 2) * (n + 1) * _prior(n + 3) / _prior(n + 1)).simplify()
    require_identity(1 + first, mean(zeta))
    require_identity(falling + first - first**2, zeta)
    logs = read_degree_prior("poisson:5").log_probabilities
    stated = [-5 + log(_prior(k, Integer(5))) for k in range(1, 21)]
    require_close("the prior of the degree k + 1", [logs[k + 1] for k in range(1, 21)], stated)
    return partial("every ζ, by shifting the index of the series")


@claim(
    "MA-Eq-6.20-printed",
    "As our copy reads, k goes to infinity under (6.20) as ζ goes to 1.",
    corrected_by="MA-Eq-6.20",
)
def degree_prior_printed(scope: Scope) -> Evidence:
    # The sum is continuous in ζ, so its limit is its value.
    small = exp(-1) * sum(_prior(k, Integer(1)) for k in range(1, 6))
    witness = f"as ζ → 1, Pr(k ≤ 5) → {small} = {float(small):.4f}"
    require(small == 0, witness)
    return examples(witness)


degree_prior_printed = degree_prior_printed.rated(
    "possible-misreading",
    "The 1 is probably a garbled ∞, with which the sentence is true: the rates that it goes on to "
    "propose all exceed 4.",
)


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
    leans_on=("numbers that rise from η_j to η_k can have any mean between the two, and no other",),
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
    atoms = Rational(1, 10), Rational(1, 4)
    total = _remaining(3, *atoms, 0)
    low, high = lower(1, 3, *atoms, 0), total / 2
    for first in (low - NEAR, low, high, high + NEAR):
        found = is_beta_mixture([0, first, total - first, 1 - sum(atoms)], *atoms)
        require_equal(f"(R4)–(R6) at k = 3 and η₁ = {first}", found, bool(low <= first <= high))
    return partial("every k and j: the mean of the later coefficients must lie in [η_j, η_k]")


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


coefficient_prior_printed = coefficient_prior_printed.rated(
    "substantive",
    "The bound is the one that η ≤ 1 gives, so it is right only with no atoms. It recurs in "
    "(6.22), and so does the product's range.",
)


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
)
def acceptance(scope: Scope, up: Any = HALF, down: Any = 2) -> Evidence:
    likelihood, coefficients = Function("L"), Function("Π")

    def flow(start: Any, end: Any) -> Any:
        """Return the posterior times the proposal, which draws η from its prior."""
        posterior = _prior(start) * coefficients(start) * likelihood(start)
        return posterior * _proposal(start) * coefficients(end)

    for k, factors in ((Integer(LEAST), (up, down)), (LEAST + 1 + n, (1, 1))):
        ratio = flow(k + 1, k) / flow(k, k + 1) * likelihood(k) / likelihood(k + 1)
        require_identity(ratio, factors[0] * zeta / k)
        require_identity(1 / ratio, factors[1] * k / zeta)
    logs = {k: log(_prior(k, Integer(5))) for k in range(LEAST, 7)}
    total = log(sum(_prior(k, Integer(5)) for k in logs))
    ratios = jump_ratios({k: value - total for k, value in logs.items()})
    stated = {(3, 4): up * 5 / 3, (4, 3): Rational(3, 5) * down, (4, 5): 5 / 4, (5, 4): 4 / 5}
    require_close(
        "the ratios at ζ = 5", [ratios.get(move, 0) for move in stated], [*stated.values()]
    )
    return proved("every k and ζ, with the likelihood and the prior of η unknown functions")


@claim(
    "MA-Alg-6.3-printed",
    "Read to the letter, the summary after (6.23) gives the ratio for every k > 3, the move 4 → 3 "
    "included, as the likelihood ratio times ζ/k upwards and (k − 1)/ζ downwards.",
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


acceptance_printed = acceptance_printed.rated(
    "possible-misreading",
    "Only an unnumbered summary is at fault, and its k > 3 may be meant of both degrees. "
    "Algorithm 6.3 itself uses (6.23), which is right.",
)
