"""The base of every bivariate model: a Pickands function and its dependence measures."""

from __future__ import annotations

import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, sign
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text, whole_number
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.models.copula import Copula
from polypick.models.sampling import Sampler
from polypick.numerics.arithmetic import FLOATS, Arithmetic, Array, multiprecision, on_unit_interval
from polypick.numerics.calculus import integrate
from polypick.precision import LOCK, mp_digits

if TYPE_CHECKING:
    from polypick.models.polynomial import PolynomialPickands


class Pickands(ABC):
    """An immutable Pickands function A, with C(u, v) = exp(log(uv) A(t)), t = log v / log(uv).

    A model supplies A, A′ and A″, and lists its kinks. Its numerical hooks take arrays t and
    r = 1 − t, each accurate relative to its own size, and the `Arithmetic` that they are in.
    """

    @abstractmethod
    def to_sympy(self, variable: Any = None) -> Any:
        """Return A as a SymPy expression, in the symbol ``t`` unless one is given."""

    @abstractmethod
    def swap(self) -> Pickands:
        """Return t ↦ A(1 − t), the model with its two variables exchanged."""

    @property
    def kinks(self) -> tuple[Exact, ...]:
        """The points of (0, 1) where A′ jumps, in increasing order."""
        return ()

    @property
    def has_density(self) -> bool:
        """Whether the copula has a density; a kink puts mass on a curve."""
        return not self.kinks

    @cached_property
    def copula(self) -> Copula:
        """The extreme-value copula of A."""
        return Copula(self)

    def __call__(self, t: Any) -> Any:
        """Return A(t): exact for an exact t, mpf for an mpf, and floats for floats and arrays."""
        return self.derivative(t, 0)

    def derivative(self, t: Any, order: int = 1) -> Any:
        """Return A′(t), or A″(t) for order 2; at a kink, the derivative from the right."""
        if whole_number(order, "the order") > 2:
            raise InputError(f"the order must be 0, 1 or 2, not {order}")
        if isinstance(t, numbers.Rational | str | AlgebraicNumber) or hasattr(t, "free_symbols"):
            point = exact(t)
            if not getattr(point, "free_symbols", None) and min(sign(point), sign(1 - point)) < 0:
                raise InputError(f"t must lie in [0, 1], and {to_text(point):.60} does not")
            with LOCK:
                return self._exact(point, order)
        hook = (self._value, self._slope, self._curvature)[order]
        return on_unit_interval(lambda t, xp: hook(t, 1 - t, xp), t=t)

    def approximation(self, degree: int) -> PolynomialPickands:
        """Return the Bernstein approximation of A, a polynomial Pickands function.

        Its coefficients are rational: A(k/degree) itself for a rational formula, and otherwise
        numbers within rounding error of it that pass the exact check.
        """
        from polypick.models.approximation import bernstein_approximation

        return bernstein_approximation(self, degree)

    def tau1(self) -> Exact:
        """Return τ₁ = 2(1 − A(1/2)), the coefficient of upper tail dependence."""
        return exact(2 * (1 - self(Fraction(1, 2))))

    def tau2(self) -> Any:
        """Return τ₂ = 4(1 − ∫A): exact if the model has a closed form for it, else a float."""
        return self._measure(lambda t, r, A, slope: 2 * (t - r) * slope, None)

    # Both measures are integrated by parts. A′ is bounded where A″ has a peak or an atom, and
    # nothing cancels near independence.
    def kendall_tau(self, digits: int | None = None) -> Any:
        """Return Kendall's tau, ∫ t(1 − t)/A dA′: a float, or an mpf with that many digits."""
        return self._measure(lambda t, r, A, slope: slope / A * (t - r + t * r * slope / A), digits)

    def spearman_rho(self, digits: int | None = None) -> Any:
        """Return Spearman's rho, 12 ∫ (1 + A)⁻² − 3: a float, or an mpf with that many digits."""
        return self._measure(lambda t, r, A, slope: 12 * (t - r) * slope / (1 + A) ** 3, digits)

    def _measure(self, integrand: Callable[..., Array], digits: int | None) -> Any:
        def integral(xp: Arithmetic, tolerance: Any) -> Any:
            def function(t: Array, r: Array) -> Array:
                return integrand(t, r, self._value(t, r, xp), self._slope(t, r, xp))

            cuts = np.sort(xp.array([0, *self.kinks, *self._peaks(), 1]))
            with np.errstate(all="ignore"):
                return integrate(function, cuts, xp, tolerance)

        return measure_to_digits(integral, digits)

    @property
    def _rational(self) -> bool:
        """Whether `_exact` takes only the four operations, and so is quick."""
        return False

    @abstractmethod
    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return A."""

    @abstractmethod
    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return A′."""

    @abstractmethod
    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return h = A″ ≥ 0, without the atoms at the kinks."""

    def _log_a(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log(A − tA′), from the left at a kink. Override it where that cancels."""
        slope = self._slope(t, r, xp)
        for kink in xp.array(self.kinks):
            at = t == kink
            nudge = kink * xp.number(2) ** (2 - xp.bits)
            slope[at] = self._slope(t[at] - nudge, r[at] + nudge, xp)
        return xp.log(np.maximum(self._value(t, r, xp) - t * slope, 0))

    def _log_b(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log(A + rA′), from the right at a kink. Override it where that cancels."""
        return xp.log(np.maximum(self._value(t, r, xp) + r * self._slope(t, r, xp), 0))

    def _log_h(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        """Return log h. Override it where h can underflow."""
        return xp.log(self._curvature(t, r, xp))

    def _rough_curvature(self, t: Array, r: Array) -> Array:
        """Return h ≥ 0 in floats for the sampler, which needs only absolute accuracy."""
        return self._curvature(t, r, FLOATS)

    def _peaks(self) -> tuple[Any, ...]:
        """Return the points where h may have a narrow peak; integrals are split there."""
        return ()

    def _exact(self, t: Exact, order: int) -> Exact:
        """Return a derivative of A at an exact or symbolic point."""
        import sympy

        variable = sympy.Dummy("t", positive=True)
        return exact(self.to_sympy(variable).diff(variable, order).subs(variable, to_sympy(t)))

    @cached_property
    def _sampler(self) -> Callable[[int, np.random.Generator], Array]:
        """A function that draws n rows of (−log U, −log V). A family may have a faster one."""
        return Sampler(self)

    @abstractmethod
    def _arguments(self) -> tuple[Any, ...]:
        """Return the constructor's arguments, by which a model is compared and pickled."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Pickands) or type(other) is not type(self):
            return NotImplemented
        return self._arguments() == other._arguments()

    def __hash__(self) -> int:
        return hash(self._arguments())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments()

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Pickands function is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Pickands function is immutable")

    def _repr_latex_(self) -> str:
        from polypick.algebra.printing import to_latex

        return f"$A(t) = {to_latex(self.to_sympy(), 'rev-lex')}$"


def measure_to_digits(compute: Callable[[Arithmetic, Any], Any], digits: int | None) -> Any:
    """Return the measure ``compute(arithmetic, relative tolerance)`` as a float, or as an mpf."""
    if digits is None:
        return min(float(compute(FLOATS, 1e-12)), 1.0)
    digits = whole_number(digits, "digits", 1)
    limits.require_within("the number of digits", digits, limits.PRECISION_DIGITS)
    from mpmath import mp

    with mp_digits(digits + 15):
        return compute(multiprecision(), mp.mpf(10) ** -(digits + 3))
