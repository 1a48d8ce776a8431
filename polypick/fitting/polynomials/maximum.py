"""The maximum-likelihood polynomial of one degree, with exact coefficients."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import ceil, fsum, log10

import numpy as np

from polypick.arrays import Floats
from polypick.fitting.polynomials.ascent import Summit, ascend
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models.pickands import PolynomialPickands
from polypick.numerics.quadratic import inverse_factor

Space = Submodel | FullModel
# A fit presses on the bound when 1 − τ₂ is within this factor of the least that it can be.
_PRESSING = 1.15
_STRAIN = 1.4
_INSET = 1e-4
_RAY_POINTS = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 1])
# Divided by the degree, the number of corners that a wider search starts from.
_CORNER_BUDGET = 64


@dataclass(frozen=True)
class Maximum:
    """A fitted polynomial and its log-likelihood."""

    pickands: PolynomialPickands
    loglik: float
    converged: bool
    space: Space = field(compare=False)
    point: Floats = field(compare=False)
    """The polynomial's coordinates in the space that was searched."""

    @property
    def at_bound(self) -> bool:
        """Whether the degree, and not the data, may be what limits the fitted dependence."""
        A = self.pickands
        tau2 = 4 * (1 - fsum(map(float, A.bernstein)) / (A.degree + 1))
        return presses(tau2, self.space)


def presses(tau2: float, space: Space) -> bool:
    """Return whether this τ₂ is close to the greatest that a space holds."""
    return bool(1 - tau2 <= _PRESSING * (1 - space.tau2_bound))


@lru_cache(maxsize=32)
def parameter_space(model: str, degree: int) -> Space:
    """Return the space of a model; up to degree 3 the two are the same (Proposition 4.2)."""
    return FullModel(degree) if model == "full" and degree > 3 else Submodel(degree)


def maximise(exponentials: Floats, space: Space) -> Maximum:
    """Return the best of several ascents, rounded to a polynomial that passes the exact check."""
    # Sorted rows make the result the same, to the last bit, whatever order they came in.
    rows = sorted_rows(exponentials)
    polytope = parameter_space("submodel", space.degree)
    assert isinstance(polytope, Submodel)
    likelihood = Likelihood(rows, polytope)
    summits = _explore(likelihood, polytope, polytope.centre[None], polytope.corners)
    if not isinstance(space, FullModel):
        return rounded_best(likelihood, polytope, summits)
    del likelihood  # its matrices need not share the memory with the next ones
    likelihood, convert = Likelihood(rows, space), space.from_submodel.T
    modes = {round(summit.value, 6): summit.point for summit in summits}
    starts = np.array(list(modes.values())) @ convert
    higher = _explore(likelihood, space, starts, polytope.corners @ convert)
    full = rounded_best(likelihood, space, higher)
    if full.loglik > summits[0].value + 1e-6 and summits[0].converged:
        return full
    # The submodel's fit is a member too, with simpler coefficients; it keeps a draw.
    del likelihood
    best = rounded_best(Likelihood(rows, polytope), polytope, summits)
    if full.loglik > best.loglik + 1e-10:
        return full
    return replace(full, pickands=best.pickands, loglik=best.loglik, point=best.point @ convert)


def sorted_rows(exponentials: Floats) -> Floats:
    """Return the rows in an order that depends only on their values."""
    # Complex numbers sort in the same order as `lexsort` gives, five times faster.
    keys = np.sort(exponentials[:, 1] + 1j * exponentials[:, 0])
    return np.column_stack([keys.imag, keys.real])


def _explore(likelihood: Likelihood, space: Space, starts: Floats, corners: Floats) -> list[Summit]:
    """Return the summits from `starts`, and from the best corners if there may be more; best first.

    Most samples have one mode, at which the likelihood is firmly concave. Samples designed to
    have two were never so at the lower one, which makes that the sign to search more widely.
    """
    summits = [ascend(likelihood, space.boundary(), start) for start in starts]
    if not all(_firmly_concave(likelihood, summit) for summit in summits):
        count = min(max(_CORNER_BUDGET // space.degree, 1), 10)
        # A mode on an edge can have a narrow basin, so each ray is entered at its best point.
        rays = _RAY_POINTS[:, None, None] * corners
        heights = np.array([(likelihood.sketch or likelihood).values(points) for points in rays])
        best = np.argsort(-heights.max(axis=0))[:count]
        stops = heights.argmax(axis=0)[best]
        # Those points may all lead to a weak mode, so the highest corners are tried as they are.
        entered = best[stops == len(rays) - 1]
        ends = [k for k in np.argsort(-heights[-1])[: count // 3] if k not in entered]
        entries = _shortcuts(likelihood, space, np.vstack([rays[stops, best], corners[ends]]))
        summits += [ascend(likelihood, space.boundary(), entry) for entry in entries]
    # One that stopped early may be high only because it is still outside the space.
    return sorted(summits, key=lambda summit: (summit.converged, summit.value), reverse=True)


def _shortcuts(likelihood: Likelihood, space: Space, starts: Floats) -> list[Floats]:
    """Return the starts; in a large sample, the distinct summits that they reach on its sketch.

    A start stays as it is unless that summit is higher on all the rows too.
    """
    if likelihood.sketch is None:
        return list(starts)
    modes: dict[float, Floats] = {}
    kept = []
    for start in starts:
        rough = ascend(likelihood.sketch, space.boundary(), start)
        # On the boundary, a row that the sketch left out could have no density.
        inside = rough.point + _INSET * (space.centre - rough.point)
        before, after = likelihood.values(np.array([start, inside]))
        if rough.converged and after > before:
            modes.setdefault(round(rough.value, 6), inside)
        else:
            kept.append(start)
    return [*modes.values(), *kept]


def _firmly_concave(likelihood: Likelihood, summit: Summit) -> bool:
    strained = likelihood.expansion(summit.point, _STRAIN) if summit.converged else None
    ridge = 1e-10 * likelihood.n * np.eye(len(summit.point))
    return strained is not None and inverse_factor(strained[2] + ridge) is not None


def rounded_best(likelihood: Likelihood, space: Space, summits: list[Summit]) -> Maximum:
    """Return the first summit as a polynomial that has passed the exact check."""
    # Enough decimal places that rounding costs under 10⁻¹⁰ of log-likelihood.
    places = 10 + ceil(log10(likelihood.n * space.degree))
    pickands, point = space.rounded(summits[0].point, places)
    loglik = float(likelihood.values(point[None])[0])
    settled = summits[0].converged and all(summit.value < loglik + 1e-7 for summit in summits)
    return Maximum(pickands, loglik, settled, space, point)
