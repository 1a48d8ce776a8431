"""Work in balls: raising the precision, integrals, and the Gaussian copula, which is one."""

from collections.abc import Callable
from typing import Any

import sympy
from flint import acb, arb, ctx

from polypick.precision import ball_bits

GAUSSIAN_COST = 300
"""One value takes about as long as this many arithmetic operations."""

_MOST_EXTRA_BITS = 8192


def sharpened(compute: Callable[[], arb], bits: int) -> arb:
    """Return `compute()`, raising the precision within a budget until its radius is 2^-bits."""
    extra, goal = 32, arb((1, -bits))
    while True:
        with ball_bits(bits + extra):
            value = compute()
        if (value.is_finite() and value.rad() < goal) or extra >= max(_MOST_EXTRA_BITS, 4 * bits):
            return value
        extra *= 4


def ball_integral(
    integrand: Callable[[acb, bool], acb], low: arb | int, high: arb, **goals: Any
) -> arb:
    """Return a real ball that holds the integral; Ctrl-C stays a `KeyboardInterrupt`."""
    try:
        return acb.integral(integrand, low, high, **goals).real
    except SystemError as error:
        # Arb goes on calling the integrand, and each call wraps the pending exception once more.
        first: BaseException = error
        while isinstance(first, SystemError) and (cause := first.__cause__ or first.__context__):
            first = cause
        raise first from None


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
