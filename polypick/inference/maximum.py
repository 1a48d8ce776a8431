"""The maximum-likelihood polynomial of one degree, with exact coefficients."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, log10

import numpy as np

from polypick.inference.ascent import Summit, ascend
from polypick.inference.full_model import FullModel
from polypick.inference.likelihood import Floats, Likelihood
from polypick.inference.submodel import Submodel
from polypick.models.polynomial import PolynomialPickands

POLYNOMIAL_MODELS = ("submodel", "full")
Space = Submodel | FullModel
# A fit presses on the bound when 1 − τ₂ is within this factor of the least that it can be.
_PRESSING = 1.15


@dataclass(frozen=True)
class Maximum:
    """A fitted polynomial and its log-likelihood."""

    pickands: PolynomialPickands
    loglik: float
    converged: bool
    tau2_bound: float
    """The most that τ₂ can be in the model that was searched."""

    @property
    def at_bound(self) -> bool:
        """Whether the degree, and not the data, may be what limits the fitted dependence."""
        return 1 - float(self.pickands.tau2()) <= _PRESSING * (1 - self.tau2_bound)


@lru_cache(maxsize=32)
def parameter_space(model: str, degree: int) -> Space:
    """Return the space of a model; up to degree 3 the two are the same (Proposition 4.2)."""
    return FullModel(degree) if model == "full" and degree > 3 else Submodel(degree)


def maximise(exponentials: Floats, model: str, degree: int) -> Maximum:
    """Return the best of several ascents, rounded to a polynomial that passes the exact check."""
    # Sorted rows make the result the same, to the last bit, whatever order they came in.
    rows = exponentials[np.lexsort(exponentials.T)]
    polytope, space = parameter_space("submodel", degree), parameter_space(model, degree)
    assert isinstance(polytope, Submodel)
    starts = polytope.starts()
    summit, best = _best_of(Likelihood(rows, polytope), polytope, starts)
    if isinstance(space, FullModel):
        starts = [space.from_submodel @ point for point in (summit.point, starts[0], starts[-1])]
        _, full = _best_of(Likelihood(rows, space), space, starts)
        # The submodel's fit is a member too, with simpler coefficients; it keeps a draw.
        winner = full if full.loglik > best.loglik + 1e-10 else best
        return replace(full, pickands=winner.pickands, loglik=winner.loglik)
    return best


def _best_of(likelihood: Likelihood, space: Space, starts: list[Floats]) -> tuple[Summit, Maximum]:
    summits = [ascend(likelihood, space.boundary(), start) for start in starts]
    # One that stopped early may be high only because it is still outside the space.
    top = max(summits, key=lambda summit: (summit.converged, summit.value))
    # Enough decimal places that rounding costs under 10⁻¹⁰ of log-likelihood.
    places = 10 + ceil(log10(likelihood.n * space.degree))
    pickands, point = space.rounded(top.point, places)
    loglik = float(likelihood.values(point[None])[0])
    settled = top.converged and all(summit.value < loglik + 1e-7 for summit in summits)
    return top, Maximum(pickands, loglik, settled, space.tau2_bound)
