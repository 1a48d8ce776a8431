"""Quotients in factored form, and the lemmas that give the factors' signs, in LaTeX."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import count

from polypick.certificates.check.closed_form.functions import ONE, Unproved
from polypick.certificates.check.closed_form.quotient import Quotient, factored
from polypick.certificates.check.closed_form.signs import Cell, Domain, Lemma, Prover
from polypick.certificates.check.terms import ARITY, Term, variables, written
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import display

# An irrational part that is longer than this gets a name. In a sum it tends to recur.
_LONGEST_CALL_IN_SUM, _LONGEST_POWER_IN_SUM, _LONGEST_ALONE = 11, 18, 70
_RATIONAL = "+", "-", "*", "/", "min", "max", "abs", "piecewise"


class Notation:
    """Writes terms with short names for their long irrational parts, none of them a user's."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = {term_latex(name) for name in taken}
        self._names: dict[Term, str] = {}
        self._defined = 0

    def __call__(self, term: Term) -> str:
        return term_latex(self._shortened(term))

    def _shortened(self, term: Term, in_sum: bool = False) -> Term:
        if not isinstance(term, tuple):
            return term
        op, *parts = term
        short = term
        if op != "zero":
            short = op, *(self._shortened(x, in_sum or op == "+") for x in parts)
            is_whole = op == "^" and isinstance(parts[1], Fraction) and parts[1].denominator == 1
            longest = _LONGEST_POWER_IN_SUM if op == "^" else _LONGEST_CALL_IN_SUM
            is_short = len(written(short)) <= (longest if in_sum else _LONGEST_ALONE)
            if op in _RATIONAL or op not in ARITY or is_whole or is_short:
                return short
        if short not in self._names:
            name = next(f"u{i}" for i in count(1) if term_latex(f"u{i}") not in self._taken)
            self._taken.add(term_latex(name))
            self._names[short] = name
        return self._names[short]

    def introduced(self, text: str) -> str:
        """Return a text, after the definitions of the names that are new in it."""
        new, self._defined = list(self._names.items())[self._defined :], len(self._names)
        lines = [f"{term_latex(name)} = {term_latex(term)}" for term, name in new]
        return f"Put{display(*lines)}{text}" if new else text


def ranges(domain: Domain) -> list[Term]:
    """Return the bounds of variables as chains of inequalities."""
    return [
        (">", name, low) if high is None else ("<", *([] if low is None else [low]), name, high)
        for name, low, high in domain
        if (low, high) != (None, None)
    ]


def product(prover: Prover, x: Quotient, cell: Cell | None = None) -> Term:
    """Return a quotient in factored form, with each factor of known sign turned nonnegative."""
    if prover.is_zero(x):
        return Fraction(0)
    scale = Fraction(1)
    # Powers of one base are joined. The part of an exponent that is not rational is kept apart.
    powers: dict[Term, tuple[Fraction, Quotient]] = {}
    for p, way in (x.top, 1), (x.bottom, -1):
        content, factors = factored(p)
        scale *= Fraction(int(content.p), int(content.q)) ** way
        for f, n in factors:
            sign, exponent = 1, Quotient(way * int(n))
            with suppress(Unproved):
                sign = prover.sign(Quotient(f), False, cell) or 1
            scale *= sign ** int(n)
            base, atom = Quotient(sign * f), prover.atoms_in(f)[0]
            if atom.kind == "^" and base == atom.symbol:
                base, exponent = atom.arguments[0], exponent * atom.arguments[1]
            number, rest = powers.get(key := tidy(prover, base), (Fraction(0), Quotient(0)))
            q = exponent.number
            powers[key] = (number, rest + exponent) if q is None else (number + q, rest)
    sides: tuple[list[Term], list[Term]] = [], []
    for key, (number, rest) in powers.items():
        if (q := (whole := rest + Quotient(number)).number) is None:
            is_apart = number and not rest.bottom.is_one()
            power = ("+", tidy(prover, rest), number) if is_apart else tidy(prover, whole)
            sides[0].append(("^", key, power))
        elif q:
            sides[q < 0].append(key if abs(q) == 1 else ("^", key, abs(q)))
    top, bottom = (
        ("*", *parts) if len(parts) > 1 else parts[0] if parts else ONE
        for n, side in zip(abs(scale).as_integer_ratio(), sides, strict=True)
        for parts in [[Fraction(n)] * (n != 1) + sorted(side, key=_place)]
    )
    size = top if bottom == ONE else ("/", top, bottom)
    return size if scale > 0 else ("-", size)


def _place(factor: Term) -> tuple[bool, int]:
    return "t" in variables(factor), len(written(factor))


