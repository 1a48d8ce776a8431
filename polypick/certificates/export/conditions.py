"""Polynomials in the parameters, and conditions on them, as a person writes them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from polypick.certificates.check.terms import Term, variables, written

if TYPE_CHECKING:
    from flint import fmpq, fmpq_mpoly

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


def chained(condition: Term, write: Callable[[Term], str] = written, join: str = " {} ") -> str:
    """Return conditions as text, with two bounds on one side joined as in ``0 <= a < 1``.

    `write` shows a relation, and `join` is the pattern for the words "and" and "or".
    """
    assert isinstance(condition, tuple)
    op, *parts = condition
    if op not in ("and", "or"):
        return write(condition)
    texts = []
    while parts:
        first = parts.pop(0)
        if (
            op == "and"
            and parts
            and {first[0], parts[0][0]} <= {"<", "<="}
            and first[2] == parts[0][1]
        ):
            first = _TURNED[first[0]], first[2], first[1]
        above = [x for x in parts if x[0] in ("<", "<=") and x[1] == first[1]]
        if op == "and" and first[0] in (">", ">=") and above:
            parts.remove(above[0])
            low = write((_TURNED[first[0]], first[2], first[1]))
            texts.append(low + write(above[0]).removeprefix(write(first[1])))
        else:
            text = chained(first, write, join)
            is_joint = first[0] in ("and", "or") and any(
                join.format(word) in text for word in ("and", "or")
            )
            texts.append(f"({text})" if is_joint else text)
    return join.format(op).join(texts)


def relation_term(p: fmpq_mpoly, op: str, symbols: Sequence[Term]) -> Term:
    """Return ``p op 0``, with the constants and the negative terms on the right."""
    moving = [k for k, x in enumerate(symbols) if variables(x)]
    terms = sorted(p.terms(), key=lambda x: -sum(x[0][k] for k in moving))
    is_bound = sum(any(powers[k] for k in moving) for powers, _ in terms) == 1
    scale = terms[0][1] if is_bound and p.total_degree() == 1 else 1 if terms[0][1] > 0 else -1
    sides: tuple[list[Term], list[Term]] = [], []
    for powers, c in terms:
        is_left = c / scale > 0 and any(powers[k] for k in moving)
        sides[not is_left].append(_monomial(c / scale if is_left else -c / scale, powers, symbols))
    return op if scale > 0 else _TURNED[op], *map(_sum, sides)


def polynomial_term(p: fmpq_mpoly, symbols: Sequence[Term]) -> Term:
    """Return a polynomial in these symbols as a term."""
    return _sum([_monomial(c, powers, symbols) for powers, c in p.terms()])


def _monomial(c: fmpq, powers: Sequence[int], symbols: Sequence[Term]) -> Term:
    pairs, number = zip(symbols, powers, strict=True), Fraction(int(c.p), int(c.q))
    parts: list[Term] = [x if n == 1 else ("^", x, Fraction(int(n))) for x, n in pairs if n]
    if not parts:
        return number
    if abs(number) != 1:
        parts.insert(0, abs(number))
    size = parts[0] if len(parts) == 1 else ("*", *parts)
    return size if number > 0 else ("-", size)


def _sum(terms: list[Term]) -> Term:
    return ("+", *terms) if len(terms) > 1 else terms[0] if terms else Fraction(0)
