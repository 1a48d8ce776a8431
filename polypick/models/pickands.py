"""The base of every bivariate model, and the polynomial models (Guillotte and Perron 2016).

The two share a module because each needs the other: a polynomial is a model, and every model has
polynomial approximations. The proofs about polynomials are imported on need, for start-up time.
"""

from __future__ import annotations

import numbers
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, TypeAlias, overload

import numpy as np

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.enclosure import checked_digits
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text, whole_number
from polypick.arrays import Array, Floats, Real, Reals
from polypick.caching import cached_property
from polypick.errors import InputError, NotPickandsError
from polypick.formulas import as_polynomial
from polypick.models.approximation import rounded_to_pickands
from polypick.models.copula import Copula, log_parts
from polypick.models.evaluation import NumericalPolynomial
from polypick.models.immutable import Immutable
from polypick.models.numerical import NumberLike, NumericalPickands, RowSampler
from polypick.models.sampling import Sampler
from polypick.numerics.arithmetic import FLOATS, Arithmetic, multiprecision, on_unit_interval
from polypick.numerics.calculus import integrate
from polypick.precision import LOCK, mp_digits

if TYPE_CHECKING:
    from mpmath import mpf
    from sympy import Expr

    from polypick.decide.spectral import SpectralMeasure

PolynomialLike: TypeAlias = Bernstein | NumberLike
"""A polynomial in t, a formula or a SymPy expression for one, or a constant."""


class Pickands(NumericalPickands, Immutable):
    """An immutable Pickands function A, the base class of every bivariate model.

    A is convex on [0, 1], with max(t, 1 − t) ≤ A(t) ≤ 1. Its copula is C(u, v) = exp(log(uv) A(t)),
    where t = log v / log(uv). Build one as a ``PolynomialPickands``, a ``FormulaPickands``, a
    ``PiecewiseLinearPickands`` or a member of ``polypick.families``. To write a model of your own,
    subclass ``families.Family``.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.Logistic(0.5)
    >>> isinstance(A, pp.Pickands)
    True
    >>> A("3/7"), round(A(0.5), 6), A.kendall_tau()
    (Fraction(5, 7), 0.707107, 0.5)
    """

    @abstractmethod
    def to_sympy(self, variable: Expr | None = None) -> Expr:
        """Return A as a SymPy expression, in the symbol ``t`` unless one is given.

        Parameters
        ----------
        variable : sympy.Expr, optional
            What stands for t.
        """

    @abstractmethod
    def swap(self) -> Pickands:
        """Return t ↦ A(1 − t), the model with its two variables exchanged."""

    @cached_property
    def copula(self) -> Copula[Self]:
        """The extreme-value copula of A."""
        return Copula(self)

    @overload
    def __call__(self, t: Array | Sequence[float]) -> Array: ...
    @overload
    def __call__(self, t: Fraction | int | str | AlgebraicNumber) -> Exact: ...
    @overload
    def __call__(self, t: float) -> float: ...
    @overload
    def __call__(self, t: Expr | mpf) -> Exact | mpf: ...
    def __call__(self, t: Any) -> Exact | Reals:
        """Return A(t): exact for an exact t, mpf for an mpf, and floats for floats and arrays.

        Parameters
        ----------
        t : number, str, SymPy expression or array_like
            Points of [0, 1]. Text such as ``"1/3"`` is exact.
        """
        return self.derivative(t, 0)

    @overload
    def derivative(self, t: Array | Sequence[float], order: int = 1) -> Array: ...
    @overload
    def derivative(self, t: Fraction | int | str | AlgebraicNumber, order: int = 1) -> Exact: ...
    @overload
    def derivative(self, t: float, order: int = 1) -> float: ...
    @overload
    def derivative(self, t: Expr | mpf, order: int = 1) -> Exact | mpf: ...
    def derivative(self, t: Any, order: int = 1) -> Exact | Reals:
        """Return A′(t), or A″(t) for order 2; at a kink, the derivative from the right.

        Parameters
        ----------
        t : number, str, SymPy expression or array_like
            Points of [0, 1]. Text such as ``"1/3"`` is exact.
        order : {0, 1, 2}
            The order of the derivative. The result is exact if t is.
        """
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

        Parameters
        ----------
        degree : int
            The degree of the polynomial, from 1 up.
        """
        degree = _checked_degree(degree)
        grid = [Fraction(k, degree) for k in range(degree + 1)]
        values = [self(t) for t in grid] if self._rational else None
        if values is None or not all(isinstance(value, Fraction) for value in values):
            values = rounded_to_pickands(grid, self(np.array(grid, float)))
        return PolynomialPickands.from_bernstein(values)

    def tau1(self) -> Exact:
        """Return τ₁ = 2(1 − A(1/2)), the coefficient of upper tail dependence."""
        return exact(2 * (1 - self(Fraction(1, 2))))

    def tau2(self) -> Exact | float:
        """Return τ₂ = 4(1 − ∫A): exact if the model has a closed form for it, else a float."""
        return self._measure(lambda t, r, A, slope: 2 * (t - r) * slope, None)

    # Both measures are integrated by parts. A′ is bounded where A″ has a peak or an atom, and
    # nothing cancels near independence.
    def kendall_tau(self, digits: int | None = None) -> Real:
        """Return Kendall's tau, ∫ t(1 − t)/A dA′: a float, or an mpf with that many digits.

        Parameters
        ----------
        digits : int, optional
            The number of significant digits, if an mpmath number is wanted.
        """
        return self._measure(lambda t, r, A, slope: slope / A * (t - r + t * r * slope / A), digits)

    def spearman_rho(self, digits: int | None = None) -> Real:
        """Return Spearman's rho, 12 ∫ (1 + A)⁻² − 3: a float, or an mpf with that many digits.

        Parameters
        ----------
        digits : int, optional
            The number of significant digits, if an mpmath number is wanted.
        """
        return self._measure(lambda t, r, A, slope: 12 * (t - r) * slope / (1 + A) ** 3, digits)

    def _measure(self, integrand: Callable[..., Array], digits: int | None) -> Real:
        def integral(xp: Arithmetic, tolerance: Real) -> Real:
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

    def _exact(self, t: Exact, order: int) -> Exact:
        """Return a derivative of A at an exact or symbolic point."""
        import sympy

        variable = sympy.Dummy("t", positive=True)
        return exact(self.to_sympy(variable).diff(variable, order).subs(variable, to_sympy(t)))

    @cached_property
    def _sampler(self) -> RowSampler:
        return Sampler(self)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self._arguments()

    def _repr_latex_(self) -> str:
        from polypick.algebra.printing import to_latex

        return f"$A(t) = {to_latex(self.to_sympy(), 'rev-lex')}$"

    def _log_parts(self, x: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Return the exponent of the log-density, and the logs of its a, b and z."""
        return log_parts(self, x, y, FLOATS)


