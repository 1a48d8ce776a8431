"""Polynomials, constants and coefficient lists from what people type or pass."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.conversions import polynomial_text
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import Exact, is_sympy
from polypick.algebra.rings.expander import Expander
from polypick.errors import InputError
from polypick.precision import exclusive
from polypick.syntax.budget import require_degree
from polypick.syntax.doubts import warn_of_doubts
from polypick.syntax.formula import read_formula, read_in_t, symbols_in
from polypick.syntax.lists import read_list
from polypick.syntax.tree import placed, pointing_into

if TYPE_CHECKING:
    import sympy


def as_polynomial(value: object) -> Bernstein:
    """Return the exact polynomial in t that a formula, SymPy expression, number or model denotes.

    Nothing is rounded: 0.1 is 1/10, and roots of constants stay exact. Text is parsed by a
    grammar, and is never run as code.

    Parameters
    ----------
    value : str, sympy.Expr, number, Bernstein or polynomial model
        Text may be plain, as in ``"1 - t(1-t)/2"``, or pasted from LaTeX, Mathematica or Maple.
        In a SymPy expression, symbols other than t become part of the coefficients.

    Returns
    -------
    Bernstein
        The polynomial; one read from a formula is in the basis of its own degree.

    Raises
    ------
    InputError
        If the value is no polynomial in t. For text, the message points at the place.
    LimitError
        If the degree is above 2,000, or the formula is past another limit on its size.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.as_polynomial("1 - t(1-t)")
    Bernstein([1, '1/2', 1])
    >>> pp.as_polynomial("(t^2 - 2)/(t - √2)").power
    (sqrt(2), Fraction(1, 1))
    """
    if isinstance(value, Bernstein):
        return value
    if isinstance(value, str) or is_sympy(value):
        return Bernstein.from_power(Expander().power_coefficients(read_in_t(value)))
    # Numbers first: an algebraic one has a `polynomial` too, of which it is only a root.
    if isinstance(value, numbers.Number | Decimal | fmpq | fmpz | AlgebraicNumber | Enclosure):
        return Bernstein([value])
    if isinstance(polynomial := getattr(value, "polynomial", None), Bernstein):
        return polynomial
    raise InputError(
        f"cannot read a polynomial from a value of type {type(value).__name__}; give a formula "
        'such as "1 - t(1-t)", a SymPy expression in t, or Bernstein([...]) for coefficients'
    )


def is_variable(name: str) -> bool:
    """Return whether a name is free for a variable, unlike a constant or a simplex's weight."""
    return not re.fullmatch(r"[eEiI]|pi|π|w[0-9]+", name)


def in_one_variable(value: object) -> tuple[Bernstein, str]:
    """Return a polynomial whose variable may have any name, and that name."""
    if isinstance(value, str) or is_sympy(value):
        names = symbols_in(value)
        if len(names) == 1 and (name := names.pop()) != "t" and is_variable(name):
            power = Expander().power_coefficients(read_formula(value, [name]))
            return Bernstein.from_power(power), name
    return as_polynomial(value), "t"


def format_polynomial(p: object) -> str:
    """Return a polynomial as text, in rising powers of t.

    With rational or surd coefficients within the limits on formulas, `as_polynomial` reads the
    text back as the same polynomial.

    Parameters
    ----------
    p : str, sympy.Expr, number, Bernstein or polynomial model
        Anything that `as_polynomial` takes.

    Returns
    -------
    str

    Examples
    --------
    >>> import polypick as pp
    >>> pp.format_polynomial("1 + t(3t² - 1)/2")
    '1 - t/2 + 3*t^3/2'
    """
    return polynomial_text(as_polynomial(p).power)


def parse_coefficients(text: str) -> Bernstein:
    """Return the polynomial with the Bernstein coefficients in a comma-separated list.

    >>> parse_coefficients("[1, 0.75, 1]")
    Bernstein([1, '3/4', 1])
    """
    return Bernstein(parse_numbers(text, lambda count: require_degree(count - 1)))


def parse_numbers(text: str, require_count: Callable[[int], object]) -> list[Exact]:
    """Return the numbers in a comma-separated list, unless `require_count` refuses its length."""
    expander = Expander()
    coefficients = []
    with pointing_into(text):
        plain, start, entries = read_list(text)
        require_count(len(entries))
        if ";" in plain or (len(entries) == 1 and re.search(r"[0-9]\s+[-+]?[0-9]", entries[0])):
            raise InputError("separate coefficients with commas, and write decimals with a point")
        if re.search(r",\s", plain) and (glued := re.search(r"(?<![0-9./])0,[0-9]", plain)):
            message = "this looks like a decimal comma; write 0.5, or put a space after the comma"
            raise placed(InputError(message), glued.start() + 1)
        for entry in entries:
            if not entry.strip():
                raise placed(InputError("a coefficient is missing; write 1, 3/4, 1"), start)
            try:
                coefficients.append(expander.number(entry))
            except InputError as error:
                vars(error)["position"] = start + (vars(error).get("position") or 0)
                raise
            start += len(entry) + 1
    warn_of_doubts(text, plain)
    return coefficients


@exclusive
def parse_expression(
    text: str, variables: Sequence[str | sympy.Symbol], functions: Sequence[str] = ()
) -> sympy.Expr:
    """Return the SymPy expression of a formula, not expanded, under the limits on formulas.

    `variables` are names, or SymPy symbols if they are to carry assumptions. `functions` are
    among ``min``, ``max``, ``exp`` and ``log``; ``sqrt`` is always allowed.

    >>> parse_expression("uv(1 + min(u, v)/2)", ["u", "v"], ["min"])
    u*v*(Min(u, v)/2 + 1)
    """
    from polypick.formulas.expression import build_expression

    return build_expression(text, variables, functions)
