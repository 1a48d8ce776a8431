"""Checks on the parameters and points that models in d dimensions are given."""

from __future__ import annotations

from collections.abc import Iterable, Sized
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from polypick import limits
from polypick.algebra.numbers import exact, to_text, whole_number
from polypick.arrays import Floats
from polypick.errors import InputError, LimitError
from polypick.models.families.base import Parameter
from polypick.models.numerical import NumberLike

Vector: TypeAlias = tuple[Fraction, ...]
Matrix: TypeAlias = tuple[Vector, ...]
VectorLike: TypeAlias = Iterable[NumberLike]
MatrixLike: TypeAlias = Iterable[VectorLike]


def dimension(dim: object) -> int:
    """Return a number of variables, or refuse it."""
    dim = whole_number(dim, "the number of variables", 2)
    limits.require_within("the number of variables", dim, limits.MODEL_VARIABLES)
    return int(dim)


def listed(values: Any, name: str) -> list[Any]:
    """Return the entries of a list, tuple, range or array."""
    if isinstance(values, str | bytes | dict | set) or not np.iterable(values):
        raise InputError(f"{name} must be a list, not {values!r:.40}")
    if isinstance(values, Sized):
        limits.require_within(f"the length of {name}", len(values), limits.PARAMETER_ROWS)
    return list(values.to_numpy() if hasattr(values, "to_numpy") else values)


def rational(value: NumberLike, parameter: Parameter, owner: str) -> Fraction:
    """Return a rational value in the parameter's interval."""
    number = exact(value)
    if not isinstance(number, Fraction):
        raise InputError(
            f"{owner} needs a rational {parameter.name}, not {to_text(number):.40}; give a decimal"
        )
    # Models may have many thousands of entries, and nearly all are plainly inside.
    plain = abs(number.numerator.bit_length() - number.denominator.bit_length()) < 900
    if plain and parameter.low < float(number) < parameter.high:
        return number
    return Fraction(parameter.checked(number, owner))


def vector(values: VectorLike, parameter: Parameter, owner: str) -> Vector:
    """Return a list of rational values in the parameter's interval."""
    return tuple(rational(x, parameter, owner) for x in listed(values, parameter.name))


def matrix(rows: MatrixLike, parameter: Parameter, owner: str) -> Matrix:
    """Return a matrix of rational values in the parameter's interval, one column a variable."""
    name = parameter.name
    table = [listed(row, f"each row of {name}") for row in listed(rows, name)]
    if len({len(row) for row in table}) != 1:
        raise InputError(f"{name} must have one or more rows, all of the same length")
    limits.require_within(
        f"the size of {name}", len(table) * dimension(len(table[0])), limits.PARAMETER_ENTRIES
    )
    return tuple(vector(row, parameter, owner) for row in table)


def symmetric_matrix(rows: MatrixLike, parameter: Parameter, diagonal: int, owner: str) -> Matrix:
    """Return a symmetric matrix with the given diagonal."""
    table = matrix(rows, parameter, owner)
    if table != tuple(zip(*table, strict=True)):
        raise InputError(
            f"{owner} needs {parameter.name} to be square and exactly symmetric; "
            "if rounding is the cause, give (M + M.T) / 2"
        )
    if any(row[j] != diagonal for j, row in enumerate(table)):
        raise InputError(f"{owner} needs exactly {diagonal} on the diagonal of {parameter.name}")
    return table


def require_size(values: Vector, name: str, least: float, most: float) -> None:
    """Refuse values outside the range where the numerical methods keep their accuracy."""
    if not exact(least) <= min(values) <= max(values) <= exact(most):
        raise LimitError(f"{name} is past the limits of {least:g} and {most:g}")


def submatrix(table: Matrix, subset: tuple[int, ...]) -> Matrix:
    """Return the given rows and columns."""
    return tuple(tuple(table[i][j] for j in subset) for i in subset)


def unit_rows(points: Any, dim: int, name: str) -> tuple[Floats, bool]:
    """Return a k by `dim` array of floats in [0, 1], and whether it was given as one point."""
    try:
        rows = np.asarray(points)
        rows = np.vectorize(exact, [object])(rows) if rows.dtype.kind in "UO" else rows
        rows = rows.astype(float, casting="unsafe" if rows.dtype.kind == "O" else "same_kind")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be {dim} real numbers, or rows of {dim}") from None
    if rows.ndim not in (1, 2) or rows.shape[-1] != dim:
        raise InputError(f"{name} must be {dim} numbers, or rows of {dim}, not shape {rows.shape}")
    if not (inside := (rows >= 0) & (rows <= 1)).all():
        raise InputError(f"{name} must lie in [0, 1], and {rows[~inside][0]} does not")
    return np.atleast_2d(rows), rows.ndim == 1
