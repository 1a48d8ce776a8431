"""Local Metropolis moves, each of which leaves the posterior unchanged."""

from collections import Counter
from math import log

import numpy as np

from polypick.arrays import Floats
from polypick.bayesian.priors import draw_masses, log_volume, masses_of
from polypick.bayesian.proposals import TProposal
from polypick.bayesian.target import State, Target

_MOST_SHIFTS = 8


class LocalSampler:
    """Algorithm 6.2 of Marcon's thesis, with local proposals. The other samplers build on it."""

    def __init__(self, target: Target, rng: np.random.Generator) -> None:
        self.target, self.rng = target, rng
        self.tried: Counter[str] = Counter()
        self.accepted: Counter[str] = Counter()
        self.margin_proposal = TProposal.of_margins(target)

    def start(self) -> State:
        """Return a draw from the prior, with the margins at their fit."""
        logs = self.target.degree_logs
        degree = self.rng.choice(list(logs), p=np.exp(list(logs.values())))
        return self.target.state(draw_masses(int(degree), 1, self.rng)[0], self.target.fitted_point)

    def advance(self, states: list[State], count: int) -> list[list[State]]:
        """Return the next `count` draws of each chain."""
        chains: list[list[State]] = [[] for _ in states]
        for state, chain in zip(states, chains, strict=True):
            for _ in range(count):
                state = self.step(state)
                chain.append(state)
        return chains

    def step(self, state: State) -> State:
        """Return the state after one sweep of all the moves."""
        for _ in range(min(state.degree - 1, _MOST_SHIFTS)):
            state = self.shift_mass(state)
        if len(self.target.degree_logs) > 1:
            state = self.change_degree(state)
        return self.move_margins(state)

    def decide(self, move: str, state: State, proposed: State | None, log_ratio: float) -> State:
        """Return the state that Metropolis and Hastings keep. `log_ratio` omits the likelihood."""
        self.tried[move] += 1
        if proposed and proposed.loglik - state.loglik + log_ratio > -self.rng.exponential():
            self.accepted[move] += 1
            return proposed
        return state

    def shift_mass(self, state: State) -> State:
        """Move mass between one place and two on either side, keeping the total and the mean."""
        masses = state.masses.copy()
        i, j, k = sorted(self.rng.permutation(len(masses))[:3].tolist())
        left, right = (k - j) / (k - i), (j - i) / (k - i)
        length = masses[j] + min(masses[i] / left, masses[k] / right)
        # Reflection at the ends of the chord keeps the proposal symmetric.
        moved = masses[j] / length + self.rng.normal() * 30 ** -self.rng.random()
        change = length * abs((moved + 1) % 2 - 1) - masses[j]
        masses[i] -= left * change
        masses[j] += change
        masses[k] -= right * change
        return self.decide("local", state, self._inside(masses, state.point), 0)

    def change_degree(self, state: State) -> State:
        """Add or remove one coefficient η, and shift the others together to restore their mean."""
        degree, eta = state.degree, state.masses[:-1].cumsum() / 2
        if self.rng.random() < 0.5:
            new = self.rng.random()
            eta = np.append(eta + (0.5 - new) / degree, new)
        else:
            eta = np.delete(eta, self.rng.integers(degree))
            eta += 0.5 - eta.mean()
        if len(eta) not in self.target.degree_logs:
            return self.decide("degree", state, None, 0)
        log_ratio = self._log_prior(len(eta)) - self._log_prior(degree)
        # The move has Jacobian 1 in the unsorted η, whose volume is degree!/(2^(degree − 1)·degree)
        # times that of the masses.
        log_ratio += (len(eta) - degree) * log(2 / min(len(eta), degree))
        return self.decide("degree", state, self._inside(masses_of(eta), state.point), log_ratio)

    def move_margins(self, state: State) -> State:
        """Take a random step in the margins, if they are inferred."""
        margins = self.target.margins
        if margins is None:
            return state
        point = state.point + 0.8 * self.margin_proposal.factor @ self.rng.normal(size=6)
        log_ratio = float(margins.log_prior(point) - margins.log_prior(state.point))
        return self.decide("margins", state, self.target.state(state.masses, point), log_ratio)

    def _log_prior(self, degree: int) -> float:
        return self.target.degree_logs[degree] - log_volume(degree)

    def _inside(self, masses: Floats, point: Floats) -> State | None:
        return self.target.state(masses, point) if masses.min() > 0 else None
