"""Exact draws from an extreme-value copula (Ghoudi, Khoudraji and Rivest 1998).

T = log V / log(UV) has the distribution function tb/A, whose log-odds at z = log(t/r) are
F(z) = z + log b − log a. So T solves F(z) = L for a standard logistic L. Given T, −log C(U, V) is
the sum of two standard exponentials with probability 1/F′(z), and otherwise one.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from polypick.arrays import Floats, Indices
from polypick.errors import InputError
from polypick.models.numerical import NumericalPickands, RowSampler
from polypick.numerics.arithmetic import FLOATS
from polypick.numerics.calculus import solve_increasing

CHUNK_ROWS = 8192  # the work arrays of one chunk stay in the processor's cache

_HALF_STEP = 2.0**-54  # half the spacing of NumPy's uniform numbers
_REACH = 38.0  # above every |L| that such a number can give
_CELLS = 4096


def random_generator(rng: Any) -> np.random.Generator:
    """Return the NumPy generator for a seed, a generator or None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"the seed must be a whole number from 0 up or a NumPy generator, not {rng!r:.40}"
        ) from None


def draw(
    sampler: RowSampler,
    n: int,
    rng: np.random.Generator,
    dim: int = 2,
) -> Floats:
    """Return n rows inside the open unit square or cube, from a sampler of rows of −log U."""
    rows = np.empty((n, dim))
    with np.errstate(all="ignore"):
        for start in range(0, n, CHUNK_ROWS):
            chunk = rows[start : start + CHUNK_ROWS]
            np.exp(-sampler(len(chunk), rng), out=chunk)
            # A true draw within half a float of an edge would round onto it.
            np.clip(chunk, np.finfo(float).tiny, 1 - 2 * _HALF_STEP, out=chunk)
    return rows


class Sampler:
    """Draws rows of (−log U, −log V). A table of F⁻¹ only starts Newton's method."""

    @np.errstate(all="ignore")
    def __init__(self, pickands: NumericalPickands) -> None:
        self._pickands = pickands
        self._kink_odds = np.log(FLOATS.array(k / (1 - k) for k in pickands.kinks))
        sides = beside_kinks(pickands)
        # F jumps at a kink, from an even entry of this list to the next.
        jumps = np.repeat(self._kink_odds, 2) + self._log_ratio(sides, 1 - sides)[0]
        self.jumps = np.fmax.accumulate(jumps)

        levels = np.linspace(-_REACH, _REACH, _CELLS + 1)
        # b ≤ 1 and A ≥ 1/2 give Pr(T ≤ t) ≤ 2t, and likewise at the other end.
        bound = np.full_like(levels, _REACH + 1)
        self._nodes, slopes = self._invert(levels, levels, -bound, bound)
        rise, tangent = np.diff(self._nodes), 2 * _REACH / _CELLS / slopes
        left, right = tangent[:-1], tangent[1:]
        self._cubics = left + right - 2 * rise, 3 * rise - 2 * left - right, left

    def __call__(self, n: int, rng: np.random.Generator) -> Floats:
        # Four numbers a row, so that a longer sample begins with the shorter one.
        angle, choice, first, second = rng.random((n, 4)).T
        levels = np.log((angle + _HALF_STEP) / (1 - angle - _HALF_STEP))
        position = (levels + _REACH) * (_CELLS / (2 * _REACH))
        cell = position.astype(np.intp)
        offset = position - cell
        low, high = self._nodes[cell], self._nodes[cell + 1]
        cubic, square, linear = (terms[cell] for terms in self._cubics)
        start = low + offset * (linear + offset * (square + offset * cubic))
        z, slopes = self._invert(levels, np.fmin(np.fmax(start, low), high), low, high)
        t, r = shares(z)
        product = (1 - first) * np.where(choice * slopes < 1, 1 - second, 1)
        s = -np.log(product) / self._pickands._value(t, r, FLOATS)
        return np.column_stack([s * r, s * t])

    @np.errstate(all="ignore")
    def levels_of(self, t: Floats) -> Floats:
        """Return the levels L at which T is t."""
        return np.log(t / (1 - t)) + self._log_ratio(t, 1 - t)[0]

    @np.errstate(all="ignore")
    def at_levels(self, levels: Floats) -> tuple[Floats, Floats, Floats]:
        """Return T and 1 − T at any levels L, and the chance of one exponential, however small."""
        bound = abs(levels) + 2
        z, slopes = self._invert(levels, levels, -bound, bound)
        t, r = shares(z)
        _, log_a, log_b = self._log_ratio(t, r)
        log_h = self._pickands._log_h(t, r, FLOATS)
        # fmax drops the 0/0 of a flat piece, where h = 0.
        excess = np.fmax(t * r * (t * np.exp(log_h - log_a) + r * np.exp(log_h - log_b)), 0)
        return t, r, np.where(np.isinf(slopes), 1, 1 / (1 + 1 / excess))

    def _invert(
        self, levels: Floats, start: Floats, low: Floats, high: Floats
    ) -> tuple[Floats, Floats]:
        """Return z = F⁻¹(levels) and F′(z), which is infinite at a kink."""
        if not self.jumps.size:
            return self._solve(levels, start, low, high)
        place = np.searchsorted(self.jumps, levels)
        smooth = place % 2 == 0
        z, slopes = self._kink_odds[(place - 1) // 2], np.full_like(levels, np.inf)
        z[smooth], slopes[smooth] = self._solve(*(x[smooth] for x in (levels, start, low, high)))
        return z, slopes

    def _solve(
        self, levels: Floats, start: Floats, low: Floats, high: Floats
    ) -> tuple[Floats, Floats]:
        def equation(z: Floats, which: Indices) -> tuple[Floats, Floats]:
            value, slope = self._log_odds(z)
            return value - levels[which], slope

        z = solve_increasing(equation, start, low, high, FLOATS)
        reached, slopes = self._log_odds(z)
        # F can pass a level between two floats, and is then a jump in all but name.
        missed = abs(reached - levels) > 1e-6 + 1e-13 * np.exp(abs(levels))
        return z, np.where(missed, np.inf, slopes)

    def _log_odds(self, z: Floats) -> tuple[Floats, Floats]:
        """Return F and F′ = 1 + trhA/(ab); as A = ra + tb, that is 1 + trh(t/a + r/b)."""
        t, r = shares(z)
        ratio, log_a, log_b = self._log_ratio(t, r)
        h = self._pickands._rough_curvature(t, r)
        return z + ratio, 1 + t * r * h * (t * np.exp(-log_a) + r * np.exp(-log_b))

    def _log_ratio(self, t: Floats, r: Floats) -> tuple[Floats, Floats, Floats]:
        """Return log(b/a), log a and log b."""
        log_a, log_b = self._pickands._log_a(t, r, FLOATS), self._pickands._log_b(t, r, FLOATS)
        return log_b - log_a, log_a, log_b


def beside_kinks(pickands: NumericalPickands) -> Floats:
    """Return a point just left and one just right of each kink, in one list."""
    kinks = FLOATS.array(pickands.kinks)
    # One float is not enough: a model that rescales t rounds it, perhaps across the kink.
    step = np.minimum(16 * np.spacing(kinks), np.minimum(kinks, 1 - kinks))
    return np.column_stack([kinks - step, kinks + step]).ravel()


def shares(z: Floats) -> tuple[Floats, Floats]:
    """Return t and 1 − t at the log-odds z."""
    odds = np.exp(z)
    r = 1 / (1 + odds)
    return odds * r, r
