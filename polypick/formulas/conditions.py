"""Conditions on parameters as terms, from text or SymPy."""

import warnings
from collections.abc import Sequence
from itertools import pairwise

from polypick.certificates.check.terms import TRUE, Term, variables
from polypick.errors import InputError, PolypickWarning
from polypick.formulas.term_functions import as_condition
from polypick.formulas.term_ring import term_of
from polypick.syntax.closed import Atoms, parse_conditions
from polypick.syntax.doubts import warn_of_doubts
from polypick.syntax.tree import Node


def read_conditions(
    source: object, names: Sequence[str] | None, atoms: Atoms | None = None
) -> Term:
    """Return the term of relations joined by "and" and "or". Their sides are closed forms.

    They may hold only the symbols in `names`, or any if that is None. In text, `atoms` finds
    further variables, such as ``A(1/3)``.

    >>> from polypick.certificates.check.terms import written
    >>> written(read_conditions("a in [0, 1), 0 < b ≤ √a", ["a", "b"]))
    '0 <= a and a < 1 and 0 < b and b <= a^(1/2)'
    """
    if isinstance(source, bool):
        return TRUE if source else ("false",)
    if isinstance(source, str):
        tree, plain = parse_conditions(source, names, atoms)
        condition = term_of(tree, source, as_condition)
        warn_of_doubts(source, plain)
        _warn_of_shared_bounds(tree)
        return condition
    if not hasattr(source, "free_symbols"):
        raise InputError(
            f"cannot read conditions from a value of type {type(source).__name__}; "
            'give text such as "0 < a <= 1", or SymPy relations'
        )
    from polypick.syntax.sympy_input import tree_of

    condition = term_of(tree_of(source, None, every_symbol=True, closed=True), "", as_condition)
    if names is not None and (unknown := variables(condition) - {*names}):
        raise InputError(f"unknown symbol '{min(unknown)}'; use {', '.join(names) or 'numbers'}")
    return condition


def _warn_of_shared_bounds(tree: Node) -> None:
    """Warn of 0 <= a, b <= 1, which in a paper bounds both a and b on both sides."""
    entries = tree.children if tree.kind == "CALL" and tree.value == "()" else ()
    for first, second in pairwise(entries):
        if all(x.kind == "CALL" and x.value in ("<", "<=") for x in (first, second)):
            (low, a), (b, high) = first.children, second.children
            if (
                a.kind == b.kind == "VARIABLE"
                and a.value != b.value
                and low.is_constant
                and high.is_constant
            ):
                message = (
                    f"{a.value} is read as bounded only below, and {b.value} only above; "
                    "if both bounds hold for both, write them out for each"
                )
                warnings.warn(message, PolypickWarning, stacklevel=3)
                return
