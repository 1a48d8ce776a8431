"""Section 6.3, at a fixed degree: the density, the pseudo-likelihood and Algorithm 6.1."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import expm1, log1p, sqrt
from typing import Any

import numpy as np
from scipy.special import softmax
from sympy import Function, Subs, exp, symbols

from polypick.arrays import Floats
from polypick.bayesian.priors import draw_masses
from polypick.bayesian.target import Target
from polypick.bayesian.thesis import PseudoGibbsSampler
from polypick.data.observations import as_observations
from polypick.models.multivariate.logistic import Logistic
from polypick.models.pickands import PolynomialPickands
from polypick.numerics.bernstein import bernstein_basis
from polypick.proofs.claims import Evidence, Scope, claim, examples, proved, require, simulation
from polypick.proofs.identities import require_identity

from .every_degree import Formula, Q, T
from .library import require_close

SIZE, DEGREE, SWEEPS, BURN_IN = 1000, 10, 5000, 3000


@claim(
    "MA-Density",
    "With r = y₁ + y₂ and w = y₁/r, the max-stable law G of a smooth A has the density "
    "G·[(A − wA′)(A + (1 − w)A′)/(y₁y₂)² + A″/r³], which is also "
    "G/(rw)²·[(A − wA′)(A + (1 − w)A′)/(r(1 − w))² + w²A″/r].",
)
def density(scope: Scope, power: int = 3) -> Evidence:
    y1, y2 = symbols("y₁ y₂", positive=True)
    A, slope, bend = symbols("A A′ A″", real=True)
    r, w, unknown = y1 + y2, y1 / (y1 + y2), Function("A")
    G = exp(-(1 / y1 + 1 / y2) * unknown(w))
    derivatives = {1: slope, 2: bend}
    ratio = G.diff(y1, y2).replace(exp, lambda _: 1)
    ratio = ratio.replace(Subs, lambda d, *_: derivatives[d.derivative_count]).subs(unknown(w), A)
    product = (A - w * slope) * (A + (1 - w) * slope)
    require_identity(ratio, product / (y1 * y2) ** 2 + bend / r**power)
    require_identity(ratio, (product / (r * (1 - w)) ** 2 + w**2 * bend / r) / (r * w) ** 2)
    point, at = {y1: 1, y2: 2}, Fraction(1, 3)
    values = {A: T(at), slope: T.derivative()(at), bend: T.derivative(2)(at)}
    # The copula's density is g over the two Fréchet densities.
    stated = (exp((1 / y1 + 1 / y2) * (1 - A)) * ratio * (y1 * y2) ** 2).subs(point | values)
    require_close("the density", PolynomialPickands(T).copula.pdf(*np.exp([-1, -1 / 2])), stated)
    return proved("∂²G/∂y₁∂y₂, with A an unknown function")


def _limits(around: Sequence[Any]) -> tuple[Any, Any, Any]:
    """Return the two lower limits and the upper limit for the middle of five coefficients."""
    far_left, left, _, right, far_right = around
    return 2 * left - far_left, 2 * right - far_right, (left + right) / 2


def _require_gibbs_draws(count: int = 4000) -> None:
    """Refute unless the library's Algorithm 6.1 and its prior have the right means at degree 3."""
    rng = np.random.default_rng(60)
    rows = PolynomialPickands(T).copula.rvs(30, rng)
    x = -np.log(rows)
    rates = (x.sum(axis=1) @ bernstein_basis(x[:, 1] / x.sum(axis=1), 3))[1:3]
    side = 2 / 3 + (np.arange(300) + 0.5) / 900
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    grid = grid[(2 * grid - grid[:, ::-1] <= 1).all(axis=1)]
    sampler = PseudoGibbsSampler(Target(as_observations(rows, "uniform"), {3: 0}), rng)
    chain = [state.masses for state in sampler.advance([sampler.start()], count)[0]]
    for name, masses, stated in (
        ("pseudo-posterior", np.array(chain), softmax(-grid @ rates) @ grid),
        ("prior", draw_masses(3, count, rng), grid.mean(axis=0)),
    ):
        # The atoms are 1 + A′(0) and 1 − A′(1).
        draws = (2 + masses[:, [0, -1]]) / 3
        found, error = draws.mean(axis=0), draws.std(axis=0) / sqrt(count)
        witness = f"the library's {name} mean of (β₁, β₂) is {found}, and not {stated}"
        # Successive draws of the chain are dependent, so their error is taken twice.
        require((abs(found - stated) <= 8 * error).all(), witness, "simulation")


@claim(
    "MA-Alg-6.1",
    "Given the other coefficients, (R3) confines β_j, for 2 ≤ j ≤ r − 2, to the interval from "
    "max(2β_(j−1) − β_(j−2), 2β_(j+1) − β_(j+2)) up to (β_(j−1) + β_(j+1))/2.",
)
def interval(scope: Scope, limits: Formula = _limits) -> Evidence:
    around = symbols("β:5", real=True)
    left, middle, right = (around[at] - 2 * around[at + 1] + around[at + 2] for at in range(3))
    first, second, upper = limits(around)
    require_identity(left, around[2] - first)
    require_identity(right, around[2] - second)
    require_identity(middle, 2 * (upper - around[2]))
    _require_gibbs_draws()
    return proved("every r and j: β_j is in three second differences, and each gives one limit")


