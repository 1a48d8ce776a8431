"""A statement or an expression in functionals of A, with its hypotheses and its model."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from polypick import limits
from polypick.algebra.numbers import exact, whole_number
from polypick.certificates.check.closed_form.functions import Unproved
from polypick.certificates.check.statements.boxes import around
from polypick.certificates.check.statements.functionals import (
    NONLINEAR,
    Functional,
    NotLinear,
    expanded,
)
from polypick.certificates.check.statements.proof import Subject, cases
from polypick.certificates.check.terms import TRUE, Term, subterms, variables, written
from polypick.errors import InputError
from polypick.formulas.conditions import read_conditions
from polypick.formulas.terms import read_closed_form
from polypick.syntax.tree import placed

MODELS = "all", "full", "submodel"
_KNOWN = "A(1/3), A'(0), h(1/2), tau1, tau2, integral(t^2 A), kendall and spearman"
_WORDS = {"τ1": "tau1", "τ2": "tau2"}
_FUNCTIONAL = re.compile(
    r"(?<![^\W\d])(?:(?P<word>(?:tau|τ)\s?_?[{(]?[12][})]?(?![\d.])|kendall|spearman)"
    r"|(?P<head>A\s*(?:''|')?|h|integral)\s*(?=[(\[{]))",
    re.IGNORECASE,
)
_SUBSCRIPTS = str.maketrans({"₁": "1", "₂": "2", "′": "'", "’": "'", "″": "''"})


class Reader:
    """Reads the texts of one question, and names their functionals x1, x2, and so on."""

    def __init__(self, model: str, degree: object) -> None:
        if model not in MODELS:
            raise InputError(f"the model must be all, submodel or full, not {model!r:.40}")
        if (degree is None) != (model == "all"):
            raise InputError(
                f"the model {model} needs --degree (degree= in Python); the model all has none"
                if degree is None
                else "a degree needs --model full or submodel (model= in Python); all has none"
            )
        self.model, self.named = model, dict[str, Functional]()
        self.degree = None if degree is None else whole_number(degree, "the degree of A", 2)
        limit = limits.RANGE_FULL_DEGREE if model == "full" else limits.FIT_DEGREE
        limits.require_within("the degree of A", self.degree or 0, limit)

    def statement(self, text: object) -> Term:
        """Return relations between polynomials in the functionals."""
        if not isinstance(text, str):
            raise InputError(
                f'write the statement as text, such as "tau1 <= tau2", not {text!r:.40}'
            )
        try:
            term = read_conditions(text.translate(_SUBSCRIPTS), [], self._atoms)
        except InputError as error:
            error.args = (
                str(error).replace("a number is needed", f"the functionals are {_KNOWN}"),
            )
            raise
        for constraint in (x for case in cases(term) for x in case):
            self._require_polynomial(constraint.term)
            _require_numbers(constraint.term)
        return term

    def expression(self, text: object) -> Term:
        """Return a polynomial in the functionals."""
        if not isinstance(text, str) or not text.strip() or re.search("[<>=≤≥≠]", text):
            raise InputError(f'give an expression, such as "tau2 - tau1", not {text!r:.40}')
        try:
            relation: Any = self.statement(text + " >= 0")
            if relation[0] != ">=":
                raise InputError(f"give one expression, and no conditions, not {text!r:.40}")
            return relation[1]
        except InputError as error:
            error.args = (str(error).replace(" >= 0\n", "\n"),)
            raise

    def subject(self, given: object) -> Subject:
        """Return the model with its hypotheses, once all other texts are read."""
        term = TRUE if given is None else self.statement(given)
        for x in (x.term for case in cases(term) for x in case):
            if _degree(x) > 1 or any(self.named[name].kind in NONLINEAR for name in variables(x)):
                raise InputError(
                    "the hypotheses must be linear in A; put any other into the statement, "
                    'as in "kendall < 1/2 or tau1 >= 1/2"'
                )
        return Subject(self.model, self.degree, self.named, term)

    def _require_polynomial(self, term: Term) -> None:
        for part in subterms(term):
            if isinstance(part, tuple) and variables(part) and part[0] not in ("+", "-", "*"):
                op, *arguments = part
                power = arguments[-1]
                is_whole = isinstance(power, Fraction) and power.denominator == 1 and power >= 0
                if not (is_whole if op == "^" else op == "/" and not variables(power)):
                    shown = Subject(self.model, self.degree, self.named).text(part)
                    raise InputError(
                        f"{shown:.60} is no polynomial in the functionals; multiply out a divisor, "
                        'square a root, and write min, max or abs with "and" or "or"'
                    )
        limits.require_within("the degree in a statement", _degree(term), limits.STATEMENT_DEGREE)

    def _atoms(self, plain: str) -> Iterator[tuple[int, int, str]]:
        end = 0
        while found := _FUNCTIONAL.search(plain, end):
            start, end = found.span()
            try:
                if word := found["word"]:
                    digit = re.search("[12]", word)
                    end -= word[-1] in ")}" and word[-3] not in "({"
                    functional = Functional(f"tau{digit[0]}" if digit else word.lower())
                else:
                    end = _closing(plain, end)
                    functional = self._applied(
                        found["head"].replace(" ", ""), plain[found.end() + 1 : end - 1]
                    )
            except InputError as error:
                raise placed(InputError(str(error).partition("\n")[0]), start) from None
            yield start, end, self.name(functional)

    def name(self, functional: Functional) -> str:
        """Return the name of a functional, which is added if it is new."""
        if functional not in self.named.values():
            self.named[f"x{len(self.named) + 1}"] = functional
            limits.require_within(
                "the number of functionals", len(self.named), limits.STATEMENT_FUNCTIONALS
            )
        return next(name for name, known in self.named.items() if known == functional)

    def _applied(self, head: str, inside: str) -> Functional:
        if head.lower() == "integral":
            inside = re.sub(r"A\s*[(\[{]\s*t\s*[)\]}]", "(A)", inside)
            if re.search(r"A\s*[(\[{]", inside):
                raise InputError(
                    "in an integral A is taken at t only; write a product as (1 - t) A or A*(1 - t)"
                )
            term = read_closed_form(inside.strip(), ["A"])
            if variables(term) - {"t", "A"} or not _is_integrand(term):
                raise InputError(
                    "an integral takes A times a polynomial in t with rational coefficients, "
                    "as in integral(t^2 A) or integral(1 - A)"
                )
            return Functional("integral", term)
        kind = {"A": "A", "A'": "A'", "A''": "h", "h": "h"}.get(head)
        if kind is None:
            raise InputError(f"unknown functional {head}; the functionals are {_KNOWN}")
        return self.at(kind, inside)

    def at(self, kind: str, point: object) -> Functional:
        """Return A, A' or h at a point."""
        if isinstance(point, str) and point.strip() == "t":
            raise InputError(f"{kind} needs a fixed point, as in {kind}(1/3), and not t")
        t = exact(point)
        if not (isinstance(t, Fraction) and 0 <= t <= 1):
            raise InputError(f"the point must be a rational number in [0, 1], not {t!s:.40}")
        size = (self.degree or 2) * t.denominator.bit_length() * 3 // 10
        limits.require_within(
            "the degree times the digits of the point", size, limits.RANGE_POINT_SIZE
        )
        if (functional := Functional(kind, t)).needs_density and self.model == "all":
            raise InputError(
                f"not every Pickands function has {functional}; ask with --model full or submodel "
                "and a degree, or use only A'(0) and A'(1)"
            )
        return functional


def _require_numbers(term: Term) -> None:
    """Refuse a constant with no value, such as log(0), and a divisor that may be 0."""
    if not isinstance(term, tuple):
        return
    if variables(term):
        for part in (term[1], ("/", Fraction(1), term[2])) if term[0] == "/" else term[1:]:
            _require_numbers(part)
        return
    try:
        around(term)
    except Unproved:
        raise InputError(
            f"{written(term):.60} is undefined, or too large or small to write down"
        ) from None


def _closing(text: str, start: int) -> int:
    depth = 0
    for i in range(start, len(text)):
        depth += (text[i] in "([{") - (text[i] in ")]}")
        if not depth:
            return i + 1
    raise InputError("this bracket is never closed")


def _is_integrand(term: Term) -> bool:
    try:
        return all(names.count("A") <= 1 for names in expanded(term, {}))
    except NotLinear:
        return False


def _degree(term: Term) -> int:
    """Return the degree of a polynomial as it is written."""
    if not isinstance(term, tuple) or not variables(term):
        return int(isinstance(term, str))
    if term[0] == "^":
        return _degree(term[1]) * int(term[2])
    return (sum if term[0] == "*" else max)(map(_degree, term[1:]))
