"""The entries of a saved model in d dimensions, all of whose numbers are rational."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from polypick import limits
from polypick.algebra.numbers import Exact, to_text
from polypick.algebra.simplex import SimplexPolynomial
from polypick.errors import InputError
from polypick.formulas import parse_constant
from polypick.models import multivariate
from polypick.models.gev import GEV, GEV_KINDS
from polypick.models.multivariate import MultivariatePickands, SimplexPickands, SpectralPickands
from polypick.models.multivariate.arguments import dimension

MULTIVARIATE_KINDS = ("spectral", "simplex-polynomial", "multivariate-family")

_CLASSES: tuple[type[MultivariatePickands], ...] = (
    multivariate.Logistic,
    multivariate.AsymmetricLogistic,
    multivariate.HuslerReiss,
    multivariate.ExtremalT,
    multivariate.ExtremalSkewT,
    multivariate.TiltedDirichlet,
)
MULTIVARIATE_FAMILIES = {family.name: family for family in _CLASSES}
_SHORT_FRACTION = re.compile(r"-?[0-9]{1,300}(/[1-9][0-9]{0,300})?")


def write_multivariate(A: MultivariatePickands) -> dict[str, Any]:
    """Return the entries that `read_multivariate` turns back into the model."""
    entries: dict[str, Any]
    if type(A) is SpectralPickands:
        kind, entries = "spectral", {"atoms": _write(A.atoms)}
    elif type(A) is SimplexPickands:
        p = A.polynomial
        kind = "simplex-polynomial"
        entries = {"degree": p.degree, "bernstein": _write(p.coefficients)}
    elif type(A) in _CLASSES:
        parameters = {key: _write(value) for key, value in A.parameters.items() if key != "dim"}
        kind, entries = "multivariate-family", {"family": A.name, "parameters": parameters}
    else:
        raise not_built_in(A, "a built-in model, such as a SimplexPickands that approximates it")
    names = {"columns": list(A.columns)} if A.columns else {}
    if A.margins:
        entries["margins"] = [F.to_dict() for F in A.margins]
    return {"kind": kind, "dim": A.dim, **names, **entries}


def not_built_in(A: object, instead: str) -> InputError:
    """Return the refusal of a user's class, which would load as another function or not at all."""
    return InputError(
        f"cannot save a {type(A).__name__}: a file holds no code, so it can name only polypick's "
        f"own classes, and not a subclass of yours; save {instead}"
    )


def read_multivariate(document: dict[str, Any]) -> MultivariatePickands:
    """Return the model of one of `MULTIVARIATE_KINDS`, validated again."""
    dim = dimension(document.get("dim"))
    A: MultivariatePickands
    if document["kind"] == "spectral":
        A = SpectralPickands(_read(document, "atoms"))
    elif document["kind"] == "simplex-polynomial":
        degree: Any = document.get("degree")
        coefficients = _read(document, "bernstein", limits.SIMPLEX_COEFFICIENTS)
        A = SimplexPickands(SimplexPolynomial(dim, degree, coefficients))
    else:
        A = _read_family(document.get("family"), document.get("parameters"), dim)
    if A.dim != dim:
        raise InputError(f'"dim" is {dim}, but the model has {A.dim} variables')
    if "margins" in document:
        A = A.with_margins(_read_margins(document["margins"], dim))
    return A.named(document["columns"]) if "columns" in document else A


def _read_margins(entries: object, dim: int) -> list[GEV]:
    if not (
        isinstance(entries, list)
        and len(entries) == dim
        and all(isinstance(entry, dict) and set(entry) == set(GEV_KINDS) for entry in entries)
    ):
        raise InputError(
            f'"margins" must list {dim} objects, each with just a location, scale and shape'
        )
    return [GEV(**entry) for entry in entries]


def _read_family(name: object, parameters: object, dim: int) -> MultivariatePickands:
    if not isinstance(name, str) or name not in MULTIVARIATE_FAMILIES:
        raise InputError(
            f'"family" is {name!r:.40}, and must be one of {", ".join(MULTIVARIATE_FAMILIES)}'
        )
    family = MULTIVARIATE_FAMILIES[name]
    keys = [key for key in family._FIELDS if key != "dim"]
    if not isinstance(parameters, dict) or set(parameters) != set(keys):
        raise InputError(f'"parameters" of {name} must be an object with {", ".join(keys)}')
    return family(*(dim if key == "dim" else _read(parameters, key) for key in family._FIELDS))


def _write(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_write(entry) for entry in value]
    text = to_text(value)
    # A number past the reader's limits must be refused now, not when the file is needed.
    _number(text)
    return text


def _read(entries: dict[str, Any], key: str, most: int = limits.PARAMETER_ENTRIES) -> Any:
    """Return the number, list or matrix under a key."""

    def row(entry: Any) -> Any:
        return list(map(_number, entry)) if isinstance(entry, list) else _number(entry)

    try:
        if not isinstance(value := entries.get(key), list):
            return _number(value)
        limits.require_within(
            "its size", sum(len(x) if isinstance(x, list) else 1 for x in value), most
        )
        return list(map(row, value))
    except InputError as error:
        error.args = (f'"{key}": {error}',)
        raise


def _number(entry: object) -> Exact:
    if not isinstance(entry, str):
        raise InputError(f'{entry!r:.40} is not an exact number; write it in quotes, such as "3/4"')
    # The formula reader is too slow for a large matrix.
    return Fraction(entry) if _SHORT_FRACTION.fullmatch(entry) else parse_constant(entry)
