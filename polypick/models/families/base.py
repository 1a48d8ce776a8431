"""The base of the parametric families."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from polypick.algebra.algebraic import sign
from polypick.algebra.numbers import Exact, exact, to_sympy, to_text
from polypick.arrays import Array, Floats, Real
from polypick.certificates.check.terms import Term
from polypick.errors import InputError, LimitError
from polypick.models.copula import require_density
from polypick.models.density import from_logs
from polypick.models.numerical import NumberLike
from polypick.models.pickands import Pickands
from polypick.numerics.arithmetic import FLOATS, Arithmetic

if TYPE_CHECKING:
    from sympy import Expr


Values = tuple[Any, ...]  # the parameters in order, unrounded, so that 1 − ρ keeps its digits

_LARGEST = 10**300  # a parameter and its reciprocal must both be floats
_LONGEST_PLAIN = 100  # the largest numerator or denominator of an exponent left to SymPy


@dataclass(frozen=True)
class Parameter:
    """The name of a family's parameter, and the interval that it lies in.

    Parameters
    ----------
    name : str
        The keyword by which it is given, and the attribute that holds it.
    low, high : float
        The ends of the interval, which may be infinite.
    low_allowed, high_allowed : bool
        Whether each finite end belongs to the interval.

    Examples
    --------
    >>> import polypick as pp
    >>> print(pp.families.Parameter("alpha", 0, 1, low_allowed=False))
    0 < alpha ≤ 1
    """

    name: str
    low: float = -inf
    high: float = inf
    low_allowed: bool = True
    high_allowed: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "low_allowed", self.low_allowed and self.low > -inf)
        object.__setattr__(self, "high_allowed", self.high_allowed and self.high < inf)

    def __str__(self) -> str:
        below = f"{self.low:g} {'≤' if self.low_allowed else '<'} " if self.low > -inf else ""
        above = f" {'≤' if self.high_allowed else '<'} {self.high:g}" if self.high < inf else ""
        return below + self.name + above

    def checked(self, value: NumberLike, owner: str) -> Exact:
        """Return the value as an exact number or a symbolic expression, or refuse it.

        Parameters
        ----------
        value : number, str or sympy.Expr
            The value to check. A symbolic one is refused only if it is known to be outside.
        owner : str
            The name of the model, for the message.
        """
        try:
            number = exact(value)
        except InputError as error:
            error.args = (f"{self.name} of {owner}: {error}",)
            raise
        ends = (self.low, 1, self.low_allowed), (self.high, -1, self.high_allowed)
        for end, inward, allowed in ends:
            if abs(end) < inf and violates(inward * (number - exact(end)), allowed):
                raise InputError(f"{owner} needs {self}, not {self.name} = {to_text(number):.40}")
        if (
            not is_symbolic(number)
            and number
            and not Fraction(1, _LARGEST) <= abs(number) <= _LARGEST
        ):
            raise LimitError(f"the size of {self.name} is past the limits of 1e-300 and 1e300")
        return number


def is_symbolic(value: Exact) -> bool:
    """Return whether a value holds a free symbol."""
    return bool(getattr(value, "free_symbols", None))


def violates(slack: Exact, zero_allowed: bool = True) -> bool:
    """Return whether a quantity that must be positive is known not to be."""
    if is_symbolic(slack):
        symbolic = to_sympy(slack)
        return bool(symbolic.is_negative if zero_allowed else symbolic.is_nonpositive)
    return sign(exact(slack)) < (0 if zero_allowed else 1)


def require_numbers(values: Sequence[Exact]) -> None:
    """Refuse numerical work on symbolic values."""
    if symbols := sorted({str(x) for v in values for x in getattr(v, "free_symbols", ())}):
        raise InputError(
            f"this needs numbers, and the model is symbolic; give {', '.join(symbols)} a value"
        )


def rounded_gap(gap: Exact, xp: Arithmetic) -> Real:
    """Return a parameter's positive distance from an end, which a float must not round to 0."""
    return max(xp.number(gap), 1 / _LARGEST) if xp is FLOATS else xp.number(gap)


def raised(base: Expr, exponent: Expr) -> Expr:
    """Return a power whose exponent, if it is a long fraction, SymPy does not try to work out."""
    from polypick.models.families.exponents import Exponent

    if exponent.is_Rational and max(abs(exponent.p), exponent.q) > _LONGEST_PLAIN:
        exponent = Exponent(exponent) if exponent > 0 else -Exponent(-exponent)
    return base**exponent


def show(value: Exact) -> str:
    """Return a value as Python that gives it back: a number if that is exact, else text."""
    if isinstance(value, float) or is_symbolic(value):
        return to_text(value)
    if isinstance(value, Fraction) and exact(float(value)) == value:
        return repr(float(value)).removesuffix(".0")
    return repr(to_text(value))


