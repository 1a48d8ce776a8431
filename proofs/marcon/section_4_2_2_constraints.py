"""Section 4.2.2: the constraints R1 to R3, and the sets A_k that they define."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import permutations, product
from typing import Any

import numpy as np
import sympy
from flint import arb
from scipy import sparse

from polypick.algebra.numbers import to_fmpq
from polypick.algebra.simplex import SimplexPolynomial, multi_indices, positions
from polypick.checking import check
from polypick.decide.simplex.constraints import (
    marcon_constraints,
    satisfies_sign_conditions,
    sign_conditions,
)
from polypick.decide.simplex.membership import check_simplex
from polypick.proofs.claims import Evidence, Scope, bounded, claim, examples, numerical, require
from polypick.proofs.identities import require_identity

from .library import NEAR, require_equal, require_sign_rows
from .sieve import SIMPLEX_DEGREE, lowered

CONVEXITY = (
    (0, 1, 0, 0, -1, -1, 0, 1, 0, 0),
    (2, -1, 0, 0, -3, 1, 0, 1, 0, 0),
    (0, -1, 1, 0, 1, -1, 0, 0, 0, 0),
    (2, -3, 1, 0, -1, 1, 0, 0, 0, 0),
    (0, 0, 1, 0, 0, -1, -1, 0, 1, 0),
    (0, 2, -1, 0, 0, -3, 1, 0, 1, 0),
    (0, 0, -1, 1, 0, 1, -1, 0, 0, 0),
    (0, 2, -3, 1, 0, -1, 1, 0, 0, 0),
    (0, 0, 0, 0, 0, 1, 0, -1, -1, 1),
    (0, 0, 0, 0, 2, -1, 0, -3, 1, 1),
    (0, 0, 0, 0, 0, -1, 1, 1, -1, 0),
    (0, 0, 0, 0, 2, -3, 1, -1, 1, 0),
)
BESIDE_VERTICES = (1, 4, 2, 7, 6, 8)
FIRST_FAILURES = {0.3: 7, 0.4: 13, 0.45: 52, 0.5: None, 0.6: None, 0.7: None, 0.9: None}


def _shape_and_rank(dim: int, degree: int) -> tuple[int, int, int]:
    rows = np.vstack([block.matrix.toarray() for block in marcon_constraints(dim, degree)])
    return len(rows), rows.shape[1], sympy.Matrix(rows.tolist()).rank()


@claim(
    "MA-R3",
    "For d = k = 3, with columns in the order (0, 0), (0, 1), …, (3, 0), the printed matrices of "
    "R1 and R3 are right, with 12 zeros and six times 2/3 as bounds. R_k has more rows than "
    "columns, and full column rank.",
)
def matrices(scope: Scope, beside: Sequence[int] = BESIDE_VERTICES) -> Evidence:
    r1, _, r3 = marcon_constraints(3, 3)
    units = [tuple(int(column == place) for column in range(10)) for place in beside]
    for block, printed, bound in ((r1, CONVEXITY, 0), (r3, units, Fraction(2, 3))):
        rows = sorted(map(tuple, block.matrix.toarray()[:, ::-1].tolist()))
        require(rows == sorted(printed), f"the rows {set(rows) ^ set(printed)} differ")
        require(block.lower == (bound,) * len(printed), f"the bounds are {block.lower}")
    for size in ((2, 3), (3, 3), (3, 4)):
        height, width, rank = _shape_and_rank(*size)
        require(rank == width < height, f"(d, k) = {size}: {height} × {width}, rank {rank}")
    # 1 − w1w2 − w1w3 − w2w3 is at the bound of R3, and 1 at the bound of R1.
    pairs = "(w1*w2 + w1*w3 + w2*w3)"
    for formula, stated in (
        (f"1 - {pairs}", (True, True, True)),
        (f"1 - {1 + NEAR}*{pairs}", (True, True, False)),
        ("1", (True, True, True)),
        (f"1 + {NEAR}*{pairs}", (False, True, True)),
        (f"{1 + NEAR}", (True, False, True)),
        (f"{1 - NEAR}", (True, False, True)),
    ):
        p, blocks = SimplexPolynomial.from_formula(formula, 3).elevate(3), marcon_constraints(3, 3)
        require_equal(f"R1, R2 and R3 of {formula}", tuple(r.holds(p) for r in blocks), stated)
        require_equal(f"whether {formula} is in A_3", blocks.holds(p), all(stated))
    return examples("row by row; the rank for (d, k) = (2, 3), (3, 3) and (3, 4)")


@claim(
    "MA-R3-printed",
    "The constraint matrix R_k has full row rank.",
    corrected_by="MA-R3",
)
def matrices_printed(scope: Scope) -> Evidence:
    height, _, rank = _shape_and_rank(2, 3)
    require(rank == height, f"the matrix of Remark 4.8 has {height} rows and rank {rank}")
    return examples("d = 2, k = 3")


matrices_printed = matrices_printed.rated(
    "typographical",
    "Row stands for column: the thesis's own matrices have more rows than columns. Our copy also "
    "shows 13 zeros beside the 12 rows of R1, which may be the scan's doing and is not counted.",
)


def _least_slack(p: SimplexPolynomial) -> Fraction:
    rows = marcon_constraints(p.dim, p.degree).r1.matrix.toarray().astype(object)
    return Fraction(min(rows @ np.array(p.coefficients)))


@claim("MA-R1-order", "Whether a polynomial meets R1 depends on the order of its variables.")
def order(scope: Scope, sixteenths: tuple[int, int, int] = (15, 15, 13)) -> Evidence:
    b12, b13, b23 = (Fraction(n, 16) for n in sixteenths)
    p = SimplexPolynomial(3, 2, [1, b12, b13, 1, b23, 1])
    before, after = _least_slack(p), _least_slack(p.permute([1, 2, 0]))
    detail = (
        f"d = 3, k = 2, (β₁₂, β₁₃, β₂₃) = {sixteenths}/16: the least slack is {before}, and "
        f"{after} with variable 1 last"
    )
    require(before < 0 <= after, detail)
    return examples(detail)


@claim(
    "MA-R1-logistic",
    "In d = 3 the logistic model breaks condition (4.19) when dependence is strong: first at "
    "k = 7 for α = 0.3, 13 for 0.4 and 52 for 0.45. Up to k = 60, α = 0.5, 0.6, 0.7 and 0.9 "
    "meet it.",
)
def logistic(scope: Scope, stated: Mapping[float, int | None] = FIRST_FAILURES) -> Evidence:
    waiting = dict(stated)
    for k in range(2, 61):
        rows, grid = marcon_constraints(3, k).r1.matrix, np.array(multi_indices(3, k)) / k
        for alpha, first in list(waiting.items()):
            slack = (rows @ (grid ** (1 / alpha)).sum(axis=1) ** alpha).min()
            witness = f"α = {alpha}, k = {k}: the least slack is {slack:.3g}"
            require((slack < -1e-13) == (k == first), witness, "numerical")
            if k == first:
                del waiting[alpha]
    return numerical("R1 on the values A(α/k) for each k ≤ 60, to 1e-13")


def _require_true_members() -> None:
    """Refute unless the library's own criterion tells a true Pickands function from near ones."""
    require_sign_rows(3, 3)
    # At the third vertex ∂₁ℓ is 1 − a and ∂₁∂₂ℓ is a(1 − c), so both are at their bounds.
    for a, c, stated in ((1, 1, True), (1 + NEAR, 1, False), (1, 1 - NEAR, False)):
        formula = f"1 - {a}*(w1*w2 + w1*w3 + w2*w3 + {c}*w1*w2*w3)"
        p = SimplexPolynomial.from_formula(formula, 3)
        found = check(p).pickands, satisfies_sign_conditions(p), sign_conditions(3, 3).holds(p)
        require_equal(f"check and the sign conditions on {formula}", found, (stated,) * 3)
    # These two break the sign conditions, so only a search can part them.
    for depth, stated in ((2, True), (2 + 2 * NEAR, False)):
        p = SimplexPolynomial.from_formula(f"1 - w1*w2*(1 - {depth}*w1*w2)", 2)
        require_equal(f"check on {p}", check_simplex(p).pickands, stated)


