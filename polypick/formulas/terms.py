"""Closed forms as terms, from text or SymPy."""

from collections.abc import Sequence

from polypick.algebra.numbers import is_sympy
from polypick.certificates.check.terms import Term
from polypick.errors import InputError
from polypick.formulas.term_functions import as_number
from polypick.formulas.term_ring import term_of
from polypick.syntax.closed import parse_closed_form
from polypick.syntax.doubts import warn_of_doubts


def read_closed_form(source: object, parameters: Sequence[str] = (), *, warn: bool = True) -> Term:
    """Return the term of a formula, not expanded. Every symbol but t is a parameter.

    `parameters` adds names that are longer than a letter, or that would be a constant or a
    function. A spelling that may be an accident of pasting gets a warning, if `warn` is set.

    >>> read_closed_form("1 - sin(pi t)/b")
    ('+', Fraction(1, 1), ('-', ('/', ('sin', ('*', ('pi',), 't')), 'b')))
    """
    if isinstance(source, str):
        tree, plain = parse_closed_form(source, parameters)
        term = term_of(tree, source, as_number)
        if warn:
            warn_of_doubts(source, plain)
        return term
    if is_sympy(source):
        from polypick.syntax.sympy_input import tree_of

        return term_of(tree_of(source, None, every_symbol=True, closed=True), "", as_number)
    raise InputError(f"cannot read a closed form from a value of type {type(source).__name__}")
