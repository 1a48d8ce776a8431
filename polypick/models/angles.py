"""Draws of the angle W, whose distribution function is (1 + A′(w))/2 below 1."""

import numpy as np

from polypick.arrays import Floats, Indices
from polypick.models.angular import AngularDistribution
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.models.sampling import CHUNK_ROWS, beside_kinks, shares
from polypick.numerics.arithmetic import FLOATS
from polypick.numerics.calculus import solve_increasing

# Log-odds that bracket every float in (0, 1) from 1e-300 up.
_NODES = np.r_[np.linspace(-690, -40, 131)[:-1], np.linspace(-40, 37, 1233)]


class AngleSampler:
    """Draws angles. A draw is exactly 0 or 1 only when it comes from that atom."""

    @np.errstate(all="ignore")
    def __init__(self, A: Pickands) -> None:
        self._pickands = A
        zero, one = np.zeros(1), np.ones(1)
        self._p0 = np.exp(A._log_b(zero, one, FLOATS)[0]) / 2
        self._p1 = np.exp(A._log_a(one, zero, FLOATS)[0]) / 2
        self._weights = _mixture_weights(A)
        self._table = np.fmax.accumulate(self._cdf(*shares(_NODES)))
        self._kinks, sides = FLOATS.array(A.kinks), beside_kinks(A)
        self._jumps = np.fmax.accumulate(self._cdf(sides, 1 - sides))

    @np.errstate(all="ignore")
    def __call__(self, n: int, rng: np.random.Generator) -> Floats:
        angles = np.empty(n)
        for start in range(0, n, CHUNK_ROWS):
            chunk = angles[start : start + CHUNK_ROWS]
            p = rng.random(chunk.size)
            chunk[:] = p >= self._p0
            if (inside := (p >= self._p0) & (p < 1 - self._p1)).any():
                found = self._inside(p[inside], rng)
                chunk[inside] = np.clip(found, np.finfo(float).tiny, np.nextafter(1, 0))
        return angles

    @np.errstate(all="ignore")
    def inner_quantiles(self, p: Floats) -> Floats:
        """Return quantiles of the law given 0 < W < 1."""
        return self._quantile(self._p0 + p * (1 - self._p0 - self._p1))

    def _inside(self, p: Floats, rng: np.random.Generator) -> Floats:
        if self._weights is not None:
            j = rng.choice(self._weights.size, p.size, p=self._weights)
            return rng.beta(j + 1, self._weights.size - j)
        return self._quantile(p)

    def _quantile(self, p: Floats) -> Floats:
        place: Indices = np.searchsorted(self._jumps, p)
        at_kink, angles = place % 2 == 1, np.empty_like(p)
        angles[at_kink] = self._kinks[place[at_kink] // 2]
        angles[~at_kink] = self._solve(p[~at_kink])
        return angles

    def _solve(self, p: Floats) -> Floats:
        def equation(z: Floats, which: Indices) -> tuple[Floats, Floats]:
            t, r = shares(z)
            return self._cdf(t, r) - p[which], t * r * self._pickands._rough_curvature(t, r) / 2

        cell = np.clip(np.searchsorted(self._table, p), 1, _NODES.size - 1)
        low, high = _NODES[cell - 1], _NODES[cell]
        return shares(solve_increasing(equation, (low + high) / 2, low, high, FLOATS))[0]

    def _cdf(self, t: Floats, r: Floats) -> Floats:
        return (1 + self._pickands._slope(t, r, FLOATS)) / 2


def _mixture_weights(A: Pickands) -> Floats | None:
    """Return the weights of Marcon's beta mixture (5.5), or None if A has none."""
    if not isinstance(A, PolynomialPickands):
        return None
    law = AngularDistribution.of(A)
    if not law.is_beta_mixture or not (mixture := law.beta_mixture()):
        return None
    return FLOATS.array(weight for weight, _, _ in mixture)
