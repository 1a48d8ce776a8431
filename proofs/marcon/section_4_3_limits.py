"""Section 4.3: the limits of the madogram estimate and of its projection, at w = 1/2."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import sympy
from scipy.special import erf

from polypick.arrays import Floats
from polypick.estimation.estimators import raw_estimate
from polypick.estimation.multivariate.polynomial_projection import marcon_projector
from polypick.models.pickands import PolynomialPickands
from polypick.numerics.bernstein import bernstein_basis
from polypick.proofs.claims import Evidence, Scope, claim, require, simulation

from .experiments import ranks

MIDDLE = np.array([[0.5, 0.5]])
SIZE, LONG_SIZE, DEGREE = 500, 2500, 60


def _limit_variance(known: bool) -> Any:
    """Return the variance of the limit at independence, without its factor (1 + A)²."""
    s, t = sympy.symbols("s t", positive=True)

    def field(z: Any) -> list[tuple[Any, tuple[Any, Any]]]:
        margin = sympy.S.Half if known else z
        return [(margin, (z, 1)), (margin, (1, z)), (-1, (z, z))]

    def covariance(first: Any, second: Any) -> Any:
        lower = (min(pair, key=[s, t, 1].index) for pair in zip(first, second, strict=True))
        return sympy.prod(lower) - sympy.prod(first) * sympy.prod(second)

    # The path is the diagonal z = √x. The kernel is symmetric, so take s ≤ t twice.
    kernel = sum(a * b * covariance(here, there) for a, here in field(s) for b, there in field(t))
    return 2 * sympy.integrate(sympy.expand(4 * s * t * kernel), (s, 0, t), (t, 0, 1))


@claim(
    "MA-Thm-4.1",
    "√n times the error of the madogram estimate is Gaussian in the limit: (1 + A)² times "
    "integrals of the Brownian bridge of C along x^w, which is corrected if the margins are ranks.",
)
def gaussian_limit(scope: Scope, power: int = 2) -> Evidence:
    samples, found = 125 * scope.bound(8), []
    for name, known in (("known margins", True), ("ranks", False)):
        rng = np.random.default_rng(41)
        draws = (rng.random((SIZE, 2)) for _ in range(samples))
        rows = (-np.log(u if known else ranks(u) / (SIZE + 1)) for u in draws)
        errors = np.sqrt(SIZE) * np.array(
            [raw_estimate(Y, MIDDLE, "madogram", False) for Y in rows]
        )
        errors -= np.sqrt(SIZE)
        limit, square = 4**power * _limit_variance(known), np.mean(errors**2)
        found.append(f"{name}: variance {limit} = {float(limit):.3f}, simulated {square:.3f}")
        require(abs(square / limit - 1) <= 4 * np.sqrt(2 / samples), found[-1], "simulation")
        share, normal = np.mean(abs(errors - errors.mean()) <= errors.std()), erf(np.sqrt(0.5))
        require(
            abs(share - normal) <= 4 * np.sqrt(normal * (1 - normal) / samples),
            f"{name}: {share:.1%} of the estimates lie within one standard deviation",
            "simulation",
        )
    return simulation(
        f"independence at w = 1/2, {samples} samples of {SIZE}, within 4 standard errors; "
        + "; ".join(found)
    )


@cache
def _raw_and_projected(samples: int) -> Floats:
    projector, rng = marcon_projector(2, DEGREE), np.random.default_rng(46)
    copula, points = PolynomialPickands("1 - t + t^2").copula, np.vstack([MIDDLE, projector.points])
    pairs = []
    for _ in range(samples):
        Y = -np.log(ranks(copula.rvs(LONG_SIZE, rng)) / (LONG_SIZE + 1))
        pilot = raw_estimate(Y, points, "madogram", corrected=False)
        pairs.append([pilot[0], projector.evaluate(projector.project_floats(pilot[1:]), MIDDLE)[0]])
    return np.array(pairs).T


def _leverage() -> float:
    """Return b* at the point of the projection's grid that is nearest to 1/2."""
    t = marcon_projector(2, DEGREE).points[:, 1]
    orthonormal = np.linalg.qr(bernstein_basis(t, DEGREE))[0]
    return float(np.sum(orthonormal[np.argmin(abs(t - 0.5))] ** 2))


@claim(
    "MA-Prop-4.6",
    "The projection's limit is the madogram's, projected on the tangent cone at A. For "
    "A = 1 − w(1 − w), which is strictly convex, that leaves it unscaled at w = 1/2.",
)
def projected_limit(scope: Scope, scale: Callable[[float], float] = lambda star: 1) -> Evidence:
    samples = 20 * scope.bound(8)
    raw, projected = _raw_and_projected(samples)
    # The two estimates share their samples, so one is regressed on the other.
    (slope, _), covariance = np.polyfit(raw, projected, 1, cov=True)
    error, stated = np.sqrt(covariance[0, 0]), scale(_leverage())
    detail = (
        f"A = 1 − w(1 − w) at 1/2, k = {DEGREE}, {samples} samples of {LONG_SIZE}: n·Var is "
        f"{LONG_SIZE * raw.var(ddof=1):.3f} raw and {LONG_SIZE * projected.var(ddof=1):.3f} "
        f"projected, and the scale is {slope:.3f} ± {error:.3f} for a stated {stated:.2g}"
    )
    require(abs(slope - stated) <= 0.05 + 4 * error, detail, "simulation")
    return simulation(f"{detail}, allowing 4 standard errors and 0.05 for the finite n")


projected_limit_printed = projected_limit.as_printed(
    "MA-Prop-4.6-printed",
    "The projection's limit is the madogram's times b*², where b* = b(bᵀb)⁻¹bᵀ is near 0, so that "
    "projecting lowers the limiting variance. (We read bᵀb as a sum over the grid.)",
    scale=lambda star: star**2,
).rated(
    "substantive",
    "The factor is in the proposition, and the text says that it is near 0 and lowers the "
    "variance. Our reading of bᵀb only sets its size: no factor near 0 is right.",
)
