"""Linear conditions on Bernstein coefficients: Marcon's R1–R3, and the sign conditions.

Columns follow `multi_indices`. For A of degree k put (R_i β)_α = Σ_j α_j β_(α − e_j + e_i). With
r variables in S, ∂_S ℓ has the coefficients (R_(i_r) − (k + r − 2)) ⋯ (R_(i_1) − (k − 1)) β.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import permutations, product
from math import comb, prod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from polypick import limits
from polypick.algebra.numbers import whole_number
from polypick.algebra.simplex import (
    SimplexPolynomial,
    multi_indices,
    numerators,
    positions,
    raised,
)
from polypick.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from scipy.sparse import csr_array

Subset = tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Constraints:
    """Linear conditions ``matrix @ β >= lower`` on the coefficients β of a `SimplexPolynomial`.

    `sign_conditions` and `marcon_constraints` make them. Every entry is exact.

    Attributes
    ----------
    matrix : scipy.sparse.csr_array
        Integers, with a row for each condition and a column for each Bernstein coefficient.
    lower : tuple of Fraction
        The bound of each row.

    Examples
    --------
    >>> import polypick as pp
    >>> vertices = pp.marcon_constraints(3, 2).r2
    >>> vertices.matrix.shape, vertices.holds(pp.SimplexPolynomial(3, 2, [1] * 6))
    ((6, 6), True)
    """

    matrix: csr_array
    lower: tuple[Fraction, ...]

    def holds(self, p: SimplexPolynomial) -> bool:
        """Return whether the coefficients of a polynomial meet every row, exactly.

        Parameters
        ----------
        p : SimplexPolynomial
            A polynomial of the dimension and degree of the constraints.
        """
        if len(p.coefficients) != self.matrix.shape[1]:
            raise InputError("the polynomial must have the dimension and degree of the constraints")
        values, denominator = numerators(p)
        terms = self.matrix.data.astype(object) * np.array(values, object)[self.matrix.indices]
        sums = np.diff(np.concatenate([np.zeros(1, object), terms.cumsum()])[self.matrix.indptr])
        return all(
            total * bound.denominator >= bound.numerator * denominator
            for total, bound in zip(sums, self.lower, strict=True)
        )

    def __repr__(self) -> str:
        return "Constraints({} rows, {} columns)".format(*self.matrix.shape)


class MarconConstraints(NamedTuple):
    """Marcon's three blocks of linear conditions, from `marcon_constraints`.

    Attributes
    ----------
    r1 : Constraints
        Convexity, by diagonal dominance of the Hessian.
    r2 : Constraints
        The value 1 at each vertex.
    r3 : Constraints
        The bounds on the slopes at the vertices.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.marcon_constraints(3, 3).r1
    Constraints(12 rows, 10 columns)
    """

    r1: Constraints
    r2: Constraints
    r3: Constraints

    def holds(self, p: SimplexPolynomial) -> bool:
        """Return whether a polynomial meets all three blocks, exactly.

        Parameters
        ----------
        p : SimplexPolynomial
            A polynomial of the dimension and degree of the constraints.
        """
        return all(block.holds(p) for block in self)


def marcon_constraints(dim: int, degree: int) -> MarconConstraints:
    """Return the conditions R1, R2 and R3 of Marcon (2016, section 4.2.2).

    They make A convex and keep it within its bounds. From three variables on, that does not make it
    the Pickands function of a distribution; R2 with `sign_conditions` does. They depend on which
    variable is last, since that one is her origin.

    Parameters
    ----------
    dim : int
        The number of variables, from 2 up.
    degree : int
        The degree of A, from 1 up.

    Returns
    -------
    MarconConstraints
        The three blocks.

    Examples
    --------
    >>> import polypick as pp
    >>> A = pp.SimplexPolynomial.from_formula("1 - (w1 w2 + w1 w3 + w2 w3)")
    >>> pp.marcon_constraints(3, 2).holds(A), pp.check(A).pickands
    (True, False)
    """
    dim, degree = _checked_size(dim, degree)
    r1 = _diagonal_dominance(dim, degree)
    width, place = r1.shape[1], positions(dim, degree)
    r2 = _rows(np.repeat(vertex_positions(dim, degree), 2)[:, None], [[1], [-1]] * dim, width)
    beside = [
        [place[raised(tuple((degree - 1) * (m == i) for m in range(dim)), j)]]
        for i, j in permutations(range(dim), 2)
    ]
    return MarconConstraints(
        Constraints(r1, (Fraction(0),) * r1.shape[0]),
        Constraints(r2, (Fraction(1), Fraction(-1)) * dim),
        Constraints(_rows(np.array(beside), 1, width), (1 - Fraction(1, degree),) * len(beside)),
    )


def _diagonal_dominance(dim: int, degree: int) -> csr_array:
    """Return Δ_i² β_α ± Δ_i Δ_j β_α ± …, for each α, each i and each choice of signs."""
    width, last = len(multi_indices(dim, degree)), dim - 1
    if degree < 2:
        return _rows(np.zeros((0, 1), int), 1, width)
    count = comb(degree - 2 + last, last) * last * 2 ** (dim - 2)
    limits.require_within("the number of constraints", count, limits.CONSTRAINT_ROWS)
    twice_up = _steps_up(dim, degree)[_steps_up(dim, degree - 1)]
    columns, weights = [], []
    for i in range(last):
        # The row is Δ_i applied to Σ_j ±Δ_j, in which Δ_i itself has the sign +.
        for others in product((1, -1), repeat=dim - 2):
            signs = np.array([*others[:i], 1, *others[i:], -1 - sum(others)])
            columns.append(np.hstack([twice_up[:, i], twice_up[:, last]]).astype(np.int32))
            weights.append(np.concatenate([signs, -signs]))
    stacked = np.stack(columns, axis=1).reshape(count, 2 * dim)
    return _rows(stacked, np.tile(weights, (len(twice_up), 1)), width)


def vertex_positions(dim: int, degree: int) -> list[int]:
    """Return, for each variable, the place of the coefficient at its vertex."""
    place = positions(dim, degree)
    return [place[tuple(degree * (j == i) for j in range(dim))] for i in range(dim)]


def sign_operator(dim: int, degree: int, subset: Sequence[int]) -> csr_array:
    """Return the CSR array of integers that takes β to the coefficients of (−1)^(r−1) ∂_S ℓ."""
    from scipy import sparse

    dim, degree = _checked_size(dim, degree)
    largest = prod(2 * degree + order for order in range(len(subset)))
    limits.require_within("the bound on the entries of the sign conditions", largest, 2**63 - 1)
    up, lower = _steps_up(dim, degree), np.array(multi_indices(dim, degree - 1))
    identity = sparse.eye_array(len(multi_indices(dim, degree)), dtype=np.int64, format="csr")
    matrix = -identity
    for order, i in enumerate(subset):
        entries = (lower + 1).ravel(), (up.ravel(), np.repeat(up[:, i], dim))
        shift = sparse.csr_array(entries, shape=identity.shape, dtype=np.int64)
        matrix = (degree - 1 + order) * matrix - shift @ matrix
    matrix.eliminate_zeros()
    return matrix


def subsets(dim: int) -> list[Subset]:
    """Return the nonempty sets of variables; set m − 1 holds the bits of m."""
    return [tuple(i for i in range(dim) if bits >> i & 1) for bits in range(1, 2**dim)]


def sign_conditions(dim: int, degree: int) -> Constraints:
    """Return linear conditions that give each mixed derivative of ℓ its right sign.

    Here ℓ is the stable tail dependence function of A. With the value 1 at the vertices, the
    conditions make A the Pickands function of a distribution. They are sufficient and not
    necessary, and do not depend on the order of the variables.

    Parameters
    ----------
    dim : int
        The number of variables, from 2 up.
    degree : int
        The degree of A, from 1 up.

    Returns
    -------
    Constraints
        A row for each set of variables and each coefficient. Rows are not scaled, and some are
        zero, repeated, or forced to be equalities.

    Examples
    --------
    >>> import polypick as pp
    >>> pp.sign_conditions(3, 4)
    Constraints(105 rows, 15 columns)
    """
    from scipy import sparse

    dim, degree = _checked_size(dim, degree)
    count = (2**dim - 1) * len(multi_indices(dim, degree))
    limits.require_within("the number of constraints", count, limits.CONSTRAINT_ROWS)
    blocks = [sign_operator(dim, degree, subset) for subset in subsets(dim)]
    return Constraints(sparse.vstack(blocks, format="csr"), (Fraction(0),) * count)


def satisfies_sign_conditions(p: SimplexPolynomial) -> bool:
    """Return whether p is 1 at the vertices and meets the sign conditions at its own degree.

    True proves that p is the Pickands function of a distribution. False proves nothing.

    >>> satisfies_sign_conditions(SimplexPolynomial(3, 2, [1, "1/2", "1/2", 1, "1/2", 1]))
    False
    """
    if any(p.coefficients[place] != 1 for place in vertex_positions(p.dim, p.degree)):
        return False
    return all(values.min() >= 0 for _, values in signed_derivatives(p))


def signed_derivatives(p: SimplexPolynomial) -> Iterator[tuple[Subset, np.ndarray]]:
    """Yield S and a positive multiple of the coefficients of (−1)^(r−1) ∂_S ℓ, as Python integers.

    A derivative that is zero is left out, with those that would be found from it.
    """
    step = _differentiation(p.dim, p.degree)

    def beyond(subset: Subset, values: np.ndarray) -> Iterator[tuple[Subset, np.ndarray]]:
        children = []
        for i in range(subset[-1] + 1 if subset else 0, p.dim):
            derived = (p.degree - 1 + len(subset)) * values - step(values, i)
            if np.count_nonzero(derived):
                children.append(((*subset, i), derived))
                yield children[-1]
        for child in children:
            yield from beyond(*child)

    return beyond((), -np.array(numerators(p)[0], object))


def _differentiation(dim: int, degree: int) -> Callable[[np.ndarray, int], np.ndarray]:
    """Return the function that applies R_i to integers of any length."""
    if degree == 0:
        return lambda values, _: 0 * values
    up = _steps_up(dim, degree)
    weights = (np.array(multi_indices(dim, degree - 1)) + 1).astype(object)

    def apply(values: np.ndarray, i: int) -> np.ndarray:
        result, shifted = np.zeros(len(values), object), values[up[:, i]]
        for j in range(dim):
            result[up[:, j]] += weights[:, j] * shifted
        return result

    return apply


@lru_cache(maxsize=16)
def _steps_up(dim: int, degree: int) -> np.ndarray:
    """Return the place of α + e_i at [place of α, i], for each α one degree lower."""
    place = positions(dim, degree)
    lower = multi_indices(dim, degree - 1)
    return np.array([[place[raised(index, i)] for i in range(dim)] for index in lower])


def _rows(columns: np.ndarray, weights: ArrayLike, width: int) -> csr_array:
    from scipy import sparse

    count, length = columns.shape
    data = np.broadcast_to(weights, columns.shape).astype(np.int64).ravel()
    starts = length * np.arange(count + 1)
    matrix = sparse.csr_array((data, columns.ravel(), starts), shape=(count, width))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _checked_size(dim: int, degree: int) -> tuple[int, int]:
    size = whole_number(dim, "the dimension", 2), whole_number(degree, "the degree", 1)
    limits.require_simplex_size(*size)
    return size
