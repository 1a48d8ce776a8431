"""The maximum-likelihood GEV of one column.

The likelihood has no global maximum: it is unbounded at shapes below −1 and at huge ones (Smith
1985). The estimate is a local maximum, and those are the peaks of a profile in one variable, the
λ of `gev_coordinates`: given λ, the rest is a Gumbel fit, which has just one solution.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.optimize import brentq

from polypick.arrays import Floats
from polypick.data.gev_coordinates import GEVCoordinates, shape_at
from polypick.data.gev_likelihood import GEVLikelihood
from polypick.data.holds import NO_HOLDS, aside
from polypick.data.tables.table import as_table
from polypick.errors import InputError, PolypickWarning
from polypick.models.gev import CONVENTION, GEV, GEV_KINDS, LEAST_NORMAL_SHAPE, is_regular
from polypick.models.gpd import Law
from polypick.models.trend import TrendGEV, covariates_of, shown_when, slope_stem
from polypick.numerics.quadratic import inverse_factor
from polypick.results import Result

LEAST_VALUES = 10
_SUSPECT_SHAPE = 3.0
# λ is the shape times the sample's range on the Gumbel scale; these run from −28 to 190.
_BENDS = 4 * np.sinh(np.arange(-26.5, 46) / 10)
_MOST_SCANNED = 300
_NODES, _POWERS = -np.cos(np.linspace(0, np.pi, 12)), np.arange(12)
_INTERPOLATION = np.linalg.inv(_NODES ** _POWERS[:, None])


@dataclass(frozen=True)
class GEVFit(Result):
    """A fitted GEV. The numbers are numerical, and the standard errors asymptotic.

    Attributes
    ----------
    distribution : GEV
        The estimate, whose shape is positive for a heavy tail.
    loglik : float
        Its log-likelihood.
    standard_errors : dict or None
        From the observed information; None where that does not give them, as for one that is fixed.
        The slope for a covariate "year" goes by "slope_year".
    n : int
        The number of values used.

    Examples
    --------
    >>> import polypick as pp
    >>> fit = pp.fit_gev([3.1, 4.0, 2.6, 3.3, 5.2, 2.9, 3.6, 4.4, 3.0, 3.8, 6.1, 3.4])
    >>> fit.n, sorted(fit.standard_errors)
    (12, ['location', 'scale', 'shape'])
    """

    distribution: GEV
    loglik: float
    standard_errors: dict[str, float | None] | None
    n: int
    _remarks: dict[str, str] = field(default_factory=dict, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.distribution.to_dict(),
            "standard_errors": self.standard_errors and dict(self.standard_errors),
            "loglik": self.loglik,
            "n": self.n,
            "convention": CONVENTION,
        }

    def rows(self, column: str = "") -> list[tuple[str, str]]:
        """Return labelled lines, for this result or for the fit that holds it.

        Parameters
        ----------
        column : str
            A name to put before each label.
        """
        rows, F = [], self.distribution
        values = {name: getattr(F, name) for name in GEV_KINDS}
        if isinstance(F, TrendGEV):
            values |= {slope_stem(name): slope for name, slope in F.location_slopes.items()}
        for name, value in values.items():
            # A location is shown to the same place as the scale, however far from 0 it is.
            extra = np.log10(max(abs(value) / self.distribution.scale, 1))
            digits = min(5 + int(extra), 17) if name == "location" else 5
            text = f"{value:.4f}" if name == "shape" else f"{value:.{digits}g}"
            text += aside((self.standard_errors or {}).get(name), self._remarks.get(name, ""))
            if name == "shape":
                text += f"; {CONVENTION}"
            if name == "location" and isinstance(F, TrendGEV):
                text += f" at {shown_when(F.location_at)}"
            rows.append((f"{column} {name}".strip(), text))
        return rows

    def _headline(self) -> str:
        return f"GEV fitted to {self.n:,} values: log-likelihood {self.loglik:.4f} (numerical)."

    def _rows(self) -> list[tuple[str, str]]:
        return self.rows()


def fit_gev(values: Any) -> GEVFit:
    """Return the GEV at the regular maximum of the likelihood of one column.

    The likelihood is unbounded at shapes below −1 and at huge ones, so this is a local maximum.

    Parameters
    ----------
    values : array_like
        At least 10 maxima. Missing values are left out.

    Returns
    -------
    GEVFit

    Raises
    ------
    InputError
        If the likelihood has no regular maximum.

    Examples
    --------
    >>> import polypick as pp
    >>> fit = pp.fit_gev([3.1, 4.0, 2.6, 3.3, 5.2, 2.9, 3.6, 4.4, 3.0, 3.8, 6.1, 3.4])
    >>> round(fit.distribution.shape, 2)
    0.23
    """
    if np.ndim(np.asarray(values, dtype=object)) != 1:
        raise InputError("fit_gev takes one column of numbers, such as a list or a 1-d array")
    return fit_column(as_table({"x": values, "y": values}, ("x", "y")).values[:, 0], "the data")


def fit_column(values: Floats, name: str) -> GEVFit:
    """Return the fit to a column of floats, which errors and warnings call `name`."""
    values = np.sort(values[~np.isnan(values)])
    try:
        likelihood = GEVLikelihood(values[:, None], [_regular_maximum(values)], NO_HOLDS)
        at = likelihood.expansion(likelihood.origin)
        whiten = None if at is None else inverse_factor(at.curvature)
        (fit,) = describe(
            likelihood, likelihood.origin, None if whiten is None else whiten.T @ whiten
        )
    except InputError as error:
        raise InputError(f"no GEV can be fitted to {name}: {error}") from None
    warn_of_shape(fit.distribution, name)
    return fit


def refit_gev(values: Floats) -> GEV:
    """Return the estimate alone, without warnings, as a resample needs it."""
    return _regular_maximum(values[~np.isnan(values)])


def describe(likelihood: GEVLikelihood, point: Floats, covariance: Floats | None) -> list[GEVFit]:
    """Return each column's fit at a point."""
    errors = None if covariance is None else likelihood.standard_errors(point, covariance)
    fits, laws = [], likelihood.distributions(point)
    kinds = (*GEV_KINDS, *map(slope_stem, covariates_of(laws)))
    remarks = likelihood.holds.remarks([f"{kind}_{j}" for j in (1, 2) for kind in kinds])
    for j, (F, loglik) in enumerate(zip(laws, likelihood.logliks(point), strict=True)):
        if not np.isfinite(loglik):
            raise InputError("the values differ only in their last digits; subtract a constant")
        own = dict(zip(kinds, remarks[len(kinds) * j :], strict=False))
        named = None
        if errors is not None and F.shape > LEAST_NORMAL_SHAPE:
            pairs = zip(kinds, errors[j].tolist(), strict=True)
            named = {kind: None if own[kind] == "fixed" else error for kind, error in pairs}
        fits.append(GEVFit(F, loglik, named, likelihood.counts[j], own))
    return fits


