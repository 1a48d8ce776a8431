"""Bernstein–Bézier polynomials on the simplex, with rational coefficients (Marcon 2016, 4.2.1)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import comb, lcm
from typing import TYPE_CHECKING, TypeVar

from flint import fmpq, fmpq_mpoly

from polypick.algebra.numbers import (
    exact,
    is_sympy,
    to_fmpq,
    to_fraction,
    to_sympy,
    to_text,
    whole_number,
)
from polypick.algebra.rings.forms import homogeneous, rational, read_in_weights, ring
from polypick.caching import cached_property
from polypick.errors import InputError
from polypick.limits import COEFFICIENT_DIGITS, require_simplex_size, require_within

if TYPE_CHECKING:
    import sympy

T = TypeVar("T")
Index = tuple[int, ...]

_COMMON_DIGITS = 2 * COEFFICIENT_DIGITS


def multi_indices(dim: int, degree: int) -> tuple[Index, ...]:
    """Return the `dim` whole numbers that sum to `degree`, in falling lexicographic order.

    For two variables this is the order of `Bernstein`, with t = w2. Marcon's is the reverse.

    >>> multi_indices(3, 2)
    ((2, 0, 0), (1, 1, 0), (1, 0, 1), (0, 2, 0), (0, 1, 1), (0, 0, 2))
    """
    dim, degree = whole_number(dim, "the dimension", 1), whole_number(degree, "the degree")
    require_simplex_size(dim, degree)
    return _multi_indices(dim, degree)


@lru_cache(maxsize=64)
def _multi_indices(dim: int, degree: int) -> tuple[Index, ...]:
    end = degree + dim - 1
    rising = [
        tuple(b - a - 1 for a, b in zip((-1, *bars), (*bars, end), strict=True))
        for bars in combinations(range(end), dim - 1)
    ]
    return tuple(reversed(rising))


@lru_cache(maxsize=64)
def positions(dim: int, degree: int) -> dict[Index, int]:
    """Return the place of each multi-index. The dict is shared, and must not be altered."""
    return {index: place for place, index in enumerate(multi_indices(dim, degree))}


def raised(index: Index, variable: int) -> Index:
    """Return the multi-index with 1 added at a variable."""
    return (*index[:variable], index[variable] + 1, *index[variable + 1 :])


def multinomial(index: Index) -> int:
    """Return (Σ index)! / Π index!."""
    total, product = 0, 1
    for entry in filter(None, index):
        total += entry
        product *= comb(total, entry)
    return product


def value_at(form: fmpq_mpoly, point: Sequence[fmpq]) -> fmpq:
    """Return the value of a homogeneous polynomial; at integers FLINT saves a gcd a term."""
    common = fmpq(lcm(*(int(w.q) for w in point)))
    return form(*(w * common for w in point)) / common ** max(form.total_degree(), 0)


@dataclass(frozen=True, init=False, repr=False)
class SimplexPolynomial:
    """A polynomial in d weights that sum to 1, given by its Bernstein–Bézier coefficients.

    At degree k it is Σ β(α) (k! / α!) w^α, over the d whole numbers α that sum to k. It cannot be
    changed, and its values are exact. Variables are named by their positions, from 0. Two
    polynomials are equal when their dimensions, degrees and coefficients are.

    Parameters
    ----------
    dim : int
        The number of weights, d.
    degree : int
        The degree k.
    coefficients : iterable
        The rational numbers β, in the order of `indices`.

    Raises
    ------
    InputError
        If a coefficient is not rational, or their count does not fit the degree.
    LimitError
        If the degree takes more than 20,000 coefficients.

    Examples
    --------
    >>> import polypick as pp
    >>> p = pp.SimplexPolynomial(3, 2, [1, "1/2", "1/2", 1, "1/2", 1])
    >>> p(["1/2", "1/4", "1/4"])
    Fraction(11, 16)
    >>> p.face([0, 2])
    SimplexPolynomial(2, 2, ['1', '1/2', '1'])
    >>> p == pp.SimplexPolynomial.from_formula("1 - w1 w2 - w1 w3 - w2 w3")
    True
    """

    dim: int
    degree: int
    coefficients: tuple[Fraction, ...]

    def __init__(self, dim: int, degree: int, coefficients: Iterable[object]) -> None:
        count = len(multi_indices(dim, degree))
        values = tuple(rational(exact(x)) for x in _listed(coefficients, "the coefficients"))
        if len(values) != count:
            raise InputError(
                f"degree {degree} in {dim} variables takes {count:,} coefficients, "
                f"not {len(values):,}"
            )
        vars(self).update(dim=int(dim), degree=int(degree), coefficients=values)

    @classmethod
    def from_formula(cls, formula: object, dim: int | None = None) -> SimplexPolynomial:
        """Return the polynomial that a formula or a SymPy expression in w1, …, wd denotes.

        Parameters
        ----------
        formula : str or sympy.Expr
            A polynomial with rational coefficients. It need not be homogeneous.
        dim : int, optional
            The number of weights: by default the highest index, and at least 2.
        """
        if not isinstance(formula, str) and not is_sympy(formula):
            dim = 2 if dim is None else whole_number(dim, "the dimension", 2)
            return cls(dim, 0, [formula])
        return cls.from_flint(homogeneous(*read_in_weights(formula, dim)))

    @classmethod
    def from_flint(cls, power: fmpq_mpoly, degree: int | None = None) -> SimplexPolynomial:
        """Return a FLINT polynomial in the weights, at its total degree or at a higher one.

        Parameters
        ----------
        power : flint.fmpq_mpoly
            A polynomial with one variable for each weight.
        degree : int, optional
            The degree of the basis.
        """
        context = power.context()
        dim = context.nvars()
        degree = max(int(power.total_degree()), 0) if degree is None else degree
        indices = multi_indices(dim, degree)
        layers: list[dict[Index, fmpq]] = [{} for _ in range(degree + 1)]
        for index, value in power.terms():
            layers[sum(index)][index] = value
        form, total = context.constant(0), sum(context.gens())
        for layer in layers:
            form = form * total + context.from_dict(layer)
        return cls(dim, degree, [to_fraction(form[a] / multinomial(a)) for a in indices])

    @property
    def indices(self) -> tuple[Index, ...]:
        """The multi-index of each coefficient, in falling lexicographic order."""
        return multi_indices(self.dim, self.degree)

    @cached_property
    def form(self) -> fmpq_mpoly:
        """The homogeneous polynomial, as FLINT's type. It is shared, and must not be altered."""
        _common_denominator(self.coefficients)
        pairs = zip(self.indices, self.coefficients, strict=True)
        return ring(self.dim).from_dict({a: to_fmpq(b) * multinomial(a) for a, b in pairs})

    def coefficient(self, index: Sequence[int]) -> Fraction:
        """Return the coefficient at a multi-index.

        Parameters
        ----------
        index : sequence of int
            One whole number for each weight, with the degree as their sum.
        """
        place = positions(self.dim, self.degree).get(tuple(index))
        if place is None:
            raise InputError(f"an index is {self.dim} whole numbers that sum to {self.degree}")
        return self.coefficients[place]

    def __call__(self, point: Iterable[object]) -> Fraction:
        """Return the exact value at `dim` rational weights that sum to 1.

        Parameters
        ----------
        point : iterable
            The weights, none negative; write a third as ``"1/3"``.
        """
        weights = [rational(exact(w)) for w in _listed(point, "the weights")]
        if len(weights) != self.dim or min(weights) < 0 or sum(weights) != 1:
            raise InputError(
                f"a point is {self.dim} weights from 0 up that sum to exactly 1; "
                'write a third as "1/3"'
            )
        return to_fraction(value_at(self.form, list(map(to_fmpq, weights))))

    def elevate(self, degree: int) -> SimplexPolynomial:
        """Return the same function at a degree that is no lower.

        Parameters
        ----------
        degree : int
            The degree of the new basis.
        """
        return self.from_flint(self.form, whole_number(degree, "the degree", self.degree))

    def reduce(self) -> SimplexPolynomial:
        """Return the same function at its least degree."""
        form, total = self.form, sum(ring(self.dim).gens())
        while form.total_degree() > 0:
            quotient, remainder = divmod(form, total)
            if remainder:
                break
            form = quotient
        return self if form.total_degree() == self.degree else self.from_flint(form)

    def derivative(self, towards: int, away_from: int) -> SimplexPolynomial:
        """Return the derivative along the edge from one vertex to another, a degree lower.

        Parameters
        ----------
        towards, away_from : int
            The positions of the weight that grows and of the one that shrinks.
        """
        i, j = self._variables([towards, away_from])
        slope = self.form.derivative(i) - self.form.derivative(j)
        return self.from_flint(slope, max(self.degree - 1, 0))

    def mixed_derivative(self, variables: Iterable[int]) -> SimplexPolynomial:
        """Return a mixed derivative of ℓ(x) = s A(x/s), s = Σ xᵢ, on the simplex at this degree.

        Parameters
        ----------
        variables : iterable of int
            The positions of the different variables in which to differentiate, once each.
        """
        form, total = self.form, sum(ring(self.dim).gens())
        for order, i in enumerate(self._variables(variables)):
            form = total * form.derivative(i) - (self.degree - 1 + order) * form
        return self.from_flint(form, self.degree)

    def face(self, variables: Iterable[int]) -> SimplexPolynomial:
        """Return the polynomial in these variables, in this order, with all others at 0.

        Parameters
        ----------
        variables : iterable of int
            The positions of the weights to keep.
        """
        kept = self._variables(variables)
        values = []
        for index in multi_indices(len(kept), self.degree):
            entries = dict(zip(kept, index, strict=True))
            values.append(self.coefficient([entries.get(i, 0) for i in range(self.dim)]))
        return SimplexPolynomial(len(kept), self.degree, values)

    def permute(self, order: Iterable[int]) -> SimplexPolynomial:
        """Return the polynomial whose variable i is this one's variable ``order[i]``.

        Parameters
        ----------
        order : iterable of int
            Each of 0, …, d − 1 once.
        """
        permuted = self.face(order)
        if permuted.dim != self.dim:
            raise InputError(f"an order names each of 0, …, {self.dim - 1} once")
        return permuted

    def to_sympy(self) -> sympy.Expr:
        """Return a homogeneous SymPy expression in w1, …, wd."""
        import sympy

        from polypick.algebra.printing import printable

        terms = {tuple(map(int, a)): to_sympy(to_fraction(c)) for a, c in self.form.terms()}
        return printable(
            sympy.Poly.from_dict(terms, *sympy.symbols(f"w1:{self.dim + 1}")).as_expr()
        )

    _sympy_ = to_sympy

    def _variables(self, variables: Iterable[int]) -> list[int]:
        chosen = [whole_number(i, "a variable") for i in _listed(variables, "the variables")]
        if len(set(chosen)) != len(chosen) or any(i >= self.dim for i in chosen):
            raise InputError(f"name different variables among 0, …, {self.dim - 1}")
        return chosen

    def __reduce__(self) -> tuple[object, ...]:
        # FLINT's cached form cannot be pickled.
        return SimplexPolynomial, (self.dim, self.degree, self.coefficients)

    def __repr__(self) -> str:
        count = len(self.coefficients)
        shown = list(map(to_text, self.coefficients)) if count <= 30 else f"<{count} coefficients>"
        return f"SimplexPolynomial({self.dim}, {self.degree}, {shown})"


def numerators(p: SimplexPolynomial) -> tuple[list[int], int]:
    """Return the coefficients as integers, and the positive denominator that they share."""
    common = _common_denominator(p.coefficients)
    return [c.numerator * (common // c.denominator) for c in p.coefficients], common


def _common_denominator(values: Iterable[Fraction]) -> int:
    """Return it, or refuse it: every coefficient grows by its length."""
    common = 1
    for denominator in {value.denominator for value in values}:
        common = lcm(common, denominator)
        digits = common.bit_length() * 3 // 10
        require_within("the number of digits in the common denominator", digits, _COMMON_DIGITS)
    return common


def _listed(values: Iterable[T], name: str) -> list[T]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"give {name} as a list, not {values!r:.40}")
    return list(values)
