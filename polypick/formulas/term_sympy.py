"""Terms as SymPy expressions and conditions."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

from polypick.certificates.check.terms import BOUND, RELATIONS, Term, written
from polypick.errors import NoClosedFormError
from polypick.precision import exclusive


def _student(x: sympy.Expr, nu: sympy.Expr) -> sympy.Expr:
    half = sympy.S.Half
    scale = sympy.gamma((nu + 1) / 2) / sympy.gamma(nu / 2) / sympy.sqrt(sympy.pi * nu)
    return half + x * scale * sympy.hyper([half, (nu + 1) / 2], [3 * half], -(x**2) / nu)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "-": lambda x: -x,
    "/": lambda x, y: x / y,
    "pi": lambda: sympy.pi,
    "abs": sympy.Abs,
    "min": sympy.Min,
    "max": sympy.Max,
    "Gamma": sympy.gamma,
    "Phi": lambda x: sympy.erfc(-x / sympy.sqrt(2)) / 2,
    "student": _student,
    "betainc": lambda x, a, b: sympy.betainc_regularized(a, b, 0, x),
    "piecewise": lambda *parts: sympy.Piecewise(*zip(parts[::2], parts[1::2], strict=True)),
    "true": lambda: sympy.true,
    "false": lambda: sympy.false,
    "and": sympy.And,
    "or": sympy.Or,
} | {name: partial(sympy.Rel, rop="==" if name == "=" else name) for name in RELATIONS}


@exclusive
def term_to_sympy(
    term: Term,
    symbols: Mapping[str, sympy.Expr] | None = None,
    functions: Mapping[str, Callable[..., sympy.Expr]] | None = None,
) -> sympy.Basic:
    """Return a term or a condition in SymPy.

    A name that is not in `symbols` becomes a symbol without assumptions. `functions` replaces
    operations by their name, and takes the arguments in the term's order.

    >>> term_to_sympy(("<", ("sin", "t"), Fraction(1, 2)))
    sin(t) < 1/2
    """
    known, operations = symbols or {}, {**_OPERATIONS, **(functions or {})}

    def convert(part: Term) -> sympy.Basic:
        if isinstance(part, Fraction):
            return sympy.Rational(part.numerator, part.denominator)
        if isinstance(part, str):
            return known[part] if part in known else sympy.Symbol(part)
        name, *parts = part
        if name == "zero":
            return _zero(part, *map(convert, parts))
        return (operations.get(name) or getattr(sympy, name))(*map(convert, parts))

    return convert(term)


def _zero(term: Term, F: sympy.Expr, low: sympy.Rational, high: sympy.Rational) -> sympy.Expr:
    p = F.as_poly(sympy.Symbol(BOUND))
    if p is not None and (p.domain.is_ZZ or p.domain.is_QQ) and p.degree() > 0:
        p = p.sqf_part().replace(p.gen, sympy.Symbol("x"))
        if p.count_roots(low, high) == 1:
            return sympy.rootof(p, p.count_roots(None, high) - 1)
    raise NoClosedFormError(f"SymPy has no expression for {written(term):.80}")
