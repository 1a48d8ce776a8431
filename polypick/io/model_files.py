"""Saved models: JSON with exact numbers, validated again when it is loaded."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from polypick import limits
from polypick.errors import InputError
from polypick.exact.algebraic import AlgebraicNumber, number_to_json
from polypick.exact.formula import as_polynomial, format_polynomial, parse_constant
from polypick.exact.number_field import FIELD_DEGREE
from polypick.exact.numbers import Exact, to_sympy, to_text
from polypick.models.pickands import Pickands
from polypick.models.piecewise import MOST_KNOTS, PiecewiseLinearPickands
from polypick.models.polynomial import PolynomialPickands
from polypick.storage import FilePath, read_json, require_format, write_document

FORMAT = "polypick-model"
VERSION = 1


@dataclass(frozen=True)
class _Kind:
    """A class of model, stored as lists of numbers under the names of its attributes."""

    model_type: type[Pickands]
    build: Callable[..., Pickands]
    keys: tuple[str, ...]
    longest_list: int


_KINDS = {
    "polynomial": _Kind(
        PolynomialPickands,
        PolynomialPickands.from_bernstein,
        ("bernstein",),
        limits.FORMULA_DEGREE + 1,
    ),
    "piecewise-linear": _Kind(
        PiecewiseLinearPickands, PiecewiseLinearPickands, ("knots", "values"), MOST_KNOTS
    ),
}


def save(model: Pickands, path: FilePath, fit: dict[str, Any] | None = None) -> None:
    """Write a model to a file that `load` reads back exactly.

    `fit` is stored beside it for the reader's information. A failed save leaves the old file.
    """
    name = next((name for name, kind in _KINDS.items() if isinstance(model, kind.model_type)), None)
    if name is None:
        types = " or a ".join(kind.model_type.__name__ for kind in _KINDS.values())
        raise InputError(f"cannot save a {type(model).__name__}; give a {types}")
    document: dict[str, Any] = {"format": FORMAT, "version": VERSION, "kind": name}
    for key in _KINDS[name].keys:
        document[key] = [_write_number(number) for number in getattr(model, key)]
        # A number past the reader's limits must be refused now, not when the file is needed.
        _read_list(document, key, _KINDS[name].longest_list)
    if fit is not None:
        document["fit"] = fit
    write_document(path, document)


def load(path: FilePath) -> Pickands:
    """Return the model in a file, after proving again that it is a Pickands function."""
    document = read_json(path)
    require_format(document, FORMAT, VERSION, path)
    name = document.get("kind")
    if not isinstance(name, str) or name not in _KINDS:
        raise InputError(
            f'{path}: "kind" is {name!r:.40}, and this polypick reads {" and ".join(_KINDS)}; '
            "if a newer polypick wrote the file, upgrade"
        )
    kind = _KINDS[name]
    try:
        return kind.build(*(_read_list(document, key, kind.longest_list) for key in kind.keys))
    except InputError as error:
        error.args = (f"{path}: {error}",)
        raise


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


def _read_number(entry: Any) -> Exact:
    match entry:
        case str():
            return parse_constant(entry)
        case {"formula": str(formula), "t": {"polynomial": str(p), "low": str(a), "high": str(b)}}:
            return as_polynomial(formula)(_read_root(p, parse_constant(a), parse_constant(b)))
    raise InputError(f'{entry!r:.40} is not an exact number; write it in quotes, such as "3/4"')


def _read_root(text: str, low: Exact, high: Exact) -> Exact:
    import sympy

    polynomial = as_polynomial(text)
    limits.require_within("the degree of a root's polynomial", polynomial.degree, FIELD_DEGREE)
    rational = polynomial.is_rational and isinstance(low, Fraction) and isinstance(high, Fraction)
    if not (
        rational
        and low < high
        and polynomial(low) * polynomial(high) < 0
        and sympy.Poly(polynomial.to_sympy()).count_roots(to_sympy(low), to_sympy(high)) == 1
    ):
        raise InputError("the polynomial must be rational, with one root between low and high")
    return AlgebraicNumber(polynomial, low, high).to_sympy()
