"""Comparing the library's copulas and transforms with what a claim states."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Rational

from polypick.decide.copulas.symbols import Kind
from polypick.errors import NotPickandsError
from polypick.models.transform.copula import BivariateCopula
from polypick.models.transform.result import transform
from polypick.models.transform.verdicts import NotCopulaError
from polypick.proofs.claims import require

from .background import require_close, t

NEAR = Rational(9, 1000)
"""How far outside a set its near non-members lie."""
POINTS = (Rational(1, 5), Rational(1, 2), Rational(2, 3))
_DIGITS = 12


def require_verdict(what: str, found: Any, stated: Any) -> None:
    """Refute the statement unless the library gives the stated answer."""
    require(found == stated, f"{what}: the library gives {found}, and the statement {stated}")


def require_membership(build: Callable[[Any], Any], member: Any, outsider: Any) -> None:
    """Refute the statement unless the library accepts the member and refuses the outsider."""
    for candidate, stated in ((member, "accepted"), (outsider, "refused")):
        try:
            build(candidate)
            found = "accepted"
        except (NotCopulaError, NotPickandsError):
            found = "refused"
        require_verdict(str(candidate), found, stated)


def require_values(name: str, found: Callable[[Any], Any], stated: Any) -> None:
    """Refute the statement unless a function of the library equals a formula in t at `POINTS`."""
    for point in POINTS:
        require_close(f"the library's {name} at {point}", found(point), stated.subs(t, point))


def require_transform(
    copula: Any, stated: Any, *, convex: bool, kind: Kind = "pickands", at: Any = POINTS
) -> None:
    """Refute the statement unless `transform` gives this function of t, and this verdict."""
    result = transform(copula, kind, at, _DIGITS)
    for point, value in zip(at, result.values, strict=True):
        name = f"the library's {kind} transform of {copula} at {point}"
        require_close(name, value, sympy.S(stated).subs(t, point))
    require_verdict(f"the convexity of the {kind} transform of {copula}", result.convex, convex)


def require_tangents(copula: Any, g: Any, k: Any) -> None:
    """Refute the statement unless the library's g_C and k_C are these functions of t."""
    C = BivariateCopula(copula)
    require_values(f"g_C of {copula}", lambda point: C.g(point, digits=_DIGITS), g)
    require_values(f"k_C of {copula}", lambda point: C.k(point, digits=_DIGITS), k)


def require_properties(copula: Any, **stated: bool) -> None:
    """Refute the statement unless `pqd`, `ltd`, `rti` and `si` give the stated verdicts."""
    C = BivariateCopula(copula)
    for name, holds in stated.items():
        require_verdict(f"{name.upper()} of {C}", getattr(C, name)().holds, holds)


def require_tails(copula: Any, lower: Any, upper: Any) -> None:
    """Refute the statement unless the library gives these coefficients of tail dependence."""
    C = BivariateCopula(copula)
    for name, found, stated in (("λ_L", C.lower_tail(), lower), ("λ_U", C.upper_tail(), upper)):
        require(found.value is not None, f"the library finds no {name} for {copula}")
        require_close(f"the library's {name} of {copula}", found.value, stated)
