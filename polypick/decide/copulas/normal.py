"""The Gaussian copula, which has no elementary formula."""

import sympy
from flint import acb, arb, ctx

from polypick.decide.copulas.quadrature import ball_integral

COST = 300
"""One value takes about as long as this many arithmetic operations."""


class GaussianCopula(sympy.Function):
    """The function of u, v and a correlation in (−1, 1)."""

    nargs = 3


def gaussian_copula(u: arb, v: arb, rho: arb) -> arb:
    """Return a ball that holds C(u, v), by integrating ∂C/∂ρ, which is the normal density."""
    x, y = (2 * u).erfcinv(), (2 * v).erfcinv()
    if not (x.is_finite() and y.is_finite()):
        return arb.nan()
    product, squares = 2 * x * y, x * x + y * y

    # The correlation is sin(angle), which leaves no branch cut.
    def density(angle: acb, analytic: bool) -> acb:
        sine, cosine = angle.sin_cos()
        return ((sine * product - squares) / (cosine * cosine)).exp()

    goal = arb((1, 16 - ctx.prec))
    integral = ball_integral(density, 0, rho.asin(), rel_tol=goal, abs_tol=goal)
    return u * v + integral / (2 * arb.pi())
