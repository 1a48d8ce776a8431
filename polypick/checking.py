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

    Nothing is rounded, and a yes and a no are both proved. With two variables the question is
    always decided, and t = w2. With more, A must be the Pickands function of a distribution, which
    is stronger than being convex and within its bounds, and the answer may be undecided.

    Parameters
    ----------
    polynomial : str, sympy.Expr, Bernstein, SimplexPolynomial or polynomial model
        The function A, in t or in w1, …, wd. Typed decimals are exact. With two variables, the
        coefficients may be real algebraic numbers, such as ``sqrt(2)``.
    dim : int, optional
        The number of variables; by default the highest index, and at least 2.
    seconds : float
        The CPU time that the search may take, with three or more variables.

    Returns
    -------
    CheckResult or SimplexCheckResult
        The first for two variables, and the second for more. Either is true for a yes and false for
        a no, and has a ``verdict`` and a ``certificate()``.

    Raises
    ------
    InputError
        If the input is no polynomial, or holds a parameter: `region` answers for those.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.check("1 - t(1-t)/2").pickands
    True
    >>> pp.check("1 - t^3 + t^4").witness
    Witness(condition='convexity', t=Fraction(1, 3), value=Fraction(-2, 3))
    >>> pp.check("1 - w1 w2").pickands, pp.check("1 - w1 w2", dim=3).pickands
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
