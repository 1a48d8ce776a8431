"""The public `check`, in any dimension."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from polypick.algebra.bernstein import Bernstein
from polypick.decide import membership
from polypick.errors import InputError
from polypick.formulas import written_source
from polypick.formulas.simplex import in_any_dimension
from polypick.limits import SEARCH_SECONDS

if TYPE_CHECKING:
    from polypick.decide.simplex.result import SimplexCheckResult


def check(
    polynomial: object, *, dim: int | None = None, seconds: float = SEARCH_SECONDS
) -> membership.CheckResult | SimplexCheckResult:
    """Return whether a polynomial is a Pickands function; a no comes with an exact witness.

    The polynomial is a formula or a SymPy expression, in t or in w1, …, wd, or else a `Bernstein`,
    a `SimplexPolynomial` or a polynomial model. `dim` defaults to the highest index, and to at
    least 2. Two variables are always decided, with t = w2. With more, `pickands` is None if
    `seconds` of CPU time give neither a proof nor a witness.

    >>> check("1 - t^3 + t^4").witness
    Witness(condition='convexity', t=Fraction(1, 3), value=Fraction(-2, 3))
    >>> check("1 - w1 w2").pickands, check("1 - w1 w2", dim=3).pickands
    (True, False)
    """
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds < 1e9:
        raise InputError(f"seconds must be a number above 0 and below 10^9, not {seconds!r:.40}")
    A = in_any_dimension(polynomial, dim)
    source = written_source(polynomial)
    if isinstance(A, Bernstein):
        return replace(membership.check(A), _source=source)
    # Imported here, since two variables need no NumPy.
    from polypick.decide.simplex.membership import check_simplex

    return replace(check_simplex(A, seconds=seconds), _source=source)
