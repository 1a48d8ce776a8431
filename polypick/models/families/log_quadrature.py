"""Both tails of a density at many points at once, each with a small relative error."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from polypick.arrays import Array, Real
from polypick.numerics.arithmetic import FLOATS, Arithmetic
from polypick.precision import mp_bits

_CROWDED = 400  # with this many cuts the gaps are short, and a rule of low order is enough


def log_odds_at_cuts(log_density: Callable[[Array], Array], cuts: Array, xp: Arithmetic) -> Array:
    """Return log(mass to the left / mass to the right) at increasing cuts, the two ends included.

    A panel is halved until its error is small beside both tails that hold it. The rule has nodes
    at a panel's ends, so it sees a narrow peak or step at a cut.
    """
    add = np.logaddexp if xp is FLOATS else np.frompyfunc(xp.log_sum, 2, 1)
    order = 8 if xp is FLOATS and cuts.size > _CROWDED else 2 * (xp.bits // 6)
    nodes, fine, coarse = (xp.array(part) for part in _nested_rule(order, xp.bits))
    # The estimate is the coarse rule's error; at a high order, the fine rule's is near its square.
    wanted_bits = 41 if xp is FLOATS else 2 * xp.bits // 3
    log_tolerance = -wanted_bits * xp.log(xp.number(2))
    starts, ends, gap = cuts[:-1], cuts[1:], np.arange(cuts.size - 1)
    settled = xp.full(gap.size, -np.inf)
    while True:
        logs = log_density((starts[:, None] * (1 - nodes) + ends[:, None] * nodes).ravel())
        logs = logs.reshape(gap.size, -1)
        top = logs.max(axis=1)
        values, scale = xp.exp(logs - top[:, None]), top + xp.log(ends - starts)
        mass, error = scale + xp.log(values @ fine), scale + xp.log(abs(values @ (fine - coarse)))
        totals = settled.copy()
        add.at(totals, gap, mass)
        left, right = add.accumulate(totals), add.accumulate(totals[::-1])[::-1]
        tail = np.minimum(left, right)[gap]
        # A large log is itself rounded, and no halving would get below that noise.
        rough = error > tail + log_tolerance + xp.log(1 + abs(tail) / 100)
        # Nor below the effect of rounding the nodes, which is large beside a steep step.
        spacing = (abs(starts) + abs(ends)) * xp.number(2) ** (1 - xp.bits)
        rough &= error > top + xp.log((1 - values.min(axis=1)) * spacing)
        if not rough.any():
            return np.concatenate([xp.full(1, -np.inf), left[:-1] - right[1:], xp.full(1, np.inf)])
        add.at(settled, gap[~rough], mass[~rough])
        starts, ends, gap = starts[rough], ends[rough], np.tile(gap[rough], 2)
        middles = (starts + ends) / 2
        starts, ends = np.concatenate([starts, middles]), np.concatenate([middles, ends])


@lru_cache(maxsize=8)
def _nested_rule(order: int, bits: int) -> tuple[list[Real], ...]:
    """Return Clenshaw–Curtis nodes on [0, 1], their weights, and those of every other node."""
    from mpmath import mp

    def weights(n: int) -> list[Real]:
        def weight(k: int) -> Real:
            waves = (
                (1 if 2 * j == n else 2) * mp.cospi(mp.mpf(2 * j * k) / n) / (4 * j * j - 1)
                for j in range(1, n // 2 + 1)
            )
            return (1 - mp.fsum(waves)) / (n if 0 < k < n else 2 * n)

        return [weight(k) for k in range(n + 1)]

    with mp_bits(bits + 10):
        nodes = [mp.sinpi(mp.mpf(k) / (2 * order)) ** 2 for k in range(order + 1)]
        coarse = [mp.zero] * (order + 1)
        coarse[::2] = weights(order // 2)
        return nodes, weights(order), coarse