class PolynomialPickands(NumericalPolynomial, Pickands):
    """A polynomial that is proved to be a Pickands function when it is built.

    The proof is in exact arithmetic, and a typed decimal such as 0.1 means 1/10.

    Parameters
    ----------
    polynomial : str, sympy.Expr or Bernstein
        A, as a formula in t, an expression or an exact polynomial.

    Raises
    ------
    NotPickandsError
        If it is not a Pickands function. The error's ``witness`` is an exact point where a
        condition fails.
    LimitError
        If the degree is past the limit.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.PolynomialPickands("1 - t/2 + t^3/2")
    >>> A("1/4"), A.degree, A.tau1()
    (Fraction(113, 128), 3, Fraction(3, 8))
    """

    _rational = True

    def __init__(self, polynomial: PolynomialLike) -> None:
        from polypick.decide.membership import violation

        A = as_polynomial(polynomial)
        limits.require_within("the degree", A.degree, limits.FORMULA_DEGREE)
        if (witness := violation(A)) is not None:
            raise NotPickandsError(f"not a Pickands function: {witness}", witness)
        self.__dict__["polynomial"] = A

    @classmethod
    def from_bernstein(cls, coefficients: Iterable[NumberLike]) -> PolynomialPickands:
        """Return the model whose A has these Bernstein coefficients.

        Parameters
        ----------
        coefficients : iterable of numbers
            One more than the degree of A. The first and the last are 1.
        """
        return cls(Bernstein(coefficients))

    @classmethod
    def from_h(cls, h: PolynomialLike | Sequence[NumberLike]) -> PolynomialPickands:
        """Return the model with A″ = h: a polynomial, or a list of its Bernstein coefficients.

        Parameters
        ----------
        h : str, sympy.Expr, Bernstein or list of numbers
            The density of the spectral measure on (0, 1).
        """
        from polypick.decide.spectral import pickands_from_h

        polynomial = Bernstein(h) if isinstance(h, list | tuple | np.ndarray) else as_polynomial(h)
        return cls(pickands_from_h(polynomial))

    @classmethod
    def from_lukacs(
        cls, P: PolynomialLike, Q: PolynomialLike, m: int | None = None
    ) -> PolynomialPickands:
        """Return the model with h = P² + t(1 − t)Q² for even m, or tP² + (1 − t)Q² for odd m.

        Parameters
        ----------
        P, Q : str, sympy.Expr or Bernstein
            The polynomials that are squared.
        m : int, optional
            The degree of h, as for ``h_from_lukacs``.
        """
        from polypick.decide.spaces import h_from_lukacs

        return cls.from_h(h_from_lukacs(P, Q, m))

    @classmethod
    def from_theta(cls, theta: Iterable[NumberLike]) -> PolynomialPickands:
        """Return the model of θ, the Bernstein coefficients of P followed by those of Q.

        Parameters
        ----------
        theta : iterable of numbers
            The m + 1 parameters of the full model, where m is the degree of h.
        """
        from polypick.decide.spaces import h_from_theta

        return cls.from_h(h_from_theta(theta))

    @classmethod
    def approximating(
        cls, f: PolynomialLike | Callable[[Fraction], NumberLike], degree: int
    ) -> PolynomialPickands:
        """Return the Bernstein approximation of f, whose coefficients are f(k/degree).

        The result is a Pickands function whenever f is one.

        Parameters
        ----------
        f : Pickands, str, Bernstein, sympy.Expr or callable
            A model, a polynomial, an expression in one symbol, or a function that is called with
            ``Fraction`` values.
        degree : int
            The degree of the polynomial, from 1 up.
        """
        if isinstance(f, Pickands) and not f._rational:
            return f.approximation(degree)
        degree = _checked_degree(degree)
        return cls(Bernstein.approximation(_as_function(f), degree))

    @property
    def bernstein(self) -> tuple[Exact, ...]:
        """The Bernstein coefficients of A."""
        return self.polynomial.coefficients

    @property
    def degree(self) -> int:
        """The degree of the basis that A was given in."""
        return self.polynomial.degree

    @property
    def m(self) -> int:
        """The degree of the basis of h: `degree` − 2, and 0 for a lower degree."""
        return max(self.degree - 2, 0)

    @property
    def spectral_measure(self) -> SpectralMeasure:
        """The spectral measure: the density h, and an atom at each end."""
        from polypick.decide.spectral import SpectralMeasure

        return SpectralMeasure(self.h)

    def to_sympy(self, variable: Expr | None = None) -> Expr:
        return self.polynomial.to_sympy(variable)

    def swap(self) -> PolynomialPickands:
        return type(self)(self.polynomial.reflect())

    def tau2(self) -> Exact:
        return exact(4 * (1 - sum(self.bernstein) / (self.degree + 1)))

    def _exact(self, t: Exact, order: int) -> Exact:
        return (self.h if order == 2 else self.polynomial.derivative(order))(t)

    def _arguments(self) -> tuple[Bernstein]:
        return (self.polynomial,)

    def __repr__(self) -> str:
        return f"PolynomialPickands({self.polynomial!r})"


def measure_to_digits(compute: Callable[[Arithmetic, Real], Real], digits: int | None) -> Real:
    """Return the measure ``compute(arithmetic, relative tolerance)`` as a float, or as an mpf."""
    if digits is None:
        return min(float(compute(FLOATS, 1e-12)), 1.0)
    digits = checked_digits(digits)
    from mpmath import mp

    with mp_digits(digits + 15):
        return compute(multiprecision(), mp.mpf(10) ** -(digits + 3))


def _checked_degree(degree: int) -> int:
    degree = whole_number(degree, "the degree", 1)
    limits.require_within("the degree", degree, limits.FORMULA_DEGREE)
    return degree


def _as_function(f: Any) -> Callable[[Fraction], Any]:
    if not hasattr(f, "free_symbols"):
        return f if callable(f) else as_polynomial(f)
    if len(f.free_symbols) > 1:
        raise InputError(f"f must have one variable, and {f!s:.60} has {len(f.free_symbols)}")
    return lambda t: f.subs(dict.fromkeys(f.free_symbols, t))
