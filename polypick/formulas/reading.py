"""Polynomials, constants and coefficient lists from what people type or pass."""

import numbers
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from flint import fmpq, fmpz

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, is_sympy, to_fraction
from polypick.errors import InputError
from polypick.formulas.budget import require_degree, require_short
from polypick.formulas.doubts import warn_of_doubts
from polypick.formulas.evaluation import Evaluator
from polypick.formulas.grammar import parse_plain, parse_tree
from polypick.formulas.spellings import plain_text
from polypick.formulas.tokens import BRACKETS, DECIMAL, read_decimal
from polypick.formulas.tree import placed, pointing_into
from polypick.precision import exclusive

_PLAIN_NUMBER = re.compile(rf"([-+]?)((?>{DECIMAL}))(?:/(0*+[1-9][0-9]*+))?")


def as_polynomial(value: Any) -> Bernstein:
    """Return the exact polynomial in t that a formula, SymPy expression, number or model denotes.

    >>> as_polynomial("1 - t(1-t)")
    Bernstein([1, '1/2', 1])
    """
    if isinstance(value, Bernstein):
        return value
    if isinstance(value, str):
        with pointing_into(value):
            return Bernstein.from_power(Evaluator().power_coefficients(parse_tree(value, ["t"])))
    if is_sympy(value):
        from polypick.formulas.sympy_input import tree_of

        return Bernstein.from_power(Evaluator().power_coefficients(tree_of(value)))
    # An algebraic number has a `polynomial` too, of which it is only a root.
    if hasattr(value, "_as_exact"):
        return Bernstein([value])
    if isinstance(getattr(value, "polynomial", None), Bernstein):
        return value.polynomial
    if isinstance(value, numbers.Number | Decimal | fmpq | fmpz):
        return Bernstein([value])
    raise InputError(
        f"cannot read a polynomial from a value of type {type(value).__name__}; give a formula "
        'such as "1 - t(1-t)", a SymPy expression in t, or Bernstein([...]) for coefficients'
    )


def parse_constant(text: str) -> Exact:
    """Return the exact value of a formula that has no variable.

    >>> parse_constant("2 - 10^-3"), parse_constant("√8")
    (Fraction(1999, 1000), 2*sqrt(2))
    """
    with pointing_into(text):
        plain = plain_text(text)
        value = _constant(plain, Evaluator())
    if not _PLAIN_NUMBER.fullmatch(text):
        warn_of_doubts(text, plain)
    return value


def parse_coefficients(text: str) -> Bernstein:
    """Return the polynomial with the Bernstein coefficients in a comma-separated list.

    >>> parse_coefficients("[1, 0.75, 1]")
    Bernstein([1, '3/4', 1])
    """
    return Bernstein(parse_numbers(text, lambda count: require_degree(count - 1)))


def parse_numbers(text: str, require_count: Callable[[int], object]) -> list[Exact]:
    """Return the numbers in a comma-separated list, unless `require_count` refuses its length."""
    evaluator = Evaluator()
    coefficients = []
    with pointing_into(text):
        # Quotes come along when a list is pasted from JSON or from a repr.
        plain = plain_text(text).replace('"', " ").replace("'", " ")
        start, end = inside_brackets(plain)
        entries = list_entries(plain[start:end].rstrip().removesuffix(","))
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
                coefficients.append(_constant(entry, evaluator))
            except InputError as error:
                vars(error)["position"] = start + (vars(error).get("position") or 0)
                raise
            start += len(entry) + 1
    warn_of_doubts(text, plain)
    return coefficients


def list_entries(text: str) -> list[str]:
    """Return the pieces between the commas that stand outside all brackets."""
    cuts, depth = [-1], 0
    for sign in re.finditer(r"[][(){},]", text):
        if sign[0] != ",":
            depth += 1 if sign[0] in BRACKETS else -1
        elif depth <= 0:
            cuts.append(sign.start())
    return [text[start + 1 : end] for start, end in pairwise([*cuts, len(text)])]


@exclusive
def parse_expression(text: str, variables: Sequence[Any], functions: Sequence[str] = ()) -> Any:
    """Return the SymPy expression of a formula, not expanded, under the limits on formulas.

    `variables` are names, or SymPy symbols if they are to carry assumptions. `functions` are
    among ``min``, ``max``, ``exp`` and ``log``; ``sqrt`` is always allowed.

    >>> parse_expression("uv(1 + min(u, v)/2)", ["u", "v"], ["min"])
    u*v*(Min(u, v)/2 + 1)
    """
    from polypick.formulas.expression import build_expression

    return build_expression(text, variables, functions)


def inside_brackets(text: str) -> tuple[int, int]:
    """Return the span inside one pair of brackets around the whole text, or else all of it."""
    start, end = len(text) - len(text.lstrip()), len(text.rstrip())
    if start < end and BRACKETS.get(text[start]) == text[end - 1]:
        depth = 0
        for bracket in re.finditer(r"[][(){}]", text):
            depth += 1 if bracket[0] in BRACKETS else -1
            if depth == 0:
                return (start + 1, end - 1) if bracket.end() == end else (0, len(text))
    return 0, len(text)


def _constant(text: str, evaluator: Evaluator) -> Exact:
    if plain := _PLAIN_NUMBER.fullmatch(text.strip()):
        value = require_short(read_decimal(plain[2]) / read_decimal(plain[3] or "1"))
        return to_fraction(-value if plain[1] == "-" else value)
    if not text.strip():
        raise InputError("the text is empty; write a number such as 3/4 or 0.75")
    return evaluator.constant(parse_plain(text, ()))
