"""Algorithms 6.1 and 6.3 of Marcon's thesis, corrected, and with the atoms inferred."""

from collections.abc import Iterator
from math import expm1, log, log1p

import numpy as np

from polypick.bayesian.moves import LocalSampler
from polypick.bayesian.priors import draw_masses
from polypick.bayesian.target import State, Target

_BATCH = 256


class PriorSampler(LocalSampler):
    """Algorithm 6.3: propose a neighbouring degree, and all its masses from their prior."""

    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        super().__init__(target, rng)
        degrees = target.degree_logs
        self._proposals = {degree: self._from_prior(degree) for degree in degrees}
        self._neighbours = {d: [e for e in (d - 1, d + 1) if e in degrees] or [d] for d in degrees}
        # As in (6.23), count the neighbours: there is one at either end.
        self._logs = {d: degrees[d] - log(len(self._neighbours[d])) for d in degrees}
        self._sides = self._coins()

    def _coins(self) -> Iterator[int]:
        while True:
            yield from self.rng.integers(-1, 1, _BATCH).tolist()

    def _from_prior(self, degree: int) -> Iterator[State]:
        """Yield draws; under known margins their likelihoods are computed in bulk."""
        while True:
            masses, points = draw_masses(degree, _BATCH, self.rng), np.empty((_BATCH, 0))
            known = self.target.margins is None
            logliks = self.target.logliks(masses, points) if known else np.full(_BATCH, np.nan)
            yield from map(State, masses, points, logliks.tolist())

    def step(self, state: State) -> State:
        """Return the state after one proposal, and one for the margins if they are inferred."""
        here = state.degree
        there = self._neighbours[here][next(self._sides)]
        proposed = next(self._proposals[there])
        if self.target.margins is not None:
            proposed = self.target.state(proposed.masses, state.point)
        log_ratio = self._logs[there] - self._logs[here]
        return self.move_margins(self.decide("prior", state, proposed, log_ratio))


class PseudoGibbsSampler(LocalSampler):
    """Algorithm 6.1: Gibbs sampling of A's coefficients, with ∏ C(uᵢ, vᵢ) as the likelihood."""

    def step(self, state: State) -> State:
        """Return the state after each coefficient is drawn from its truncated exponential."""
        masses = state.masses.tolist()
        gains = np.r_[0, self.target.likelihood(state.degree).linear, 0]
        # Lowering βⱼ alone adds mass at j, half from each neighbour; convexity keeps all three ≥ 0.
        for j, rate in enumerate((-np.diff(gains, 2) / 2).tolist(), 1):
            length = masses[j] + 2 * min(masses[j - 1], masses[j + 1])
            u, steepness = self.rng.random(), abs(rate) * length
            share = -log1p(u * expm1(-steepness)) / steepness if steepness else u
            change = length * (1 - share if rate > 0 else share) - masses[j]
            masses[j - 1] -= change / 2
            masses[j] += change
            masses[j + 1] -= change / 2
        self.tried["gibbs"] += 1
        self.accepted["gibbs"] += 1
        return self.target.state(np.maximum(masses, 0), state.point)
