"""Closed forms as terms, from text, SymPy, SciPy's splines and polynomials."""

from collections.abc import Sequence

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.numbers import is_sympy
from polypick.certificates.check.terms import Term, written
from polypick.formulas.echo import in_rising_powers, written_tree
from polypick.formulas.reading import format_polynomial
from polypick.formulas.splines import scipy_spline
from polypick.formulas.term_functions import as_number
from polypick.formulas.term_polynomials import algebraic_term
from polypick.formulas.term_ring import require_small, term_of
from polypick.syntax.closed import Parsed, parse_closed_form
from polypick.syntax.doubts import warn_of_doubts
from polypick.syntax.tree import fold


def read_closed_form(source: object, parameters: Sequence[str] = (), *, warn: bool = True) -> Term:
    """Return the term of a formula, not expanded. Every symbol but t is a parameter.

    `parameters` adds names that are longer than a letter, or that would be a constant or a
    function. A spelling that may be an accident of pasting gets a warning, if `warn` is set.

    >>> read_closed_form("1 - sin(pi t)/b")
    ('+', Fraction(1, 1), ('-', ('/', ('sin', ('*', ('pi',), 't')), 'b')))
    """
    if isinstance(source, str):
        return _from_text(source, parameters, warn)[0]
    if is_sympy(source):
        from polypick.syntax.sympy_input import tree_of

        tree = tree_of(source, None, every_symbol=True, closed=True)
        return term_of(fold(tree, in_rising_powers)[0], "", as_number)
    if isinstance(source, AlgebraicNumber):
        return algebraic_term(source)
    if (spline := scipy_spline(source, warn)) is not None:
        require_small(spline)
        return spline
    return read_closed_form(format_polynomial(source), parameters, warn=False)


def _from_text(text: str, parameters: Sequence[str], warn: bool) -> tuple[Term, Parsed]:
    parsed = parse_closed_form(text, parameters)
    term = term_of(parsed.tree, text, as_number)
    if warn:
        warn_of_doubts(text, parsed.plain)
    return term, parsed


def with_text(source: object, parameters: Sequence[str], warn: bool) -> tuple[Term, str]:
    """Return `read_closed_form` and `closed_form_text`, from one reading."""
    if isinstance(source, str):
        term, parsed = _from_text(source, parameters, warn)
        return term, written_tree(*parsed)
    return (term := read_closed_form(source, parameters, warn=warn)), written(term)


def closed_form_text(source: object, parameters: Sequence[str] = ()) -> str:
    """Return a closed form as it was read, with no warning. `read_closed_form` reads it back.

    >>> closed_form_text("1 − 0.5t(1 − t) e^{−|t|}")
    '1 - 0.5*t*(1 - t)*exp(-abs(t))'
    """
    if isinstance(source, str):
        return written_tree(*parse_closed_form(source, parameters))
    return written(read_closed_form(source, parameters, warn=False))
