"""A term and its derivatives as one list of operations, run on floats with their rounding error."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from flint import arb

from polypick.arrays import Floats
from polypick.certificates.check.closed_form import balls
from polypick.certificates.check.closed_form.functions import ONE, PRIMITIVES, unfolded
from polypick.certificates.check.terms import RELATIONS, Term
from polypick.errors import InputError

REST = "1-t"
"""The name of r = 1 − t, an input of its own since subtraction loses it near t = 1."""
EPSILON = 2.0**-52
_UNDERFLOW = 1e-305
_SPECIAL = {"Phi": "ndtr", "Gamma": "gamma", "student": "stdtr", "betainc": "betainc"}

Rounded = tuple[Floats, Floats]  # values, and how far each may be from the truth


class Program:
    """Steps, each known by its place in the list. Equal steps are made only once."""

    def __init__(self) -> None:
        self._steps: list[tuple[Any, ...]] = []
        self._places: dict[tuple[Any, ...], int] = {}
        self._derivatives: list[int] = []
        self._needs: dict[int, list[int]] = {}
        self._zero, self._one, self._minus = (self._number(Fraction(n)) for n in (0, 1, -1))

    def place(self, term: Term, known: Mapping[str, int] | None = None) -> int:
        """Return the step that gives a term, some of whose variables are `known` steps."""
        if isinstance(term, Fraction):
            return self._number(term)
        if isinstance(term, str):
            return known[term] if known and term in known else self._step("input", term)
        op, *parts = term
        if op in ("pi", "zero"):
            with balls.working(128):
                return self._number(float(arb(balls.value(term))))
        if (plain := unfolded(op, "x")) is not None:
            return self.place(plain, {"x": self.place(parts[0], known)})
        if op == "piecewise":
            chosen = self._number(np.nan)
            for branch, condition in zip(parts[-2::-2], parts[::-2], strict=True):
                chosen = self._choice(condition, self.place(branch, known), chosen)
            return chosen
        if op == "+" and ONE in parts and ("-", "t") in parts:
            parts.remove(ONE)
            parts[parts.index(("-", "t"))] = REST
        places = [self.place(x, known) for x in parts]
        x = places[0]
        if op in ("abs", "min", "max"):
            order = "<" if op == "min" else ">"
            rivals = [x, self._negative(x)] if op == "abs" else places
            return reduce(
                lambda a, b: self._if(order, self._sum(a, self._negative(b)), a, b), rivals
            )
        builders: dict[str, Callable[..., int]] = {
            "+": self._sum,
            "-": self._negative,
            "*": self._product,
            "/": self._ratio,
            "^": self._power,
        }
        return builders[op](*places) if op in builders else self._step(op, *places)

    def derivative(self, place: int) -> int:
        """Return the step that gives another's derivative in t."""
        while len(self._derivatives) <= place:
            self._derivatives.append(self._differentiated(len(self._derivatives)))
        return self._derivatives[place]

    def run(self, place: int, inputs: Mapping[str, Rounded]) -> Rounded:
        """Return a step's values and errors. An error is infinite or NaN where floats fail."""
        done: dict[int, Any] = {}
        for index in self._needed(place):
            op, *parts = self._steps[index]
            if op == "number":
                done[index] = _rounded(parts[0])
            elif op == "input":
                done[index] = inputs[parts[0]]
            else:
                done[index] = _applied(op, *(done[x] for x in parts))
        return done[place]

    def _needed(self, place: int) -> list[int]:
        if place not in self._needs:
            needed = {place}
            for index in range(place, -1, -1):
                if index in needed and self._steps[index][0] not in ("number", "input"):
                    needed.update(self._steps[index][1:])
            self._needs[place] = sorted(needed)
        return self._needs[place]

    def _differentiated(self, place: int) -> int:
        op, *parts = self._steps[place]
        if op in ("number", "input"):
            return {"t": self._one, REST: self._minus}.get(parts[0], self._zero)
        x, y = parts[0], parts[-1]
        dx, *others = rates = [self._derivatives[part] for part in parts]
        if {*rates} == {self._zero}:
            return self._zero
        if op in RELATIONS:
            return self._if(op, x, *others)
        match op:
            case "+":
                return self._sum(*rates)
            case "*":
                return self._sum(self._product(dx, y), self._product(x, rates[1]))
            case "/":
                return self._ratio(self._sum(dx, self._product(self._minus, place, rates[1])), y)
            case "^":
                by_base = self._product(y, self._power(x, self._sum(y, self._minus)), dx)
                return self._sum(by_base, self._product(rates[1], place, self._step("log", x)))
            case "exp":
                return self._product(place, dx)
            case "log":
                return self._ratio(dx, x)
        if (rule := PRIMITIVES[op].derivative) is None or {*others} - {self._zero}:
            raise InputError(f"an argument of {op} holds t, and its derivative is not known")
        return self._product(self.place(rule, dict(zip("xab", parts, strict=False))), dx)

    def _step(self, *step: Any) -> int:
        if step not in self._places:
            self._places[step] = len(self._steps)
            self._steps.append(step)
        return self._places[step]

    def _number(self, x: Fraction | float) -> int:
        return self._step("number", x, type(x))

    def _rational(self, place: int) -> Fraction | None:
        op, x, *_ = self._steps[place]
        return x if op == "number" and isinstance(x, Fraction) else None

    def _sum(self, *places: int) -> int:
        constant = sum(filter(None, map(self._rational, places)), Fraction(0))
        kept = [x for x in places if self._rational(x) is None]
        kept += [self._number(constant)] if constant or not kept else []
        return self._step("+", *kept) if kept[1:] else kept[0]

    def _product(self, x: int, *others: int) -> int:
        for y in others:
            if (a := self._rational(x)) is not None and (b := self._rational(y)) is not None:
                x = self._number(a * b)
            elif self._zero in (x, y):
                x = self._zero
            elif y != self._one:
                x = y if x == self._one else self._step("*", x, y)
        return x

    def _negative(self, x: int) -> int:
        return self._product(self._minus, x)

    def _ratio(self, x: int, y: int) -> int:
        if divisor := self._rational(y):
            return self._product(self._number(1 / divisor), x)
        return x if x == self._zero else self._step("/", x, y)

    def _power(self, x: int, y: int) -> int:
        if (n := self._rational(y)) is not None and n < 0:
            return self._ratio(self._one, self._power(x, self._number(-n)))
        return self._one if n == 0 else x if n == 1 else self._step("^", x, y)

    def _if(self, relation: str, difference: int, yes: int, no: int) -> int:
        return yes if yes == no else self._step(relation, difference, yes, no)

    def _choice(self, condition: Any, yes: int, no: int) -> int:
        op, *parts = condition
        if op in RELATIONS:
            return self._if(op, self.place(("+", parts[0], ("-", parts[1]))), yes, no)
        if op in ("and", "true"):
            return reduce(lambda rest, x: self._choice(x, rest, no), parts, yes)
        return reduce(lambda rest, x: self._choice(x, yes, rest), parts, no)