@claim(
    "MA-Ak-invalid",
    "For d = 3, a polynomial that meets R1 to R3 need not be the Pickands function of any "
    "distribution.",
)
def invalid(scope: Scope, formula: str = "1 - w1*w2 - w1*w3 - w2*w3") -> Evidence:
    p = SimplexPolynomial.from_formula(formula, 3).elevate(2)
    require(marcon_constraints(3, 2).holds(p), f"{formula} breaks R1 to R3")
    box = ((Fraction(0), Fraction(1, 5)),) * 2 + ((Fraction(1), Fraction(2)),)
    mass = arb(0)
    for ends in product((0, 1), repeat=3):
        x = [side[end] for side, end in zip(box, ends, strict=True)]
        tail = sum(x) * p([entry / sum(x) for entry in x])
        mass += (-1) ** sum(ends) * arb(to_fmpq(-tail)).exp()
    detail = f"A = {formula} gives −log u ∈ [0, 0.2]² × [1, 2] the mass {float(mass):.6f}"
    require(mass < 0, detail)
    require_equal(f"whether {formula} is a Pickands function", check(p).pickands, False)
    _require_true_members()
    return examples(f"{detail}, negative by ball arithmetic")


@claim(
    "MA-Prop-4.4",
    "A convex polynomial that is 1 at the vertices is at least max w exactly when its slopes along "
    "the edges from each vertex are at least −1, which is R3.",
    leans_on=(
        "a convex function lies above its tangent planes, which makes the slopes sufficient",
        "B − w_i is 0 at vertex i, so it cannot fall there, which makes them necessary",
    ),
)
def lower_bound(scope: Scope, least_slope: Any = -1) -> Evidence:
    top = min(scope.bound(6), SIMPLEX_DEGREE)
    for dim in range(2, top + 1):
        # At the last vertex, by symmetry. The tangent plane less w_d has the sign that R3 asks for,
        # and B − w_d, which is 0 there, has the same derivative along each edge.
        w, slopes = sympy.symbols(f"w1:{dim}"), sympy.symbols(f"D1:{dim}")
        tangent = 1 + sum(a * D for a, D in zip(w, slopes, strict=True))
        excess = sum(a * (D - least_slope) for a, D in zip(w, slopes, strict=True))
        require_identity(tangent - (1 - sum(w)), excess)
    vertices = np.eye(3, dtype=int).tolist()
    for k in range(1, top + 1):
        indices, r3 = multi_indices(3, k), marcon_constraints(3, k).r3
        require(all(k * (b - 1) == least_slope for b in r3.lower), f"k = {k}: R3's bound differs")
        for unit, column in zip(indices, r3.matrix.toarray().T.tolist(), strict=True):
            p = SimplexPolynomial(3, k, [int(a == unit) for a in indices])
            for (i, j), beside in zip(permutations(range(3), 2), column, strict=True):
                slope = p.derivative(j, i)(vertices[i])
                require(
                    slope == k * (beside - p(vertices[i])), f"k = {k}: {unit} has slope {slope}"
                )
    return bounded(f"the tangent plane for d ≤ {top} and any degree; R3 for d = 3 and k ≤ {top}")


