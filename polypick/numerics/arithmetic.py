"""Floats and mpmath numbers behind one interface, so that each formula is written once."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from polypick.algebra.numbers import Exact
from polypick.arrays import Array, Real, Reals, RealsLike
from polypick.errors import InputError
from polypick.precision import LOCK, mp_extra_bits

GUARD_BITS = 40


@dataclass(frozen=True)
class Arithmetic:
    """Elementwise functions for one kind of array, which has `bits` of precision."""

    bits: int
    dtype: type
    number: Callable[[Exact | Real], Real]
    log: np.ufunc
    exp: np.ufunc
    log1p: np.ufunc
    expm1: np.ufunc
    divide: np.ufunc  # division by zero gives an infinity or NaN

    def array(self, values: Iterable[Exact | Real]) -> Array:
        """Return exact numbers, rounded, as an array."""
        return np.array([self.number(value) for value in values], dtype=self.dtype)

    def full(self, size: int, value: Exact | Real) -> Array:
        """Return an array that repeats one number."""
        return np.full(size, self.number(value), dtype=self.dtype)

    def function(self, name: str) -> np.ufunc:
        """Return another elementwise function, NumPy's or mpmath's, by its name."""
        if self.dtype is float:
            return getattr(np, name)
        from mpmath import mp

        return np.frompyfunc(getattr(mp, name), 1, 1)

    def log_sum(self, first: Array, second: Array) -> Array:
        """Return log(exp(first) + exp(second)), without overflow."""
        if self.dtype is float:
            return np.logaddexp(first, second)
        return self.log(self.exp(first) + self.exp(second))


FLOATS = Arithmetic(53, float, float, np.log, np.exp, np.log1p, np.expm1, np.divide)


def multiprecision() -> Arithmetic:
    """Return the arithmetic of mpmath at its current precision."""
    from mpmath import mp

    def number(value: Any) -> Real:
        if isinstance(value, Fraction):
            return mp.mpf(value.numerator) / value.denominator
        if hasattr(value, "free_symbols"):
            return mp.mpf(value.evalf(mp.dps + 3))
        return mp.convert(value)

    divide = np.frompyfunc(lambda a, b: a / b if b else a * mp.inf, 2, 1)
    log, exp, log1p, expm1 = (np.frompyfunc(f, 1, 1) for f in (mp.log, mp.exp, mp.log1p, mp.expm1))
    return Arithmetic(mp.prec, object, number, log, exp, log1p, expm1, divide)


def on_unit_interval(function: Callable[..., Array], **arguments: RealsLike) -> Reals:
    """Return ``function(*arrays, arithmetic)`` for arguments in [0, 1], broadcast together.

    The answer is in mpmath numbers if any argument holds one, and otherwise in floats.
    """
    arrays = {name: _as_array(name, value) for name, value in arguments.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes of {shapes} do not broadcast together") from None

    def evaluate(xp: Arithmetic) -> Array:
        inside = [_in_unit_interval(name, array, xp) for name, array in arrays.items()]
        with np.errstate(all="ignore"):
            return function(*(np.broadcast_to(x, shape).ravel() for x in inside), xp)

    if any(map(_holds_mpf, arrays.values())):
        from mpmath import mp

        with LOCK:
            with mp_extra_bits(GUARD_BITS):
                values = evaluate(multiprecision())
            values = np.array([mp.mpf(value) for value in values], dtype=object)
    else:
        values = evaluate(FLOATS)
    return values.reshape(shape) if shape else values.item()


def _holds_mpf(array: Array) -> bool:
    return array.dtype == object and any(hasattr(x, "context") for x in array.flat)


def _as_array(name: str, value: RealsLike) -> Array:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iufO":
            return array
    except ValueError:
        pass
    raise InputError(f"{name} must be a real number or an array of them, not {value!r:.40}")


def _in_unit_interval(name: str, array: Array, xp: Arithmetic) -> Array:
    try:
        if xp is FLOATS:
            numbers = array.astype(float, copy=False)
        else:
            numbers = xp.array(array.ravel().tolist()).reshape(array.shape)
        inside = np.asarray((numbers >= 0) & (numbers <= 1))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold real numbers in [0, 1] only") from None
    if not inside.all():
        raise InputError(f"{name} must lie in [0, 1], and {array[~inside][0]} does not")
    return numbers
