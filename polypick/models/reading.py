"""The model that a user means by a formula, a family's name, or an answer of `check`."""

from __future__ import annotations

import re

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import is_sympy
from polypick.decide.membership import CheckResult
from polypick.errors import InputError, LimitError
from polypick.formulas import as_polynomial
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.syntax.spellings import plain_text


def as_model(source: object) -> Pickands:
    """Return the bivariate model of a formula, of a family's member, or of a yes from `check`.

    Parameters
    ----------
    source : str, sympy.Expr, Bernstein, SciPy spline, CheckResult, ClosedFormResult or Pickands
        A function of t, text such as ``"galambos(2)"``, or what `check` returned. A model is
        returned as it is.

    Returns
    -------
    Pickands
        A `PolynomialPickands`, a member of a built-in family, or else a `FormulaPickands`.

    Raises
    ------
    NotPickandsError
        If it is not a Pickands function. The error's ``witness`` says where a condition fails.
    UndecidedError
        If that is not decided.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.as_model(pp.check("1 - sin(pi t)/4"))
    FormulaPickands('1 - sin(pi*t)/4')
    >>> pp.as_model("galambos(2)"), pp.as_model("1 - t(1-t)").degree
    (Galambos(theta=2), 2)
    """
    if isinstance(source, Pickands):
        return source
    if isinstance(source, CheckResult):
        source = source.polynomial
    if isinstance(source, str) and _names_family(source):
        from polypick.models.families.registry import read_family

        return read_family(source)
    try:
        polynomial: Bernstein = as_polynomial(source)
    except InputError as refusal:
        return _closed_form(source, refusal)
    return PolynomialPickands(polynomial)


def is_typed(model: object) -> bool:
    """Return whether a model to fit is a formula or its class, and not a name, even misspelt."""
    if not isinstance(model, str):
        return is_sympy(model) or (isinstance(model, type) and bool(getattr(model, "_stated", 0)))
    if re.search(r"[\^²³*]", model):
        return True
    return bool(re.search(r"[\d(]", model)) and "t" in model and not _names_family(model)


def _names_family(text: str) -> bool:
    """Return whether text is a family's name, perhaps misspelt: a formula holds t."""
    from polypick.models.families.registry import NAMES, looks_like_family
    from polypick.syntax.calls import read_call

    if not looks_like_family(plain := plain_text(text)):
        return False
    call = read_call(text, NAMES)
    return (call is not None and call.key in NAMES) or not re.search(r"\(.*(?<![^\W\d])t\b", plain)


def _closed_form(source: object, refusal: InputError) -> Pickands:
    """Return the model of what is no polynomial; `refusal` says why it was not read as one."""
    from polypick.decide.closed_forms.rational import is_polynomial
    from polypick.formulas.terms import read_closed_form
    from polypick.models.formula import FormulaPickands

    if isinstance(refusal, LimitError) and is_polynomial(read_closed_form(source, warn=False)):
        raise refusal from None
    return FormulaPickands(source)
