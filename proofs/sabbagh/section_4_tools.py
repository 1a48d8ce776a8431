"""The integrals of Chapter 4, from their definitions, and the copulas they are tried on.

With x = exp(-y), the curve (x^(1-t), x^t) is the ray u = exp(-y(1-t)), v = exp(-yt), and
f = 1/A_C is the integral of C along it over y > 0. A sum of terms u^a v^b becomes a sum of
exponentials there, which is integrated term by term.
"""

from functools import cache
from typing import Any

import sympy
from sympy import Rational, exp, log

from polypick.errors import UndecidedError
from polypick.proofs.identities import require_identity, require_positive

t, u, v, y, alpha = sympy.symbols("t u v y alpha", positive=True)
theta = sympy.Symbol("theta", real=True)
s = t * (1 - t)
HALF = Rational(1, 2)


def between(low: Any, high: Any) -> Any:
    """Return an expression in a fresh symbol that ranges over the open interval (low, high)."""
    odds = sympy.Dummy(positive=True)
    return (low + high * odds) / (1 + odds)


INSIDE = {t: between(0, 1), alpha: 1 + sympy.Dummy(nonnegative=True)}
RAY = {u: exp(-y * (1 - t)), v: exp(-y * t)}

PRODUCT = u * v
FGM = u * v + theta * u * v * (1 - u) * (1 - v)
LOPSIDED = u * v + u**2 * v * (1 - u) * (1 - v)
EXAMPLES = (FGM.subs(theta, 1), FGM.subs(theta, -1), LOPSIDED)
PICKANDS = sympy.Function("A", positive=True)
EXTREME_VALUE = exp((log(u) + log(v)) * PICKANDS(log(v) / (log(u) + log(v))))


def on_ray(value: Any) -> Any:
    """Return an expression in u and v along the ray, with the argument of A simplified."""
    return value.subs(RAY).replace(PICKANDS, lambda angle: PICKANDS(sympy.cancel(angle))).expand()


def integral(integrand: Any, over: Any = y) -> Any:
    """Return the integral over (0, ∞) of a sum of terms c·y^n·exp(-ky), each with k > 0."""
    total = sympy.S.Zero
    for coefficient, power, rate in _exponential_terms(integrand, over):
        total += coefficient * sympy.factorial(power) / rate ** (power + 1)
    return total


def _exponential_terms(integrand: Any, over: Any) -> list[tuple[Any, Any, Any]]:
    terms = []
    for term in sympy.Add.make_args(sympy.expand(integrand, power_exp=False)):
        coefficient, power, rate = sympy.S.One, sympy.S.Zero, sympy.S.Zero
        for factor in sympy.Mul.make_args(sympy.factor_terms(term)):
            base, exponent = factor.as_base_exp()
            if not factor.has(over):
                coefficient *= factor
            elif base == over and exponent.is_Integer and exponent > 0:
                power += exponent
            elif base == sympy.E and not exponent.diff(over).has(over):
                rate -= exponent.diff(over)
                coefficient *= exp(exponent.subs(over, 0))
            else:
                raise UndecidedError(f"{term} is not a power times an exponential")
        require_positive(rate, INSIDE)
        terms.append((coefficient, power, rate))
    return terms


@cache
def reciprocal(copula: Any) -> Any:
    """Return f = 1/A_C, for a copula that is a sum of terms c·u^a·v^b."""
    return sympy.factor(integral(copula.subs(RAY)))


@cache
def cfg_integral_of_power() -> Any:
    """Return the function k ↦ ∫ [x^k - 1(x > 1/e)] dx/(x ln x), integrated by parts in y."""
    k = sympy.Dummy(positive=True)
    # The jump of the indicator is at y = 1, where ln y = 0, so it adds no boundary term.
    at_zero = sympy.limit((exp(-k * y) - 1) * log(y), y, 0, "+")
    at_infinity = sympy.limit(exp(-k * y) * log(y), y, sympy.oo)
    rest = sympy.integrate(log(y) * exp(-k * y).diff(y), (y, 0, sympy.oo))
    return sympy.Lambda(k, sympy.expand(at_zero - at_infinity + rest))


def log_cfg(copula: Any) -> Any:
    """Return ln A_C^CFG = -γ + I, for a copula that is a sum of terms c·u^a·v^b."""
    terms = _exponential_terms(copula.subs(RAY), y)
    # The indicator is shared among the terms in proportion to their coefficients.
    require_identity(sum(coefficient for coefficient, _, _ in terms), 1)
    parts = (coefficient * cfg_integral_of_power()(rate) for coefficient, _, rate in terms)
    return sympy.expand(sum(parts) - sympy.EulerGamma)


def g_and_k(copula: Any) -> tuple[Any, Any]:
    """Return g_C and k_C from their integrals, in which y = x·f is the new variable."""
    moments = (integral(y * (w * copula.diff(w)).subs(RAY)) for w in (u, v))
    g, k = (moment / reciprocal(copula) ** 2 for moment in moments)
    return g, k


def require_margins(copula: Any) -> None:
    """Prove that C(u, 1) = u, C(1, v) = v and C(u, 0) = C(0, v) = 0."""
    for w, other in ((u, v), (v, u)):
        require_identity(copula.subs(other, 1), w)
        require_identity(copula.subs(other, 0), 0)
