"""The Kullback–Leibler projection onto a polynomial model: where its fits converge."""

import warnings
from dataclasses import dataclass, field
from math import inf
from typing import Any, cast

import numpy as np

from polypick.algebra.numbers import to_text, whole_number
from polypick.arrays import Floats
from polypick.errors import PolypickWarning
from polypick.fitting.polynomial_space import polynomial_space
from polypick.fitting.polynomials.ascent import Summit, ascend
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Space, parameter_space
from polypick.fitting.polynomials.submodel import Submodel
from polypick.fitting.theory import population
from polypick.fitting.theory.divergence import (
    ModelLike,
    caution,
    divergence,
    expected_loglik,
)
from polypick.fitting.theory.population import RADII, Rays
from polypick.models import density
from polypick.models.pickands import PolynomialPickands
from polypick.models.reading import as_model
from polypick.results import Result

# The optimiser's tolerance is absolute, so the population counts as this many rows.
_ROWS = 10_000
# Each ascent goes on from the last. A low floor alone makes the boundary so stiff that it sticks.
_FLOORS = (1e-4, 1e-7, 1e-11)
_CORNER_STARTS = 3
_PLACES = 13


@dataclass(frozen=True)
class Projection(Result):
    """The member of a model nearest to a truth: proved valid, and numerically the nearest.

    Attributes
    ----------
    pickands : PolynomialPickands
        The nearest member, which has passed the exact check.
    model : {"submodel", "full"}
        The model that it belongs to.
    divergence : float
        Its Kullback–Leibler divergence from the truth; infinite if the truth has a kink.
    expected_loglik : float
        Its mean log-density under the truth, which is what was maximised.
    error : float
        An estimate, not a bound, of the quadrature error in those two numbers.
    converged : bool
        Whether the search converged.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.kl_projection("1 - t/2 + t^3/2", 2)
    >>> round(result.divergence, 4), result.converged
    (0.0184, True)
    """

    pickands: PolynomialPickands = field(repr=False)
    model: str
    divergence: float
    expected_loglik: float
    error: float
    converged: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "degree": self.pickands.degree,
            "m": self.pickands.m,
            "bernstein": [to_text(c) for c in self.pickands.bernstein],
            "divergence": self.divergence if self.divergence < inf else "infinite",
            "expected_loglik": self.expected_loglik,
            "error": self.error,
            "converged": self.converged,
            "evidence": "numerical",
        }

    def _headline(self) -> str:
        name = "full model" if self.model == "full" else self.model
        A = self.pickands
        return f"Projection onto the {name} of degree {A.degree} (m = {A.m})."

    def _rows(self) -> list[tuple[str, str]]:
        kinked = "infinite, as the truth has a kink; the expected log-likelihood was maximised"
        distance = f"{self.divergence:.10f} (numerical)" if self.divergence < inf else kinked
        return [
            ("divergence", distance),
            ("expected log-likelihood", f"{self.expected_loglik:.10f} (numerical maximum)"),
            ("quadrature error", f"about {self.error:.0e} (an estimate)"),
            (
                "Bernstein coefficients",
                ", ".join(f"{float(c):.6g}" for c in self.pickands.bernstein),
            ),
            ("valid curve", "proved to be a Pickands function; the divergence says how near it is"),
        ]