def warn_of_shape(F: Law, name: str) -> None:
    """Warn of a shape at which the fit is not to be trusted as usual."""
    shape, kind = F.shape, "GEV" if isinstance(F, GEV) else "GPD"
    if shape <= LEAST_NORMAL_SHAPE:
        doubt = f"below {LEAST_NORMAL_SHAPE} the usual standard errors fail, so none are given"
    elif shape > _SUSPECT_SHAPE:
        doubt = "so heavy a tail often comes from an outlier, or from values crowded at the least"
    else:
        return
    warnings.warn(
        f"the {kind} shape of {name} is {shape:.2f}; {doubt}", PolypickWarning, stacklevel=4
    )


def require_enough(values: Floats) -> None:
    """Refuse a column that is too short for a GEV."""
    if len(values) < LEAST_VALUES:
        raise InputError(f"at least {LEAST_VALUES} values are needed, not {len(values)}")


def _regular_maximum(values: Floats) -> GEV:
    require_enough(values)
    coordinates = GEVCoordinates(values)
    profile = _Profile(coordinates)
    peaks = [profile.peak(*ends) for ends in profile.brackets()]
    peaks = [point for point in peaks if is_regular(shape_at(point))]
    if not peaks:
        drift = (
            "the shape falls to -1, as with few values or a crowd at the greatest"
            if profile.slope(0) < 0
            else "the shape grows without limit, as with few values or ties at the least"
        )
        raise InputError(
            f"the likelihood has no regular maximum; it rises as {drift}; "
            "the margins 'ranks' need no GEV"
        )
    # Near-ties at the least value can raise a narrow, high peak at a huge shape.
    peaks = [point for point in peaks if shape_at(point) <= _SUSPECT_SHAPE] or peaks[:1]
    if len(peaks) > 1:
        peaks = [max(peaks, key=lambda point: coordinates.evaluate(point)[1])]
    return coordinates.distribution(peaks[0])


