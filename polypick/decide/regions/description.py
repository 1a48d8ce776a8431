"""A set of cells, or of intervals, as conditions on the signs of polynomials."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.conversions import to_fmpq, to_fraction
from polypick.certificates.check.cells.decomposition import Cell, Decomposition
from polypick.certificates.check.cells.points import level
from polypick.certificates.check.terms import Term, variables
from polypick.decide.regions.points import cell_samples, real_roots
from polypick.decide.regions.shortening import Atom, Formula, shortest

_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}


def separate(cells: list[tuple[Cell, bool]], decomposition: Decomposition) -> bool:
    """Add polynomials that tell apart cells with the same signs and different verdicts.

    Return whether there were any. By Thom's lemma, derivatives do so in the end.
    """
    factors, first = decomposition.factors, decomposition.origin.size
    known, seen = len(factors), dict[frozenset[tuple[int, int]], dict[bool, Cell]]()
    for cell, is_member in cells:
        seen.setdefault(frozenset(cell.signs.items()), {}).setdefault(is_member, cell)
    clashes = [sorted(x.values(), key=lambda cell: cell.place) for x in seen.values() if len(x) > 1]
    for low, high in clashes:
        k = next(k for k, (i, j) in enumerate(zip(low.place, high.place, strict=True)) if i != j)
        between = [
            x for x, _ in cells if low.place[: k + 1] <= x.place[: k + 1] <= high.place[: k + 1]
        ]
        between = list({x.place[k]: x for x in between}.values())
        gaps = [x.point.path[first + k] for x in between[1:-1] if x.place[k] % 2 == 0]
        if k == 0 and gaps:
            # On the first axis a plain number parts them, and adds no cells above.
            cut = min((x.value for x in gaps), key=fmpq.height_bits)
            decomposition.add(factors[0].context().gen(first) - cut)
            continue
        own = (i for i in low.signs if level(factors[i]) == first + k)
        turning = [factors[i] for i in own if len({x.signs[i] for x in between}) > 1]
        curved = [f for f in turning if f.degrees()[first + k] > 1]
        # Two zeros of one polynomial have a zero of its derivative between them.
        for f in sorted(curved, key=_cost):
            derivative = decomposition.add(f.derivative(first + k))
            if any(i >= known for i, _ in derivative.powers):
                break
    if clashes and len(factors) == known:
        for f in factors[:known]:
            decomposition.add(f.derivative(level(f)))
    return bool(clashes)


def describe(
    signs: Sequence[dict[int, int]],
    members: Sequence[bool],
    factors: Sequence[fmpq_mpoly],
    symbols: Sequence[Term],
    tick: Callable[[], None],
) -> Term:
    """Return short conditions that hold on exactly the members, from the signs of the factors."""
    costs = {i: _cost(f) for i, f in enumerate(factors)}

    def order(x: Formula) -> tuple[object, ...]:
        if not isinstance(x, Atom):
            return 1, len(x.parts)
        f = factors[x.number]
        return 0, f.total_degree(), level(f), len(f), x.op[0] == "<"

    def term(x: Formula) -> Term:
        if isinstance(x, Atom):
            return relation_term(factors[x.number], x.op, symbols)
        if not x.parts:
            return ("false",) if x.by_or else ("true",)
        return "or" if x.by_or else "and", *map(term, sorted(x.parts, key=order))

    return term(shortest(signs, members, costs, tick))


def describe_line(
    name: str, ends: Sequence[Fraction | AlgebraicNumber], holds: Callable[[object], bool]
) -> Term:
    """Return conditions for a set of one parameter, which changes only at these ends."""
    lines = [AlgebraicNumber.of(x).polynomial.to_flint().numer() for x in dict.fromkeys(ends)]
    polynomials = list({str(p): p for p in lines}.values())
    ring = fmpq_mpoly_ctx.get(("x", 1), "lex")
    while True:
        roots = real_roots(polynomials)
        samples = cell_samples(roots)
        gaps = [[(y > 0) - (y < 0) for y in (p(to_fmpq(x)) for p in polynomials)] for x in samples]
        rows, members = [tuple(gaps[0])], [holds(samples[0])]
        for root, sample, (before, after) in zip(roots, samples[1:], pairwise(gaps), strict=True):
            rows += [tuple((i + j) // 2 for i, j in zip(before, after, strict=True)), tuple(after)]
            members += [holds(root), holds(sample)]
        if len(set(rows)) == len(set(zip(rows, members, strict=True))):
            break
        polynomials += [AlgebraicNumber.of(x).polynomial.to_flint().numer() for x in samples[1:-1]]
    factors = [ring.from_dict({(i,): c for i, c in enumerate(p.coeffs())}) for p in polynomials]
    return describe([dict(enumerate(row)) for row in rows], members, factors, [name], lambda: None)


def relation_term(p: fmpq_mpoly, op: str, symbols: Sequence[Term]) -> Term:
    """Return ``p op 0`` as a person writes it: constants and negative terms on the right."""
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
    pairs = zip(symbols, powers, strict=True)
    parts: list[Term] = [x if n == 1 else ("^", x, Fraction(int(n))) for x, n in pairs if n]
    if not parts:
        return to_fraction(c)
    if abs(c) != 1:
        parts.insert(0, to_fraction(abs(c)))
    size = parts[0] if len(parts) == 1 else ("*", *parts)
    return size if c > 0 else ("-", size)


def _sum(terms: list[Term]) -> Term:
    return ("+", *terms) if len(terms) > 1 else terms[0] if terms else Fraction(0)


def _cost(p: fmpq_mpoly) -> float:
    """Return about how hard a relation is to read."""
    return 6 + sum(1 + int(sum(powers)) + c.height_bits() / 8 for powers, c in p.terms())