def _rounded(x: Fraction | float) -> tuple[np.float64, float]:
    near = float(x) if -1e300 < x < 1e300 else np.nan
    is_exact = isinstance(x, Fraction) and near == x
    return np.float64(near), 0 if is_exact else EPSILON * abs(near) + _UNDERFLOW


def _applied(op: str, *parts: Rounded) -> Rounded:
    (x, dx), (y, dy) = parts[0], parts[-1]
    if op in RELATIONS:
        relation: Callable[..., Any] = RELATIONS[op]
        value, error = (np.where(relation(x, 0), *pair) for pair in zip(*parts[1:], strict=True))
        return value, np.where((abs(x) > dx) | (dx == 0), error, np.inf)
    if op == "+":
        for y, dy in parts[1:]:
            x = x + y
            dx = dx + dy + EPSILON * abs(x)
        return x, dx
    if op == "*":
        value, error = x * y, abs(x) * dy + (abs(y) + dy) * dx
    elif op == "/":
        value = x / y
        error = (dx + abs(value) * dy) / np.maximum(abs(y) - dy, 0)
    else:
        function, values = float_function(op), [part[0] for part in parts]
        value = function(*values)
        error = 4 * EPSILON * abs(value)
        for i, (x, dx) in enumerate(parts):
            if np.any(dx):
                low, high = (function(*values[:i], y, *values[i + 1 :]) for y in (x - dx, x + dx))
                error = error + np.maximum(abs(low - value), abs(high - value))
    return value, error + (EPSILON * abs(value) + _UNDERFLOW)


def float_function(op: str) -> Callable[..., Floats]:
    """Return NumPy's or SciPy's function for an operation, with its arguments in a term's order."""
    if op not in _SPECIAL:
        return getattr(np, {"^": "power", "asin": "arcsin", "atan": "arctan"}.get(op, op))
    from scipy import special

    return lambda x, *constants: getattr(special, _SPECIAL[op])(*constants, x)
