"""How the density depends on the parameters c and θ, in any kind of number."""

from itertools import accumulate
from math import comb
from typing import Any

from polypick.errors import InputError


def check_parameters(parameters: str) -> None:
    """Refuse an unknown choice of parameters."""
    if not isinstance(parameters, str) or parameters not in ("c", "theta"):
        raise InputError(f"parameters must be 'c' or 'theta', not {parameters!r:.40}")


def directions(degree: int, t: Any, r: Any) -> list[list[Any]]:
    """Return the derivatives of a = A − tA′, b = A + rA′ and w = trh in each cₖ, where r = 1 − t.

    All three are affine in c, and are 1, 1 and 0 at c = 0. t and r are arrays or expressions.
    """
    n = degree
    basis = [t**i * r ** (n - i) * comb(n, i) for i in range(n + 1)]
    up_to, down_to = list(accumulate(basis)), list(accumulate(basis[::-1]))[::-1]
    inner, scale = range(1, n), n * (n - 1)
    return [
        [down_to[j + 1] * -j / scale for j in inner],
        [up_to[j - 1] * (j - n) / scale for j in inner],
        [basis[j] * (j * (n - j)) / scale for j in inner],
    ]
