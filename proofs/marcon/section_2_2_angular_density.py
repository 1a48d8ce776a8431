"""Section 2.2: the angular density from the exponent function."""

from collections.abc import Callable

import sympy

from polypick.proofs.claims import Evidence, Scope, claim, numerical

from .angular_moments import TOLERANCE, Density, require_angular_density


def _logistic_density(dim: int, alpha: sympy.Rational, divisor: int) -> Density:
    y = sympy.symbols(f"y:{dim}", positive=True)
    V = sum(entry ** (-1 / alpha) for entry in y) ** alpha
    density = sympy.lambdify(y, -(sum(y) ** (dim + 1)) * V.diff(*y) / divisor)
    return lambda w: density(*w.T)


@claim(
    "MA-Eq-2.11",
    "Inside the simplex, the angular probability measure H has the density "
    "−(Σy)^(d+1) ∂₁⋯∂_d V(y) / d at y/Σy.",
)
def density(scope: Scope, divisor: Callable[[int], int] = lambda d: d) -> Evidence:
    for dim, alpha in ((2, "1/2"), (2, "1/3"), (3, "1/2"), (3, "2/5")):
        h = _logistic_density(dim, sympy.Rational(alpha), divisor(dim))
        require_angular_density(h, dim, f"logistic with α = {alpha}")
    return numerical(f"four logistic models in d = 2 and 3: mass 1 and means 1/d, to {TOLERANCE:g}")


density_printed = density.as_printed(
    "MA-Eq-2.11-printed",
    "(2.11) gives the density of the probability measure H as −(Σy)^(d+1) ∂₁⋯∂_d V(y), with no "
    "division by d.",
    divisor=lambda d: 1,
).rated(
    "typographical",
    "A constant is left out: this is the density of the measure H* of mass d, but the passage "
    "speaks of H. (3.4) has the 1/d.",
)