@claim(
    "MA-Alg-6.1-printed",
    "Algorithm 6.1 draws β_j from a_j = (β_(j−1) + β_(j+1))/2 up to "
    "b_j = max(2β_(j−1) − β_(j−2), 2β_(j+1) − β_(j+2)).",
    corrected_by="MA-Alg-6.1",
)
def interval_printed(scope: Scope) -> Evidence:
    around = Q.elevate(6).coefficients[1:6]
    *pair, start = _limits(around)
    witness = f"A = 1 − w(1 − w), r = 6: β₃ = {around[2]}, a₃ = {start} and b₃ = {max(pair)}"
    require(start <= around[2] <= max(pair), witness)
    return examples(witness)


interval_printed = interval_printed.rated(
    "typographical",
    "Both limits are right, and only their names a_j and b_j are exchanged.",
)


def _log_density(A: PolynomialPickands, rows: Floats) -> float:
    return float(np.sum(A.copula.logpdf(*rows.T)))


@claim(
    "MA-Pseudo",
    "The likelihood is the product of the densities g: under it, the posterior gathers at the "
    "true A.",
)
def likelihood(
    scope: Scope, log_likelihood: Callable[[PolynomialPickands, Floats], float] = _log_density
) -> Evidence:
    def model(middle: Fraction) -> PolynomialPickands:
        return PolynomialPickands.from_bernstein([1, "3/4", middle, "3/4", 1])

    # At r = 4, (R1)–(R3) leave only β₂, between 1/2 and 3/4: use the midpoint rule.
    grid = [Fraction(1, 2) + Fraction(2 * cell + 1, 800) for cell in range(100)]
    models, points = [model(middle) for middle in grid], np.array(grid, dtype=float)
    size, found = 500 * scope.bound(8), []
    for truth in (Fraction(7, 12), Fraction(2, 3)):
        rows = model(truth).copula.rvs(size, 62)
        weights = softmax([log_likelihood(A, rows) for A in models])
        mean = weights @ points
        spread = sqrt(weights @ (points - mean) ** 2)
        found.append(f"β₂ = {float(truth):.3f} has the posterior {mean:.3f} ± {spread:.3f}")
        # The uniform prior, which would cover the truth too, has a spread of 0.072.
        require(abs(mean - truth) <= 4 * spread <= 0.072, found[-1], "simulation")
    A = model(Fraction(2, 3))
    masses = np.r_[0, 4 * np.diff([1, 3 / 4, 2 / 3, 3 / 4, 1], 2), 0]
    loglik = Target(as_observations(rows, "uniform"), {4: 0}).state(masses, np.empty(0)).loglik
    require_close("the posterior's log-likelihood", loglik, log_likelihood(A, rows), 1e-6)
    return simulation(
        f"r = 4, samples of {size}, within 4 posterior standard deviations, each under a quarter "
        f"of the prior's: {'; '.join(found)}"
    )


def _pseudo_posterior_mean(rows: Floats, rng: np.random.Generator) -> Floats:
    """Return the mean of β under Algorithm 6.1, with its limits the right way round."""
    x = -np.log(rows)
    total = x.sum(axis=1)
    rates = (total @ bernstein_basis(x[:, 1] / total, DEGREE)).tolist()
    state, kept = [float(c) for c in Q.elevate(DEGREE).coefficients], []
    for uniforms in rng.random((SWEEPS, DEGREE)).tolist():
        for j in range(2, DEGREE - 1):
            *pair, high = _limits(state[j - 2 : j + 3])
            low = max(pair)
            state[j] = low - log1p(uniforms[j] * expm1(-rates[j] * (high - low))) / rates[j]
        kept.append(state.copy())
    return np.asarray(np.mean(kept[BURN_IN:], axis=0))


@claim(
    "MA-Pseudo-printed",
    "The product of the distribution functions G serves as a likelihood, with only a loss of "
    "information.",
    corrected_by="MA-Pseudo",
)
def likelihood_printed(scope: Scope) -> Evidence:
    rng, middle = np.random.default_rng(61), bernstein_basis(np.array([0.5]), DEGREE)[0]
    places, found, close = np.arange(DEGREE + 1) / DEGREE, [], []
    for alpha in (1, 0.6):
        truth = 2 ** (alpha - 1)
        mean = middle @ _pseudo_posterior_mean(Logistic(alpha=alpha, dim=2).rvs(SIZE, rng), rng)
        found.append(f"{mean:.3f} where the truth is {truth:.3f}")
        # A mean of n exponentials already gives A(1/2) with a standard error of A(1/2)/√n.
        close.append(abs(mean - truth) <= 4 * truth / sqrt(SIZE))
    witness = (
        f"∏G falls in each β_j whatever the data. Logistic samples of {SIZE}, r = {DEGREE}: the "
        f"posterior mean of A(1/2) is {' and '.join(found)}; the least that the prior allows is "
        f"{middle @ np.maximum(places, 1 - places):.3f}"
    )
    require(any(close), witness, "simulation")
    return simulation(witness)


likelihood_printed = likelihood_printed.rated(
    "substantive",
    "The thesis calls it a pseudo-likelihood, names only a loss of information as its cost, and "
    "bases estimates on it.",
)
