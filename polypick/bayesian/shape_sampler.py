"""The sampler for the default prior: independent jumps, from a t law fitted to each shape.

The prior is normal in each shape's coordinates and the likelihood is bounded, so the heavier tails
of the t laws make the chains converge geometrically. All tuning ends before the first draw.
"""

from math import ceil, inf, log, pi
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from polypick.arrays import Floats
from polypick.bayesian.draws import Draws
from polypick.bayesian.proposals import TProposal, effective_size
from polypick.bayesian.shapes import Shape
from polypick.bayesian.target import Target

_PILOT_A_COORDINATE, _MOST_ROUNDS, _GOOD_SHARE = 40, 30, 0.3
_MOST_JUMPS, _BATCH, _POOL = 30, 250, 8000
# A shape is tuned no further once its root mean square weight is this far below the evidence,
# in logarithms, or once this many of its laws were fitted to weights that needed no tempering.
_NEGLIGIBLE, _FULL_FITS = 1.5, 3


class _Batch(NamedTuple):
    coordinates: Floats
    masses: Floats
    logliks: Floats
    log_weights: Floats


class ShapeChains:
    """Independence Metropolis–Hastings on the shape, its coordinates and the margins at once."""

    def __init__(
        self,
        target: Target,
        shapes: list[Shape],
        power: float,
        chains: int,
        rng: np.random.Generator,
    ) -> None:
        self._target, self._shapes, self._power, self._rng = target, shapes, power, rng
        margins = TProposal.of_margins(target)
        self._laws = [
            TProposal(
                np.r_[np.zeros(shape.size), margins.centre],
                block_diag(np.eye(shape.size), margins.factor),
            )
            for shape in shapes
        ]
        self._tune()
        self._tried = self._accepted = 0
        self._weights, self._last = [-inf] * chains, self._pool(chains)[0]

    @property
    def acceptance(self) -> dict[str, float]:
        # Each jump draws the degree and the margins too, and there are no local moves.
        rate = self._accepted / max(self._tried, 1)
        rates = {"jump": rate, "local": 0.0, "degree": rate}
        return rates | ({"margins": rate} if self._target.margins else {})

    def _batch(self, which: int, count: int) -> _Batch:
        shape, margins = self._shapes[which], self._target.margins
        x, logs = self._laws[which].draw(count, self._rng)
        z, points = x[:, : shape.size], x[:, shape.size :]
        # Small batches stay in the processor's cache.
        masses = np.vstack([shape.masses(z[k : k + _BATCH]) for k in range(0, count, _BATCH)])
        logliks = self._target.logliks(masses, points)
        prior = log(shape.probability) - ((z**2).sum(axis=1) + shape.size * log(2 * pi)) / 2
        logs = self._power * logliks + prior - logs + (margins.log_prior(points) if margins else 0)
        return _Batch(x, masses, logliks, np.where(np.isfinite(logs), logs, -inf))

    def _tune(self) -> None:
        """Fit the laws by rounds of importance sampling; then share the jumps among the shapes."""
        every = range(len(self._shapes))
        means, squares = np.full(len(every), -inf), np.full(len(every), -inf)
        left, full_fits = list(every), np.zeros(len(every))
        for turn in range(_MOST_ROUNDS):
            for which in list(left):
                law, before = self._laws[which], squares[which]
                count = _PILOT_A_COORDINATE * law.centre.size * (1 + turn // 10) + 1
                batch = self._batch(which, count)
                logs = batch.log_weights
                means[which] = np.logaddexp.reduce(logs) - log(count)
                squares[which] = np.logaddexp.reduce(2 * logs) - log(count)
                self._laws[which] = law.refitted(batch.coordinates, logs)
                size, rise = effective_size(logs), max(squares[which] - before, 0)
                full_fits[which] += size > 3 * law.centre.size
                # The estimate may be far too low while it still rises, or rests on few points.
                doubt = 3 * rise + 10 / max(size, 1)
                is_minor = squares[which] / 2 + doubt < means.max() - _NEGLIGIBLE
                if is_minor or size > _GOOD_SHARE * count or full_fits[which] >= _FULL_FITS:
                    left.remove(which)
            if not left:
                break
        # These shares give the weights their least variance. No shape may go without.
        shares = np.exp((squares - squares.max()) / 2)
        self._shares = (shares := shares / shares.sum() + 0.005) / shares.sum()
        logs = self._pool(1000)[1]
        self._jumps = min(ceil(0.8 * len(logs) / effective_size(logs)), _MOST_JUMPS)

    def _pool(self, count: int) -> tuple[Floats, Floats]:
        """Return proposals as rows of degree, likelihood, margins and masses, with log weights."""
        chosen = self._rng.choice(len(self._shapes), count, p=self._shares)
        first = 2 + len(self._target.fitted_point)
        rows = np.zeros((count, first + max(shape.degree for shape in self._shapes) + 1))
        logs = np.empty(count)
        for which in np.unique(chosen).tolist():
            shape, own = self._shapes[which], np.flatnonzero(chosen == which)
            batch = self._batch(which, len(own))
            rows[own, 0], rows[own, 1] = shape.degree, batch.logliks
            rows[own, 2:first] = batch.coordinates[:, shape.size :]
            rows[own, first : first + shape.degree + 1] = batch.masses
            logs[own] = batch.log_weights - log(self._shares[which])
        return rows, logs

    def advance(self, count: int) -> Draws:
        """Return the next `count` draws of each chain."""
        step = max(_POOL // len(self._weights) // self._jumps, 1)
        parts = [self._jump(min(count - k, step)) for k in range(0, count, step)]
        rows, margins = np.hstack(parts), self._target.margins
        return Draws(
            rows[..., 0].astype(np.int64),
            rows[..., 2 + len(self._target.fitted_point) :],
            rows[..., 1],
            margins.parameters(rows[..., 2:8]) if margins else None,
            {},
        )

    def _jump(self, count: int) -> Floats:
        chains, steps = len(self._weights), count * self._jumps
        rows, logs = self._pool(chains * steps)
        weights, bars = logs.tolist(), (logs + self._rng.exponential(size=len(logs))).tolist()
        is_taken = np.zeros(len(logs), bool)
        for chain, weight in enumerate(self._weights):
            taken = []
            for k in range(chain * steps, (chain + 1) * steps):
                if bars[k] > weight:
                    weight = weights[k]
                    taken.append(k)
            self._weights[chain], is_taken[taken] = weight, True
        self._tried, self._accepted = self._tried + len(logs), self._accepted + int(is_taken.sum())
        places = np.where(is_taken, np.arange(len(logs)), -1).reshape(chains, steps)
        places = np.maximum.accumulate(places, axis=1)[:, self._jumps - 1 :: self._jumps]
        visited, stayed = rows[places], np.nonzero(places < 0)
        visited[stayed] = self._last[stayed[0]]
        self._last = visited[:, -1].copy()
        return visited
