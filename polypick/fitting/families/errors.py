"""Standard errors of a family's parameters, allowing for how the margins were found."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.observations import Observations
from polypick.data.thresholds import GPDMargins
from polypick.fitting.families.maximum import FamilyMaximum, objectives
from polypick.fitting.space import JointSpread
from polypick.models.censoring import is_censored
from polypick.models.gpd import gevs_of
from polypick.numerics.differences import derivatives
from polypick.numerics.stencil import STEP, Stencil

# Less information than this leaves a coordinate, which is often a logarithm, uncertain by 30.
_LEAST_INFORMATION = 1e-3
_NUDGE = 1e-6


def on_boundary(maximum: FamilyMaximum, rows: Floats) -> tuple[str, ...]:
    """Return the parameters that are at an end of their range, or do as well nearer to one."""
    space, point = maximum.space, maximum.point
    if not len(point):
        return ()
    many, (low, high), moves = objectives(space, rows), space.box, np.eye(len(point))
    pinned = (point - low < STEP) | (high - point < STEP) | space.pressing(point)
    with np.errstate(all="ignore"):
        further = many(np.clip(point + np.vstack([moves, -moves]), low, high))
    pinned |= further.reshape(2, -1).max(axis=0) > maximum.loglik - 1e-6
    return space.names_of(pinned)


def standard_errors(
    maximum: FamilyMaximum, sample: Observations, joint: JointSpread | None, pinned: bool
) -> tuple[dict[str, float | None], str]:
    """Return asymptotic standard errors, and their method or the reason for having none.

    On a boundary the estimates are not asymptotically normal, so none of them gets an error.
    """
    if not len(maximum.point):
        return dict.fromkeys(maximum.parameters), "none, because every parameter is fixed"
    if pinned:
        return dict.fromkeys(maximum.parameters), "none, because the maximum is on the boundary"
    covariance, note = _joint(maximum, joint) if joint else _two_stage(maximum, sample)
    if covariance is None:
        return dict.fromkeys(maximum.parameters), f"none, because {note}"
    space = maximum.space
    slopes = derivatives(
        lambda z: [*space.estimates(space.values(z)).values()], maximum.point, STEP / 2
    )
    errors = np.sqrt(np.diag(slopes.T @ covariance @ slopes))
    return dict(zip(maximum.parameters, errors.tolist(), strict=True)), note


def _two_stage(maximum: FamilyMaximum, sample: Observations) -> tuple[Floats | None, str]:
    """Return the covariance of the search's coordinates, allowing for the margins."""
    space, point, rows = maximum.space, maximum.point, sample.exponentials
    if not maximum.converged:
        return None, "the search did not converge"
    if (covariance := _inverse_information(maximum, rows)) is None:
        return None, "the likelihood is flat towards a limit"

    def scores(exponentials: Floats) -> Floats:
        return derivatives(lambda z: space.log_density(z, exponentials), point, STEP / 2).T

    if sample.margins.is_ranked:
        density = partial(space.log_density, point)
        stretches = derivatives(lambda z: density(rows * np.exp(z)), np.zeros(2), _NUDGE)
        covariance = rank_covariance(stretches, scores(rows), rows)
        return covariance, "corrected for ranks (Genest, Ghoudi and Rivest 1995)"
    if not sample.margins.distributions:
        return covariance, "from the observed information"
    if not all(margin.standard_errors for margin in sample.margins.fits):
        return None, "a margin has none"
    effects = _margin_effects(scores, sample) @ covariance
    return covariance + effects.T @ effects, "corrected for the fitted margins (Joe 2005)"


def _joint(maximum: FamilyMaximum, joint: JointSpread) -> tuple[Floats | None, str]:
    """Return the covariance for known margins, plus what their error adds."""
    known = _inverse_information(maximum, joint.rows)
    if known is None or joint.added is None:
        return None, "the likelihood is flat towards a limit"
    rates = ", with the rates taken as known" * is_censored(joint.rows)
    return known + joint.added, f"from the joint information{rates}"


def _inverse_information(maximum: FamilyMaximum, rows: Floats) -> Floats | None:
    """Return the inverse of the observed information, or None where the likelihood is flat."""
    stencil = Stencil(maximum.point, *maximum.space.box)
    with np.errstate(all="ignore"):
        information = -stencil.derivatives(objectives(maximum.space, rows)(stencil.points))[1]
    if np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] >= _LEAST_INFORMATION:
        return np.linalg.inv(information).astype(np.float64)
    return None


def rank_covariance(stretches: Floats, scores: Floats, rows: Floats) -> Floats:
    """Return the covariance of Genest, Ghoudi and Rivest (1995, Proposition 2.1).

    `stretches` holds for each column the derivatives of the rows' log-densities in its logarithm.
    """
    influence = scores + rank_effects((scores * slope[:, None] for slope in stretches), rows)
    inverse = np.linalg.pinv(scores.T @ scores)
    return len(rows) * inverse @ np.atleast_2d(np.cov(influence.T)) @ inverse


def rank_effects(pulls: Iterable[Floats], rows: Floats) -> Floats:
    """Return how much each row moves the total score, through the ranks of the others.

    For each column, `pulls` holds the derivatives of the rows' scores in its Gumbel value.
    """
    effects = np.zeros((len(rows), 1))
    for x, pull in zip(rows.T, pulls, strict=True):
        # Each row raises the ranks of those above it, which have the smaller x = −log u.
        order = np.argsort(x)
        terms = pull * (np.exp(x) / x)[:, None]
        sums = np.cumsum(np.vstack([0 * terms[0], terms[order]]), axis=0)
        effects = effects + sums[np.searchsorted(x[order], x)] / len(rows)
    return effects


def _margin_effects(scores: Callable[[Floats], Floats], sample: Observations) -> Floats:
    """Return how much each observed row moves the total score, through the fitted margins."""
    if isinstance(kind := sample.margins, GPDMargins):
        tails = kind.likelihood(sample.values)
        rows, (paths, shifts) = tails.rows, tails.influences()
    else:
        margins = GEVLikelihood(sample.values, gevs_of(kind.distributions), kind.holds)
        terms, rows = margins.terms(margins.origin), sample.exponentials
        assert terms
        paths = terms.slopes[:, :, ~np.isnan(sample.values).any(axis=1)]
        shifts = np.linalg.solve(terms.own.curvature, terms.scores.sum(axis=0))
    pulls = derivatives(lambda z: scores(rows * np.exp(-z)), np.zeros(2), STEP)
    return shifts.T @ (paths @ pulls).sum(axis=0)
