"""What `region` is asked: a family as a term, its parameters, and the property wanted."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import TYPE_CHECKING

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, is_sympy, to_sympy, to_text
from polypick.algebra.rings.expander import Expander
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.certificates.check.terms import BOUND, Term, term_json
from polypick.errors import InputError, PolypickWarning
from polypick.formulas import as_read
from polypick.formulas.reading import is_variable
from polypick.syntax.formula import Formula, read_formula, symbols_in
from polypick.syntax.ring import Ring
from polypick.syntax.spellings import plain_text
from polypick.syntax.tokens import names_in

if TYPE_CHECKING:
    import sympy

_CONSTANTS = {"π": "3.14159…", "E": "2.71828…", "e": "2.71828…"}
_EXPONENTIAL = re.compile(r"e\s*\^\s*[{(]?\s*-")


@dataclass(frozen=True)
class Question:
    """For which values of `names` is A a Pickands function, or nonnegative, or in a submodel?"""

    A: Term
    names: tuple[str, ...]
    nonnegative: bool = False
    degree: int | None = None

    @property
    def quality(self) -> str:
        """The property, in words that follow "is"."""
        if self.degree is None:
            return "nonnegative on [0, 1]" if self.nonnegative else "a Pickands function"
        if self.nonnegative:
            return f"nonnegative in every Bernstein coefficient of degree {self.degree}"
        return f"in the submodel of degree {self.degree}"

    def certificate(self, conditions: Term, extent: str = "exactly") -> Certificate:
        """Return the certificate that the conditions hold "exactly", or are "sufficient"."""
        claim = {
            "property": "nonnegative" if self.nonnegative else "pickands",
            "degree": None if self.degree is None else str(self.degree),
            "conditions": term_json(conditions),
            "extent": extent,
        }
        envelope = {"format": FORMAT, "version": VERSION, "kind": "region"}
        subject = {"formula": term_json(self.A), "parameters": list(self.names)}
        return Certificate(envelope | subject | {"claim": claim})


def parameters_of(formula: str | list[str], param: str | None) -> tuple[str, ...]:
    """Return the parameters that `region` will take, from the text of a command."""
    texts = [formula] if isinstance(formula, str) else formula
    return _symbols([*texts]) if param is None else _named(param)


def read_source(formula: object, param: object) -> tuple[list[Formula], tuple[str, ...], Term, str]:
    """Return the formula or each Bernstein coefficient, the parameters, the term and its text."""
    sources, is_list = _sources(formula)
    names = _symbols(sources) if param is None else _named(param)
    formulas, term, read = _read(sources, is_list, "t", names)
    return formulas, names, term, read


def read_in_any_variable(formula: object, param: object) -> tuple[Term, str, str, str]:
    """Return the term of a formula in one parameter, its variable, the parameter and its text."""
    sources, is_list = _sources(formula)
    names = ("t",) if str(param) == "t" else _symbols(sources) if param is None else _named(param)
    if len(names) > 1:
        raise InputError(
            f"there must be one variable and one parameter, but {', '.join(names)} are taken as "
            "parameters; name one with --param (param= in Python), and give values to any others"
        )
    found = (names_in(x, names) if isinstance(x, str) else symbols_in(x) for x in sources)
    others = sorted(x for x in set().union(*found) - {*names} if is_variable(x))
    default = "x" if "t" in names else "t"
    variable = others[0] if others and not is_list and default not in others else default
    _, term, read = _read(sources, is_list, variable, names)
    return term, variable, names[0], read


def _sources(formula: object) -> tuple[list[str | sympy.Expr], bool]:
    """Return the formula or each Bernstein coefficient, and whether it is the latter."""
    if isinstance(formula, Bernstein):
        formula = formula.coefficients
    parts = formula if isinstance(formula, list | tuple) else [formula]
    return list(map(_source, parts)), parts is formula


def _read(
    sources: list[str | sympy.Expr], is_list: bool, t: str, names: tuple[str, ...]
) -> tuple[list[Formula], Term, str]:
    if is_list:
        limits.require_within("the degree in t", len(sources) - 1, limits.REGION_DEGREE)
        if not sources or any(isinstance(x, str) and not x.strip() for x in sources):
            raise InputError(f"a coefficient is missing; write 1, {names[0]}, 1")
    formulas = [read_formula(x, names if is_list else [t, *names]) for x in sources]
    expander, n = Expander(), len(sources) - 1
    terms = [expander.expand(x, _Terms()) for x in formulas]
    if n:
        falling = ("+", Fraction(1), ("-", t))
        bases = [
            (Fraction(comb(n, k)), ("^", t, Fraction(k)), ("^", falling, Fraction(n - k)))
            for k in range(n + 1)
        ]
        terms = [("+", *(("*", x, *basis) for x, basis in zip(terms, bases, strict=True)))]
    read = ", ".join(as_read(source, names) for source in sources)
    return formulas, terms[0], f"Bernstein([{read}])" if is_list else read


def number_term(x: Exact | AlgebraicNumber) -> Term:
    """Return a real algebraic number as a term, in radicals if it is given so."""
    if isinstance(x, Fraction):
        return x
    if not isinstance(x, AlgebraicNumber):
        if x.is_Rational:
            return exact(x)
        if x.is_Mul and x.args[0].is_Rational and x.args[0] < 0:
            return "-", number_term(-x)
        if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Rational):
            return "+" if x.is_Add else "*" if x.is_Mul else "^", *map(number_term, x.args)
    root = AlgebraicNumber.of(x).simplify()
    if isinstance(root, Fraction):
        return root
    power = enumerate(root.polynomial.power)
    F = ("+", *(("*", c, ("^", BOUND, Fraction(k))) for k, c in power if c))
    return "zero", F, Fraction(root.low), Fraction(root.high)


class _Terms(Ring[Term]):
    """Rational functions, as they are written."""

    def constant(self, value: Exact) -> Term:
        return number_term(value)

    def symbol(self, name: str) -> Term:
        return name

    def sum(self, terms: list[Term]) -> Term:
        return "+", *terms

    def negative(self, x: Term) -> Term:
        return "-", x

    def product(self, factors: Iterable[Term]) -> Term:
        first, *rest = factors
        return ("*", first, *rest) if rest else first

    def quotient(self, dividend: Term, divisor: Term) -> Term:
        return "/", dividend, divisor

    def power(self, base: Term, exponent: Term, fixed: Exact | None) -> Term:
        if not isinstance(fixed, Fraction) or fixed.denominator != 1:
            raise InputError(
                "t and the parameters may be raised to fixed whole powers only; "
                "for a root of a parameter, take the root itself as the parameter; "
                "for any other form, check --given proves a range that you state"
            )
        limits.require_within("the exponent", abs(fixed.numerator), limits.REGION_DEGREE)
        return "^", base, Fraction(fixed)

    def call(self, name: str, arguments: list[Term]) -> Term:
        raise InputError(
            "the formula must be a rational function of t and the parameters, so none may stand "
            f"inside {name}"
        )


def _source(value: object) -> str | sympy.Expr:
    """Return text or a SymPy expression."""
    if isinstance(value, str) or (is_sympy(value) and hasattr(value, "as_expr")):
        return value
    try:
        number = exact(value)
        return to_text(number) if isinstance(number, Fraction) else number
    except InputError:
        raise InputError(
            f"cannot read a formula from {value!r:.40}; give text such as "
            '"1 - b t(1-t)", a SymPy expression, or a list of Bernstein coefficients'
        ) from None


def _symbols(sources: list[str | sympy.Expr]) -> tuple[str, ...]:
    names = sorted(set().union(*map(symbols_in, sources)) - {"t"})
    text = " ".join(x for x in sources if isinstance(x, str))
    # A lone e is usually a small parameter, unless it stands as in e^{-1}.
    for name in names:
        if name in _CONSTANTS and (name != "e" or _EXPONENTIAL.search(text)):
            message = f"{name} is read as the parameter, not as {_CONSTANTS[name]}"
            warnings.warn(message, PolypickWarning, stacklevel=4)
    if re.search(r"(?<![A-Za-z])[pP]i\b", text):
        raise InputError("pi is not algebraic; write a decimal or a fraction near it")
    if len(names) > limits.REGION_PARAMETERS:
        raise InputError(
            f"the formula has the symbols {', '.join(names[:8])} besides t; give values to all "
            "but three, and name a longer parameter with --param (param= in Python)"
        )
    return tuple(map(_checked_name, names)) or ("b",)


def _named(param: object) -> tuple[str, ...]:
    listed = param if isinstance(param, list | tuple) else [param]
    names = tuple(map(_checked_name, param.split(",") if isinstance(param, str) else listed))
    if not 0 < len(set(names)) == len(names):
        raise InputError("name each parameter once, as in a,b")
    limits.require_within("the number of parameters", len(names), limits.REGION_PARAMETERS)
    return names


def _checked_name(param: object) -> str:
    if is_sympy(param) and not to_sympy(param).is_Symbol:
        raise InputError(f"the parameter must be a symbol, and {to_text(param):.40} is none")
    name = plain_text(str(param)).strip()
    if not (name.isidentifier() and name[0].isalpha()) or name in ("t", "sqrt"):
        raise InputError(f"the parameter must be a name other than t, such as b, not {name!r:.40}")
    return name
