"""The measures χ(u) and χ̄(u) of Coles, Heffernan and Tawn (1999), with delta-method bands."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from polypick.arrays import Floats

_POINTS = 100
_INSIDE = 2.0**-26


@dataclass(frozen=True, eq=False)
class TailCurve:
    """A measure at each quantile, with pointwise limits; NaN where the data give none."""

    quantiles: Floats
    estimate: Floats
    low: Floats
    high: Floats

    def to_dict(self) -> dict[str, list[float | None]]:
        """Return the four lists, with None for NaN."""
        return {k: [x if x == x else None for x in v.tolist()] for k, v in vars(self).items()}


def tail_curves(
    uniforms: Floats, level: float, quantiles: Floats | None = None
) -> tuple[TailCurve, TailCurve]:
    """Return χ and χ̄, by default over the quantiles that have rows wholly below and above."""
    n, larger, smaller = len(uniforms), np.sort(uniforms.max(axis=1)), np.sort(uniforms.min(axis=1))
    if quantiles is None:
        low, high = larger[0] + _INSIDE, smaller[-1] - _INSIDE
        quantiles = np.linspace(low, high, _POINTS if low < high else 0)
    u, z = quantiles, NormalDist().inv_cdf((1 + level) / 2)
    below = np.searchsorted(larger, u, "left") / n
    above = 1 - np.searchsorted(smaller, u, "right") / n
    below, above = (np.where((share > 0) & (share < 1), share, np.nan) for share in (below, above))

    def curve(estimate: Floats, slope: Floats, share: Floats, least: Floats) -> TailCurve:
        reach = z * np.abs(slope) * np.sqrt((1 - share) / (share * n))
        return TailCurve(u, *(np.clip(estimate + k * reach, least, 1) for k in (0, -1, 1)))

    with np.errstate(divide="ignore"):  # the bounds are those of perfect negative dependence
        least_chi = 2 - np.log(np.maximum(2 * u - 1, 0)) / np.log(u)
        least_chi_bar = 2 * np.log1p(-u) / np.log(np.maximum(1 - 2 * u, 0)) - 1
    ratio = 2 * np.log1p(-u) / np.log(above)
    return (
        curve(2 - np.log(below) / np.log(u), 1 / np.log(u), below, least_chi),
        curve(ratio - 1, ratio / np.log(above), above, least_chi_bar),
    )
