"""Standard errors of a family's parameters, allowing for how the margins were found."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.data.observations import Observations
from polypick.fitting.families.maximum import FamilyMaximum, objective
from polypick.models.gev import GEV
from polypick.numerics import box_ascent
from polypick.numerics.box_ascent import STEP
from polypick.numerics.differences import derivatives

# Less information than this leaves a coordinate, which is often a logarithm, uncertain by 30.
_LEAST_INFORMATION = 1e-3
_NUDGE = 1e-6


class StandardErrors(NamedTuple):
    """The error of each parameter that has one, and the method or the reason for having none."""

    values: dict[str, float | None]
    note: str


def on_boundary(maximum: FamilyMaximum, rows: Floats) -> tuple[str, ...]:
    """Return the parameters that are at an end of their range, or do as well nearer to one."""
    space, point = maximum.space, maximum.point
    f, (low, high) = objective(space, rows), space.box
    pinned = (point - low < STEP) | (high - point < STEP) | space.pressing(point)
    with np.errstate(all="ignore"):
        for i, move in enumerate(np.eye(len(point))):
            further = (f(np.clip(point + side * move, low, high)) for side in (-1, 1))
            pinned[i] |= max(further) > maximum.loglik - 1e-6
    return space.names_of(pinned)


def standard_errors(maximum: FamilyMaximum, sample: Observations) -> StandardErrors:
    """Return asymptotic standard errors.

    On a boundary the estimates are not asymptotically normal, so none of them gets an error.
    """
    space, point, rows = maximum.space, maximum.point, sample.exponentials
    missing: dict[str, float | None] = dict.fromkeys(maximum.parameters)
    if on_boundary(maximum, rows):
        return StandardErrors(missing, "none, because the maximum is on the boundary")
    if not maximum.converged:
        return StandardErrors(missing, "none, because the search did not converge")
    if (information := _information(maximum, rows)) is None:
        return StandardErrors(missing, "none, because the likelihood is flat towards a limit")

    def scores(exponentials: Floats) -> Floats:
        return derivatives(lambda z: space.log_density(z, exponentials), point, STEP / 2).T

    covariance: Floats = np.linalg.inv(information).astype(np.float64)
    note = "from the observed information"
    if sample.margins.is_ranked:
        covariance = _rank_covariance(partial(space.log_density, point), scores(rows), rows)
        note = "corrected for ranks (Genest, Ghoudi and Rivest 1995)"
    elif margins := sample.margins.distributions:
        effects = _margin_effects(scores, margins, sample.table.values, sample.values) @ covariance
        if (
            not all(m.standard_errors for m in sample.margins.fits)
            or not np.isfinite(effects).all()
        ):
            return StandardErrors(missing, "none, because a margin has none")
        covariance = covariance + effects.T @ effects
        note = "corrected for the fitted margins (Joe 2005)"
    return StandardErrors(_in_parameters(maximum, covariance), note)


def joint_standard_errors(
    maximum: FamilyMaximum, rows: Floats, added: Floats | None
) -> StandardErrors:
    """Return errors from the covariance for known margins, plus that `added` by the margins."""
    if added is not None and not on_boundary(maximum, rows):
        information = _information(maximum, rows)
        if information is not None:
            values = _in_parameters(maximum, np.linalg.inv(information) + added)
            return StandardErrors(values, "from the joint information")
    note = "none, because the maximum is on the boundary or the likelihood is flat"
    return StandardErrors(dict.fromkeys(maximum.parameters), note)


def _information(maximum: FamilyMaximum, rows: Floats) -> Floats | None:
    """Return the observed information, or None where the likelihood is flat towards a limit."""
    f, box = objective(maximum.space, rows), maximum.space.box
    with np.errstate(all="ignore"):
        information = -box_ascent.derivatives(f, maximum.point, maximum.loglik, *box)[1]
    if np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] >= _LEAST_INFORMATION:
        return information
    return None


def _in_parameters(maximum: FamilyMaximum, covariance: Floats) -> dict[str, float | None]:
    """Return the parameters' errors, given the covariance of the search's coordinates."""
    slopes = derivatives(maximum.space.values, maximum.point, STEP / 2)
    errors = np.sqrt(np.diag(slopes.T @ covariance @ slopes))
    return dict(zip(maximum.parameters, errors.tolist(), strict=True))


def _rank_covariance(
    log_density: Callable[[Floats], Floats], scores: Floats, rows: Floats
) -> Floats:
    """Return the covariance of Genest, Ghoudi and Rivest (1995, Proposition 2.1)."""
    n, influence = len(rows), scores.copy()
    stretches = derivatives(lambda z: log_density(rows * np.exp(z)), np.zeros(2), _NUDGE)
    for x, stretch in zip(rows.T, stretches, strict=True):
        # Each row raises the ranks of those above it, which have the smaller x = −log u.
        order = np.argsort(x)
        terms = scores * (-stretch * np.exp(x) / x)[:, None]
        sums = np.cumsum(np.vstack([0 * terms[0], terms[order]]), axis=0)
        influence -= sums[np.searchsorted(x[order], x)] / n
    inverse = np.linalg.pinv(scores.T @ scores)
    return n * inverse @ np.atleast_2d(np.cov(influence.T)) @ inverse


def _margin_effects(
    scores: Callable[[Floats], Floats], margins: Sequence[GEV], complete: Floats, observed: Floats
) -> Floats:
    """Return how much each observed row moves the total score, through the fitted margins."""

    def moved(z: Floats) -> list[GEV]:
        return [
            GEV(F.location + F.scale * a, F.scale * np.exp(b), F.shape + c)
            for F, (a, b, c) in zip(margins, z.reshape(2, 3), strict=True)
        ]

    def total_score(z: Floats) -> Floats:
        columns = [F.exponential(x) for F, x in zip(moved(z), complete.T, strict=True)]
        return scores(np.column_stack(columns)).sum(axis=0)

    def margin_logliks(z: Floats) -> Floats:
        terms = np.array([F.logpdf(x) for F, x in zip(moved(z), observed.T, strict=True)])
        return np.where(np.isnan(observed.T), 0, terms).sum(axis=0)

    origin, far = np.zeros(6), np.full(6, np.inf)
    value = margin_logliks(origin).sum()
    with np.errstate(all="ignore"):
        _, hessian = box_ascent.derivatives(
            lambda z: margin_logliks(z).sum(), origin, value, -far, far
        )
        shifts = np.linalg.solve(-hessian, derivatives(margin_logliks, origin, STEP))
        return shifts.T @ derivatives(total_score, origin, STEP)
