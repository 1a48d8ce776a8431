"""Two GEV margins with parameters held or tied, fitted as if the columns were independent."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product

import numpy as np

from polypick.arrays import Floats
from polypick.data.gev import GEVFit, describe, refit_gev, require_enough, warn_of_shape
from polypick.data.gev_coordinates import GEVCoordinates
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.holds import Holds
from polypick.errors import InputError
from polypick.models.gev import GEV, GEV_KINDS, GEV_NAMES
from polypick.numerics.newton import rise_from
from polypick.numerics.quadratic import inverse_factor


def fit_held(values: Floats, labels: Sequence[str], holds: Holds) -> list[GEVFit]:
    """Return the fits to two columns with gaps, which errors and warnings call by `labels`."""
    failure = f"no GEV margins can be fitted to {' and '.join(labels)}"
    return fits_at(lambda: held_maximum(values, holds), values, holds, labels, failure)


def fits_at(
    maximum: Callable[[], Sequence[GEV]],
    values: Floats,
    holds: Holds,
    labels: Sequence[str],
    failure: str,
) -> list[GEVFit]:
    """Return the fits at the maximum that a search finds. `failure` opens any error."""
    try:
        likelihood = GEVLikelihood(values, maximum(), holds)
        fits = describe(likelihood, likelihood.origin, sandwich(likelihood))
    except InputError as error:
        raise InputError(f"{failure}: {error}") from None
    for fit, label in zip(fits, labels, strict=True):
        warn_of_shape(fit.distribution, label)
    return fits


def held_maximum(values: Floats, holds: Holds) -> tuple[GEV, ...]:
    """Return the highest regular maximum found. The free margins need not have one."""
    values = values[np.lexsort(values.T)]
    columns = [column[~np.isnan(column)] for column in values.T]
    found = []
    for start in feasible_starts(values, holds):
        likelihood = GEVLikelihood(values, start, holds)
        top = rise_from(likelihood.origin, likelihood.expansion)
        if top and top.converged:
            found.append(likelihood.distributions(top.point))
    if not found:
        raise InputError(
            "with those parameters fixed or shared the likelihood has no regular maximum, or a "
            "value is outside its margin's support"
        )
    return max(found, key=lambda margins: _loglik(margins, columns))


def feasible_starts(values: Floats, holds: Holds) -> Iterator[list[GEV]]:
    """Yield two pairs of margins from which to climb."""
    columns = [column[~np.isnan(column)] for column in values.T]
    for start in _starts(columns, holds):
        yield _feasible(start, columns, holds) if holds else [GEV(*row) for row in start.tolist()]


def sandwich(likelihood: GEVLikelihood) -> Floats | None:
    """Return that of the estimate at the origin, allowing for dependence between the columns."""
    terms = likelihood.terms(likelihood.origin)
    if terms is None or (whiten := inverse_factor(terms.own.curvature)) is None:
        return None
    inverse, across = whiten.T @ whiten, terms.scores[0] @ terms.scores[1].T
    covariance = inverse + inverse @ (across + across.T) @ inverse
    return covariance if (covariance.diagonal() > 0).all() else None


def _starts(columns: list[Floats], holds: Holds) -> Iterator[Floats]:
    """Yield the parameters of the free fits where there are any, and then of Gumbel laws."""
    gumbel = []
    for column in columns:
        require_enough(column)
        unit = GEVCoordinates(column)
        scale = 0.78 * unit.z.std()
        location = unit.least + unit.width * (unit.z.mean() - 0.58 * scale)
        gumbel.append([location, unit.width * scale, 0])
    free, remarks = np.array(gumbel), holds.remarks(GEV_NAMES)
    for j, column in enumerate(columns):
        with suppress(InputError):
            free[j] = [*refit_gev(column).to_dict().values()]
        if holds and not any(remarks[3 * j : 3 * j + 3]):
            gumbel[j] = free[j].tolist()
    yield free
    yield np.array(gumbel)


def _feasible(start: Floats, columns: list[Floats], holds: Holds) -> list[GEV]:
    """Return margins near `start` that keep to the holds and, if they can, hold every value."""
    sources = holds.sources(GEV_NAMES)

    def kept(rows: Floats) -> list[GEV]:
        tied = np.where([kind in holds.shared for kind in GEV_KINDS], rows.mean(axis=0), rows)
        pairs = zip(tied.flat, sources, strict=True)
        values = [p if isinstance(x, str) else float(x) for p, x in pairs]
        return [GEV(*values[:3]), GEV(*values[3:])]

    def options(F: GEV, x: Floats) -> Iterator[list[float]]:
        # A wide scale, a shape of 0, or a location at the bounded end each take in every value.
        yield [F.location, F.scale, F.shape]
        yield [F.location, np.abs(x - F.location).max() * (1 + 4 * abs(F.shape)), F.shape]
        yield [F.location, F.scale, 0]
        pool = np.concatenate(columns) if "location" in holds.shared else x
        yield [pool.max() if F.shape < 0 else pool.min(), F.scale, F.shape]

    pairs = product(*map(options, kept(start), columns))
    return max((kept(np.array(pair)) for pair in pairs), key=lambda F: _loglik(F, columns))


def _loglik(margins: Sequence[GEV], columns: list[Floats]) -> float:
    return sum(float(F.logpdf(x).sum()) for F, x in zip(margins, columns, strict=True))
