"""A set of cells, or of intervals, as conditions on the signs of polynomials."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from polypick import progress
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.conversions import to_fmpq
from polypick.certificates.check.cells.decomposition import Cell, Decomposition
from polypick.certificates.check.cells.points import level
from polypick.certificates.check.cells.space import Space
from polypick.certificates.check.terms import Term
from polypick.certificates.export.conditions import chained, relation_term
from polypick.decide.regions.points import cell_samples, real_roots
from polypick.decide.regions.shortening import Atom, Formula, shortest

Classified = list[tuple[Cell, bool]]
Place = tuple[int, ...]
_FEW_CELLS = 500


def describe_cells(cells: Classified, space: Space) -> Term:
    """Return short conditions for the members among all cells, which are in order.

    While cells with the same signs have different verdicts, further polynomials cut them. Only
    the cylinders that hold a member or such a cell are cut.
    """
    decomposition, uncut, rows = space.decomposition, Classified(), cells
    last = len(space.symbols) - space.origin.size - 2
    while clashes := _clashes(cells, known := len(decomposition.factors)):
        _separate(clashes, cells, decomposition)
        like_members = {_signs(x, known) for x, is_member in cells if is_member}
        places = {x.place[:last] for x, _ in cells if _signs(x, known) in like_members}
        bases = {place[:k] for place in places for k in range(last + 1)}
        uncut += [row for row in rows if row[0].place[:last] not in places]
        verdicts = {x.place: is_member for x, is_member in cells}
        finer = _cut(decomposition, decomposition.base(), (), bases, known)
        cells = [(x, verdicts.get(place, False)) for x, place in finer]
        rows = [row for row in cells if len(row[0].place) > last]
    signs, members = zip(*((x.signs, is_member) for x, is_member in rows + uncut), strict=True)
    factors = decomposition.factors[:]
    found = describe(signs, members, factors, space.symbols, decomposition.tick)
    if len(signs) > _FEW_CELLS:
        return found
    # A product, as in a b >= 0, may spare a list of quadrants, or may mislead the greedy search.
    plain = [i for i, f in enumerate(factors) if len(f) == 1 and level(f) >= space.origin.size]
    for i, j in combinations(plain, 2):
        for row in signs:
            if i in row and j in row:
                row[len(factors)] = row[i] * row[j]
        factors.append(factors[i] * factors[j])
    other = describe(signs, members, factors, space.symbols, decomposition.tick)
    return min(found, other, key=lambda x: len(chained(x)))


def _cut(
    decomposition: Decomposition, cell: Cell, place: Place, bases: set[Place], known: int
) -> Iterator[tuple[Cell, Place]]:
    """Yield the cells above the `bases`, each with its place among the first `known` factors."""
    if place not in bases:
        yield cell, place
        return
    stack, passed = decomposition.stack(cell), 0
    for each in stack if place else progress.counted(stack, "cylinders"):
        is_old = each.cut_by is not None and each.cut_by < known
        yield from _cut(decomposition, each, (*place, 2 * passed + is_old), bases, known)
        passed += is_old


def _signs(cell: Cell, count: int) -> tuple[int | None, ...]:
    return tuple(map(cell.signs.get, range(count)))


def _clashes(cells: Classified, count: int) -> list[list[Cell]]:
    """Return pairs of cells, in order, that have the same signs and different verdicts."""
    seen: dict[tuple[int | None, ...], dict[bool, Cell]] = {}
    for cell, is_member in cells:
        seen.setdefault(_signs(cell, count), {}).setdefault(is_member, cell)
    return [list(pair.values()) for pair in seen.values() if len(pair) > 1]


def _separate(clashes: list[list[Cell]], cells: Classified, decomposition: Decomposition) -> None:
    """Add polynomials that tell such cells apart. By Thom's lemma, derivatives do so in the end."""
    factors, first = decomposition.factors, decomposition.origin.size
    known = len(factors)
    places = [cell.place for cell, _ in cells]
    for low, high in clashes:
        k = next(k for k, (i, j) in enumerate(zip(low.place, high.place, strict=True)) if i != j)
        run = cells[bisect_left(places, low.place) : bisect_right(places, high.place)]
        between = list({x.place[k]: x for x, _ in run}.values())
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
    if len(factors) == known:
        for f in factors[:known]:
            decomposition.add(f.derivative(level(f)))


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


def _cost(p: fmpq_mpoly) -> float:
    """Return about how hard a relation is to read."""
    return 6 + sum(1 + int(sum(powers)) + c.height_bits() / 8 for powers, c in p.terms())
