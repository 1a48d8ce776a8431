"""The maximum-likelihood GEV of one column.

The likelihood has no global maximum: it is unbounded at shapes below −1 and at huge ones (Smith
1985). The estimate is a local maximum, and those are the peaks of a profile in one variable, the
λ of `gev_coordinates`: given λ, the rest is a Gumbel fit, which has just one solution.
"""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

from polypick.arrays import Floats
from polypick.data.gev_coordinates import GEVCoordinates, shape_at
from polypick.data.tables.table import as_table
from polypick.errors import InputError, PolypickWarning
from polypick.models.gev import CONVENTION, GEV
from polypick.numerics.differences import information
from polypick.numerics.quadratic import inverse_factor
from polypick.results import Result

LEAST_VALUES = 10
# Below this the estimate is not asymptotically normal (Smith 1985).
_LEAST_NORMAL_SHAPE = -0.5
_SUSPECT_SHAPE, _MOST_SHAPE = 3.0, 10.0
# λ is the shape times the sample's range on the Gumbel scale; these run from −28 to 190.
_BENDS = 4 * np.sinh(np.arange(-26.5, 46) / 10)
_MOST_SCANNED = 300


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
        From the observed information; None where that does not give them.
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
    standard_errors: dict[str, float] | None
    n: int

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
        rows = []
        for name, value in self.distribution.to_dict().items():
            # A location is shown to the same place as the scale, however far from 0 it is.
            extra = np.log10(max(abs(value) / self.distribution.scale, 1))
            digits = min(5 + int(extra), 17) if name == "location" else 5
            text = f"{value:.4f}" if name == "shape" else f"{value:.{digits}g}"
            if self.standard_errors:
                text += f" (s.e. {self.standard_errors[name]:.3g})"
            if name == "shape":
                text += f"; {CONVENTION}"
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
        coordinates, point = _regular_maximum(values)
        whiten = inverse_factor(information(lambda p: coordinates.evaluate(p)[1], point))
        fit = describe(coordinates, point, None if whiten is None else whiten.T @ whiten, values)
    except InputError as error:
        raise InputError(f"no GEV can be fitted to {name}: {error}") from None
    warn_of_shape(fit, name)
    return fit


def refit_gev(values: Floats) -> GEV:
    """Return the estimate alone, without warnings, as a resample needs it."""
    coordinates, point = _regular_maximum(values[~np.isnan(values)])
    return coordinates.distribution(point)


def describe(
    coordinates: GEVCoordinates, point: Floats, covariance: Floats | None, values: Floats
) -> GEVFit:
    """Return the fit at a point."""
    distribution = coordinates.distribution(point)
    loglik = float(distribution.logpdf(values).sum())
    if not np.isfinite(loglik):
        raise InputError("the values differ only in their last digits; subtract a constant")
    errors = None
    if covariance is not None and distribution.shape > _LEAST_NORMAL_SHAPE:
        errors = coordinates.standard_errors(point, covariance)
    return GEVFit(distribution, loglik, errors, len(values))


def warn_of_shape(fit: GEVFit, name: str) -> None:
    """Warn of a shape at which the fit is not to be trusted as usual."""
    shape = fit.distribution.shape
    if shape <= _LEAST_NORMAL_SHAPE:
        doubt = f"below {_LEAST_NORMAL_SHAPE} the usual standard errors fail, so none are given"
    elif shape > _SUSPECT_SHAPE:
        doubt = "so heavy a tail often comes from an outlier, or from values crowded at the least"
    else:
        return
    warnings.warn(f"the GEV shape of {name} is {shape:.2f}; {doubt}", PolypickWarning, stacklevel=4)


def is_regular(shape: float) -> bool:
    """Return whether a local maximum with this shape may be reported."""
    return -1 < shape < _MOST_SHAPE


def _regular_maximum(values: Floats) -> tuple[GEVCoordinates, Floats]:
    if len(values) < LEAST_VALUES:
        raise InputError(f"at least {LEAST_VALUES} values are needed, not {len(values)}")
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
    return coordinates, max(peaks, key=lambda point: coordinates.evaluate(point)[1])


class _Profile:
    """The log-likelihood as a function of λ, with the other two coordinates at their best."""

    def __init__(self, coordinates: GEVCoordinates) -> None:
        self._coordinates = coordinates

    def brackets(self) -> Iterator[tuple[float, float]]:
        """Yield intervals that hold a peak: all in a small sample, else the first uphill of 0."""
        if len(self._coordinates.z) <= _MOST_SCANNED:
            rising = self._slopes(_BENDS) > 0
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
        bend = brentq(self.slope, start, end, xtol=1e-10)
        g = self._coordinates.bent(bend)
        rate = _gumbel_fit(g[None])[0].item()
        return np.array([bend, np.log(rate), np.log(np.exp(-rate * g).mean())])

    def slope(self, bend: float) -> float:
        """Return the derivative of the profile, for each value."""
        # The formula is 0/0 at 0, and a nudge there moves the shape by less than 10⁻⁷.
        return self._slopes(np.array([bend if abs(bend) > 1e-7 else 1e-7])).item()

    def _slopes(self, bends: Floats) -> Floats:
        z, bend = self._coordinates.z, bends[:, None]
        g = np.array([self._coordinates.bent(b) for b in bends.tolist()])
        rate, weights = _gumbel_fit(g)
        drift = (z * np.exp(bend * (1 - g)) - g) / bend
        pull = (drift * (rate * weights - (rate + bend) / len(z))).sum(axis=1)
        return pull - g.mean(axis=1) - 1 / np.expm1(-bends) - 1 / bends


def _gumbel_fit(g: Floats) -> tuple[Floats, Floats]:
    """Return each row's best β, and weights in proportion to exp(−βg). Each row's least is 0."""
    # The scale solves s + (the weighted mean) = (the mean), whose left side rises with s.
    mean = g.mean(axis=1, keepdims=True)
    low, high = 0 * mean, mean
    scale = np.minimum(0.78 * g.std(axis=1, keepdims=True), 0.9 * mean)
    for _ in range(100):
        weights = np.exp(g / -scale)
        weights /= weights.sum(axis=1, keepdims=True)
        weighted = weights * g
        centre = weighted.sum(axis=1, keepdims=True)
        spread = (weighted * g).sum(axis=1, keepdims=True) - centre**2
        step = (mean - centre - scale) / (1 + spread / scale**2)
        settled = np.abs(step) < 1e-11 * scale
        if settled.all():
            break
        low, high = np.where(step > 0, scale, low), np.where(step < 0, scale, high)
        scale = scale + step
        scale = np.where(settled | ((low < scale) & (scale <= high)), scale, (low + high) / 2)
    return 1 / scale, weights
