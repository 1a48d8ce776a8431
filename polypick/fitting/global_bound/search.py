"""Branch and bound for a proved upper bound on the likelihood over a whole model.

Everything here is in floats, and only proposes a proof. The certificate's checker decides.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from polypick import limits
from polypick.arrays import Floats
from polypick.fitting.global_bound.basin import Basin
from polypick.fitting.global_bound.relaxation import Relaxation, Relaxed
from polypick.fitting.polynomials.ascent import Summit, ascend
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Space
from polypick.progress import report

# A relaxed point this near the best likelihood, and in no basin, may lead to a tie.
_NEARLY_BEST = 1e-2


@dataclass
class Piece:
    """A part of the model, with the best bound known on it, and its halves if it has been cut."""

    faces: Floats
    relaxed: Relaxed
    points: list[float] = field(default_factory=list)
    """Where h ≥ 0 is newly imposed."""
    cut: Floats | None = None
    halves: tuple[Piece, ...] = ()

    def nodes(self) -> Iterator[dict[str, Any]]:
        """Yield the certificate's nodes for this piece and those within it, in preorder."""
        points = _texts(self.points)
        if self.cut is None:
            # A bound inherited from a larger piece gives the newer faces no weight.
            weights = np.zeros(len(self.faces) * (len(self.faces) + 1) // 2)
            weights[1 : 1 + len(self.relaxed.weights)] = self.relaxed.weights
            yield {
                "points": points,
                "lifted": _texts(self.relaxed.lifted),
                "weights": _texts(weights),
            } | ({} if self.relaxed.basin is None else {"basin": str(self.relaxed.basin)})
        else:
            yield {"points": points, "cut": _texts(self.cut)}
            for half in self.halves:
                yield from half.nodes()


class GlobalSearch:
    """Cuts the model into pieces until the bound on each is next to the best likelihood found.

    With `locate`, which finds the basin of a summit, it goes on until nothing outside the basins
    can reach the best likelihood. That needs no more accuracy than floats have.
    """

    def __init__(
        self,
        likelihood: Likelihood,
        space: Space,
        start: Summit,
        gap: float,
        locate: Callable[[Summit], Basin | None] | None = None,
    ) -> None:
        self.best, self._gap, self._locate = start, gap, locate
        self.basins: list[Basin] = []
        self._is_locating = self._add_basin(start)
        self._likelihood, self._space = likelihood, space
        self._relaxation = Relaxation(likelihood)
        units = np.eye(space.size + 1)
        faces = np.vstack([units[0], np.c_[np.ones(2), -space.moments]])
        unbounded = Relaxed(np.inf, units, np.zeros(0))
        if isinstance(space, FullModel):
            self.root = Piece(faces, unbounded)
            self._impose(self.root, np.linspace(0, np.pi, 2 * space.size - 1))
            self._impose(self.root, space.lowest_angles(start.point))
        else:
            self.root = Piece(np.vstack([faces, units[1:]]), unbounded)
        self._leaves: list[tuple[float, int, Piece, Floats]] = []
        self.solves = 0
        self._solve(self.root)

    @property
    def bound(self) -> float:
        """The highest bound on any piece, outside the basins."""
        return -self._leaves[0][0]

    @property
    def is_finished(self) -> bool:
        """Whether more relaxations would serve no purpose."""
        return self.bound <= self._target

    @property
    def _target(self) -> float:
        if self._is_locating:
            return self.best.value - 8 * allowance(self._likelihood.n, self.best.value) - 2e-8
        return self.best.value + self._gap

    def run(self, budget: int) -> None:
        """Refine the piece with the highest bound, until the gap closes or the solves run out."""
        while not self.is_finished and self.solves + 2 <= budget:
            gap = self.bound - self.best.value
            report(self.solves, budget, f"closing a gap of {gap:.1e}, relaxations")
            _, _, piece, lifted = heapq.heappop(self._leaves)
            point, space = lifted[0, 1:], self._space
            value = self._likelihood.values(point[None])[0]
            promising = value > self.best.value
            if promising or (self._is_locating and value > self.best.value - _NEARLY_BEST):
                self._climb(point)
            if isinstance(space, FullModel):
                angles = space.lowest_angles(point)
                dips = angles[space.values_at(angles) @ point < -1e-12]
                self._impose(piece, dips)
                if promising and len(dips):
                    # The relaxed point is high only for being outside the model; no cut mends that.
                    self._solve(piece)
                    continue
            piece.cut = self._cut(lifted, piece.relaxed.basin)
            piece.halves = tuple(
                Piece(np.vstack([piece.faces, side * piece.cut]), piece.relaxed) for side in (1, -1)
            )
            for half in piece.halves:
                self._solve(half)

    def _climb(self, point: Floats) -> None:
        if self._is_in_basin(point):
            return
        found = ascend(self._likelihood, self._space.boundary(), point)
        is_better = found.converged and found.value > self.best.value + 1e-9
        is_tie = found.converged and self._is_locating and found.value > self._target
        if is_better:
            self.best = found
        if (is_better or is_tie) and not self._is_in_basin(found.point):
            self._is_locating = self._add_basin(found)

    def _is_in_basin(self, point: Floats) -> bool:
        w = np.r_[1, point]
        return any(w @ basin.excess @ w < 0 for basin in self.basins)

    def _add_basin(self, summit: Summit) -> bool:
        has_room = len(self.basins) < limits.GLOBAL_BASINS
        basin = self._locate(summit) if self._locate and has_room else None
        self.basins += [basin] if basin else []
        return basin is not None

    def _relax(self, piece: Piece) -> Relaxed:
        """Return the bound outside the nearest basin, or the plain one if that is lower."""
        solve = partial(self._relaxation.solve, piece.faces, self._space.centre, self._target)
        if not self._is_locating:
            return solve()
        # A basin's centre that is farthest inside the piece, or least outside it.
        depths = [(piece.faces @ np.r_[1, basin.centre]).min() for basin in self.basins]
        index = int(np.argmax(depths))
        excess = self.basins[index].excess
        relaxed = replace(solve(excess), basin=index)
        if relaxed.bound > self._target and depths[index] < -1e-9 < np.sum(excess * relaxed.lifted):
            return min(relaxed, solve(), key=lambda found: found.bound)
        return relaxed

    def _solve(self, piece: Piece) -> None:
        relaxed = self._relax(piece)
        if relaxed.bound < piece.relaxed.bound:
            piece.relaxed = relaxed
        self.solves += 1
        heapq.heappush(self._leaves, (-piece.relaxed.bound, self.solves, piece, relaxed.lifted))

    def _impose(self, piece: Piece, angles: Floats) -> None:
        assert isinstance(self._space, FullModel)
        piece.points += ((1 + np.cos(angles)) / 2).tolist()
        piece.faces = np.vstack(
            [piece.faces, np.pad(self._space.values_at(angles), ((0, 0), (1, 0)))]
        )

    def _cut(self, lifted: Floats, basin: int | None) -> Floats:
        """Return the plane through the relaxed point, across the direction of most inflation."""
        point = lifted[0, 1:]
        spread, axes = np.linalg.eigh(lifted[1:, 1:] - np.outer(point, point))
        root = axes * np.sqrt(np.maximum(spread, 1e-30))
        form = self._relaxation.tangent(lifted) if basin is None else self.basins[basin].excess
        pulled = form[1:, 1:] @ root
        normal = pulled @ np.linalg.eigh(root.T @ pulled)[1][:, -1]
        return np.r_[-normal @ point, normal] / np.abs(normal).max()


def allowance(n: int, loglik: float) -> float:
    """Return about how far a log-likelihood in floats may be off."""
    return 2e-9 + 1e-13 * (n + abs(loglik))


def _texts(values: Any) -> list[str]:
    return [repr(value) for value in np.ravel(values).tolist()]
