"""Functions that SymPy lacks. Each can be differentiated, evaluated and passed to `lambdify`."""

from __future__ import annotations

import numpy as np
import sympy

from polypick.arrays import Array, Real, Reals
from polypick.models.families.base import raised
from polypick.models.families.log_tails import log_beta_cdf, log_student_cdf
from polypick.models.families.split_point import log_split
from polypick.models.families.student_ratio import skew_ratio
from polypick.numerics.arithmetic import FLOATS, GUARD_BITS, Arithmetic, multiprecision
from polypick.precision import mp_bits, mp_extra_bits


class SpecialFunction(sympy.Function):  # type: ignore[misc]
    """A real function of some parameters and, last, one variable."""

    @staticmethod
    def _log(x: Array, xp: Arithmetic, *parameters: Real) -> Array:
        raise NotImplementedError

    @staticmethod
    def _derivative(*arguments: sympy.Expr) -> sympy.Expr:
        raise NotImplementedError

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        if argindex < len(self.args):
            return super().fdiff(argindex)
        return self._derivative(*self.args)

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.is_number else None

    def _eval_evalf(self, prec: int) -> sympy.Expr:
        numbers = [x.evalf(prec // 3 + 15) for x in self.args]
        if not all(x.is_Number for x in numbers):
            return None
        with mp_bits(prec):
            value = self._imp_(*(x._to_mpmath(prec + GUARD_BITS) for x in numbers))
        return sympy.Float(value, precision=prec)

    @classmethod
    def _imp_(cls, *arguments: Reals) -> Reals:
        """Return the value in floats or mpmath numbers; `lambdify` looks for this name."""
        *parameters, x = arguments
        with np.errstate(all="ignore"), mp_extra_bits(GUARD_BITS):
            xp = multiprecision() if hasattr(x, "_mpf_") else FLOATS
            logs = cls._log(xp.array(np.ravel(x).tolist()), xp, *map(xp.number, parameters))
            return xp.exp(logs).reshape(np.shape(x))[()]


class StudentCDF(SpecialFunction):
    """``StudentCDF(nu, x)`` is Student's distribution function."""

    @classmethod
    def eval(cls, nu: sympy.Expr, x: sympy.Expr) -> sympy.Expr:
        return sympy.S.Half if x == 0 else None

    @staticmethod
    def _log(x: Array, xp: Arithmetic, *parameters: Real) -> Array:
        return log_student_cdf(parameters[0], x, xp)

    @staticmethod
    def _derivative(*arguments: sympy.Expr) -> sympy.Expr:
        nu, x = arguments
        scale = sympy.gamma((nu + 1) / 2) / sympy.gamma(nu / 2) / sympy.sqrt(sympy.pi * nu)
        return scale * raised(1 + x**2 / nu, -(nu + 1) / 2)


class BetaCDF(SpecialFunction):
    """``BetaCDF(a, b, x)`` is the regularised incomplete beta function Iₓ(a, b)."""

    @classmethod
    def eval(cls, a: sympy.Expr, b: sympy.Expr, x: sympy.Expr) -> sympy.Expr:
        return x if x in (0, 1) else None

    @staticmethod
    def _log(x: Array, xp: Arithmetic, *parameters: Real) -> Array:
        a, b = parameters
        return log_beta_cdf(a, b, xp.log(x) - xp.log(1 - x) - (xp.log(a) - xp.log(b)), xp)

    @staticmethod
    def _derivative(*arguments: sympy.Expr) -> sympy.Expr:
        a, b, x = arguments
        scale = sympy.gamma(a + b) / sympy.gamma(a) / sympy.gamma(b)
        return scale * raised(x, a - 1) * raised(1 - x, b - 1)


class SplitPoint(SpecialFunction):
    """``SplitPoint(m, n, c)`` is the root in [0, 1] of xᵐ = c(1 − x)ⁿ."""

    @classmethod
    def eval(cls, m: sympy.Expr, n: sympy.Expr, c: sympy.Expr) -> sympy.Expr:
        return c if c == 0 else None

    @staticmethod
    def _log(x: Array, xp: Arithmetic, *parameters: Real) -> Array:
        m, n = parameters
        return log_split(m, n, xp.log(x), xp)[0]

    @staticmethod
    def _derivative(*arguments: sympy.Expr) -> sympy.Expr:
        m, n, c = arguments
        x = SplitPoint(m, n, c)
        return x * (1 - x) / (c * (m * (1 - x) + n * x))


class SkewTWeight(SpecialFunction):
    """``SkewTWeight(rho, nu, alpha1, alpha2, t/r)`` is the weight b of the extremal skew-t.

    ``.rewrite(Integral)`` spells it out, in a form that SymPy takes far longer to evaluate.
    """

    @staticmethod
    def _log(x: Array, xp: Arithmetic, *parameters: Real) -> Array:
        return skew_ratio(parameters, xp).log_cdf(xp.log(x))

    @staticmethod
    def _derivative(*arguments: sympy.Expr) -> sympy.Expr:
        theta, odds = sympy.Dummy("theta", real=True), sympy.Dummy("odds", positive=True)
        density, end = _skew_t_integrand(theta, *arguments[:-1], odds)
        return (density.subs(theta, end) * end.diff(odds)).subs(odds, arguments[-1])

    def _eval_rewrite_as_Integral(self, *arguments: sympy.Expr, **hints: object) -> sympy.Expr:
        theta = sympy.Dummy("theta", real=True)
        density, end = _skew_t_integrand(theta, *arguments)
        return sympy.Integral(density, (theta, -sympy.pi / 2, end))


def _skew_t_integrand(theta: sympy.Expr, *arguments: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    """Return the density of the angle θ, and the angle up to which b integrates it."""
    from sympy import atan, cos, gamma, pi, sin, sqrt

    rho, nu, alpha1, alpha2, odds = arguments
    sigma = sqrt(1 - rho**2)
    m1, m2 = (
        StudentCDF(nu + 1, sqrt((nu + 1) / (1 + (sigma * other) ** 2)) * (own + rho * other))
        for own, other in ((alpha1, alpha2), (alpha2, alpha1))
    )
    slant = (alpha2 + rho * alpha1) * cos(theta) + sigma * alpha1 * sin(theta)
    scale = gamma(nu / 2 + 1) / (sqrt(pi) * gamma((nu + 1) / 2) * m2)
    density = scale * raised(cos(theta), nu) * StudentCDF(nu + 2, sqrt(nu + 2) * slant)
    return density, atan((raised(odds * m1 / m2, 1 / nu) - rho) / sigma)
