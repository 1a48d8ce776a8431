"""The generalised extreme-value distribution, whose shape is positive for a heavy tail."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import isfinite, log
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from polypick.arrays import Array, Floats
from polypick.errors import InputError

CONVENTION = "shape > 0 is a heavy tail; SciPy's c is minus the shape"
GEV_KINDS = ("location", "scale", "shape")
GEV_NAMES = tuple(f"{kind}_{j}" for j in (1, 2) for kind in GEV_KINDS)
"""The parameters of two margins."""
REGULAR_SHAPES = (-1.0, 10.0)
# Below this the estimate is not asymptotically normal (Smith 1985).
LEAST_NORMAL_SHAPE = -0.5
# Below this the shape changes no digit, and dividing by it could overflow.
_NO_SHAPE = 1e-100


@dataclass(frozen=True)
class GEV:
    """The generalised extreme-value distribution, F(x) = exp(−(1 + ξz)^(−1/ξ)).

    Here z = (x − location)/scale, and ξ is the shape. Each method takes a number or an array. A
    missing value (NaN) stays missing.

    Parameters
    ----------
    location : float
        The x at which F(x) = 1/e.
    scale : float
        A positive number, in the units of x.
    shape : float
        Positive for a heavy tail, and 0 for Gumbel's law. SciPy's ``c`` is minus the shape.

    Examples
    --------
    >>> import polypick as pp
    >>> F = pp.GEV(0, 1, 0.2)
    >>> round(F.cdf(2), 13), round(F.quantile(0.99), 6)
    (0.8303280360778, 7.546826)
    """

    location: float
    scale: float
    shape: float

    def __post_init__(self) -> None:
        _store_numbers(self, "GEV", GEV_KINDS)

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: Array | Sequence[float]) -> Floats: ...
    def cdf(self, x: ArrayLike) -> float | Floats:
        """Return Pr(X ≤ x).

        Parameters
        ----------
        x : float or array_like
            Values in the data's units.
        """
        return _plain(np.exp(-self.exponential(_floats(x, "x"))))

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: Array | Sequence[float]) -> Floats: ...
    def sf(self, x: ArrayLike) -> float | Floats:
        """Return Pr(X > x), accurate however small it is.

        Parameters
        ----------
        x : float or array_like
            Values in the data's units.
        """
        return _plain(-np.expm1(-self.exponential(_floats(x, "x"))))

    @overload
    def quantile(self, p: float) -> float: ...
    @overload
    def quantile(self, p: Array | Sequence[float]) -> Floats: ...
    def quantile(self, p: ArrayLike) -> float | Floats:
        """Return the x with F(x) = p; for 0 and 1, the ends of the support.

        Parameters
        ----------
        p : float or array_like
            Probabilities.
        """
        p = _floats(p, "p")
        if ((p < 0) | (p > 1)).any():
            raise InputError("p must lie in [0, 1]")
        with np.errstate(divide="ignore"):
            return self.from_exponential(-np.log(p))

    @overload
    def logpdf(self, x: float) -> float: ...
    @overload
    def logpdf(self, x: Array | Sequence[float]) -> Floats: ...
    def logpdf(self, x: ArrayLike) -> float | Floats:
        """Return the log of the density, and −inf outside the open support.

        Parameters
        ----------
        x : float or array_like
            Values in the data's units.
        """
        g = self._gumbel(x)
        with np.errstate(all="ignore"):
            inside = -log(self.scale) - (1 + self.shape) * g - np.exp(-g)
        return _plain(np.where(np.isinf(g), -np.inf, inside))

    @overload
    def exponential(self, x: float) -> float: ...
    @overload
    def exponential(self, x: Array | Sequence[float]) -> Floats: ...
    def exponential(self, x: ArrayLike) -> float | Floats:
        """Return −log F(x), which is standard exponential.

        Parameters
        ----------
        x : float or array_like
            Values in the data's units.
        """
        with np.errstate(over="ignore"):
            return _plain(np.exp(-self._gumbel(x)))

    @overload
    def from_exponential(self, e: float) -> float: ...
    @overload
    def from_exponential(self, e: Array | Sequence[float]) -> Floats: ...
    def from_exponential(self, e: ArrayLike) -> float | Floats:
        """Return the x with −log F(x) = e.

        Parameters
        ----------
        e : float or array_like
            Values from 0 up. A small one is far in the upper tail.
        """
        e = _floats(e, "e")
        if (e < 0).any():
            raise InputError("e is −log F, and cannot be negative")
        with np.errstate(all="ignore"):
            return _plain(self.location + self.scale * from_gumbel(-np.log(e), self.shape))

    def to_dict(self) -> dict[str, float]:
        """Return the location, scale and shape by name."""
        return asdict(self)

    def _gumbel(self, x: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            return to_gumbel((_floats(x, "x") - self.location) / self.scale, self.shape)


def is_regular(shape: float) -> bool:
    """Return whether a local maximum of a likelihood may be reported at this shape."""
    return REGULAR_SHAPES[0] < shape < REGULAR_SHAPES[1]


def to_gumbel(z: Array, shape: float) -> Array:
    """Return log(1 + ξz)/ξ, which is standard Gumbel; beyond the support, an infinity."""
    return z if abs(shape) < _NO_SHAPE else np.log1p(np.maximum(shape * z, -1)) / shape


def from_gumbel(g: Array, shape: float) -> Array:
    """Return the z of `to_gumbel`."""
    return g if abs(shape) < _NO_SHAPE else np.expm1(shape * g) / shape


def _store_numbers(law: object, kind: str, names: Sequence[str]) -> None:
    for name in names:
        given = getattr(law, name)
        try:
            value = np.nan if isinstance(given, bool) else float(given)
        except (TypeError, ValueError, OverflowError):
            value = np.nan
        if not isfinite(value):
            raise InputError(f"a {kind}'s {name} must be a finite number, not {given!r:.40}")
        if name == "scale" and value <= 0:
            raise InputError(f"a {kind}'s scale must be positive, not {value:g}")
        object.__setattr__(law, name, value)


def _floats(values: ArrayLike, name: str) -> Array:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or an array, not {values!r:.40}") from None


def _plain(values: Floats) -> float | Floats:
    return values if np.ndim(values) else float(values)
