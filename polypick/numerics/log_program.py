"""Terms on arrays of floats, as signs and logarithms, so that no power overflows."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from polypick.certificates.check.closed_form.functions import unfolded
from polypick.certificates.check.terms import Term, subterms, variables
from polypick.numerics.arithmetic import FLOATS
from polypick.numerics.compiled import constant
from polypick.numerics.term_program import EPSILON, float_function

_TOLERANCE = 2.0**-38
_UNDERFLOW = 1e-290
_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "min": np.minimum,
    "max": np.maximum,
}


class Logged(NamedTuple):
    """A number, or an array of them. A sign that all share is a plain integer."""

    sign: Any
    log: Any
    parts: tuple[Any, ...]
    """The summands of the log, whose sizes say how much rounding it holds."""


class LogProgram:
    """Terms in parameters and in a positive t, of which only the logarithm is given.

    A sum that cancels to fewer than about 11 digits is NaN, and so is one that underflows, if the
    run is `strict`.

    >>> term = ("+", Fraction(1), ("-", ("^", ("+", Fraction(1), "t"), ("-", "p"))))
    >>> [x] = LogProgram([term]).run({"t": np.array([-200.0]), "p": np.float64(1)})
    >>> x.sign, x.log
    (array([1.]), array([-200.]))
    """

    def __init__(self, terms: Iterable[Term], logged: bool = True) -> None:
        self._steps: list[tuple[Callable[..., Any], tuple[int, ...]]] = []
        self._places: dict[tuple[Term, bool], int] = {}
        self._outputs = [self._place(term, logged) for term in terms]

    def run(self, inputs: Mapping[str, Any], strict: bool = True) -> list[Any]:
        """Return each term as `Logged`, or else plain. The caller silences NumPy's warnings."""
        done: list[Any] = [inputs, _UNDERFLOW * strict]
        for function, places in self._steps:
            done.append(function(*[done[i] for i in places]))
        return [done[i] for i in self._outputs]

    def _step(self, function: Callable[..., Any], *places: int) -> int:
        self._steps.append((function, places))
        return len(self._steps) + 1

    def _place(self, term: Term, logged: bool) -> int:
        if (term, logged) not in self._places:
            self._places[term, logged] = self._logged(term) if logged else self._plain(term)
        return self._places[term, logged]

    def _plain(self, term: Term) -> int:
        if isinstance(term, str):
            place = self._step(operator.itemgetter(term), 0)
            return self._step(np.exp, place) if term == "t" else place
        if isinstance(term, Fraction) or not variables(term):
            number = np.float64(constant(term, FLOATS))
            return self._step(lambda: number)
        op, *parts = term
        if (plain := unfolded(op, parts[0])) is not None:
            return self._place(plain, False)
        if op == "log":
            return self._step(_log, self._place(parts[0], True))
        places = [self._place(x, False) for x in parts]
        if op in _OPERATORS:
            return reduce(partial(self._step, _OPERATORS[op]), places)
        return self._step(operator.neg if op == "-" else float_function(op), *places)

    def _logged(self, term: Term) -> int:
        if term == "t":
            return self._step(lambda inputs: _positive(inputs["t"]), 0)
        if not variables(term) and not any(map(_is_growth, subterms(term))):
            with np.errstate(divide="ignore"):
                number = _from_plain(np.float64(constant(term, FLOATS)))
            return self._step(lambda: number)
        if not any(x == "t" or _is_growth(x) for x in subterms(term)):
            return self._step(_from_plain, self._place(term, False))
        assert isinstance(term, tuple)
        op, x, *others = term
        if op == "^":
            if _is_growth(term):
                return self._step(_power, self._place(x, True), self._place(others[0], False))
            return self._step(partial(_whole_power, int(others[0])), self._place(x, True))
        if op in ("+", "*", "-"):
            places = [self._place(y, True) for y in (x, *others)]
            if op == "+":
                return self._step(_sum, 1, *places)
            return self._step(_product if op == "*" else _negative, *places)
        if op in ("exp", "Phi"):
            return self._step(_positive if op == "exp" else _normal, self._place(x, False))
        return self._step(_from_function, self._place(term, False))


def is_positive(x: Logged) -> bool:
    """Return True only if no entry is negative."""
    return type(x.sign) is int and x.sign > 0


def _is_growth(term: Term) -> bool:
    """Return whether a term is an exponential, or a power that is not whole."""
    match term:
        case ("^", _, n):
            return not (isinstance(n, Fraction) and n.denominator == 1)
    return isinstance(term, tuple) and term[0] == "exp"


def _positive(log: Any) -> Logged:
    return Logged(1, log, (log,))


def _normal(x: Any) -> Logged:
    from scipy.special import log_ndtr

    return _positive(log_ndtr(x))


def _from_plain(x: Any) -> Logged:
    if x.ndim:
        sign = 1 if x.min() >= 0 else -1 if x.max() <= 0 else np.sign(x)
    else:
        sign = -1 if x < 0 else 1
    log = np.log(abs(x))
    return Logged(sign, log, (log,))


def _from_function(x: Any) -> Logged:
    """Return a value such as a sine, whose error is small only beside 1."""
    return _from_plain(x)._replace(parts=(1 + 1 / abs(x),))


def _log(x: Logged) -> Any:
    return x.log if is_positive(x) else np.where(x.sign < 0, np.nan, x.log)


def _negative(x: Logged) -> Logged:
    return Logged(-x.sign, x.log, x.parts)


def _power(x: Logged, exponent: Any) -> Logged:
    return _positive(_log(x) * exponent)


def _whole_power(n: int, x: Logged) -> Logged:
    log = x.log * n
    return Logged(x.sign if n % 2 else 1, log, (log,))


def _product(first: Logged, *others: Logged) -> Logged:
    sign, log, parts = first
    for x in others:
        sign, log, parts = sign * x.sign, log + x.log, parts + x.parts
    return Logged(sign, log, parts)


def _sum(underflow: float, *terms: Logged) -> Logged:
    if all(type(x.sign) is int and x.sign == terms[0].sign for x in terms):
        log = reduce(np.logaddexp, [x.log for x in terms])
        return Logged(terms[0].sign, log, (log,))
    top = reduce(np.maximum, [x.log for x in terms])
    whole = rest = size = 0
    for x in terms:
        # Terms near the largest are split into 1 and a remainder, so that the ones cancel exactly.
        below = np.fmax(x.log - top, -1e3)
        is_near, share = below > -0.5, np.exp(below)
        part = np.where(is_near, np.expm1(below), share)
        whole, rest = whole + x.sign * is_near, rest + x.sign * part
        size = size + np.fmax(share * sum(map(abs, x.parts)), 0) + abs(part)
    total = whole + rest
    is_lost = (_TOLERANCE / EPSILON * (1 + abs(top))) * abs(total) < size + underflow
    log = np.where(is_lost, np.nan, top + np.log(abs(total)))
    return Logged(np.sign(total), log, (top, 1))
