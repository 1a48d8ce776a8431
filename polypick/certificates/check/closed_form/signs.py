"""The rules that prove the sign of a quotient on a cell.

A quotient is factored, and each factor has a step. A certificate lists those that are not the
default. A step is one of these lists:

    ["terms"]                     the terms in the atoms all have one sign
    ["expand", name, …]           so do the coefficients, once these variables range over (0, ∞)
    ["reduce"]                    the remainder by the atoms' relations has a sign
    ["rename"]                    it has a sign once the last parameter's range is mapped onto t's
    ["balls", bits]               a Taylor bound on the closed interval of t excludes 0
    ["near", end, bits]           the germ in balls at this end (0 or 1) of t excludes 0
    ["slope", end, divisor]       the ratio to the divisor moves away from 0, starting at this end
    ["cuts", name, points, steps] each stretch of a variable between these points has its step
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from flint import arb, fmpq_mpoly

from polypick.certificates.check.closed_form.balls import (
    MOST_BITS,
    enclosure,
    sign_of,
    value,
    working,
)
from polypick.certificates.check.closed_form.ends import BallEnd, ExactEnd, Limit
from polypick.certificates.check.closed_form.functions import ONE, Unproved
from polypick.certificates.check.closed_form.quotient import (
    SYMBOLS,
    Quotient,
    collected,
    composed,
    factored,
    monomial,
    slots,
)
from polypick.certificates.check.closed_form.tower import UNIT, Atom, Tower
from polypick.certificates.check.terms import Term, substituted, written

Step: TypeAlias = tuple[Any, ...]
Domain: TypeAlias = tuple[tuple[str, Term | None, Term | None], ...]
"""Each variable between two bounds, which hold only the variables before it; None is infinite."""

_MOST_NORM_DEGREE = 20_000


class Span(NamedTuple):
    name: str
    low: Quotient | None
    high: Quotient | None


Cell: TypeAlias = tuple[Span, ...]


class NoSign(Unproved):
    """No step gave the sign of a factor."""

    def __init__(self, prover: Prover, factor: fmpq_mpoly) -> None:
        super().__init__()
        self.prover, self.factor = prover, factor

    def __str__(self) -> str:
        return f"the sign of {self.prover.text(Quotient(self.factor)):.200} is not known"


class Lemma(NamedTuple):
    """A sign that was proved, for whoever writes the proof out."""

    factor: fmpq_mpoly
    cell: Cell
    sign: int
    strict: bool
    step: Step
    uses: list[Lemma]


class Prover(Tower):
    """Proves signs on an open cell, by the steps in a table."""

    def __init__(self, domain: Domain, table: Mapping[str, Step]) -> None:
        super().__init__()
        self.table = table
        self.used: list[Lemma] = []
        self._lemmas: dict[str, Lemma | None] = {}
        self._ends: list[ExactEnd] = []
        self.cell: Cell = ()
        for name, *bounds in domain:
            low, high = (None if x is None else self.build(x) for x in bounds)
            if low and high and self.sign(high - low) <= 0:
                raise Unproved(f"the bounds of {name} do not rise")
            self.names[name] = self.atom("variable", term=name).symbol
            self.cell += (Span(name, low, high),)

    def sign(self, x: Quotient, strict: bool = True, cell: Cell | None = None) -> int:
        if (number := x.number) is not None:
            return (number > 0) - (number < 0)
        if self.is_zero(x):
            return 0
        result = 1
        for p in x.top, x.bottom:
            content, factors = factored(p)
            result *= sign_of(content)
            for f, n in factors:
                if n % 2 or (strict and p is x.top):
                    result *= self._of_factor(f, cell or self.cell, strict) ** int(n)
        return result

    def _of_factor(self, f: fmpq_mpoly, cell: Cell, strict: bool) -> int:
        if len(f) == 1 and all(atom.positive for atom in self.atoms_in(f)):
            return 1
        if not (names := self.variables(Quotient(f))):
            return self._of_constant(f)
        cell = cell[: 1 + max(i for i, span in enumerate(cell) if span.name in names)]
        goal = f"{self.text(Quotient(f))} for {self.cell_text(cell)}"
        key = f"{'strict ' * strict}sign of {goal}"
        lemma = self._lemmas.get(f"strict sign of {goal}") or self._lemmas.get(key)
        if key not in self._lemmas and lemma is None:
            self._lemmas[key] = None  # so that no lemma leans on itself
            for step in self.steps(key, f, cell, strict):
                with suppress(Unproved):
                    lemma = self._lemmas[key] = self.lemma(step, f, cell, strict)
                    self.proved(key, step, f, cell)
                    break
        if lemma is None:
            raise NoSign(self, f)
        self.used.append(lemma)
        return lemma.sign

    def steps(self, key: str, f: fmpq_mpoly, cell: Cell, strict: bool) -> Iterator[Step]:
        """Yield the steps to try. The search adds its own, and notes in `proved` which worked."""
        yield self.table.get(key) or self.default(f, cell)

    def proved(self, key: str, step: Step, f: fmpq_mpoly, cell: Cell) -> None:
        """Take note of a step that worked."""

    def default(self, f: fmpq_mpoly, cell: Cell) -> Step:
        return ("terms",) if self.functions_in(f) else ("expand", *(span.name for span in cell))

    def functions_in(self, f: fmpq_mpoly) -> list[int]:
        """Return the slots of the atoms that are neither variables nor constants."""
        return [a.slot for a in self.atoms_in(f) if a.variables and a.kind != "variable"]

    def cell_text(self, cell: Cell) -> str:
        return ", ".join(
            f"{self.text(low) if low else '-inf'} < {name} < {self.text(high) if high else 'inf'}"
            for name, low, high in cell
        )

    def lemma(self, step: Step, f: fmpq_mpoly, cell: Cell, strict: bool) -> Lemma:
        """Return what a step proves about f."""
        outer, self.used = self.used, []
        try:
            return Lemma(f, cell, self._apply(step, f, cell, strict), strict, step, self.used)
        finally:
            self.used = outer

    def _apply(self, step: Step, f: fmpq_mpoly, cell: Cell, strict: bool) -> int:
        x, (variable, low, high) = Quotient(f), cell[-1]
        match step:
            case ("terms",):
                terms = [c * monomial(m) for m, c in collected(f, self.functions_in(f))]
                return self._of_sum(terms, cell, strict)
            case ("expand", *names):
                return self._expanded(f, [s for s in cell if s.name in names], cell, strict)
            case ("reduce",):
                return self.sign(Quotient(self.reduced(f)), strict, cell)
            case ("cuts", name, points, steps):
                return self._cut(f, cell, strict, name, list(map(self.build, points)), steps)
            case ("rename",) if variable != "t":
                return self._renamed(x, cell, strict)
        if variable != "t" or low is None or high is None or step[0] == "rename":
            raise Unproved("this step is for another variable")
        match step:
            case ("balls", bits):
                with working(bits):
                    ends = [arb(value(self.term(end))) for end in (low, high)]
                    return sign_of(enclosure(self.term(x), ends[0].union(ends[1])))
            case ("near", end, bits):
                with working(bits):
                    near = BallEnd(self, (low, high)[end], 1 - 2 * end, high - low)
                    return sign_of(near.germ(x).c)
        _, end, term = step
        scale = self.sign(divisor := self.build(term), True, cell)
        if not scale:
            raise Unproved("the divisor is zero")
        way = (1 - 2 * end) * self.sign(self.derivative(x / divisor), strict, cell)
        start = self.limit(x / divisor, end, cell)
        start_sign = (
            self.sign(start.value, strict and not way, cell) if start.value else start.infinity
        )
        if way * start_sign < 0:
            raise Unproved("the ratio moves towards 0")
        return scale * (way or start_sign)

    def domain(self, cell: Cell) -> Domain:
        return tuple(
            (name, self.term(low) if low else None, self.term(high) if high else None)
            for name, low, high in cell
        )

    def on(self, domain: Domain) -> Prover:
        """Return a prover like this one, for another cell."""
        return Prover(domain, self.table)

    def _renamed(self, x: Quotient, cell: Cell, strict: bool) -> int:
        *before, (name, low, high) = self.domain(cell)
        inner = self.on((*before, ("t", Fraction(0), ONE)))
        t = inner.names["t"]
        start, stop = (None if end is None else inner.build(end) for end in (low, high))
        onto = inner.term(_onto(start, stop, t / (UNIT - t)))
        return inner.sign(inner.build(substituted(self.term(x), {name: onto})), strict)

    def end(self, end: int, cell: Cell | None = None) -> ExactEnd:
        """Return the lower (0) or upper (1) end of t."""
        point, inward = (cell or self.cell)[-1][1 + end], 1 - 2 * end
        assert isinstance(point, Quotient)
        for known in self._ends:
            if (known.point, known.inward) == (point, inward):
                return known
        self._ends.append(ExactEnd(self, point, inward))
        return self._ends[-1]

    def limit(self, x: Quotient, end: int, cell: Cell | None = None) -> Limit:
        return self.end(end, cell).limit(x)

    def _of_sum(self, terms: Sequence[fmpq_mpoly], cell: Cell, strict: bool) -> int:
        sign = _common(self.sign(Quotient(p), False, cell) for p in terms)
        if not (strict and sign):
            return sign
        for p in sorted(terms, key=len):
            with suppress(Unproved):
                if self.sign(Quotient(p), True, cell) == sign:
                    return sign
        raise Unproved("all terms may vanish at once")

    def _expanded(self, f: fmpq_mpoly, spans: list[Span], cell: Cell, strict: bool) -> int:
        sign, replaced = 1, []
        for name, low, high in reversed(spans):
            z = self.names[name]
            onto = _onto(low, high, z)
            replaced += (own := slots(z.top))
            # The denominator is 1 + z, z or 1, times a factor of those of the bounds.
            if f.degrees()[own[0]] % 2:
                sign *= self.sign(Quotient(collected(onto.bottom, own)[0][1]), True, cell)
            f = composed(f, own[0], onto.top, onto.bottom)
        return sign * self._of_sum([c for _, c in collected(f, replaced)], cell, strict)

    def _cut(
        self,
        f: fmpq_mpoly,
        cell: Cell,
        strict: bool,
        name: str,
        points: list[Quotient],
        steps: list[Step],
    ) -> int:
        place = next((i for i, span in enumerate(cell) if span.name == name), None)
        if place is None or len(steps) != len(points) + 1 or any(map(self.variables, points)):
            raise Unproved("the cuts are malformed")
        ends = list(pairwise([cell[place].low, *points, cell[place].high]))
        if any(low and high and self.sign(high - low, True, cell) <= 0 for low, high in ends):
            raise Unproved("the cuts do not rise")
        parts = [
            self.lemma(step, f, (*cell[:place], Span(name, *pair), *cell[place + 1 :]), strict)
            for step, pair in zip(steps, ends, strict=True)
        ]
        self.used += parts
        sign = _common(part.sign for part in parts)
        for point in points if strict and sign else ():
            if self._at_cut(Quotient(f), name, point, cell) != sign:
                raise Unproved("the factor may vanish at a cut")
        return sign

    def _at_cut(self, x: Quotient, name: str, point: Quotient, cell: Cell) -> int:
        if self.variables(x) == {name}:
            return _decided_sign(substituted(self.term(x), {name: self.term(point)}))
        return self.sign(self.at(x, name, point), True, cell)

    def is_zero(self, x: Quotient) -> bool:
        p = x.top
        relations = [atom.relation for atom in self.atoms.values() if atom.relation]
        if p.is_zero() or not relations:
            return p.is_zero()
        if any(p % relation == 0 for relation in relations) or (p := self.reduced(p)).is_zero():
            return True
        others = [atom.slot for atom in self.atoms_in(p) if not self.is_algebraic(atom)]
        with suppress(Unproved):
            return not any(self._of_constant(c) for _, c in collected(p, others))
        return False

    def is_algebraic(self, atom: Atom) -> bool:
        """Return whether an atom is a constant with a relation to older algebraic ones."""
        if not atom.relation or atom.variables or atom.slot not in slots(atom.relation):
            return False
        others = [a for a in self.atoms_in(atom.relation) if a is not atom]
        return all(a.slot > atom.slot and self.is_algebraic(a) for a in others)

    def norm(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """Return a polynomial without algebraic constants that vanishes wherever p does."""
        degree = 1
        for atom in reversed(self.atoms.values()):
            if atom.slot in slots(p) and atom.relation and self.is_algebraic(atom):
                if (degree := degree * atom.relation.degrees()[atom.slot]) > _MOST_NORM_DEGREE:
                    raise Unproved("an algebraic number has too high a degree")
                p = p.resultant(atom.relation, atom.slot)
        return p

    def _of_constant(self, p: fmpq_mpoly) -> int:
        term = self.term(Quotient(p))
        with suppress(Unproved), working(256):
            return sign_of(value(term))
        if (p := self.reduced(p)).is_zero():
            return 0
        if 0 in self.atoms or not all(map(self.is_algebraic, self.atoms_in(p))):
            return _decided_sign(term)
        # The value is a root of this polynomial, whose other roots Cauchy's bound keeps from 0.
        sizes = [abs(c) for c in self.norm(SYMBOLS[0] - p).coeffs()]
        return _decided_sign(term, sizes[-1] / (sizes[-1] + max(sizes)) if sizes else 0)


def _onto(low: Quotient | None, high: Quotient | None, z: Quotient) -> Quotient:
    """Return what runs through a range as z runs through (0, ∞)."""
    if low and high:
        return (low + high * z) / (UNIT + z)
    return low + z if low else high - z if high else z - UNIT / z


def _decided_sign(term: Term, least: Any = 0) -> int:
    """Return the sign of a constant, which is known to be 0 if it is below `least` in size."""
    bits = 128
    while bits <= (MOST_BITS if least else MOST_BITS // 8):
        with suppress(Unproved), working(bits):
            x = value(term)
            return 0 if abs(x) < least else sign_of(x)
        bits *= 2
    raise Unproved(f"the sign of {written(term):.200} is not known")


def _common(signs: Iterable[int]) -> int:
    found = 0
    for sign in signs:
        if sign * found < 0:
            raise Unproved("the parts have different signs")
        found = found or sign
    return found