def tidy(prover: Prover, x: Quotient) -> Term:
    """Return a quotient as a term whose sums start with a positive summand, if they have one."""
    if not x.bottom.is_one():
        is_negative = all(c < 0 for c in x.top.coeffs())
        size = (
            "/",
            *(tidy(prover, Quotient(p)) for p in (-x.top if is_negative else x.top, x.bottom)),
        )
        return ("-", size) if is_negative else size
    term, p = prover.term(x), x.top
    if len(p) <= 1 or not isinstance(term, tuple):
        return term
    parts = list(term[1:])
    first = next((i for i, c in enumerate(p.coeffs()[::-1]) if c > 0), 0)
    return "+", parts.pop(first), *parts


def reasons(prover: Prover, x: Quotient, show: Notation) -> list[str]:
    """Return a sentence for each sign behind that of x, after those that it rests on."""
    prover.used = []
    prover.sign(x, strict=False)
    seen: dict[int, str] = {}

    def visit(lemma: Lemma) -> None:
        if id(lemma) not in seen and not _is_obvious(prover, lemma):
            for earlier in lemma.uses:
                visit(earlier)
            claim = show(tidy(prover, Quotient((lemma.sign or 1) * lemma.factor)))
            relation = "=" if not lemma.sign else ">" if lemma.strict else r"\ge"
            narrower = tuple(span for span in lemma.cell if span not in prover.cell)
            where = " and ".join(f"${show(x)}$" for x in ranges(prover.domain(narrower)))
            because = _reason(prover, lemma, show)
            seen[id(lemma)] = f"${claim} {relation} 0${where and ' for '}{where}, {because}."

    for lemma in list(prover.used):
        visit(lemma)
    return list(dict.fromkeys(seen.values()))


def _is_obvious(prover: Prover, lemma: Lemma) -> bool:
    """Return whether a factor is linear, a bound of its cell, or plainly a sum of positives."""
    f, atoms = lemma.factor, prover.atoms_in(lemma.factor)
    if f.total_degree() == 1 and len(atoms) == 1 and atoms[0].kind == "variable":
        return True
    gaps = [prover.names[name] - x for name, *ends in lemma.cell for x in ends if x]
    if any(gap.bottom.is_one() and Quotient(f, gap.top).number for gap in gaps):
        return True
    positive = {
        s.name for s in lemma.cell if s.low and s.low.number is not None and s.low.number >= 0
    }
    return len({c > 0 for c in f.coeffs()}) == 1 and all(
        atom.positive or atom.term in positive for atom in atoms
    )


def _reason(prover: Prover, lemma: Lemma, show: Notation) -> str:
    f, cell = (lemma.sign or 1) * lemma.factor, lemma.cell
    match lemma.step:
        case ("terms",):
            parts = ", ".join(f"${show(prover.atoms[i].term)}$" for i in prover.functions_in(f))
            return "term by term" + f", once the powers of {parts} are collected" * bool(parts)
        case ("expand", *names):
            return f"by expansion in ${', '.join(map(term_latex, names))}$"
        case ("reduce",):
            return f"as it equals ${show(product(prover, Quotient(prover.reduced(f)), cell))}$"
        case ("cuts", name, points, _):
            at = ", ".join(f"${show(x)}$" for x in points)
            values = ", and by the values there" * lemma.strict
            return f"by cutting the range of ${term_latex(name)}$ at {at}{values}"
        case ("rename",):
            name = term_latex(cell[-1].name)
            return f"as the computer verified after mapping the range of ${name}$ onto $(0,1)$"
        case ("balls", _):
            return "by a Taylor bound in ball arithmetic"
        case ("near", end, _):
            point = show(tidy(prover, prover.end(end, cell).point))
            return f"by ball arithmetic, after division by its order of growth at $t = {point}$"
    _, end, term = lemma.step
    divisor = prover.build(term)
    divisor *= Quotient(prover.sign(divisor, True, cell))
    ratio, point = Quotient(f) / divisor, show(tidy(prover, prover.end(end, cell).point))
    limit = prover.limit(ratio, end, cell).value
    start = show(product(prover, limit, cell)) if limit else r"\infty"
    subject = "it"
    if divisor.number != 1:
        subject = f"its ratio to ${show(product(prover, divisor, cell))} > 0$"
    slope = show(product(prover, prover.derivative(ratio), cell))
    relation = r"\le" if end else r"\ge"
    return (
        rf"as {subject} tends to ${start}$ as $t \to {point}$ "
        f"and has the derivative ${slope} {relation} 0$"
    )
