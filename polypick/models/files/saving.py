"""Saved models: JSON with exact numbers, validated again when it is loaded."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, number_to_json
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text
from polypick.errors import InputError, PolypickWarning
from polypick.formulas import as_polynomial, format_polynomial, parse_constant
from polypick.models.families import FAMILIES, Family, Khoudraji, Mixture, family_class
from polypick.models.families.base import require_numbers
from polypick.models.files.multivariate import (
    MULTIVARIATE_KINDS,
    not_built_in,
    read_multivariate,
    write_multivariate,
)
from polypick.models.gev import GEV, GEV_KINDS
from polypick.models.gpd import GPD, Law, tails_of
from polypick.models.joint import JointModel
from polypick.models.multivariate import MultivariatePickands
from polypick.models.pickands import Pickands, PolynomialPickands
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.models.trend import TrendGEV, covariates_of
from polypick.results import stored_summary, visible
from polypick.storage import FilePath, read_json, require_format, write_document

FORMAT = "polypick-model"
VERSION = 1
_KINDS = ("polynomial", "piecewise-linear", "family", "formula", "mixture", "khoudraji")
_CLASSES = {PolynomialPickands, PiecewiseLinearPickands, Mixture, Khoudraji, *FAMILIES.values()}
_TREND_KEYS = (*GEV_KINDS, "location_slopes", "location_at", "covariate_ranges")
# An older polypick would misread these margins, but it refuses a kind that it does not know.
_WRAPPERS: dict[str, tuple[Callable[..., Law], tuple[str, ...]]] = {
    "trend": (TrendGEV, _TREND_KEYS),
    "threshold": (GPD, ("threshold", "rate", "scale", "shape")),
}


def save(model: Any, path: FilePath, fit: dict[str, Any] | None = None) -> None:
    """Write a model, or the model of a fit or an estimate, to a file that ``load`` reads exactly.

    The file is JSON, with exact numbers as text. A failed save leaves the old file.

    Parameters
    ----------
    model : Pickands, JointModel, MultivariatePickands, Fit or Estimate
        What to save. Margins and the names of the columns are saved with it.
    path : str or path
        The file to write.
    fit : dict, optional
        A summary to store beside the model. By default, a result stores its own.

    Raises
    ------
    InputError
        If the model is symbolic or has a class of your own in it, or the result holds no valid
        model. The ``approximation`` of a bivariate model of your own can be saved.

    Examples
    --------
    >>> import polypick as pp
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pp.save(pp.families.Logistic("1/3"), f"{folder}/model.json")
    ...     pp.load(f"{folder}/model.json")
    Logistic(alpha='1/3')
    """
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    is_result = hasattr(model, "pickands") and hasattr(model, "to_dict")
    pickands = model.pickands if is_result or isinstance(model, JointModel) else model
    if is_result and pickands is None:
        raise InputError("this result holds no valid model to save; project the estimate first")
    if isinstance(pickands, MultivariatePickands):
        columns = getattr(model, "columns", None)
        pickands = pickands.with_margins(getattr(model, "margins", None))
        document |= write_multivariate(pickands.named(columns) if columns else pickands)
    else:
        entries, margins = model_entries(pickands), getattr(model, "margins", None)
        kind = "trend" if covariates_of(margins) else "threshold" if tails_of(margins) else None
        document |= {"kind": kind, "models": [entries]} if kind else entries
        if isinstance(margins, tuple):
            document |= {"margins": [F.to_dict() for F in margins], "columns": list(model.columns)}
    if is_result:
        document["fit" if hasattr(model, "loglik") else "estimate"] = stored_summary(model)
    if cautions := getattr(model, "data_cautions", ()):
        document["cautions"] = list(cautions)
    if (blocks := getattr(model, "blocks_per_year", 1)) > 1:
        document["blocks_per_year"] = blocks
    if fit is not None:
        document["fit"] = fit
    _require_text(document)
    write_document(path, document)


def load(path: FilePath) -> Pickands | JointModel | MultivariatePickands:
    """Return the model in a file, after proving again that it is a Pickands function.

    A warning of a trend, serial dependence or daily dates in its data is given again.

    Parameters
    ----------
    path : str or path
        A file written by ``save``.

    Returns
    -------
    Pickands, JointModel or MultivariatePickands
        A bivariate file with margins gives a ``JointModel``. A model in d dimensions keeps its
        ``columns`` and ``margins``.

    Raises
    ------
    InputError
        If the file cannot be read as a model.
    NotPickandsError
        If what it holds is not a Pickands function.

    Examples
    --------
    >>> import polypick as pp
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pp.save(pp.PolynomialPickands("1 - t + t^2"), f"{folder}/model.json")
    ...     pp.load(f"{folder}/model.json")
    PolynomialPickands(Bernstein([1, '1/2', 1]))
    """
    document = require_format(read_json(path), FORMAT, VERSION, path)
    try:
        _require_text(document)
        _repeat_cautions(document.get("cautions", []))
        if document.get("kind") in MULTIVARIATE_KINDS:
            return read_multivariate(document)
        if document.get("kind") in [*_WRAPPERS]:
            (pickands,), margins = _read_models(document, 1, 0), _read_margins(document)
            return JointModel(pickands, margins, document.get("columns", ("x", "y")))
        pickands = _read_model(document, 0)
        if "margins" not in document:
            return pickands
        return JointModel(pickands, _read_margins(document), document.get("columns", ("x", "y")))
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


def _repeat_cautions(cautions: object) -> None:
    if not (isinstance(cautions, list) and all(isinstance(text, str) for text in cautions)):
        raise InputError('"cautions" must be a list of texts')
    for text in cautions:
        message = f"in the data behind this model, {visible(' '.join(text.split())):.2000}"
        warnings.warn(message, PolypickWarning, stacklevel=3)


def _require_text(document: dict[str, Any]) -> None:
    names = document.get("columns")
    for name in names if isinstance(names, list) else ():
        if isinstance(name, str) and any("\ud800" <= letter <= "\udfff" for letter in name):
            raise InputError(f"the column name {name!a:.60} holds half a character; rename it")


def model_entries(A: object) -> dict[str, Any]:
    """Return the entries of a model file that state a function of t."""
    if isinstance(A, Pickands) and type(A) not in _CLASSES:
        return _write_formula(A)
    match A:
        case PolynomialPickands():
            return {"kind": "polynomial", "bernstein": _write_list(A.bernstein)}
        case PiecewiseLinearPickands():
            knots, values = _write_list(A.knots), _write_list(A.values)
            return {"kind": "piecewise-linear", "knots": knots, "values": values}
        case Family():
            parameters = dict(zip(A.parameters, _write_list(A.parameters.values()), strict=True))
            return {"kind": "family", "family": A.name, "parameters": parameters}
        case Mixture():
            models = [model_entries(model) for model in A.models]
            return {"kind": "mixture", "models": models, "weights": _write_list(A.weights)}
        case Khoudraji():
            models = [model_entries(model) for model in (A.model, A.other) if model is not None]
            return {"kind": "khoudraji", "models": models, "psi": _write_list([A.psi1, A.psi2])}
    raise InputError(
        f"cannot save a {type(A).__name__}; give one of polypick's models, a fit or an estimate"
    )


def _write_formula(A: Pickands) -> dict[str, Any]:
    from polypick.models.formula import FormulaPickands, member_term
    from polypick.models.typed.family import TypedFamily

    given = {}
    if isinstance(A, TypedFamily):
        formula = A.definition.formula
        given = {} if A.definition.doubt else {"given": A.definition.given}
    elif type(A) is FormulaPickands:
        formula = A.formula
    else:
        raise not_built_in(A, "the polynomial model.approximation(degree) instead")
    # SymPy can hold what text cannot, and that must be refused now.
    require_numbers(list(A.parameters.values()))
    member_term(formula, A.parameters)
    parameters = dict(zip(A.parameters, _write_list(A.parameters.values()), strict=True))
    return {"kind": "formula", "formula": formula, "parameters": parameters} | given


def _read_formula(entry: dict[str, Any]) -> Pickands:
    from polypick.models.formula import FormulaPickands

    formula, given, values = entry.get("formula"), entry.get("given"), _read_parameters(entry)
    if not isinstance(formula, str):
        raise InputError('"formula" must be text, such as "1 - sin(pi*t)/4"')
    if given is None:
        return FormulaPickands(formula, **values)
    if not isinstance(given, str):
        raise InputError('"given" must be text, such as "0 <= a <= 1"')
    from polypick.models.typed.definition import read_definition
    from polypick.models.typed.family import family_for

    member = family_for(read_definition(formula, given))(**values)
    return member.proved if member.definition.doubt else member


def _read_model(entry: Any, depth: int) -> Pickands:
    limits.require_within("the nesting of combined models", depth, limits.MODEL_NESTING)
    kind = entry.get("kind") if isinstance(entry, dict) else None
    match kind:
        case "polynomial":
            coefficients = _read_list(entry, "bernstein", limits.FORMULA_DEGREE + 1)
            return PolynomialPickands.from_bernstein(coefficients)
        case "piecewise-linear":
            knots, values = (_read_list(entry, key, limits.KNOTS) for key in ("knots", "values"))
            return PiecewiseLinearPickands(knots, values)
        case "formula":
            return _read_formula(entry)
        case "family":
            return family_class(entry.get("family"))(**_read_parameters(entry))
        case "mixture":
            weights = _read_list(entry, "weights", limits.MODEL_COMPONENTS)
            return Mixture(_read_models(entry, limits.MODEL_COMPONENTS, depth), weights)
        case "khoudraji":
            if len(psi := _read_list(entry, "psi", 2)) < 2:
                raise InputError('"psi" must list two numbers')
            model, *other = _read_models(entry, 2, depth)
            return Khoudraji(model, psi[0], psi[1], *other)
    kinds = _KINDS if depth else (*_KINDS, *_WRAPPERS, *MULTIVARIATE_KINDS)
    raise InputError(
        f'"kind" is {kind!r:.40}, and this polypick reads {", ".join(kinds)}; '
        "if a newer polypick wrote the file, upgrade"
    )


def _read_parameters(entry: dict[str, Any]) -> dict[str, Exact]:
    if not isinstance(parameters := entry.get("parameters"), dict):
        raise InputError('"parameters" must be an object, such as {"alpha": "1/2"}')
    return {name: _read_number(value) for name, value in parameters.items()}


def _read_models(entry: dict[str, Any], most: int, depth: int) -> list[Pickands]:
    models = entry.get("models")
    if not isinstance(models, list) or not models:
        raise InputError('"models" must be a list of one or more models')
    limits.require_within('the length of "models"', len(models), most)
    return [_read_model(model, depth + 1) for model in models]


def _read_margins(document: dict[str, Any]) -> tuple[Law, Law]:
    match document.get("margins"):
        case [dict(), dict()]:
            law, keys = _WRAPPERS.get(document["kind"], (GEV, GEV_KINDS))
            first, second = (law(*map(F.get, keys)) for F in document["margins"])
            return first, second
    raise InputError(
        '"margins" must list two objects, each with a location, scale and shape, or for the kind '
        '"threshold" with a threshold, rate, scale and shape'
    )


def _write_list(numbers: Iterable[Exact]) -> list[Any]:
    values = list(numbers)
    require_numbers(values)
    entries = [_write_number(exact(value)) for value in values]
    # A number past the reader's limits must be refused now, not when the file is needed.
    for entry in entries:
        _read_number(entry)
    return entries


def _write_number(number: Exact) -> str | dict[str, Any]:
    if isinstance(number, Fraction):
        return to_text(number)
    import sympy

    roots = number.atoms(sympy.CRootOf)
    if not roots:
        return format_polynomial(as_polynomial(number))
    # Coefficients that share a root must still share it when loaded, or their field would be huge.
    root = roots.pop()
    formula = number.xreplace({root: sympy.Symbol("t")})
    if roots or not formula.is_polynomial():
        raise InputError(f"cannot save {number!s:.60}; write it as a polynomial in one CRootOf")
    return {"formula": format_polynomial(as_polynomial(formula)), "t": number_to_json(root)}


def _read_list(document: dict[str, Any], key: str, longest: int) -> list[Exact]:
    entries = document.get(key)
    if not isinstance(entries, list):
        raise InputError(f'"{key}" must be a list of numbers in quotes, such as ["1", "3/4", "1"]')
    limits.require_within(f'the length of "{key}"', len(entries), longest)
    numbers = []
    for position, entry in enumerate(entries, 1):
        try:
            numbers.append(_read_number(entry))
        except InputError as error:
            error.args = (f'entry {position} of "{key}": {error}',)
            raise
    return numbers


def _read_number(entry: object) -> Exact:
    match entry:
        case str():
            return parse_constant(entry)
        case {"formula": str(formula), "t": {"polynomial": str(p), "low": str(a), "high": str(b)}}:
            return as_polynomial(formula)(_read_root(p, parse_constant(a), parse_constant(b)))
    raise InputError(f'{entry!r:.40} is not an exact number; write it in quotes, such as "3/4"')


def _read_root(text: str, low: Exact, high: Exact) -> Exact:
    import sympy

    polynomial = as_polynomial(text)
    limits.require_within(
        "the degree of a root's polynomial", polynomial.degree, limits.FIELD_DEGREE
    )
    rational = polynomial.is_rational and isinstance(low, Fraction) and isinstance(high, Fraction)
    if not (
        rational
        and low < high
        and polynomial(low) * polynomial(high) < 0
        and sympy.Poly(polynomial.to_sympy()).count_roots(to_sympy(low), to_sympy(high)) == 1
    ):
        raise InputError("the polynomial must be rational, with one root between low and high")
    return AlgebraicNumber(polynomial, low, high).to_sympy()
