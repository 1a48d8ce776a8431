"""A model's numerical hooks, for the other packages. Nothing is checked here.

The arrays t and r = 1 − t are one-dimensional, and each is accurate relative to its own size.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from polypick.arrays import Array, Floats
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from polypick.algebra.numbers import Exact
    from polypick.models.multivariate.base import MultivariatePickands
    from polypick.models.pickands import Pickands


def value(A: Pickands, t: Array, r: Array, xp: Arithmetic = FLOATS) -> Array:
    """Return A."""
    return A._value(t, r, xp)


def slope(A: Pickands, t: Array, r: Array, xp: Arithmetic = FLOATS) -> Array:
    """Return A′, from the right at a kink."""
    return A._slope(t, r, xp)


def curvature(A: Pickands, t: Array, r: Array, xp: Arithmetic = FLOATS) -> Array:
    """Return h = A″, without the atoms at the kinks."""
    return A._curvature(t, r, xp)


def log_a(A: Pickands, t: Array, r: Array, xp: Arithmetic = FLOATS) -> Array:
    """Return log(A − tA′), from the left at a kink."""
    return A._log_a(t, r, xp)


def log_b(A: Pickands, t: Array, r: Array, xp: Arithmetic = FLOATS) -> Array:
    """Return log(A + rA′), from the right at a kink."""
    return A._log_b(t, r, xp)


def log_h(A: Pickands, t: Array, r: Array, xp: Arithmetic = FLOATS) -> Array:
    """Return log h, also where h underflows."""
    return A._log_h(t, r, xp)


def peaks(A: Pickands) -> tuple[Exact | float, ...]:
    """Return the points where h may have a narrow peak, at which to split an integral."""
    return A._peaks()


def arguments(A: Pickands) -> tuple[object, ...]:
    """Return the constructor's arguments, by which a model is compared and pickled."""
    return A._arguments()


def exceedance(
    A: MultivariatePickands, x: Floats, event: str, positions: tuple[int, ...]
) -> Floats:
    """Return the chance that "all" or "any" of these variables exceed, at rows x = −log u."""
    return A._exceedance(x, event, positions)
