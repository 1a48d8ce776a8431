"""A term on a cell as a quotient of polynomials in atoms: variables, powers, logarithms and so on.

Every step is an identity on the whole cell, where each atom is analytic and no divisor vanishes.
A relation between atoms that goes unnoticed can make a proof fail, but not a false one pass.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from itertools import combinations, product
from math import floor
from operator import add, mul
from typing import Any

from flint import fmpq_mpoly, fmpz, fmpz_poly

from polypick import limits
from polypick.certificates.check.closed_form.functions import (
    HALF,
    PI,
    PRIMITIVES,
    Undefined,
    Unproved,
    unfolded,
)
from polypick.certificates.check.closed_form.quotient import (
    SLOTS,
    SYMBOLS,
    Quotient,
    collected,
    factored,
    monomial,
    slots,
)
from polypick.certificates.check.terms import BOUND, Term, holds, substituted, variables, written

ZERO, UNIT = Quotient(0), Quotient(1)
_HIGHEST_ROOT = 100
_HIGHEST_EXPANDED = 30  # a higher power under a root stays an atom


@dataclass(eq=False)
class Atom:
    """What a symbol stands for. A power of a polynomial has it and the exponent as arguments."""

    kind: str
    arguments: tuple[Quotient, ...]
    term: Term
    variables: frozenset[str]
    slot: int
    positive: bool
    relation: fmpq_mpoly | None = None
    """A polynomial in the symbols that is zero on the cell."""
    derivative: Quotient | None = None
    symbol: Quotient = field(init=False)

    def __post_init__(self) -> None:
        self.symbol = Quotient(SYMBOLS[self.slot])


class Tower(ABC):
    """The atoms met so far, and the algebra on them."""

    def __init__(self) -> None:
        self.atoms: dict[int, Atom] = {}
        self.names: dict[str, Quotient] = {}
        self._roots_open = 0
        self._built: dict[int, tuple[Term, Quotient]] = {}

    @abstractmethod
    def sign(self, x: Quotient, strict: bool = True) -> int:
        """Return the sign that x has on the whole cell; unless `strict`, it may also vanish."""

    @abstractmethod
    def is_zero(self, x: Quotient) -> bool:
        """Return True only if x vanishes on the whole cell."""

    def atom(self, kind: str, *arguments: Quotient, term: Term | None = None) -> Atom:
        """Return the atom for a function's value, or for a term without arguments."""
        for known in self.atoms.values():
            if (known.kind, known.arguments) == (kind, arguments) and term in (None, known.term):
                return known
        if len(self.atoms) == SLOTS:
            raise Unproved(f"the formula has more than {SLOTS} different irrational parts")
        own = {term} if isinstance(term, str) else set()
        depends = frozenset(own.union(*map(self.variables, arguments)))
        positive = kind in ("pi", "exp", "^") or (kind in PRIMITIVES and PRIMITIVES[kind].positive)
        # The newest symbol leads in FLINT's order, so a division by its relation removes it.
        slot = SLOTS - 1 - len(self.atoms)
        term = term or (kind, *map(self.term, arguments))
        self.atoms[slot] = Atom(kind, arguments, term, depends, slot, positive)
        return self.atoms[slot]

    def atoms_in(self, p: fmpq_mpoly) -> list[Atom]:
        return [self.atoms[i] for i in slots(p)]

    def variables(self, x: Quotient) -> set[str]:
        return {v for p in (x.top, x.bottom) for atom in self.atoms_in(p) for v in atom.variables}

    def term(self, x: Quotient) -> Term:
        """Return a quotient as a term."""
        if not x.bottom.is_one():
            return "/", self.term(Quotient(x.top)), self.term(Quotient(x.bottom))
        terms: list[Term] = []
        used = self.atoms_in(x.top)[::-1]
        for powers, c in list(x.top.terms())[::-1]:
            size = abs(Fraction(int(c.p), int(c.q)))
            factors: list[Term] = [
                atom.term if n == 1 else ("^", atom.term, Fraction(int(n)))
                for atom in used
                if (n := powers[atom.slot])
            ]
            factors = factors if factors and size == 1 else [size, *factors]
            body = ("*", *factors) if factors[1:] else factors[0]
            terms.append(body if c > 0 else ("-", body) if used else -size)
        return ("+", *terms) if terms[1:] else terms[0] if terms else Fraction(0)

    def build(self, term: Term, local: Mapping[str, Quotient] | None = None) -> Quotient:
        """Return a term as a quotient, having shown that it is defined on the whole cell."""
        if isinstance(term, Fraction):
            return Quotient(term)
        if isinstance(term, str):
            if term not in (names := local or self.names):
                raise Unproved(f"{term} has no value")
            return names[term]
        if local:
            return self._applied(term, local)
        if id(term) not in self._built:
            self._built[id(term)] = term, self._applied(term, None)
        return self._built[id(term)][1]

    def _applied(self, term: tuple[Any, ...], local: Mapping[str, Quotient] | None) -> Quotient:
        op, *parts = term
        if op == "piecewise":
            for branch, condition in zip(parts[::2], parts[1::2], strict=True):
                if holds(condition, lambda x: self.sign(self.build(x, local))):
                    return self.build(branch, local)
            raise Undefined("no piece holds there")
        if op in ("pi", "zero"):
            return self._zero(term) if parts else self.atom("pi").symbol
        if (plain := unfolded(op, parts[0])) is not None:
            return self.build(plain, local)
        is_root = op == "^" and self.build(parts[1], local).whole is None
        self._roots_open += is_root
        try:
            if self._is_over_infinity(term, local):
                return ZERO
            x, *others = (self.build(part, local) for part in parts)
        finally:
            self._roots_open -= is_root
        match op:
            case "+" | "*":
                return reduce(add if op == "+" else mul, others, x)
            case "-":
                return -x
            case "/":
                return x * self.power(others[0], -UNIT)
            case "^":
                return self.power(x, others[0])
            case "abs":
                return -x if self.sign(x, strict=False) < 0 else x
            case "min" | "max":
                way = 1 if op == "max" else -1
                return reduce(lambda a, b: a if way * self.sign(a - b, False) > 0 else b, others, x)
        plainer = (self.reduced(p, constants_only=True) for p in (x.top, x.bottom))
        return self.call(op, Quotient(*plainer), *others)

    def _is_over_infinity(
        self, term: tuple[Any, ...], local: Mapping[str, Quotient] | None
    ) -> bool:
        """Return whether a term is (0^-a + y^b + …)^-c, which counts as 0, as in Galambos's A."""

        def is_negative(exponent: Term) -> bool:
            return "t" not in variables(exponent) and self.sign(self.build(exponent, local)) < 0

        match term:
            case ("^", ("+", *parts), exponent) if all(
                isinstance(x, tuple) and x[0] == "^" for x in parts
            ):
                poles = [x for x in parts if self.build(x[1], local) == ZERO and is_negative(x[2])]
                # The other parts must have values.
                others = [self.build(x, local) for x in parts if x not in poles]
                return len(others) < len(parts) and is_negative(exponent)
        return False

    def _zero(self, term: tuple[Any, ...]) -> Quotient:
        atom = self.atom("zero", term=term)
        if atom.relation is None:
            self.sign(atom.symbol)  # its ball exists only if the zero does
            atom.relation = self.build(term[1], {BOUND: atom.symbol}).top
        return atom.symbol

    def power(self, x: Quotient, exponent: Quotient) -> Quotient:
        n = exponent.whole
        highest = _HIGHEST_EXPANDED if self._roots_open else limits.FORMULA_DEGREE
        if n and abs(n) > highest and "t" in self.variables(x):
            with suppress(Unproved):
                if self.sign(x) > 0:
                    return self._exp(exponent * self._log(x))
        if n is not None and n >= 0:
            return x**n
        if not (sign := self.sign(x)):
            # An exponent in t might vanish at a break, where 0^0 = 1 would go unseen.
            if (way := 0 if "t" in self.variables(exponent) else self.sign(exponent)) > 0:
                return ZERO
            raise Undefined("it divides by zero") if way else Unproved("it takes 0 to the power 0")
        if n is not None:
            return x**n
        if sign < 0:
            is_even_root = exponent.number is not None and exponent.number.denominator % 2 == 0
            reason = "it takes a root of a negative number"
            raise Undefined(reason) if is_even_root else Unproved(f"{reason}; write abs(…)")
        return self._exp(exponent * self._log(x))

    def call(self, name: str, x: Quotient, *constants: Quotient) -> Quotient:
        """Return the value of exp, log or a primitive function."""
        if name == "exp":
            return self._exp(x)
        if name == "log":
            if self.sign(x) <= 0:
                raise Undefined("it takes the logarithm of a number that is not positive")
            return self._log(x)
        if name in ("sin", "cos"):
            return self._cos(x - self.build(PI) * Quotient(HALF) if name == "sin" else x)
        function = PRIMITIVES[name]
        fixed = [*constants, x] if function.derivative is None else constants
        if any("t" in self.variables(a) for a in fixed):
            raise Unproved(f"t stands where {name} needs a constant")
        local = dict(zip("xab", (x, *constants), strict=False))
        special = self._special_value(name, x)
        needed = [y for y in function.needs_positive if special is None or y in ("a", "b")]
        if (least := min((self.sign(self.build(y, local)) for y in needed), default=1)) <= 0:
            error = Undefined if name == "asin" and least else Unproved
            raise error(f"an argument of {name} is out of its range")
        if special is not None:
            return special
        if function.middle is not None and x.top.leading_coefficient() < 0:
            return Quotient(2 * function.middle) - self.call(name, -x, *constants)
        return self.atom(name, x, *constants).symbol

    def _special_value(self, name: str, x: Quotient) -> Quotient | None:
        if (middle := PRIMITIVES[name].middle) is not None and self.is_zero(x):
            return Quotient(middle)
        if name == "betainc":
            return next((end for end in (ZERO, UNIT) if self.is_zero(x - end)), None)
        if name == "Gamma":
            for atom in [atom for atom in self.atoms.values() if atom.kind == name]:
                n = (x - (y := atom.arguments[0])).whole
                if n and abs(n) <= _HIGHEST_ROOT and self.sign(x) > 0:
                    steps = ((y if n > 0 else x) + Quotient(j) for j in range(abs(n)))
                    return atom.symbol * reduce(mul, steps) ** (1 if n > 0 else -1)
        if name in ("asin", "atan") and not self.variables(x):
            for k in (6, 4, 3, 2)[: 4 if name == "asin" else 3]:
                angle = self.build(PI) * Quotient(Fraction(self.sign(x), k))
                scale = UNIT if name == "asin" else self._cos(angle)
                if self.is_zero(self.call("sin", angle) - x * scale):
                    return angle
        return None

    def _log(self, x: Quotient) -> Quotient:
        """Return log x, for a positive x, as a sum over its factors."""
        total = ZERO
        for p, way in (x.top, 1), (x.bottom, -1):
            # A remainder with fewer atoms shows, say, that 1 − (√t)² is 1 − t.
            remainders = self.reduced(p), self.reduced(p, constants_only=True)
            content, factors = factored(min(remainders, key=lambda q: len(slots(q))))
            pairs = [(Quotient(int(q)), n) for q, n in _primes(content.p)]
            pairs += [(Quotient(int(q)), -n) for q, n in _primes(content.q)]
            pairs += [(Quotient(f * self.sign(Quotient(f))), n) for f, n in factors]
            for f, n in pairs:
                atom = next((a for a in self.atoms_in(f.top) if a.symbol == f), None)
                if atom and atom.kind == "^":
                    log = atom.arguments[1] * self._log(atom.arguments[0])
                elif atom and atom.kind == "exp":
                    log = atom.arguments[0]
                else:
                    log = self.atom("log", f).symbol
                total += log * Quotient(way * int(n))
        return total

    def _exp(self, x: Quotient) -> Quotient:
        """Return exp x, with each multiple of a logarithm turned into a power."""
        if "t" in self.variables(Quotient(x.bottom)):
            return self._exponential(None, x)
        parts: dict[Atom | bool, fmpq_mpoly] = {}
        for powers, c in collected(x.top, slots(x.top)):
            varying = [i for i in powers if "t" in self.atoms[i].variables]
            i, *more = varying or [i for i in powers if self.atoms[i].kind == "log"] or [-1]
            is_power = i >= 0 and not more and self.atoms[i].kind == "log" and powers[i] == 1
            key = self.atoms[i] if is_power else bool(varying)
            parts[key] = parts.get(key, 0) + c * monomial(powers | ({i: 0} if is_power else {}))
        result = UNIT
        for key, top in parts.items():
            base = key.arguments[0] if isinstance(key, Atom) else None
            result *= self._exponential(base, Quotient(top, x.bottom))
        return result

    def _exponential(self, base: Quotient | None, c: Quotient) -> Quotient:
        """Return base^c, or exp c, through the known atoms if that is possible."""
        kind, fixed = ("exp", ()) if base is None else ("^", (base,))
        known = [a for a in self.atoms.values() if a.kind == kind and a.arguments[:-1] == fixed]
        varies = base is None or "t" in self.variables(base)
        for multiples in _small_combinations(known):
            n = reduce(add, (a.arguments[-1] * Quotient(-k) for a, k in multiples), c).whole
            if n == 0 or (n is not None and base and (abs(n) <= _HIGHEST_EXPANDED or not varies)):
                return reduce(mul, (a.symbol**k for a, k in multiples), (base or UNIT) ** n)
        if base is None or (q := c.number) is None:
            return self.atom(kind, *fixed, c).symbol
        # A power of t that keeps its exponent behaves as it does in the family that it comes from.
        part = q if varies else q - floor(q)
        root = self.atom(kind, base, Quotient(part))
        if part.denominator <= _HIGHEST_ROOT and abs(part.numerator) * (len(base.top) - 1) <= 100:
            root.relation = (root.symbol**part.denominator - base**part.numerator).top
        return root.symbol * base ** int(q - part)

    def reduced(self, p: fmpq_mpoly, constants_only: bool = False) -> fmpq_mpoly:
        """Return the remainder of p by the atoms' relations, which has the same values."""
        for atom in reversed(self.atoms.values()):
            if atom.relation and not (constants_only and "t" in atom.variables):
                p %= atom.relation
        return p

    def _cos(self, x: Quotient) -> Quotient:
        """Return cos x, with the multiples of π/2 taken out of x."""
        pi = self.build(PI)
        share = x.top[pi.top.monoms()[0]] if x.bottom.is_one() else fmpz(0)
        q = Fraction(int(share.numerator), int(share.denominator))
        rest = x - pi * Quotient(q)
        if rest.top.leading_coefficient() < 0:
            return self._cos(-x)
        quarters, q = divmod(q, HALF)
        sign = Quotient(-1 if quarters % 4 in (1, 2) else 1)
        if rest != ZERO:
            x = rest + pi * Quotient(q)
            cos, sin = self.atom("cos", x), self.atom("sin", x)
            sin.relation = (sin.symbol**2 + cos.symbol**2 - UNIT).top
            return sign * (sin if quarters % 2 else cos).symbol
        q = HALF - q if quarters % 2 else q
        if q in (0, HALF):
            return ZERO if q else sign
        cos = self.atom("cos", pi * Quotient(q))
        if q.denominator <= _HIGHEST_ROOT:
            chebyshev = fmpz_poly.chebyshev_t(q.denominator).coeffs()
            terms = (c * cos.symbol.top**j for j, c in enumerate(chebyshev))
            cos.relation = reduce(add, terms) - (-1) ** q.numerator
        return sign * cos.symbol

    def derivative(self, x: Quotient) -> Quotient:
        """Return the derivative in t."""
        top, bottom = self._derivative(x.top), self._derivative(x.bottom)
        return (top - x * bottom) / Quotient(x.bottom)

    def _derivative(self, p: fmpq_mpoly) -> Quotient:
        varying = [atom for atom in self.atoms_in(p) if "t" in atom.variables]
        for atom in varying:
            atom.derivative = atom.derivative or self._chain_rule(atom)
        parts = (Quotient(p.derivative(a.slot)) * a.derivative for a in varying if a.derivative)
        return reduce(add, parts, ZERO)

    def _chain_rule(self, atom: Atom) -> Quotient:
        if atom.kind == "variable":
            return UNIT
        x, *constants = atom.arguments
        if atom.kind == "^":
            outer = constants[0] * atom.symbol / x
        elif atom.kind in ("exp", "log"):
            outer = atom.symbol if atom.kind == "exp" else UNIT / x
        else:
            formula = PRIMITIVES[atom.kind].derivative
            assert formula is not None
            outer = self.build(formula, dict(zip("xab", atom.arguments, strict=False)))
        return outer * self.derivative(x)

    def at(self, x: Quotient, name: str, point: Quotient) -> Quotient:
        """Return x with a value, inside the cell, for a variable."""
        return self.build(substituted(self.term(x), {name: self.term(point)}))

    def text(self, x: Quotient) -> str:
        return written(self.term(x))


def _primes(n: fmpz) -> list[tuple[fmpz, int]]:
    """Return factors of |n|; of a long number, only the small ones are sure to be prime."""
    return abs(n).factor() if n.bit_length() <= 64 else abs(n).factor(trial_limit=1000)


def _small_combinations(atoms: list[Atom]) -> Iterator[list[tuple[Atom, int]]]:
    yield []
    yield from ([(atom, k)] for k in (1, -1, 2, -2, 3, -3, 4, -4) for atom in atoms)
    for pair, signs in product(combinations(atoms, 2), product((1, -1), repeat=2)):
        yield list(zip(pair, signs, strict=True))
