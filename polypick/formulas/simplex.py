"""Polynomials on the simplex from formulas in w1, …, wd and from lists of coefficients."""

from __future__ import annotations

import warnings
from math import comb

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import whole_number
from polypick.algebra.rings.expander import Expander
from polypick.algebra.rings.expansion import COMPLEMENT
from polypick.algebra.rings.forms import WEIGHT, read_in_weights
from polypick.algebra.rings.forms import highest_index as highest_index
from polypick.algebra.simplex import SimplexPolynomial
from polypick.errors import InputError, PolypickWarning
from polypick.formulas.reading import as_polynomial, parse_coefficients, parse_numbers
from polypick.limits import SIMPLEX_COEFFICIENTS, require_simplex_size, require_within
from polypick.syntax.spellings import plain_text


def in_any_dimension(value: object, dim: int | None = None) -> Bernstein | SimplexPolynomial:
    """Return a polynomial in t = w2 for two variables, and one on the simplex for more.

    >>> in_any_dimension("1 - w1 w2^2")
    Bernstein([1, 1, '2/3', 1])
    """
    dim = None if dim is None else whole_number(dim, "the dimension", 2)
    # An algebraic number has a `polynomial` too, of which it is only a root.
    given = value if isinstance(value, AlgebraicNumber) else getattr(value, "polynomial", value)
    if isinstance(given, SimplexPolynomial | Bernstein):
        own = whole_number(getattr(given, "dim", 2), "the dimension", 2)
        if dim not in (None, own):
            raise InputError(f"the polynomial has {own} variables, not {dim}; leave the dim out")
        is_pair = isinstance(given, SimplexPolynomial) and own == 2
        return Bernstein(given.coefficients) if is_pair else given
    highest = highest_index(value)
    if dim is None and highest > 10 and isinstance(value, str):
        _warn_of_merged_digits(value, highest)
    if (dim or highest) > 2:
        return SimplexPolynomial.from_formula(value, dim)
    if not highest:
        return as_polynomial(value)
    formula, _ = read_in_weights(value, dim)
    return Bernstein.from_power(Expander({"w1": COMPLEMENT}).power_coefficients(formula))


def in_weights(value: object, dim: int | None = None) -> Bernstein | SimplexPolynomial | None:
    """Return `in_any_dimension`, or None for what is in one variable, whose name may be any."""
    is_simplex = isinstance(getattr(value, "polynomial", value), SimplexPolynomial)
    if is_simplex or highest_index(value) or dim not in (None, 2):
        return in_any_dimension(value, dim)
    return None


def _warn_of_merged_digits(text: str, highest: int) -> None:
    """Warn if most weights are absent, since a PDF gives w₁² as w12 or w21."""
    if 2 * len(set(WEIGHT.findall(plain_text(text)))) < highest:
        message = (
            f"w{highest} is read as one of {highest} weights, most of which do not occur; "
            "if it was a power, write it as w1^2, and otherwise give the dimension"
        )
        warnings.warn(message, PolypickWarning, stacklevel=4)


def from_coefficients(text: str, dim: int | None = None) -> Bernstein | SimplexPolynomial:
    """Return the polynomial with a comma-separated list of coefficients, in any dimension."""
    if dim is None or whole_number(dim, "the dimension", 2) == 2:
        return parse_coefficients(text)
    values = parse_numbers(text, lambda count: _degree_with(count, dim))
    return SimplexPolynomial(dim, _degree_with(len(values), dim), values)


def _degree_with(count: int, dim: int) -> int:
    require_simplex_size(dim, 0)
    require_within("the number of coefficients", count, SIMPLEX_COEFFICIENTS)
    degree = 0
    while (size := comb(degree + dim - 1, degree)) < count:
        degree += 1
    if size != count:
        raise InputError(
            f"{count:,} coefficients fit no degree in {dim} variables; degree {degree - 1} takes "
            f"{comb(degree + dim - 2, degree - 1):,}, and degree {degree} takes {size:,}"
        )
    return degree
