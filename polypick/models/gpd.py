"""A margin that is known only above a threshold, where it is generalised Pareto."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import log1p
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from polypick.arrays import Array, Floats
from polypick.errors import InputError
from polypick.models.gev import GEV, _floats, _plain, _store_numbers, from_gumbel, to_gumbel

GPD_KINDS = ("scale", "shape")
GPD_NAMES = tuple(f"{kind}_{j}" for j in (1, 2) for kind in GPD_KINDS)
"""The parameters of two margins that a likelihood estimates."""


@dataclass(frozen=True)
class GPD:
    """A generalised Pareto tail, Pr(X > x) = rate · (1 + ξz)^(−1/ξ) from the threshold up.

    Here z = (x − threshold)/scale, and ξ is the shape. It says nothing of lower values, so they are
    refused. Each method takes a number or an array. A missing value (NaN) stays missing.

    Parameters
    ----------
    threshold : float
        Where the tail begins.
    rate : float
        The chance that a value exceeds it, strictly between 0 and 1.
    scale : float
        A positive number, in the units of x.
    shape : float
        Positive for a heavy tail, and 0 for an exponential one.

    Examples
    --------
    >>> import polypick as pp
    >>> F = pp.GPD(threshold=30, rate=0.05, scale=10, shape=0.5)
    >>> round(F.sf(50), 9), round(F.quantile(0.9875), 9)
    (0.0125, 50.0)
    """

    threshold: float
    rate: float
    scale: float
    shape: float

    def __post_init__(self) -> None:
        _store_numbers(self, "GPD", ("threshold", "rate", *GPD_KINDS))
        if not 0 < self.rate < 1:
            raise InputError(f"a GPD's rate must lie strictly between 0 and 1, not {self.rate:g}")

    @property
    def reach(self) -> float:
        """The greatest −log F that the model covers: that of the threshold."""
        return -log1p(-self.rate)

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: Array | Sequence[float]) -> Floats: ...
    def sf(self, x: ArrayLike) -> float | Floats:
        """Return Pr(X > x), accurate however small it is.

        Parameters
        ----------
        x : float or array_like
            Values in the data's units, from the threshold up.
        """
        x = _floats(x, "x")
        if (x < self.threshold).any():
            raise InputError(
                f"{np.nanmin(x):.10g} is below the threshold {self.threshold:.10g}, where the "
                "model says nothing"
            )
        with np.errstate(all="ignore"):
            z = (x - self.threshold) / self.scale
            return _plain(self.rate * np.exp(-to_gumbel(z, self.shape)))

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: Array | Sequence[float]) -> Floats: ...
    def cdf(self, x: ArrayLike) -> float | Floats:
        """Return Pr(X ≤ x).

        Parameters
        ----------
        x : float or array_like
            Values in the data's units, from the threshold up.
        """
        return 1 - self.sf(_floats(x, "x"))

    @overload
    def quantile(self, p: float) -> float: ...
    @overload
    def quantile(self, p: Array | Sequence[float]) -> Floats: ...
    def quantile(self, p: ArrayLike) -> float | Floats:
        """Return the x with F(x) = p.

        Parameters
        ----------
        p : float or array_like
            Probabilities, from 1 − rate up.
        """
        p = _floats(p, "p")
        if ((p < 1 - self.rate - 1e-15) | (p > 1)).any():
            raise InputError(
                f"p must lie in [{1 - self.rate:.6g}, 1], as the model says nothing below its "
                "threshold"
            )
        return self.from_exponential(-np.log(p))

    @overload
    def exponential(self, x: float) -> float: ...
    @overload
    def exponential(self, x: Array | Sequence[float]) -> Floats: ...
    def exponential(self, x: ArrayLike) -> float | Floats:
        """Return −log F(x).

        Parameters
        ----------
        x : float or array_like
            Values in the data's units, from the threshold up.
        """
        return _plain(-np.log1p(-self.sf(_floats(x, "x"))))

    @overload
    def from_exponential(self, e: float) -> float: ...
    @overload
    def from_exponential(self, e: Array | Sequence[float]) -> Floats: ...
    def from_exponential(self, e: ArrayLike) -> float | Floats:
        """Return the x with −log F(x) = e, censored: the threshold stands for every lower x too.

        Parameters
        ----------
        e : float or array_like
            Values from 0 up. A small one is far in the upper tail.
        """
        e = _floats(e, "e")
        if (e < 0).any():
            raise InputError("e is −log F, and cannot be negative")
        with np.errstate(all="ignore"):
            rarity = np.maximum(np.log(self.rate / -np.expm1(-e)), 0)
            return _plain(self.threshold + self.scale * from_gumbel(rarity, self.shape))

    def to_dict(self) -> dict[str, float]:
        """Return the threshold, rate, scale and shape by name."""
        return asdict(self)


Law = GEV | GPD
"""A fitted margin."""


def tails_of(margins: Sequence[Law] | None) -> tuple[GPD, ...]:
    """Return the margins if they have thresholds, and otherwise none."""
    return tuple(F for F in margins or () if isinstance(F, GPD))


def gevs_of(margins: Sequence[Law] | None) -> tuple[GEV, ...]:
    """Return the margins if they are those of maxima, and otherwise none."""
    return tuple(F for F in margins or () if isinstance(F, GEV))