class Family(Pickands):
    """A member of a parametric family, and the base class for a family of your own.

    Each parameter is kept as an exact number, and is also an attribute.

    A subclass sets ``name``, ``PARAMETERS`` and ``STARTS``. It gives A, A′ and A″ as ``_value``,
    ``_slope`` and ``_curvature``, at arrays t and r = 1 − t, and also ``to_sympy`` and ``swap``.
    Only the parameters are checked, so every value that they allow must give a Pickands function.

    Conditions that join parameters go in ``CONSTRAINTS``, which maps each one, in words, to a
    function of all the parameters that must not be negative, as in
    ``{"a + b ≤ 1": lambda a, b: 1 - a - b}``. The constructor calls it with exact numbers and
    refuses a member that fails; ``fit`` calls it with floats and searches only where it holds.

    Parameters
    ----------
    *values : number, str or sympy.Expr
        The parameters by position: numbers, text such as ``"1/3"``, or SymPy symbols.
    **named : number, str or sympy.Expr
        The parameters by name.

    Raises
    ------
    InputError
        If a parameter is outside its interval, or a constraint fails.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.families.AsymmetricLogistic("1/3", psi1=0.5, psi2=1)
    >>> isinstance(A, pp.families.Family), A.alpha, list(A.parameters)
    (True, Fraction(1, 3), ['alpha', 'psi1', 'psi2'])
    """

    name: ClassVar[str]
    """The name of the family in commands and files."""
    PARAMETERS: ClassVar[tuple[Parameter, ...]]
    """The parameters, in order."""
    STARTS: ClassVar[tuple[tuple[float, ...], ...]]
    """The values from which a fit starts, from weak dependence to strong."""
    RECIPROCALS: ClassVar[Mapping[Parameter, str]] = {}
    """Parameters that may be given instead, each with the name of its reciprocal."""
    CONSTRAINTS: ClassVar[Mapping[str, Callable[..., Exact]]] = {}
    """Conditions that join parameters, each with a function of them that must not be negative."""
    HAS_DENSITY: ClassVar[bool] = True
    """Whether the members have a density, and so a likelihood."""

    _stated: ClassVar[tuple[Term, Term] | None] = None
    """For a family that was typed, its formula and the whole of its conditions."""
    _values: tuple[Exact, ...]

    def __init__(self, /, *values: NumberLike, **named: NumberLike) -> None:
        names = [parameter.name for parameter in self.PARAMETERS]
        given = [*zip(names, values, strict=False)]
        others = {parameter.name: parameter for parameter in self.RECIPROCALS}
        for key, value in named.items():
            if other := others.get(key):
                given.append((self.RECIPROCALS[other], 1 / other.checked(value, self.name)))
            else:
                given.append((key, value))
        if len(values) > len(names) or sorted(key for key, _ in given) != sorted(names):
            instead = "".join(f", or {x.name} = 1/{y}" for x, y in self.RECIPROCALS.items())
            raise InputError(f"{self.name} takes {', '.join(names)}{instead}; give each value once")
        self._store([p.checked(dict(given)[p.name], self.name) for p in self.PARAMETERS])
        for condition, constraint in self.CONSTRAINTS.items():
            slack = constraint(*self._values)
            if isinstance(slack, bool | np.bool_):
                raise InputError(
                    f"a constraint of {self.name} is a comparison; for a ≤ b, give the number b - a"
                )
            if violates(slack):
                raise InputError(f"{self.name} needs {condition}, which fails for {self!r:.120}")

    @classmethod
    def unchecked(cls, values: Sequence[float]) -> Self:
        """Return a member with float parameters that are not checked, for an optimiser's use.

        Parameters
        ----------
        values : sequence of float
            The parameters, in the order of ``PARAMETERS``.
        """
        member = cls.__new__(cls)
        member._store([float(value) for value in values])
        return member

    @classmethod
    def starts(cls) -> list[tuple[float, ...]]:
        """Return a few parameter vectors, from weak dependence to strong."""
        return list(cls.STARTS)

    def _store(self, values: list[Exact]) -> None:
        self.__dict__["_values"] = tuple(values)
        self.__dict__.update(self.parameters)

    @property
    def parameters(self) -> dict[str, Exact]:
        """The exact value of each parameter, by name."""
        return {p.name: value for p, value in zip(self.PARAMETERS, self._values, strict=True)}

    def log_density(self, exponentials: Floats) -> Floats:
        """Return the log of the copula's density at rows of positive floats (−log u, −log v).

        Parameters
        ----------
        exponentials : ndarray of shape (n, 2)
            The rows. They are not checked; ``copula.logpdf`` takes u and v, and checks them.
        """
        require_density(self)
        with np.errstate(all="ignore"):
            return from_logs(*self._log_parts(*np.asarray(exponentials, dtype=float).T))

    def _numbers(self, xp: Arithmetic) -> tuple[Real, ...]:
        """Return the parameters, rounded to an arithmetic."""
        require_numbers(self._values)
        return tuple(map(xp.number, self._values))

    def _symbols(self, variable: Expr | None) -> tuple[Expr, ...]:
        """Return the variable of `to_sympy` and then the parameters, in SymPy."""
        import sympy

        t = sympy.Symbol("t") if variable is None else variable
        return t, *(to_sympy(exact(v) if isinstance(v, float) else v) for v in self._values)

    def _arguments(self) -> tuple[object, ...]:
        return self._values

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={show(value)}" for name, value in self.parameters.items())
        return f"{type(self).__name__}({listed})"


class FamilyInLogs(Family):
    """A family that overrides `_log_a`, `_log_b` and `_log_h`, from which A = ra + tb follows."""

    def _value(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        value = r * xp.exp(self._log_a(t, r, xp)) + t * xp.exp(self._log_b(t, r, xp))
        return np.clip(value, np.maximum(t, r), xp.number(1))

    def _slope(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        # Near independence a and b are both near 1, and only their distances from 1 are accurate.
        return xp.expm1(self._log_b(t, r, xp)) - xp.expm1(self._log_a(t, r, xp))

    def _curvature(self, t: Array, r: Array, xp: Arithmetic) -> Array:
        return xp.exp(self._log_h(t, r, xp))

    def _peaks(self) -> tuple[Exact | float, ...]:
        return (Fraction(1, 2),)
