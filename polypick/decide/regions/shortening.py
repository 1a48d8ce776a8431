"""A short formula in the signs of polynomials that tells the member cells from the others.

A set of cells is the bits of an integer.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

_SEEDS = 12
_SIGNS = {"=": (0,), ">=": (0, 1), "<=": (-1, 0), ">": (1,), "<": (-1,), "!=": (-1, 1)}
_LETTERS = {-1: "-", 0: "0", 1: "+", None: "?"}
_MAY_HAVE = {
    s: str.maketrans("-0+?", bits) for s, bits in {-1: "1001", 0: "0101", 1: "0011"}.items()
}


class Atom(NamedTuple):
    """A relation of a polynomial to 0, and the cells where it may hold."""

    cost: float
    number: int
    op: str
    cells: int


class Joint(NamedTuple):
    """All of the parts, or any of them."""

    by_or: bool
    parts: list[Formula]


Formula: TypeAlias = Atom | Joint


def shortest(
    signs: Sequence[Mapping[int, int]],
    members: Sequence[bool],
    costs: Mapping[int, float],
    tick: Callable[[], None],
) -> Formula:
    """Return a short formula that holds on exactly the members.

    Each member must differ from each other cell in a sign that is known for both.
    """
    numbers = sorted(costs, key=costs.__getitem__)
    rows = dict(zip((tuple(map(row.get, numbers)) for row in signs), members, strict=True))
    everything = (1 << len(rows)) - 1
    true = sum(is_member << i for i, is_member in enumerate(rows.values()))
    atoms: dict[int, Atom] = {}
    for number, column in zip(numbers, zip(*reversed(rows), strict=True), strict=True):
        tick()
        cost, letters = costs[number], "".join(map(_LETTERS.__getitem__, column))
        where = {sign: int(letters.translate(table), 2) for sign, table in _MAY_HAVE.items()}
        for rank, (op, allowed) in enumerate(_SIGNS.items()):
            cells = reduce(operator.or_, map(where.__getitem__, allowed))
            atoms.setdefault(cells, Atom(cost + rank / 100, number, op, cells))
    search = _Search(sorted(atoms.values()), true, everything, tick)
    return min((search.run(by_or) for by_or in (True, False)), key=_cost)


class _Search:
    def __init__(self, atoms: list[Atom], true: int, everything: int, tick: Callable[[], None]):
        self._atoms, self._true, self._everything, self._tick = atoms, true, everything, tick

    def run(self, by_or: bool) -> Formula:
        root = Joint(False, [self._built(self._true, self._everything ^ self._true, by_or)])
        cost = None
        while cost != (cost := _cost(root)):
            self._prune(root)
            self._cheapen(root)
            root.parts[:] = [_flat(root)]
        return _flat(root)

    def _built(self, true: int, false: int, by_or: bool) -> Formula:
        """Peel off all atoms that are necessary, or sufficient; failing both, a greedy group."""
        self._tick()
        if not true or not false:
            return Joint(not true, [])
        parts: list[Formula] = [x for x in self._atoms if not true & ~x.cells and false & ~x.cells]
        is_or = not parts
        parts = parts or [x for x in self._atoms if true & x.cells and not false & x.cells]
        if not parts:
            is_or, parts = by_or, [self._group(true, false, by_or)]
        cells = self._cells(Joint(is_or, parts))
        rest = (true & ~cells, false) if is_or else (true, false & cells)
        return _flat(Joint(is_or, [*parts, self._built(*rest, by_or)]))

    def _group(self, true: int, false: int, by_or: bool) -> Joint:
        """Return atoms that together suffice for many members, or rule out many other cells."""
        wanted, unwanted = (true, false) if by_or else (false, true)
        sides = [(x, x.cells if by_or else ~x.cells) for x in self._atoms]
        groups, untried = list[tuple[float, list[Formula]]](), wanted
        while untried and len(groups) < _SEEDS:
            seed, kept, left, parts = untried & -untried, wanted, unwanted, list[Formula]()
            usable = [side for side in sides if side[1] & seed]
            while left:
                self._tick()
                scores = [
                    (kept & cells).bit_count() ** 2 * (left & ~cells).bit_count() / atom.cost**0.25
                    for atom, cells in usable
                ]
                atom, cells = usable[scores.index(max(scores))]
                assert left & ~cells
                kept, left, parts = kept & cells, left & cells, [*parts, atom]
            groups.append((kept.bit_count() / len(parts), parts))
            untried &= ~kept
        return Joint(not by_or, max(groups, key=operator.itemgetter(0))[1])

    def _prune(self, root: Joint) -> None:
        """Drop each part that is not needed, the longest first."""
        for joint, part in sorted(_places(root), key=lambda place: -_cost(place[1])):
            self._tick()
            before = joint.parts[:]
            joint.parts[:] = [x for x in before if x is not part]
            if self._cells(root) != self._true:
                joint.parts[:] = before

    def _cheapen(self, root: Joint) -> None:
        """Put the cheapest atom that does as well in the place of each part."""
        for joint, i in [(x, x.parts.index(part)) for x, part in _places(root)]:
            self._tick()
            part = joint.parts[i]
            joint.parts[i] = Joint(True, [])
            needed = self._true & ~self._cells(root)
            joint.parts[i] = Joint(False, [])
            barred = self._cells(root) & ~self._true
            fits = (x for x in self._atoms if not (needed & ~x.cells or barred & x.cells))
            joint.parts[i] = min(part, next(fits, part), key=_cost)

    def _cells(self, formula: Formula) -> int:
        if isinstance(formula, Atom):
            return formula.cells
        join, start = (operator.or_, 0) if formula.by_or else (operator.and_, self._everything)
        return reduce(join, map(self._cells, formula.parts), start)


def _places(joint: Joint) -> Iterator[tuple[Joint, Formula]]:
    for part in joint.parts:
        yield joint, part
        if isinstance(part, Joint):
            yield from _places(part)


def _cost(formula: Formula) -> float:
    return formula.cost if isinstance(formula, Atom) else sum(map(_cost, formula.parts))


def _flat(formula: Formula) -> Formula:
    if isinstance(formula, Atom):
        return formula
    parts: list[Formula] = []
    for part in map(_flat, formula.parts):
        parts += part.parts if isinstance(part, Joint) and part.by_or == formula.by_or else [part]
    parts = [x for i, x in enumerate(parts) if x not in parts[:i]]
    return parts[0] if len(parts) == 1 else Joint(formula.by_or, parts)
