"""The density of one row and its derivatives, in any kind of number.

With x = −log u, y = −log v, s = x + y, t = y/s and r = x/s, the copula's log-density is

    x(1 − a) + y(1 − b) + log g,   g = ab + z,   a = A − tA′,  b = A + rA′,  z = trh/s.

The triple (1 − a, 1 − b, z) is linear in h, so a change in h is given as such a triple too.
The numbers may be floats, mpmath numbers, Arb balls or SymPy expressions, or arrays of them.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate
from math import comb
from operator import mul
from typing import TYPE_CHECKING, TypeVar

from flint import arb, arb_mat

from polypick.arrays import Array
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    import sympy


Number = TypeVar("Number", Array, arb, "sympy.Expr")
Matrix = TypeVar("Matrix", Array, arb_mat, "sympy.Expr")


def exponent(
    x: Matrix, y: Matrix, not_a: Matrix, not_b: Matrix, times: Callable[..., Matrix] = mul
) -> Matrix:
    """Return x(1 − a) + y(1 − b). A matrix product for `times` sums it over the rows."""
    return times(not_a, x) + times(not_b, y)


def factors(not_a: Number, not_b: Number, z: Number) -> tuple[Number, Number, Number]:
    """Return a, b and g."""
    a, b = 1 - not_a, 1 - not_b
    return a, b, a * b + z


def rise(a: Number, b: Number, not_a: Number, not_b: Number, z: Number | int) -> Number:
    """Return the derivative of g along a change in (1 − a, 1 − b, z)."""
    return z - not_a * b - not_b * a


def curvature(
    slopes: Array,
    not_a_over_g: Array,
    not_b: Array,
    inner: Callable[[Array, Array], Matrix],
    strain: float = 1,
) -> Matrix:
    """Return minus the Hessian of Σ log g, which is Σ ∇g∇gᵀ/g² − Σ ∇²g/g.

    The first three are ∇g/g, ∇(1 − a)/g and ∇(1 − b), and ``inner(p, q)`` is Σ pqᵀ over the rows.
    `strain` multiplies the second sum, the only one that can make the likelihood convex.
    """
    cross = inner(not_a_over_g, not_b) * strain
    return inner(slopes, slopes) - cross - cross.transpose()


def from_logs(
    exponent: Array, log_a: Array, log_b: Array, log_z: Array, xp: Arithmetic = FLOATS
) -> Array:
    """Return the log-density from the logs of a, b and z, which underflow in the tails."""
    return exponent + xp.log_sum(log_a + log_b, log_z)


def bernstein_basis(degree: int, t: Number, r: Number) -> list[Number]:
    """Return the values of the Bernstein polynomials of one degree, where r = 1 − t."""
    return [t**k * r ** (degree - k) * comb(degree, k) for k in range(degree + 1)]


def directions(degree: int, t: Number, r: Number) -> list[list[Number]]:
    """Return the derivatives of a, b and trh in each Bernstein coefficient of h.

    `degree` is that of A. All three are affine in the coefficients, and are 1, 1 and 0 at h = 0.
    """
    n, basis = degree, bernstein_basis(degree, t, r)
    up_to, down_to = list(accumulate(basis)), list(accumulate(basis[::-1]))[::-1]
    inner, scale = range(1, n), n * (n - 1)
    return [
        [down_to[j + 1] * -j / scale for j in inner],
        [up_to[j - 1] * (j - n) / scale for j in inner],
        [basis[j] * (j * (n - j)) / scale for j in inner],
    ]