def kl_projection(A: ModelLike, degree: int, model: str = "submodel") -> Projection:
    """Return the member of a model with the greatest expected log-likelihood under A.

    It has the least ``kl_divergence`` from A; if A has a kink, every divergence is infinite, but
    the maximum still exists. The coefficients pass the exact check, and the maximum is numerical.

    Parameters
    ----------
    A : Pickands, str or Bernstein
        The truth: a model, or a polynomial that is a Pickands function.
    degree : int
        The degree of the polynomial A to look for, from 2 up.
    model : {"submodel", "full"}
        The polynomials whose h = A″ has nonnegative Bernstein coefficients, or all polynomial
        Pickands functions.

    Returns
    -------
    Projection
        The member, with its divergence. Fits of this model to data from A converge to it.

    Examples
    --------
    >>> import polypick as pp
    >>> result = pp.kl_projection("1 - t/2 + t^2/2", 2)
    >>> round(result.pickands(0.5), 6), result.divergence < 1e-10
    (0.875, True)
    """
    degree = whole_number(degree, "the degree of A", 2)
    polynomial_space(model, degree)
    truth = as_model(A)
    pieces = population.panels(truth, count=max(16, 2 * degree))
    parts = population.smooth_rays(truth, pieces), population.singular_rays(truth)
    rays = Rays(*map(np.concatenate, zip(*parts, strict=True)))
    polytope, space = parameter_space("submodel", degree), parameter_space(model, degree)
    assert isinstance(polytope, Submodel)
    first = ExpectedLikelihood(rays, polytope, _FLOORS[0])
    corners = sorted(polytope.corners, key=first.value, reverse=True)[:_CORNER_STARTS]
    summit = _climb(rays, polytope, [polytope.centre, *corners])
    if isinstance(space, FullModel):
        summit = _climb(rays, space, [space.from_submodel @ summit.point, space.centre])
    nearest, _ = space.rounded(summit.point, _PLACES)
    loglik, error = expected_loglik(truth, nearest)
    distance, other_error = divergence(truth, nearest)
    error = max(error, other_error)
    caution(loglik, error)
    if not summit.converged:
        message = "the search did not converge: the model is valid, but may not be the nearest"
        warnings.warn(message, PolypickWarning, stacklevel=2)
    return Projection(nearest, model, distance, loglik, error, summit.converged)


def _climb(rays: Rays, space: Space, starts: list[Floats]) -> Summit:
    for floor in _FLOORS:
        likelihood = cast(Likelihood, ExpectedLikelihood(rays, space, floor))
        summits = [ascend(likelihood, space.boundary(), start) for start in starts]
        starts = list({round(summit.value, 4): summit.point for summit in summits}.values())
    return max(summits, key=lambda summit: (summit.converged, summit.value))


class ExpectedLikelihood:
    """The log-likelihood of a quadrature rule's weighted nodes, in the form that `ascend` takes.

    The ascent passes through points where h dips below 0, and there log(ab + w/s) has no value for
    small s. So below w = `floor` it is continued along its tangent in w.
    """

    n = _ROWS

    def __init__(self, rays: Rays, space: Space, floor: float) -> None:
        self._design, self._floor = space.design(rays.t, rays.r), floor
        self._mass, self._inverse_s = _ROWS * rays.mass, rays.A[:, None] / RADII
        mean_s = self._mass @ RADII / rays.A
        x, y = mean_s * rays.r, mean_s * rays.t
        self._linear = density.exponent(x, y, self._design[0], self._design[1], np.matmul)

    def value(self, point: Floats) -> float:
        """Return the value, or −inf where there is none."""
        found = self.expansion(point)
        return found[0] if found else -inf

    def expansion(self, point: Floats) -> tuple[float, Floats, Floats] | None:
        """Return the value, the gradient and about minus the Hessian; None if a density is ≤ 0."""
        not_a, not_b, dw = self._design
        w = point @ dw
        dip = np.minimum(w - self._floor, 0)
        z = np.maximum(w, self._floor)[:, None] * self._inverse_s
        a, b, g = density.factors((point @ not_a)[:, None], (point @ not_b)[:, None], z)
        if not g.min() > 0:
            return None
        by_p = 1 / g
        by_w = by_p * self._inverse_s
        mass_p, mass_w = self._mass * by_p, self._mass * by_w
        pp, pw, ww = (
            np.einsum("ij,ij->i", x, y) for x, y in ((mass_p, by_p), (mass_p, by_w), (mass_w, by_w))
        )
        slope_p, slope_w = mass_p.sum(axis=1) - dip * pw, mass_w.sum(axis=1)
        value = self._linear @ point + (self._mass * np.log(g)).sum() + dip @ slope_w
        # The sums over s are already taken, so the chain rule goes through p = ab and w.
        dp = density.rise(a.T, b.T, not_a, not_b, 0)
        cross = (dp * pw) @ dw.T - (not_a * slope_p) @ not_b.T
        curvature = (dp * pp) @ dp.T + (dw * (ww * (dip == 0))) @ dw.T + cross + cross.T
        return float(value), self._linear + dp @ slope_p + dw @ slope_w, curvature
