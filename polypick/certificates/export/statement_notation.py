"""The functionals, numbers and members of one proof about Pickands functions, in LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, isqrt, lcm
from typing import Any

from flint import fmpq, fmpq_poly, fmpz

from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.functionals import NONLINEAR, Functional, expanded
from polypick.certificates.check.statements.linear import Constraint, Member
from polypick.certificates.check.statements.numbers import (
    ONE,
    ZERO,
    Field,
    Irrational,
    Poly,
    Real,
    as_json,
    ball,
    combined,
    fraction,
)
from polypick.certificates.check.statements.proof import Subject
from polypick.certificates.check.terms import BOUND, TRUE, Term, subterms, variables
from polypick.certificates.export.term_latex import term_latex
from polypick.certificates.export.typeset import brief, display, exact, power

DOTS = r"{\ldots}"
MOST_ENTRIES = 41
"""A list that is longer is described, and not printed."""
_NUMBER_LENGTH = 90
_WORDS = {
    "tau1": (r"\tau_1", r"2\{1-A(1/2)\}"),
    "tau2": (r"\tau_2", r"4\int_0^1\{1-A(t)\}\,dt"),
    "kendall": (r"\tau_{\mathrm{K}}", r"\int_0^1 t(1-t)A(t)^{-1}\,dA'(t)"),
    "spearman": (r"\rho_{\mathrm{S}}", r"12\int_0^1\{1+A(t)\}^{-2}\,dt-3"),
}
WEIGHTS = ("", "w(1-w)"), ("w", "(1-w)")
"""Lukács's weights, for an even and for an odd degree."""


