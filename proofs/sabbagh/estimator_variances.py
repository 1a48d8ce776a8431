"""The variances of the Pickands and CFG estimators at t = 1/2: in the limit, and simulated."""

from functools import cache
from typing import Any

import numpy as np
import sympy
from scipy.special import erf

from polypick.estimation.estimators import raw_estimate
from polypick.proofs.claims import require

from .background import FGM, at, over_square, require_close, theta, u, v

SIZE, SAMPLES, SEED = 500, 2000, 2019
DESIGN = f"{SAMPLES} seeded samples of size {SIZE} at t = 1/2, within 4 standard errors"


@cache
def limit_variances(parameter: int, corrected: bool) -> tuple[Any, float]:
    """Return the variances of the Pickands limit (exactly) and the CFG limit for an FGM copula.

    The limits integrate the Brownian field 𝔹, or if `corrected`, 𝔹 - C₁𝔹(u,1) - C₂𝔹(1,v).
    """
    C = FGM.subs(theta, parameter)

    def field(z: Any) -> list[tuple[Any, tuple[Any, Any]]]:
        margins = [(-at(C.diff(u), z, z), (z, 1)), (-at(C.diff(v), z, z), (1, z))]
        return [(1, (z, z)), *(margins if corrected else [])]

    def covariance(first: Any, second: Any) -> Any:
        lower = (min(pair, key=[u, v, 1].index) for pair in zip(first, second, strict=True))
        return at(C, *lower) - at(C, *first) * at(C, *second)

    # At t = 1/2 the path is the diagonal z = √x. The kernel is symmetric, so take z = u ≤ z′ = v
    # twice, and write u as uv to make that triangle a square.
    kernel = sum(a * b * covariance(here, there) for a, here in field(u) for b, there in field(v))
    kernel = sympy.expand(2 * at(kernel, u * v, v) / (u * v))
    pickands = 1 / over_square(sympy.cancel(2 * at(C, u, u) / u))
    nodes, weights = np.polynomial.legendre.leggauss(200)
    z, weights = (nodes + 1) / 2, weights / 2
    excess = sympy.lambdify(u, at(C, u, u) - u**2)(z)
    cfg = np.exp(weights @ (excess / (z * np.log(z))))
    ratio, top = np.meshgrid(z, z)
    integrand = sympy.lambdify((u, v), kernel)(ratio, top) / (np.log(ratio * top) * np.log(top))
    return pickands**4 * 4 * over_square(kernel), float(cfg**2 * (weights @ integrand @ weights))


@cache
def _estimates(parameter: int, ranks: bool) -> tuple[Any, Any]:
    first, level = np.random.default_rng(SEED).random((2, SAMPLES, SIZE))
    tilt = parameter * (1 - 2 * first)
    second = 2 * level / (1 + tilt + np.sqrt((1 + tilt) ** 2 - 4 * tilt * level))
    points = np.array([first, second])
    if ranks:
        points = (points.argsort().argsort() + 1) / (SIZE + 1)
    zeta = -2 * np.log(points.max(axis=0))
    estimates = 1 / zeta.mean(axis=1), np.exp(-np.euler_gamma - np.log(zeta).mean(axis=1))
    for method, values in zip(("pickands", "cfg"), estimates, strict=True):
        found = raw_estimate(-np.log(points[:, 0].T), [0.5], method, corrected=False)[0]
        require_close(f"the library's {method} estimate of the first sample", found, values[0])
    return estimates


def require_gaussian_limits(parameter: int, *, ranks: bool, corrected: bool) -> str:
    """Return the limits' variances in words, once the simulated estimators have matched them."""
    limits = limit_variances(parameter, corrected)
    normal_share = erf(1 / np.sqrt(2))
    share_error = np.sqrt(normal_share * (1 - normal_share) / SAMPLES)
    words = []
    for name, limit, values in zip(("P", "CFG"), limits, _estimates(parameter, ranks), strict=True):
        variance = SIZE * values.var(ddof=1)
        words.append(f"{name} has variance {float(limit):.3f}, simulated {variance:.3f}")
        require(abs(variance / limit - 1) <= 4 * np.sqrt(2 / SAMPLES), words[-1], "simulation")
        share = np.mean(abs(values - values.mean()) <= values.std())
        witness = f"{share:.1%} of the {name} estimates lie within one standard deviation"
        require(abs(share - normal_share) <= 4 * share_error, witness, "simulation")
    return f"for {f'FGM({parameter})' if parameter else 'independence'}, {', and '.join(words)}"
