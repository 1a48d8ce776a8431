"""Branch and bound for a proved upper bound on the likelihood over a whole model.

Everything here is in floats, and only proposes a proof. The certificate's checker decides.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from polypick.arrays import Floats
from polypick.fitting.global_bound.relaxation import Relaxation, Relaxed
from polypick.fitting.polynomials.ascent import Summit, ascend
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Space
from polypick.progress import report

# The promised gap is 10⁻⁶; the rest is kept for rounding the fit and the bound.
_GAP = 8e-7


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
            }
        else:
            yield {"points": points, "cut": _texts(self.cut)}
            for half in self.halves:
                yield from half.nodes()


class GlobalSearch:
    """Cuts the model into pieces until the bound on each is next to the best likelihood found."""

    def __init__(self, likelihood: Likelihood, space: Space, start: Summit) -> None:
        self.best = start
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
        """The highest bound on any piece."""
        return -self._leaves[0][0]

    def run(self, budget: int) -> None:
        """Refine the piece with the highest bound, until the gap closes or the solves run out."""
        while self.bound > self.best.value + _GAP and self.solves + 2 <= budget:
            gap = self.bound - self.best.value
            report(self.solves, budget, f"closing a gap of {gap:.1e}, relaxations")
            _, _, piece, lifted = heapq.heappop(self._leaves)
            point, space = lifted[0, 1:], self._space
            promising = self._likelihood.values(point[None])[0] > self.best.value
            if promising:
                found = ascend(self._likelihood, space.boundary(), point)
                if found.converged and found.value > self.best.value + 1e-9:
                    self.best = found
            if isinstance(space, FullModel):
                angles = space.lowest_angles(point)
                dips = angles[space.values_at(angles) @ point < -1e-12]
                self._impose(piece, dips)
                if promising and len(dips):
                    # The relaxed point is high only for being outside the model; no cut mends that.
                    self._solve(piece)
                    continue
            piece.cut = self._cut(lifted)
            piece.halves = tuple(
                Piece(np.vstack([piece.faces, side * piece.cut]), piece.relaxed) for side in (1, -1)
            )
            for half in piece.halves:
                self._solve(half)

    def _solve(self, piece: Piece) -> None:
        relaxed = self._relaxation.solve(piece.faces, self._space.centre, self.best.value + _GAP)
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

    def _cut(self, lifted: Floats) -> Floats:
        """Return the plane through the relaxed point, across the direction of most inflation."""
        point = lifted[0, 1:]
        spread, axes = np.linalg.eigh(lifted[1:, 1:] - np.outer(point, point))
        root = axes * np.sqrt(np.maximum(spread, 1e-30))
        pulled = self._relaxation.tangent(lifted)[1:, 1:] @ root
        normal = pulled @ np.linalg.eigh(root.T @ pulled)[1][:, -1]
        return np.r_[-normal @ point, normal] / np.abs(normal).max()


def _texts(values: Any) -> list[str]:
    return [repr(value) for value in np.ravel(values).tolist()]
