"""The default sampler: jumps to draws from a fitted approximation, between local sweeps.

The jumps do not depend on the state, so their likelihoods are computed in bulk. All tuning ends
before the first draw.
"""

from math import ceil, inf, log
from typing import NamedTuple

import numpy as np

from polypick.arrays import Floats
from polypick.bayesian.moves import LocalSampler
from polypick.bayesian.proposals import MassProposal, effective_size
from polypick.bayesian.target import State, Target

_PILOT, _MARGIN_PILOT, _MARGIN_ROUNDS = 100, 3000, 4
# Degrees this far below the best, in log-probability, are left to the local moves.
_NEGLIGIBLE = 12.0
_MOST_JUMPS = 40
_JUMPS_BETWEEN_SWEEPS = 400


class _Batch(NamedTuple):
    masses: Floats
    points: Floats
    logliks: Floats
    log_weights: Floats


class AdaptiveSampler(LocalSampler):
    """Independence Metropolis–Hastings on degree, masses and margins at once, and local moves."""

    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        super().__init__(target, rng)
        self._proposals: dict[int, MassProposal] = {}
        self._fit_degrees()
        if target.margins is not None:
            for _ in range(_MARGIN_ROUNDS):
                batches = self._pool(_MARGIN_PILOT)
                self.margin_proposal = self.margin_proposal.refitted(
                    np.vstack([batch.points for batch in batches]), _log_weights(batches)
                )
            self._fit_degrees()
        logs = _log_weights(self._pool(10 * _PILOT))
        efficiency = effective_size(logs) / len(logs)
        self._jumps = min(ceil(1.5 / efficiency), _MOST_JUMPS)
        self._draws_between_sweeps = ceil(_JUMPS_BETWEEN_SWEEPS * efficiency / self._jumps)

    def _fit_degrees(self) -> None:
        """Fit each degree that matters, and estimate its probability by importance sampling."""
        logs: dict[int, float] = {}
        for degree in self.target.degree_logs:
            if degree not in self._proposals:
                self._proposals[degree] = MassProposal(self.target.likelihood(degree), degree)
            logs[degree] = np.logaddexp.reduce(self._batch(degree, _PILOT, 1).log_weights)
            # An odd degree reaches no lower than the even one before it, so one fall says little.
            recent = max(list(logs.values())[-3:])
            if recent < max(logs.values()) - _NEGLIGIBLE and self._prior_falls(degree):
                break
        best = max(logs.values())
        # The power flattens the shares, which guards against a low estimate.
        shares = {d: np.exp(0.8 * (x - best)) for d, x in logs.items() if x >= best - _NEGLIGIBLE}
        self._shares = {degree: share / sum(shares.values()) for degree, share in shares.items()}

    def _prior_falls(self, degree: int) -> bool:
        logs = self.target.degree_logs
        return logs.get(degree + 1, -inf) < logs[degree]

    def _batch(self, degree: int, count: int, share: float) -> _Batch:
        masses, mass_logs = self._proposals[degree].draw(count, self.rng)
        points, point_logs = self.margin_proposal.draw(count, self.rng)
        inside, logliks = masses.min(axis=1) > 0, np.full(count, -inf)
        logliks[inside] = self.target.logliks(masses[inside], points[inside])
        logs = logliks + self.target.log_prior(degree, points) - mass_logs - point_logs - log(share)
        return _Batch(masses, points, logliks, np.where(np.isfinite(logs), logs, -inf))

    def _pool(self, count: int) -> list[_Batch]:
        counts = self.rng.multinomial(count, list(self._shares.values())).tolist()
        shares = zip(self._shares.items(), counts, strict=True)
        return [self._batch(degree, size, share) for (degree, share), size in shares if size]

    def _log_weight(self, state: State) -> float:
        """Return the log of the posterior over the proposal: infinite where no jump lands."""
        if state.degree not in self._shares:
            return inf
        return (
            state.loglik
            + float(self.target.log_prior(state.degree, state.point))
            - log(self._shares[state.degree])
            - self._proposals[state.degree].log_density(state.masses)
            - self.margin_proposal.log_density(state.point)
        )

    def start(self) -> State:
        """Return a draw from the approximation, which is wider than the posterior."""
        degree = int(self.rng.choice(list(self._shares), p=list(self._shares.values())))
        batch = self._batch(degree, _PILOT, 1)
        row = np.isfinite(batch.log_weights).argmax()
        return State(batch.masses[row], batch.points[row], float(batch.logliks[row]))

    def advance(self, states: list[State], count: int) -> list[list[State]]:
        """Return the next `count` draws of each chain."""
        total = len(states) * count * self._jumps
        batches = self._pool(total)
        sizes = [len(batch.logliks) for batch in batches]
        owners = np.repeat(np.arange(len(sizes)), sizes).tolist()
        firsts = np.cumsum([0, *sizes]).tolist()
        order = self.rng.permutation(total)
        logs = _log_weights(batches)[order]
        weights, bars = logs.tolist(), (logs + self.rng.exponential(size=total)).tolist()
        chains: list[list[State]] = [[] for _ in states]
        position = accepted = 0
        for state, chain in zip(states, chains, strict=True):
            for draw in range(count):
                if draw % self._draws_between_sweeps == 0:
                    state = self.step(state)
                    weight = self._log_weight(state)
                landed = -1
                for k in range(position, position + self._jumps):
                    if bars[k] > weight:
                        weight, landed = weights[k], k
                        accepted += 1
                position += self._jumps
                if landed >= 0:
                    index = order.item(landed)
                    batch, row = batches[owners[index]], index - firsts[owners[index]]
                    state = State(batch.masses[row], batch.points[row], batch.logliks.item(row))
                chain.append(state)
        self.tried["jump"] += total
        self.accepted["jump"] += accepted
        return chains


def _log_weights(batches: list[_Batch]) -> Floats:
    return np.concatenate([batch.log_weights for batch in batches])