class Notation:
    """Writes what a subject's proof names, and remembers the algebraic numbers that need a name."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.model = subject, subject.setting.model
        self._zeros: dict[Term, str] = {}
        self._names: dict[Term, str] = {}

    def helped(self) -> Notation:
        """Return the notation for the subject's `helped` form, with the same names for numbers."""
        other = Notation(self.subject.helped)
        other._zeros, other._names = self._zeros, self._names
        return other

    def functional(self, f: Functional) -> str:
        if f.kind in _WORDS:
            return _WORDS[f.kind][0]
        if f.point is not None:
            return f"{f.kind}({exact(fraction(f.point))})"
        integrals = [x for x in self.subject.named.values() if x.kind == "integral"]
        return f"I_{{{integrals.index(f) + 1}}}" if integrals[1:] else "I"

    def term(self, term: Term) -> str:
        """Return a term or a condition in the subject's functionals."""
        named = self.subject.named
        shown = term_latex(self._with_surds(term))
        return re.sub(r"x_\{(\d+)\}", lambda x: self.functional(named[f"x{x[1]}"]), shown)

    def constraint(self, constraint: Constraint) -> str:
        relation = ">" if constraint.strict else ">="
        match constraint.term:
            case "+", left, ("-", right):
                return self.term((relation, left, right))
        return self.term((relation, constraint.term, Fraction(0)))

    def _with_surds(self, term: Any) -> Term:
        if not isinstance(term, tuple):
            return term
        zeros = {x for x in subterms(term) if isinstance(x, tuple) and x[0] == "zero"}
        if len(zeros) == 1 and not variables(term):
            with suppress(Unproved):
                theta = _number_of(zero := zeros.pop())
                if theta.field.modulus.degree() == 2:
                    return _surd(expanded(term, {zero: theta}).get((), ZERO))
        if term[0] == "zero":
            if term not in self._names:
                name = f"theta{len(self._zeros) + 1}"
                self._names[term] = self._zeros.setdefault(_plainest(term), name)
            return self._names[term]
        return (term[0], *map(self._with_surds, term[1:]))

    def number(self, x: Real) -> str:
        """Return a number in full, or a long one by its leading digits."""
        if len("".join(as_json(x))) > _NUMBER_LENGTH:
            return brief(fraction(ball(x, 256).mid().fmpq()))
        if not isinstance(x, Irrational):
            return exact(fraction(fmpq(x)), stacked=True)
        if x.field.modulus.degree() == 2:
            return term_latex(_surd(x))
        return self.polynomial(x.p.coeffs(), self.term(x.field.theta))

    def valued(self, x: Real) -> str:
        """Return a number, and an irrational one's leading digits too."""
        shown = self.number(x)
        if isinstance(x, Irrational) and DOTS not in shown:
            return rf"{shown} \approx {_decimal(x)}"
        return shown

    def numbers(self, row: Iterable[Real]) -> str:
        return r",\allowbreak\ ".join(map(self.number, row))

    def sum(self, parts: Iterable[tuple[Real, str]]) -> str:
        """Return a sum of numbers times symbols."""
        shown = ""
        for c, symbol in parts:
            if c != 0:
                size = "" if symbol and c in (ONE, -ONE) else self.number(-c if c < 0 else c)
                if (symbol or c < 0) and _is_sum(size):
                    size = bracketed(size)
                shown += (" - " if c < 0 else " + " * bool(shown)) + size
                shown += r"\," * bool(size and symbol) + symbol
        return shown.strip() or "0"

    def polynomial(self, p: Poly, variable: str = "w") -> str:
        return self.sum((c, power(variable, j)) for j, c in enumerate(p))

    def members(self) -> str:
        """Return the functions that are meant, as words that follow "every" or "some"."""
        subject, model = self.subject, self.model
        name = "full model" if model.name == "full" else "submodel"
        where = f" in the {name} of degree ${model.degree}$" * (model.name != "all")
        given = "" if subject.given == TRUE else f" with ${self.term(subject.given)}$"
        return f"Pickands function $A${where}{given}"

    def definitions(self) -> list[str]:
        """Return the meaning of each symbol. Call it last, once all numbers are written."""
        meanings = []
        for f in self.subject.named.values():
            if f.kind in _WORDS:
                meanings.append("=".join(_WORDS[f.kind]))
            elif f.kind == "integral" and f.argument is not None:
                integrand = term_latex(f.argument, 4).replace(r"\mathsf{A}", "A(t)")
                meanings.append(rf"{self.functional(f)}=\int_0^1 {integrand}\,dt")
        found = ["Write $h=A''$."] * (self.model.name != "all")
        found += [f"Let {listed([f'${x}$' for x in meanings])}."] * bool(meanings)
        zeros: list[tuple[Any, str]] = list(self._zeros.items())
        for (_, F, low, high), name in zeros:
            equation = display(f"{term_latex(F)} = 0", f"{exact(low)} < x < {exact(high)}")
            found.append(f"Let ${term_latex(name)}$ be the only solution of{equation}")
        return found

    def measure(self, member: Member) -> str:
        """Return the equation that gives μ, or its density."""
        model, parts = self.model, [(x, ray.shape) for x, ray in member if x != 0]
        if model.name == "all":
            return r"\mu = " + self.sum(
                (x, r"\delta" + bracketed(self.number(w))) for x, w in parts
            )
        if model.name == "submodel":
            return "h = " + self.sum((x, f"b_{{{k}}}") for x, k in parts)
        return "h(w) = " + self.sum((x, self.square(*shape)) for x, shape in parts)

    def square(self, weight: int, P: Sequence[Real]) -> str:
        shown = self.polynomial(list(P))
        return WEIGHTS[self.model.m % 2][weight] + f"{bracketed(shown)}^2" * (shown != "1")

    def function(self, member: Member) -> str:
        """Return a sentence that gives a member, says why it is one, and lists its values."""
        setting, member = self.subject.setting, [(x, ray) for x, ray in member if x != 0]
        found = zip(self.model.functionals, self.model.start, setting.z_of(member), strict=True)
        values = [f"{self.functional(f)} = {self.valued(start + z)}" for f, start, z in found]
        if not member:
            return "Take $A=1$. Then" + in_a_row(values)
        if self.model.name == "full" and self.model.m > MOST_ENTRIES:
            given = (
                " the sum of weighted squares $h$ in the certificate, which is too long to print. "
            )
        else:
            given = display(self.measure(member)) + self._graph(member)
        return f"Take{given}Its end slopes show that it is a Pickands function:" + in_a_row(values)

    def _graph(self, member: Member) -> str:
        if self.model.name == "all":
            atoms = sorted((ray.shape, x) for x, ray in member)
            corners = [
                (t, 1 - sum(x * min((1 - t) * w, t * (1 - w)) for w, x in atoms)) for t, _ in atoms
            ]
            points = in_a_row(bracketed(self.numbers(x)) for x in corners)
            return f"Then $A$ is the broken line from $(0,1)$ to $(1,1)$ through{points}"
        h = combined([x for x, _ in member], [self.model.density(r.shape) for _, r in member])
        rest = [c / ((j + 1) * (j + 2)) for j, c in enumerate(h)]
        shown = self.polynomial([ONE, -sum(rest), *rest], "t") if len(h) < 12 else DOTS
        return "" if DOTS in shown else "Then" + display(f"A(t) = {shown}")

    @property
    def is_linear(self) -> bool:
        return not any(f.kind in NONLINEAR for f in self.subject.named.values())


