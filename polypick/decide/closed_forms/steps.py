"""The search for the step that gives a factor's sign."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import fmpq_mpoly

from polypick.certificates.check.closed_form.functions import ONE, Unproved
from polypick.certificates.check.closed_form.quotient import Quotient, collected, monomial
from polypick.certificates.check.closed_form.signs import Cell, Domain, Lemma, Prover, Span, Step
from polypick.certificates.check.terms import BOUND, Term, substituted
from polypick.decide.closed_forms.cuts import is_algebraic, root_inside, zero_between
from polypick.decide.closed_forms.points import Clock, inner, length, samples, sign_at, simple

_SHARES = [Fraction(k, 100) for k in (1, 10, 35, 65, 90, 99)]
_NARROWEST = Fraction(1, 2**256)
_END_WIDTHS = [Fraction(1, 2**k) for k in (1, 2, 3, 5, 8, 16, 32, 64, 128, 256, 1024)]
_MOST_SLOPES, _MOST_SLOPES_WITH_PARAMETERS = 8, 3
_MOST_HALVINGS = 6


class Obstacle(Exception):
    """A factor has a zero, or no sign that balls can show, between two points."""

    def __init__(self, low: Fraction, high: Fraction, zero: Term | None = None) -> None:
        self.low, self.high, self.zero = low, high, zero


class Searcher(Prover):
    """A prover that looks for the steps that its table lacks, and adds them.

    Without `balls`, a factor that is no polynomial gets only the steps that suit a whole family.
    """

    def __init__(
        self, domain: Domain, table: dict[str, Step], clock: Clock, balls: bool = True
    ) -> None:
        self.found, self.clock, self._balls = table, clock, balls
        self.obstacles: dict[str, Obstacle] = {}
        self._slopes = 0
        clock.check()
        super().__init__(domain, table)

    def on(self, domain: Domain) -> Searcher:
        return Searcher(domain, self.found, self.clock)

    def proved(self, key: str, step: Step, f: fmpq_mpoly, cell: Cell) -> None:
        if step == self.default(f, cell):
            self.found.pop(key, None)
        else:
            self.found[key] = step

    def is_zero(self, x: Quotient) -> bool:
        self.clock.check()  # limits at an end can take long without any lemma
        return super().is_zero(x)

    def lemma(self, step: Step, f: fmpq_mpoly, cell: Cell, strict: bool) -> Lemma:
        self.clock.check()
        self._slopes += step[0] == "slope"
        try:
            return super().lemma(step, f, cell, strict)
        finally:
            self._slopes -= step[0] == "slope"

    def steps(self, key: str, f: fmpq_mpoly, cell: Cell, strict: bool) -> Iterator[Step]:
        if key in self.table:
            yield self.table[key]
        if not self.functions_in(f):
            yield self.default(f, cell)
        ends = [x for x in cell[-1][1:] if isinstance(x, Quotient)]
        is_plain = self.variables(Quotient(f)) == {"t"} and not any(map(self.variables, ends))
        is_plain = is_plain and (self._balls or not self.functions_in(f))
        try:
            yield from (self._in_t if is_plain else self._with_parameters)(f, cell, strict)
        except Obstacle as obstacle:
            if cell == self.cell:
                self.obstacles[str(f)] = obstacle
        except Unproved:
            return

    def _works(self, step: Step, f: fmpq_mpoly, cell: Cell, strict: bool) -> bool:
        with suppress(Unproved):
            return bool(self.lemma(step, f, cell, strict))
        return False

    def _algebra(self, f: fmpq_mpoly, cell: Cell) -> Iterator[Step]:
        if len(f) > 1 and self.functions_in(f):
            yield ("terms",)
        if self.reduced(f) != f and self.functions_in(f):
            yield ("reduce",)

    def _with_parameters(self, f: fmpq_mpoly, cell: Cell, strict: bool) -> Iterator[Step]:
        term = self.term(Quotient(f))
        if {-1, 1} <= {sign_at(term, x) for x in samples(self.domain(cell), _SHARES, 12)}:
            return
        yield from self._algebra(f, cell)
        own = [a.term for a in self.atoms_in(f) if a.kind == "variable"]
        if len(own) > 1 or self.functions_in(f):
            yield from (("expand", name) for name in own[::-1])
        if not self.functions_in(f):
            if step := self._halved(f, cell, strict, _MOST_HALVINGS):
                yield step
        elif cell[-1].name != "t":
            yield ("rename",)
        elif self._slopes < _MOST_SLOPES_WITH_PARAMETERS:
            parts = [monomial(m) * c for m, c in collected(f, self.functions_in(f))]
            for divisor in dict.fromkeys([ONE, *(self.term(Quotient(p)) for p in parts[:3])]):
                yield from (("slope", end, divisor) for end in (0, 1))

    def _halved(self, f: fmpq_mpoly, cell: Cell, strict: bool, depth: int) -> Step | None:
        """Return cuts of the variables with rational bounds, in turn, until coefficients agree."""
        if self._works(step := self.default(f, cell), f, cell, strict):
            return step
        boxed = [
            (i, name, low, high)
            for i, (name, low, high) in enumerate(cell)
            if low and high and low.number is not None and high.number is not None
        ]
        if not (depth and boxed):
            return None
        i, name, low, high = boxed[-1 - depth % len(boxed)]
        middle, steps = (low + high) / Quotient(2), []
        for span in Span(name, low, middle), Span(name, middle, high):
            if not (found := self._halved(f, (*cell[:i], span, *cell[i + 1 :]), strict, depth - 1)):
                return None
            steps.append(found)
        return "cuts", name, (middle.number,), tuple(steps)

    def _in_t(self, f: fmpq_mpoly, cell: Cell, strict: bool) -> Iterator[Step]:
        *outer, (_, low, high) = cell
        assert low and high
        term, inside = self.term(Quotient(f)), inner(self.term(low), self.term(high))
        is_exact, is_polynomial = is_algebraic(self, f), not self.functions_in(f)
        if is_exact and (root := root_inside(self, f, cell)) is not None:
            raise Obstacle(inside.low, inside.high, root)
        middle = simple(inside.low, inside.high)
        sign = sign_at(term, {"t": middle})

        def looked_at(t: Fraction) -> Fraction:
            if not is_exact and sign * (own := sign_at(term, {"t": t})) <= 0:
                a, b = sorted([t, middle])
                F = substituted(term, {"t": BOUND})
                is_root = self._slopes == 0 and sign and own
                raise Obstacle(a, b, zero_between(F, a, b) if is_root else t if sign else middle)
            return t

        def stretch(a: Quotient, b: Quotient) -> Cell:
            return *outer, Span("t", a, b)

        def plain(*points: Fraction) -> Step:
            return ("expand", "t") if is_polynomial else ("balls", length(*points))

        for share in _SHARES:
            looked_at(simple(inside.low, inside.high, share))
        yield from self._algebra(f, cell)
        if not is_polynomial:
            yield plain(middle)

        def from_end(end: int) -> tuple[Fraction, Step]:
            # An exact search always ends, so it may go on narrowing.
            widths = [*_END_WIDTHS, *(Fraction(1, 2**2**k) for k in range(11, 14) if is_exact)]
            for width in widths:
                near = inner(self.term(low), self.term(high), bits=256 + length(width))
                cut = (
                    middle if width == widths[0] else simple(near.low, near.high, abs(end - width))
                )
                point = Quotient(looked_at(cut))
                part = stretch(point, high) if end else stretch(low, point)
                for step in plain(cut), *([] if is_exact else self._at_end(f, part, end, cut)):
                    if self._works(step, f, part, strict):
                        return cut, step
            raise Obstacle(*((cut, inside.high) if end else (inside.low, cut)))

        (a, first), (b, last) = from_end(0), from_end(1)
        cuts, steps, waiting = [a], [first], [b] if a < b else []
        while waiting:
            a, b = cuts[-1], waiting[-1]
            if self._works(step := plain(a, b), f, stretch(Quotient(a), Quotient(b)), strict):
                cuts.append(waiting.pop())
                steps.append(step)
            elif b - a < _NARROWEST * min(b - inside.low, inside.high - a) and not is_exact:
                raise Obstacle(a, b)
            else:
                waiting.append(looked_at(simple(a, b)))
        yield "cuts", "t", tuple(cuts), (*steps, last)

    def _at_end(self, f: fmpq_mpoly, cell: Cell, end: int, cut: Fraction) -> Iterator[Step]:
        yield "near", end, length(cut)
        if self._slopes < _MOST_SLOPES:
            with suppress(Unproved):
                exact = self.end(end, cell)
                order, c, _ = exact.germ(Quotient(f))
                if self.is_zero(c):
                    yield "slope", end, self.term(exact.size(order))