def _elevation(dim: int, degree: int, weight: Callable[[int], int]) -> Any:
    """Return k + 1 times the matrix that raises the degree k by one."""
    place, higher = positions(dim, degree), multi_indices(dim, degree + 1)
    entries = [
        (weight(a[j]), row, place[lowered(a, j)])
        for row, a in enumerate(higher)
        for j in range(dim)
        if a[j]
    ]
    values, rows, columns = zip(*entries, strict=True)
    return sparse.csr_array((values, (rows, columns)), shape=(len(higher), len(place)))


@claim(
    "MA-Prop-4.5",
    "The sets A_k are nested: elevating with the weights α_j/(k + 1) keeps R1, R2 and R3.",
)
def nested(scope: Scope, weight: Callable[[int], int] = lambda entry: entry) -> Evidence:
    top = min(scope.bound(8), SIMPLEX_DEGREE)
    for dim, k in product((2, 3, 4), range(1, top + 1)):
        old, new = marcon_constraints(dim, k), marcon_constraints(dim, k + 1)
        up, place = _elevation(dim, k, weight), f"d = {dim}, k = {k}"
        require((up.sum(axis=1) == k + 1).all(), f"{place}: the weights do not sum to 1")
        # Each new row, applied to the elevated coefficients, is a sum of old rows with weights ≥ 0.
        convexity = new.r1.matrix @ up
        if k > 1:
            each = sparse.eye_array((dim - 1) * 2 ** (dim - 2), dtype=int)
            convexity -= sparse.kron(_elevation(dim, k - 2, weight), each) @ old.r1.matrix
        vertex = old.r2.matrix[np.repeat(np.arange(0, 2 * dim, 2), dim - 1)]
        remainders = {
            "R1": convexity,
            "R2": new.r2.matrix @ up - (k + 1) * old.r2.matrix,
            "R3": new.r3.matrix @ up - k * old.r3.matrix - vertex,
        }
        for name, remainder in remainders.items():
            require(not remainder.count_nonzero(), f"{place}: {name} is no sum of the old rows")
        pairs = zip(old.r3.lower, new.r3.lower, strict=True)
        require(all(k * a + 1 >= (k + 1) * b for a, b in pairs), f"{place}: R3's bound is missed")
    return bounded(f"d ≤ 4 and k ≤ {top}: each new constraint is a nonnegative sum of old ones")
