"""The public `check`, in any dimension."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from polypick.algebra.bernstein import Bernstein
from polypick.decide import membership
from polypick.errors import InputError, LimitError, NoClosedFormError
from polypick.formulas import written_source
from polypick.formulas.simplex import highest_index, in_any_dimension
from polypick.limits import SEARCH_SECONDS, checked_seconds

if TYPE_CHECKING:
    from polypick.decide.closed_forms.result import ClosedFormResult
    from polypick.decide.simplex.result import SimplexCheckResult


def check(
    polynomial: object,
    *,
    given: object = None,
    dim: int | None = None,
    seconds: float = SEARCH_SECONDS,
) -> membership.CheckResult | ClosedFormResult | SimplexCheckResult:
    """Return whether a formula is a Pickands function; a no comes with an exact witness.

    Nothing is rounded, and a yes and a no are both proved. In t, polynomials and piecewise rational
    functions are always decided; any other closed form may be left undecided. At a single t
    where it has no value, A means its limit. With three or more variables, A must be a polynomial
    and the Pickands function of a distribution, which is stronger than being convex and within its
    bounds, and the answer may be undecided.

    Parameters
    ----------
    polynomial : str, sympy.Expr, Bernstein, SimplexPolynomial, SciPy spline, model or family
        The function A: a closed form in t, or a polynomial in w1, …, wd, where t = w2. Typed
        decimals are exact. A family, by its name or class, is checked over its whole range.
    given : str or SymPy condition, optional
        Conditions on the formula's parameters, such as ``"0 < p <= 1"``. A yes then holds for all
        values that meet them, and a no gives values that fail.
    dim : int, optional
        The number of variables; by default the highest index, and at least 2.
    seconds : float
        The CPU time that the search may take, where it may end undecided.

    Returns
    -------
    CheckResult, ClosedFormResult or SimplexCheckResult
        For a polynomial in t, for any other function of t, and for more variables. Each is true
        for a yes and false for a no, and has a ``verdict`` and a ``certificate()``.

    Raises
    ------
    InputError
        If the input cannot be read, has a parameter but no `given`, or no values meet that.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.check("1 - t(1-t)/2").pickands
    True
    >>> pp.check("1 - t^3 + t^4").witness
    Witness(condition='convexity', t=Fraction(1, 3), value=Fraction(-2, 3))
    >>> pp.check("(t^r + (1-t)^r)^(1/r)", given="r >= 1").pickands
    True
    >>> pp.check("1 - w1 w2").pickands, pp.check("1 - w1 w2", dim=3).pickands
    (True, False)
    """
    checked_seconds(seconds)
    source = written_source(polynomial)
    if given is not None:
        if not _is_in_t(polynomial, dim):
            raise InputError("conditions on parameters are for a formula in t")
        return _closed_form(polynomial, given, seconds)
    try:
        A = in_any_dimension(polynomial, dim)
        if isinstance(A, Bernstein):
            return replace(membership.check(A), _source=source)
    except InputError as refusal:
        if not _is_in_t(polynomial, dim):
            raise
        return _closed_form(polynomial, None, seconds, refusal)
    # Imported here, since two variables need no NumPy.
    from polypick.decide.simplex.membership import check_simplex

    return replace(check_simplex(A, seconds=seconds), _source=source)


def _is_in_t(source: object, dim: int | None) -> bool:
    with suppress(InputError):  # only a closed form can be refused here
        if highest_index(source):
            return False
    return dim in (None, 2)


def _closed_form(
    source: object, given: object, seconds: float, refusal: InputError | None = None
) -> ClosedFormResult:
    """Return the answer for what is no polynomial; `refusal` says why it was not read as one."""
    from polypick.decide.closed_forms import membership as closed_forms
    from polypick.decide.closed_forms.rational import is_polynomial
    from polypick.decide.closed_forms.result import ClosedFormResult
    from polypick.models.stated import named_model, stated

    try:
        A, conditions, formula = stated(source, given)
    except InputError as error:
        if isinstance(error, NoClosedFormError) and (model := named_model(source)) is not None:
            reason = "the model is valid by its construction, but has no closed form to check"
            return ClosedFormResult(repr(model), None, reason=reason)
        raise (refusal if isinstance(refusal, LimitError) else error) from None
    if isinstance(refusal, LimitError) and is_polynomial(A):
        raise refusal from None
    return closed_forms.check(A, conditions, seconds, formula)
