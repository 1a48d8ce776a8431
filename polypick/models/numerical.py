"""A Pickands function as the copula and the samplers see it: on arrays of numbers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Array, Floats
from polypick.numerics.arithmetic import FLOATS, Arithmetic

NumberLike: TypeAlias = Exact | float | str
"""What `exact` reads: a float means the decimal that it shows, and text is a formula."""
RowSampler: TypeAlias = Callable[[int, "np.random.Generator"], Floats]
"""Draws n rows of (−log U, −log V)."""


class NumericalPickands(ABC):
    """The hooks of a model, which supplies A, A′ and A″, and lists its kinks.

    They take arrays t and r = 1 − t, each accurate relative to its own size, and the `Arithmetic`
    that they are in.
    """

    @property
    def kinks(self) -> tuple[Exact, ...]:
        """The points of (0, 1) where A′ jumps, in increasing order."""
        return ()

    @property
    def has_density(self) -> bool:
        """Whether the copula has a density; a kink puts mass on a curve."""
        return not self.kinks

    @abstractmethod
    def tau1(self) -> Exact:
        """Return 2(1 − A(1/2)), exactly."""

    @property
    @abstractmethod
    def _sampler(self) -> RowSampler:
        """The quickest way to draw from the copula."""

    @abstractmethod
    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return A."""

    @abstractmethod
    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return A′."""

    @abstractmethod
    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return h = A″ ≥ 0, without the atoms at the kinks."""

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log(A − tA′), from the left at a kink. Override it where that cancels."""
        slope = self._slope(t, r, xp)
        for kink in xp.array(self.kinks):
            at = t == kink
            nudge = kink * xp.number(2) ** (2 - xp.bits)
            slope[at] = self._slope(t[at] - nudge, r[at] + nudge, xp)
        return xp.log(np.maximum(self._value(t, r, xp) - t * slope, 0))

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log(A + rA′), from the right at a kink. Override it where that cancels."""
        return xp.log(np.maximum(self._value(t, r, xp) + r * self._slope(t, r, xp), 0))

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log h. Override it where h can underflow."""
        return xp.log(self._curvature(t, r, xp))

    def _rough_curvature(self, t: Array, r: Array) -> Array:
        """Return h ≥ 0 in floats for the sampler, which needs only absolute accuracy."""
        return self._curvature(t, r, FLOATS)

    def _peaks(self) -> tuple[Exact | float, ...]:
        """Return the points where h may have a narrow peak; integrals are split there."""
        return ()