def in_a_row(equations: Iterable[str]) -> str:
    """Return short equations set off from the text, several to a line."""
    return display(r",\allowbreak\quad ".join(equations))


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def bracketed(shown: str) -> str:
    """Return a formula in brackets that let it break across lines."""
    return rf"\Bigl({shown}\Bigr)" if r"\frac" in shown else f"({shown})"


def _is_sum(shown: str) -> bool:
    while (outer := re.sub(r"\{[^{}]*\}", "", shown)) != shown:
        shown = outer
    return any(mark in shown for mark in "+-/")


def _decimal(x: Real) -> str:
    return re.sub(r"e\+?(-?)0*(\d+)", r"\\times10^{\1\2}", f"{float(ball(x, 64)):.8g}")


def _number_of(zero: Any) -> Real:
    F = expanded(zero[1], {})
    modulus = fmpq_poly([F.get((BOUND,) * j, ZERO) for j in range(1 + max(map(len, F)))])
    return Field(modulus, *zero[2:]).element(fmpq_poly([0, 1]))


def _plainest(zero: Any) -> Term:
    """Return the zero of a polynomial with whole coefficients, between short numbers."""
    with suppress(Unproved):
        modulus = fmpq_poly(_number_of(zero).field.modulus.numer())
        c = list(map(fraction, (modulus / modulus.numer().content()).coeffs()))
        terms = [
            ("*", abs(x), ("^", BOUND, Fraction(j)) if j > 1 else BOUND) for j, x in enumerate(c)
        ]
        sizes = [abs(c[0]), *terms[1:]]
        F = ("+", *(y if x * c[-1] > 0 else ("-", y) for x, y in zip(c, sizes, strict=True) if x))
        for n in (100, 10**4, 10**8):
            ends = Fraction(floor(zero[2] * n), n), Fraction(ceil(zero[3] * n), n)
            with suppress(Unproved):
                Field(modulus, *ends)  # which shows that they enclose no other zero
                return ("zero", F, *ends)
    return zero


def _surd(x: Real) -> Term:
    """Return a number of a quadratic field as (a + b√d)/n."""
    if not isinstance(x, Irrational):
        return fraction(x)
    c, b, a = x.field.modulus.coeffs()
    middle = x.p(-b / (2 * a))
    square = x.p[1] ** 2 * (b * b - 4 * a * c) / (4 * a * a)
    radicand = 1
    for factor, times in fmpz(square.p * square.q).factor_smooth(20):
        radicand *= int(factor) ** (times % 2 * (not factor.is_square()))
    size = fmpq(isqrt(int(square.p * square.q) // radicand), square.q)
    n = lcm(int(middle.q), int(size.q))
    root: Term = ("^", Fraction(radicand), Fraction(1, 2))
    root = root if size * n == 1 else ("*", fraction(size * n), root)
    parts = [fraction(middle * n)] * (middle != 0) + [root if x > middle else ("-", root)]
    top = ("+", *parts[:: -1 if middle < 0 < x else 1]) if parts[1:] else parts[0]
    return top if n == 1 else ("/", top, Fraction(n))
