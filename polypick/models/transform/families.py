"""The formulas of named copulas."""

from collections.abc import Callable
from typing import NamedTuple

import sympy
from sympy import Max, Min, S, exp, log, sqrt

from polypick.decide.copulas.balls import GaussianCopula
from polypick.decide.copulas.symbols import U, V

_X, _Y = -log(U), -log(V)


class NamedCopula(NamedTuple):
    """A formula, and the parameters for which it is known to be a copula."""

    formula: Callable[..., sympy.Expr]
    parameters: tuple[str, ...] = ()
    admits: Callable[..., bool] = lambda: True
    domain: str = ""
    tails: Callable[..., tuple[sympy.Expr, sympy.Expr]] | None = None
    """The lower and upper tail coefficients, where A_C has no closed form to give them."""


def _power(base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    return sympy.Pow(base, exponent, evaluate=bool(exponent.is_Integer))


def _clayton(theta: sympy.Expr) -> sympy.Expr:
    if theta == 0:
        return U * V
    inside = U**-theta + V**-theta - 1
    return _power(inside if theta > 0 else Max(inside, 0, evaluate=False), -1 / theta)


def _frank(theta: sympy.Expr) -> sympy.Expr:
    if theta == 0:
        return U * V
    return -log(1 + (exp(-theta * U) - 1) * (exp(-theta * V) - 1) / (exp(-theta) - 1)) / theta


def _plackett(theta: sympy.Expr) -> sympy.Expr:
    if theta == 1:
        return U * V
    total = 1 + (theta - 1) * (U + V)
    return (total - sqrt(total**2 - 4 * theta * (theta - 1) * U * V)) / (2 * (theta - 1))


def _no_tails(theta: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    return S.Zero, S.Zero


_THETA = ("theta",)
FAMILIES = {
    "independence": NamedCopula(lambda: U * V),
    "comonotone": NamedCopula(lambda: Min(U, V)),
    "countermonotone": NamedCopula(lambda: Max(U + V - 1, 0), tails=lambda: (S.Zero, S.Zero)),
    "fgm": NamedCopula(
        lambda x: U * V + x * U * V * (1 - U) * (1 - V),
        _THETA,
        lambda x: abs(x) <= 1,
        "-1 ≤ theta ≤ 1",
    ),
    "generalised-fgm": NamedCopula(
        lambda x, a: U * V + x * U**a * V**a * (1 - U) * (1 - V),
        ("theta", "alpha"),
        lambda x, a: abs(x) <= 1 and a >= 1,
        "-1 ≤ theta ≤ 1 and alpha ≥ 1 (for other values, type the formula)",
    ),
    "gumbel": NamedCopula(
        lambda x: exp(-((_X**x + _Y**x) ** (1 / x))), _THETA, lambda x: x >= 1, "theta ≥ 1"
    ),
    "galambos": NamedCopula(
        lambda x: U * V * exp((_X**-x + _Y**-x) ** (-1 / x)) if x else U * V,
        _THETA,
        lambda x: x >= 0,
        "theta ≥ 0",
    ),
    "cuadras-auge": NamedCopula(
        lambda x: Min(U, V) ** x * (U * V) ** (1 - x),
        _THETA,
        lambda x: 0 <= x <= 1,
        "0 ≤ theta ≤ 1",
    ),
    "marshall-olkin": NamedCopula(
        lambda a, b: Min(U ** (1 - a) * V, U * V ** (1 - b), evaluate=False),
        ("alpha", "beta"),
        lambda a, b: 0 <= a <= 1 and 0 <= b <= 1,
        "alpha and beta in [0, 1]",
    ),
    "clayton": NamedCopula(
        _clayton,
        _THETA,
        lambda x: x >= -1,
        "theta ≥ -1",
        lambda x: (sympy.Pow(2, -1 / x, evaluate=False) if x > 0 else S.Zero, S.Zero),
    ),
    "frank": NamedCopula(_frank, _THETA, lambda x: True, tails=_no_tails),
    "ali-mikhail-haq": NamedCopula(
        lambda x: U * V / (1 - x * (1 - U) * (1 - V)),
        _THETA,
        lambda x: abs(x) <= 1,
        "-1 ≤ theta ≤ 1",
        lambda x: (S.Half if x == 1 else S.Zero, S.Zero),
    ),
    "gaussian": NamedCopula(
        lambda x: GaussianCopula(U, V, x) if x else U * V,
        ("rho",),
        lambda x: abs(x) < 1,
        "-1 < rho < 1",
        _no_tails,
    ),
    "plackett": NamedCopula(_plackett, _THETA, lambda x: x > 0, "theta > 0", _no_tails),
}