class _Profile:
    """The log-likelihood as a function of λ, with the other two coordinates at their best."""

    def __init__(self, coordinates: GEVCoordinates) -> None:
        self._coordinates = coordinates

    def brackets(self) -> Iterator[tuple[float, float]]:
        """Yield intervals that hold a peak: all in a small sample, else the first uphill of 0."""
        if len(self._coordinates.z) <= _MOST_SCANNED:
            rising = self._slopes(_BENDS)[0] > 0
            for k in np.flatnonzero(rising[:-1] & ~rising[1:]):
                yield _BENDS[k], _BENDS[k + 1]
            return
        last, side = 0.0, np.sign(self.slope(0)) or 1
        for bend in _BENDS[side * _BENDS > 0][:: 2 * int(side)]:
            if side * self.slope(bend) <= 0:
                yield last, bend
                return
            last = bend

    def peak(self, start: float, end: float) -> Floats:
        """Return the point at the peak in a bracket."""
        if len(self._coordinates.z) > _MOST_SCANNED:
            bend = brentq(self.slope, start, end, xtol=1e-10)
            rate = _gumbel_fit(self._coordinates.bent(np.array([bend])))[0].item()
        else:
            # All the nodes cost about as much as one, and their polynomials have every digit.
            middle, half = (start + end) / 2, (end - start) / 2
            slope, log_rate = np.array(self._slopes(middle + half * _NODES)) @ _INTERPOLATION
            root = brentq(lambda x: slope @ x**_POWERS, -1, 1, xtol=1e-12)
            bend, rate = middle + half * root, np.exp(log_rate @ root**_POWERS)
        g = self._coordinates.bent(np.array([bend]))
        return np.array([bend, np.log(rate), np.log(np.exp(-rate * g).mean())])

    def slope(self, bend: float) -> float:
        """Return the derivative of the profile, for each value."""
        # The formula is 0/0 at 0, and a nudge there moves the shape by less than 10⁻⁷.
        return self._slopes(np.array([bend if abs(bend) > 1e-7 else 1e-7]))[0].item()

    def _slopes(self, bends: Floats) -> tuple[Floats, Floats]:
        """Return the slope and the best log β at each λ."""
        z, bend = self._coordinates.z, bends[:, None]
        g = self._coordinates.bent(bends)
        rate, weights = _gumbel_fit(g)
        drift = (z * np.exp(bend * (1 - g)) - g) / bend
        pull = (drift * (rate * weights - (rate + bend) / len(z))).sum(axis=1)
        return pull - g.mean(axis=1) - 1 / np.expm1(-bends) - 1 / bends, np.log(rate[:, 0])


def _gumbel_fit(g: Floats) -> tuple[Floats, Floats]:
    """Return each row's best β, and weights in proportion to exp(−βg). Each row's least is 0."""
    # The scale solves s + (the weighted mean) = (the mean), whose left side rises with s.
    powers = np.stack([np.ones_like(g), g, g * g], axis=1)
    _, mean, square = powers.sum(axis=2).T / g.shape[1]
    low, high = 0 * mean, mean
    # Where one value lies far below the rest, the moments' scale is much too small a start.
    least = mean / (0.5 + 0.7 * np.log(g.shape[1]))
    scale = np.minimum(np.maximum(0.78 * np.sqrt(square - mean * mean), least), 0.9 * mean)
    for _ in range(100):
        weights = np.exp(g / -scale[:, None])
        total, first, second = (powers @ weights[:, :, None])[:, :, 0].T
        centre = first / total
        step = (mean - centre - scale) / (1 + (second / total - centre * centre) / scale**2)
        if (settled := np.abs(step) < 1e-11 * scale).all():
            break
        low, high = np.where(step > 0, scale, low), np.where(step < 0, scale, high)
        scale = scale + step
        scale = np.where(settled | ((low < scale) & (scale <= high)), scale, (low + high) / 2)
    return 1 / scale[:, None], weights / total[:, None]
