"""The two parameter spaces (Guillotte and Perron 2016, Lemma 3.4, Theorems 3.6 and 4.3)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any, NamedTuple, TypeAlias, TypeGuard

from polypick import limits
from polypick.algebra.algebraic import sign
from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import Exact, exact, to_text, whole_number
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.formulas import as_polynomial
from polypick.results import Result

Vector: TypeAlias = tuple[Fraction, ...]
Matrix: TypeAlias = tuple[Vector, ...]

_LARGEST_SHOWN_M = 8


class Square(NamedTuple):
    """One of the two weighted squares of a Lukács form."""

    size: int  # the number of Bernstein coefficients of the polynomial that is squared
    shift: int  # the power of t in its weight


def squares(m: int) -> tuple[Square, Square]:
    """Return the shapes of the P term and the Q term in degree m."""
    return Square(m // 2 + 1, m % 2), Square((m + 1) // 2, 1 - m % 2)


def form_text(m: int) -> str:
    """Return the Lukács form of degree m as a formula in P and Q."""
    return "t*P^2 + (1 - t)*Q^2" if m % 2 else "P^2 + t*(1 - t)*Q^2"


def h_from_theta(theta: Iterable[object]) -> Bernstein:
    """Return the polynomial h that the parameters θ of the full model give, exactly.

    With m = len(θ) − 1, h is P² + t(1 − t)Q² for even m and tP² + (1 − t)Q² for odd m. So it is
    nonnegative on [0, 1] for every real θ (Guillotte and Perron 2016, Lemma 3.4).

    Parameters
    ----------
    theta : iterable of numbers or SymPy expressions
        The ⌊m/2⌋ + 1 Bernstein coefficients of P, then those of Q. They may hold symbols.

    Returns
    -------
    Bernstein
        h, in the basis of degree m.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.h_from_theta([1, -1, 2])
    Bernstein([1, 1, 1])
    """
    values = Bernstein(theta).coefficients
    m = len(values) - 1
    split = squares(m)[0].size
    sums: list[Exact] = [Fraction(0)] * (m + 1)
    # Each weight in (3.12) and (3.13), times its hypergeometric probability, is
    # C(d, i) C(d, j) / C(m, k) with i + j + shift = k. So the expectations are one convolution.
    for (size, shift), part in zip(squares(m), (values[:split], values[split:]), strict=True):
        if part:
            scaled = Bernstein.from_power(comb(size - 1, i) * p for i, p in enumerate(part))
            for k, term in enumerate((scaled * scaled).power, shift):
                sums[k] += term
    return Bernstein(total / comb(m, k) for k, total in enumerate(sums))


def h_from_lukacs(P: object, Q: object, m: int | None = None) -> Bernstein:
    """Return P² + t(1 − t)Q² for even m, or tP² + (1 − t)Q² for odd m, exactly.

    Parameters
    ----------
    P, Q : str, sympy.Expr, Bernstein or list
        Polynomials in t, or lists of their Bernstein coefficients.
    m : int, optional
        The degree of the form. Two lists fix it: it is odd when they are equally long, and even
        when Q is shorter by one. Otherwise it must be given.

    Returns
    -------
    Bernstein
        h, in the basis of degree m.

    Raises
    ------
    InputError
        If m is not fixed, or P or Q has too high a degree for it.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.h_from_lukacs([1], [2]), pp.h_from_lukacs("1 - 2t", "0", m=2)
    (Bernstein([4, 1]), Bernstein([1, -1, 1]))
    """
    if m is None:
        if not (_is_list(P) and _is_list(Q) and len(P) - len(Q) in (0, 1) and len(P)):
            raise InputError(
                "P and Q do not fix the form: give m, even for P^2 + t(1-t)Q^2 "
                "and odd for tP^2 + (1-t)Q^2"
            )
        m = len(P) + len(Q) - 1
    m = whole_number(m, "m")
    limits.require_within("m", m, limits.FORMULA_DEGREE)
    first, second = squares(m)
    return h_from_theta(
        _coefficients(P, "P", first.size, m) + _coefficients(Q, "Q", second.size, m)
    )


def _is_list(value: object) -> TypeGuard[Sequence[object]]:
    return hasattr(value, "__len__") and not isinstance(value, str | bytes)


def _coefficients(value: object, name: str, size: int, m: int) -> tuple[Exact, ...]:
    polynomial = Bernstein(list(value) or [0]) if _is_list(value) else as_polynomial(value)
    if size == 0:
        if polynomial.power != (0,):
            raise InputError(f"for m = 0, {name} must be 0; a larger m leaves room for it")
        return ()
    if polynomial.true_degree >= size:
        raise InputError(
            f"for m = {m}, {name} has degree at most {size - 1}, not {polynomial.true_degree}"
        )
    return polynomial.reduce().elevate(size - 1).coefficients


@dataclass(frozen=True)
class _Space(Result):
    """The parameters of Pickands functions of one degree."""

    degree: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "degree", whole_number(self.degree, "the degree of A", 2))
        limits.require_within("the degree of A", self.degree, limits.FORMULA_DEGREE)

    @property
    def m(self) -> int:
        """The degree of h = A″."""
        return self.degree - 2

    @cached_property
    def _slopes(self) -> tuple[Vector, Vector]:
        """The weights that take the coefficients of h to −A′(0) and to A′(1), by (3.7)."""
        m = self.m
        at_1 = tuple(Fraction(k + 1, (m + 1) * (m + 2)) for k in range(m + 1))
        return at_1[::-1], at_1

    def _point(self, values: Iterable[object]) -> tuple[Exact, ...]:
        point = Bernstein(values).coefficients
        if len(point) != self.m + 1:
            raise InputError(
                f"degree {self.degree} (m = {self.m}) has {self.m + 1} parameters, not {len(point)}"
            )
        return point

    def _slopes_within_bounds(self, c: Sequence[Exact]) -> bool:
        slopes = (sum(w * x for w, x in zip(row, c, strict=True)) for row in self._slopes)
        return all(sign(exact(1 - slope)) >= 0 for slope in slopes)

    def _require_listable(self, what: str) -> None:
        limits.require_within(f"the degree for listing {what}", self.degree, limits.FIT_DEGREE)


@dataclass(frozen=True)
class Ellipsoids(_Space):
    """The full model's parameter space: the θ with θᵀM0θ ≤ 1 and θᵀM1θ ≤ 1.

    `ellipsoids` returns it. The two quadratic forms are −A′(0) and A′(1), for the A whose second
    derivative is ``h_from_theta(theta)``. Their matrices are exact.

    Attributes
    ----------
    degree : int
        The degree of A, so that θ has ``degree - 1`` entries.

    Examples
    --------
    >>> import polypick as pp
    >>> space = pp.ellipsoids(3)
    >>> space.M1[0], space.contains([1, 1]), space.contains([2, 0])
    ((Fraction(1, 3), Fraction(0, 1)), True, False)
    """

    @cached_property
    def M0(self) -> Matrix:
        """The matrix of the quadratic form −A′(0)."""
        return self._matrix(self._slopes[0])

    @cached_property
    def M1(self) -> Matrix:
        """The matrix of the quadratic form A′(1)."""
        return self._matrix(self._slopes[1])

    def _matrix(self, slope: Vector) -> Matrix:
        self._require_listable("the matrices")
        m = self.m
        weights = [w / comb(m, k) for k, w in enumerate(slope)]
        basis = [(term, i, comb(term.size - 1, i)) for term in squares(m) for i in range(term.size)]
        zero = Fraction(0)
        return tuple(
            tuple(
                a * b * weights[i + j + term.shift] if term == other else zero
                for other, j, b in basis
            )
            for term, i, a in basis
        )

    def contains(self, theta: Iterable[object]) -> bool:
        """Return whether θ lies in both ellipsoids, decided exactly.

        Parameters
        ----------
        theta : iterable of numbers
            The ``degree - 1`` parameters, rational or real algebraic.
        """
        return self._slopes_within_bounds(h_from_theta(self._point(theta)).coefficients)

    def to_dict(self) -> dict[str, Any]:
        return {"degree": self.degree, "m": self.m, "M0": _texts(self.M0), "M1": _texts(self.M1)}

    def _headline(self) -> str:
        return (
            f"Full model of degree {self.degree} (m = {self.m}): "
            f"two ellipsoids in dimension {self.m + 1}."
        )

    def _table(self) -> list[list[str]]:
        if self.m > _LARGEST_SHOWN_M:
            return []
        return [["", *(f"theta{k}" for k in range(self.m + 1))]] + [
            ["" if i else name, *row]
            for name, matrix in (("M0", self.M0), ("M1", self.M1))
            for i, row in enumerate(_texts(matrix))
        ]


@dataclass(frozen=True)
class Polytope(_Space):
    """The submodel's parameter space: the Bernstein coefficients c of h = A″ that it allows.

    `polytope` returns it. Its inequalities and its vertices are exact.

    Attributes
    ----------
    degree : int
        The degree of A, so that c has ``degree - 1`` entries.

    Examples
    --------
    >>> import polypick as pp
    >>> [tuple(map(int, vertex)) for vertex in pp.polytope(3).vertices]
    [(0, 0), (3, 0), (0, 3), (2, 2)]
    """

    @cached_property
    def inequalities(self) -> tuple[tuple[Vector, Fraction], ...]:
        """The pairs (a, b) that mean a·c ≤ b: each −cₖ ≤ 0, then −A′(0) ≤ 1 and A′(1) ≤ 1."""
        signs = [(self._vector({k: Fraction(-1)}), Fraction(0)) for k in range(self.m + 1)]
        return (*signs, *((row, Fraction(1)) for row in self._slopes))

    @cached_property
    def vertices(self) -> Matrix:
        """The origin, a point on each axis, and the points where both slopes are at their bound."""
        self._require_listable("the vertices")
        m = self.m
        on_axes = [{k: 1 / max(pair)} for k, pair in enumerate(zip(*self._slopes, strict=True))]
        # Both bounds are met when c has mass 2(m + 1) and mean index m/2.
        balanced = [
            {i: Fraction((m + 1) * (2 * j - m), j - i), j: Fraction((m + 1) * (m - 2 * i), j - i)}
            for i in range((m + 1) // 2)
            for j in range(m // 2 + 1, m + 1)
        ]
        return tuple(map(self._vector, [{}, *on_axes, *balanced]))

    def _vector(self, entries: dict[int, Fraction]) -> Vector:
        zero = Fraction(0)
        return tuple(entries.get(k, zero) for k in range(self.m + 1))

    def contains(self, c: Iterable[object]) -> bool:
        """Return whether c lies in the polytope, decided exactly.

        Parameters
        ----------
        c : iterable of numbers
            The ``degree - 1`` Bernstein coefficients of h, rational or real algebraic.
        """
        point = self._point(c)
        return all(sign(x) >= 0 for x in point) and self._slopes_within_bounds(point)

    def to_dict(self) -> dict[str, Any]:
        return {
            "degree": self.degree,
            "m": self.m,
            "vertices": _texts(self.vertices),
            "inequalities": [
                {"coefficients": list(map(to_text, row)), "bound": to_text(bound)}
                for row, bound in self.inequalities
            ],
        }

    def _headline(self) -> str:
        count = self.m + 2 + ((self.m + 1) // 2) ** 2
        return (
            f"Submodel of degree {self.degree} (m = {self.m}): "
            f"a polytope with {count} vertices in dimension {self.m + 1}."
        )

    def _table(self) -> list[list[str]]:
        if self.m > _LARGEST_SHOWN_M:
            return []
        return [[f"c{k}" for k in range(self.m + 1)], *_texts(self.vertices)]


def _texts(matrix: Matrix) -> list[list[str]]:
    return [list(map(to_text, row)) for row in matrix]


def ellipsoids(degree: int) -> Ellipsoids:
    """Return the parameter space of the full model, which is the intersection of two ellipsoids.

    Every point of it gives a Pickands function, and every polynomial Pickands function of at most
    this degree has such a point (Guillotte and Perron 2016, Theorem 3.6).

    Parameters
    ----------
    degree : int
        The degree of A, from 2 up.

    Returns
    -------
    Ellipsoids
        The two matrices, and an exact test of membership.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.ellipsoids(3).to_dict()["M0"]
    [['1/6', '0'], ['0', '1/3']]
    """
    return Ellipsoids(degree)


def polytope(degree: int) -> Polytope:
    """Return the parameter space of the submodel, which is a polytope.

    Its points are the Bernstein coefficients of h = A″ that are nonnegative and keep both end
    slopes of A within [−1, 1] (Guillotte and Perron 2016, Theorem 4.3).

    Parameters
    ----------
    degree : int
        The degree of A, from 2 up.

    Returns
    -------
    Polytope
        The inequalities, the vertices, and an exact test of membership.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.polytope(4).contains([3, 0, 3]), pp.polytope(4).contains([3, 1, 3])
    (True, False)
    """
    return Polytope(degree)
