"""Theorem 4.1: the limits of the rank-based estimators beyond extreme-value copulas."""

from sympy import exp, integrate

from polypick.proofs.claims import Evidence, Scope, claim, require, simulation

from .background import over_y, x, y
from .estimator_variances import DESIGN, limit_variances, require_gaussian_limits


@claim(
    "SA-Thm-4.1",
    "For an LTD copula with a continuous density, the limits of the rank-based estimators are "
    "integrals of 𝔹 - C₁𝔹(u,1) - C₂𝔹(1,v), where 𝔹 is the Brownian field of C.",
    leans_on=("Hoeffding's combinatorial central limit theorem",),
)
def rank_limits(scope: Scope, corrected: bool = True) -> Evidence:
    # Under independence ζ(1/2) = 2 min(X, Y) for unit exponentials, with mean 1. Ranks keep only
    # the part of its variance that neither X nor Y explains alone.
    given_one = 2 * integrate(exp(-x), (x, 0, y))
    explained = over_y((given_one - 1) ** 2 * exp(-y))
    variance = over_y((y - 1) ** 2 * exp(-y)) - 2 * explained
    stated = limit_variances(0, corrected)[0]
    require(
        stated == variance,
        f"under independence at t = 1/2, the Pickands estimator's limit has variance {variance}, "
        f"but the stated process gives {stated}",
    )
    found = [require_gaussian_limits(theta, ranks=True, corrected=corrected) for theta in (0, 1)]
    return simulation(f"{DESIGN}: {'; '.join(found)}. The first variance is exactly {variance}")


rank_limits_printed = rank_limits.as_printed(
    "SA-Thm-4.1-printed",
    "The limits of the rank-based estimators are integrals of the Brownian field itself.",
    witness_leans_on=rank_limits.leans_on,
    corrected=False,
).rated(
    "substantive",
    "The theorem writes out the covariance of the plain field, so this is no lost hat. Theorem "
    "2.12 has the corrected process.",
)
