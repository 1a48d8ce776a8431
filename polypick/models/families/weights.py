"""Families given by the weights a = A − tA′ and b = A + rA′, so that A = ra + tb.

For a spectral pair (W₁, W₂) of mean 1, A = E max(rW₁, tW₂) and b = E[W₂; tW₂ > rW₁]. So b is a
distribution function of z = log(t/r), with density tr²h, and a is b of the swapped model at −z.
"""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact, to_sympy
from polypick.arrays import Array, Floats
from polypick.errors import InputError
from polypick.models import density
from polypick.models.families.base import FamilyInLogs, Values, require_numbers
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


class WeightFamily(FamilyInLogs):
    """A family that supplies b and its density in z. Neither cancels, so their logs are right."""

    @staticmethod
    def _swapped(values: Values) -> Values:
        """Return the parameters of the swapped model."""
        return values[::-1]

    @abstractmethod
    def _log_weight(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        """Return log b, also at z = ±∞."""

    @abstractmethod
    def _log_rate(self, z: Array, values: Values, xp: Arithmetic) -> Array:
        """Return log db/dz, at finite z."""

    @abstractmethod
    def _symbolic_weight(self, t: Expr, r: Expr, values: Values) -> Expr:
        """Return b in SymPy, also at t = 0."""

    @abstractmethod
    def _edge_power(self, values: Values) -> Exact:
        """Return the p for which h/tᵖ has a positive limit at t = 0."""

    def _edge_curvature(self, values: Values) -> Expr:
        """Return h(0) in SymPy, when that power is 0."""
        import sympy

        t = sympy.Dummy("t", positive=True)
        return self._symbolic_weight(t, 1 - t, values).diff(t).subs(t, 0)

    def swap(self) -> WeightFamily:
        return type(self)(*self._swapped(self._values))

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        t = self._symbols(variable)[0]
        a, b = self._symbolic_weights(t)
        return (1 - t) * a + t * b

    def _log_parts(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        log_x = np.log(x)
        log_a, log_b, log_rate = self._log_terms(np.log(y) - log_x, self._numeric_values(), FLOATS)
        exponent = density.exponent(x, y, -np.expm1(log_a), -np.expm1(log_b))
        return exponent, log_a, log_b, log_rate - log_x

    def _log_terms(self, z: Array, values: Values, xp: Arithmetic) -> tuple[Array, Array, Array]:
        """Return log a, log b and log db/dz. Override it where they share their work."""
        log_a = self._log_weight(-z, self._swapped(values), xp)
        return log_a, self._log_weight(z, values, xp), self._log_rate(z, values, xp)

    def _numeric_values(self) -> Values:
        require_numbers(self._values)
        return self._values

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._log_weight(xp.log(r) - xp.log(t), self._swapped(self._numeric_values()), xp)

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return self._log_weight(xp.log(t) - xp.log(r), self._numeric_values(), xp)

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        # At an end, this stand-in for 0 gives a finite limit to every digit.
        tiny = xp.number(Fraction(1, 4**xp.bits))
        log_t, log_r = (xp.log(np.where(share == 0, tiny, share)) for share in (t, r))
        own = self._numeric_values()
        result = self._log_rate(log_t - log_r, own, xp) - log_t - 2 * log_r
        for edge, values in ((t == 0, own), (r == 0, self._swapped(own))):
            if edge.any() and (direction := sign(exact(self._edge_power(values)))):
                result[edge] = xp.number(-direction * np.inf)
        return result

    def _symbolic_weights(self, t: Expr) -> tuple[Expr, Expr]:
        values = self._symbols(t)[1:]
        a = 1 if t == 0 else self._symbolic_weight(1 - t, t, self._swapped(values))
        return a, 1 if t == 1 else self._symbolic_weight(t, 1 - t, values)

    def _exact(self, t: Exact, order: int) -> Exact:
        import sympy

        point = to_sympy(t)
        if order == 0 and t in (0, 1):
            return Fraction(1)
        if order < 2:
            a, b = self._symbolic_weights(point)
            return exact(b - a if order else (1 - point) * a + point * b)
        if t in (0, 1):
            values = (self.swap() if t else self)._symbols(None)[1:]
            power = exact(self._edge_power(values))
            require_numbers([power])
            direction = sign(power)
            if direction < 0:
                raise InputError(f"A″ is infinite at t = {t}; a float t returns that infinity")
            return exact(0 if direction else self._edge_curvature(values))
        variable = sympy.Dummy("t", positive=True)
        rise = self._symbolic_weights(variable)[1].diff(variable)
        return exact(rise.subs(variable, point) / (1 - point))
