"""The constraints of a case that are not linear, as polynomials in few linear forms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from polypick.certificates.check.statements.functionals import (
    NONLINEAR,
    Expanded,
    Functional,
    NotLinear,
    expanded,
    is_algebraic,
    radicals_in,
)
from polypick.certificates.check.statements.linear import Constraint
from polypick.certificates.check.statements.numbers import ZERO, fraction
from polypick.certificates.check.terms import Term, variables


class Curve(NamedTuple):
    """A constraint, as a linear term plus a polynomial in the `symbols`."""

    constraint: Constraint
    line: Term
    bend: fmpq_mpoly


class Curves:
    """A case's `linear` constraints and its `curves`.

    The `symbols` are the `forms`, then the names of kendall and spearman (`measures`), and then the
    irrational `constants`. A curve's line has rational slopes, unless `any_slopes`.
    """

    def __init__(
        self, named: Mapping[str, Functional], case: Sequence[Constraint], any_slopes: bool = False
    ) -> None:
        self.linear: list[Constraint] = []
        names = [name for name, f in named.items() if f.kind not in NONLINEAR]
        constants: dict[Term, str] = {}
        parts: list[tuple[Constraint, Term, Expanded]] = []
        for x in case:
            before = dict(constants)
            terms = expanded(_abstracted(x.term, constants), {})
            own = [[name for name in key if name in named] for key in terms]
            if all(key in ([], *([name] for name in names)) for key in own) and _is_exact(x.term):
                self.linear.append(x)
                constants = before
            else:
                lines = [
                    key
                    for key, its in zip(terms, own, strict=True)
                    if any_slopes and key[1:] and len(its) == 1 and its[0] in names
                ]
                slopes = [terms.pop(key, ZERO) for key in (*((n,) for n in names), *lines)]
                meant = {name: constant for constant, name in constants.items()}
                products = [("*", *(meant.get(name, name) for name in key)) for key in lines]
                parts.append((x, affine(ZERO, slopes, [*names, *products]), terms))
        used = {name for *_, terms in parts for key in terms for name in key}
        self.measures = [name for name in named if name in used and name not in names]
        rows = _span([terms for *_, terms in parts], names)
        self.forms = [affine(ZERO, row, names) for row in rows]
        self.constants = list(constants)
        self.symbols = [*self.forms, *self.measures, *self.constants]
        # In an echelon form, each form is one name once the names that lead no row are put to 0.
        leads = [next(n for n, c in zip(names, row, strict=True) if c) for row in rows]
        order = [*leads, *self.measures, *constants.values()]
        self.ring = ring = fmpq_mpoly_ctx.get(("x", len(order)), "lex")
        self.curves = []
        for x, line, terms in parts:
            kept = {
                tuple(map(key.count, order)): c for key, c in terms.items() if {*key} <= {*order}
            }
            self.curves.append(Curve(x, line, ring.from_dict(kept)))


def polynomial_term(p: fmpq_mpoly, symbols: Sequence[Term]) -> Term:
    """Return a polynomial as a term, with some symbols for its variables."""
    parts: list[Term] = []
    for powers, c in p.terms():
        pairs = [(x, Fraction(int(n))) for x, n in zip(symbols, powers, strict=True) if n]
        factors = [("^", x, n) if n > 1 else x for x, n in pairs]
        size = ("*", *[fraction(abs(c))] * (abs(c) != 1 or not factors), *factors)
        parts.append(size if c > 0 else ("-", size))
    return ("+", *parts) if parts else fraction(ZERO)


def affine(start: fmpq, slopes: Sequence[fmpq], terms: Sequence[Term]) -> Term:
    pairs = zip(slopes, terms, strict=True)
    parts = [x if c == 1 else ("*", fraction(c), x) for c, x in pairs if c]
    parts = [fraction(start)] * (start != 0 or not parts) + parts
    return ("+", *parts) if parts[1:] else parts[0]


def _abstracted(term: Term, constants: dict[Term, str]) -> Term:
    """Return the term with a name for each constant that is not plainly rational."""
    if variables(term):
        if not isinstance(term, tuple):
            return term
        if term[0] == "/" and isinstance(_abstracted(term[2], {}), str):
            term = ("*", term[1], ("/", Fraction(1), term[2]))
        return (term[0], *(_abstracted(x, constants) for x in term[1:]))
    with suppress(NotLinear):
        return fraction(expanded(term, {}).get((), ZERO))
    return constants.setdefault(term, f"c{len(constants)}")


def _is_exact(term: Term) -> bool:
    return is_algebraic(term, radicals_in([term]))


def _span(polynomials: Sequence[Expanded], names: Sequence[str]) -> list[list[fmpq]]:
    """Return a basis, in echelon form, of the gradients with respect to the names."""
    rows: dict[tuple[object, ...], list[fmpq]] = {}
    for number, terms in enumerate(polynomials):
        for key, c in terms.items():
            for place, name in enumerate(key):
                if name in names:
                    row = rows.setdefault(
                        (number, *key[:place], *key[place + 1 :]), [ZERO] * len(names)
                    )
                    row[names.index(name)] += c
    if not rows:
        return []
    echelon, rank = fmpq_mat(list(rows.values())).rref()
    return echelon.tolist()[:rank]
