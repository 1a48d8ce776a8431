"""The checker of a bound on the likelihood, in Arb's ball arithmetic and with no optimiser.

h = Σ cⱼhⱼ in a fixed basis, and w = (1, c). A face is a row f with f·w ≥ 0 on a piece of the model.
On each piece, log g ≤ log γ + g/γ − 1 puts a quadratic form in w above the likelihood. Adding
products of faces with nonnegative weights only raises it, and the result must lie below the bound.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_poly, fmpz_poly

from polypick.certificates.check.fields import require
from polypick.certificates.check.likelihood_blocks import Cut, Leaf, Sample
from polypick.certificates.check.polynomial import Polynomial
from polypick.limits import GLOBAL_ROWS_TIMES_PIECES, require_within
from polypick.precision import ball_bits
from polypick.progress import counted

_BLOCK_NUMBERS = 50_000
_T = fmpq_poly([0, 1])
_Tree = Sequence[Cut | Leaf]


@dataclass
class _Piece:
    step: str
    faces: list[list[arb]]
    lifted: arb_mat
    weights: list[arb]


def check_bounds(
    sample: Sample, A: Polynomial, lower: str, upper: str, degree: int, polytope: bool, tree: _Tree
) -> None:
    """Check that A's log-likelihood reaches `lower`, and that none in the model passes `upper`."""
    with ball_bits(192 + 12 * degree):
        points = [tuple(exponential(x, sample.margins) for x in row) for row in sample.rows]
        attained = arb(lower) <= _loglik(fmpq_poly(list(A.numerators), A.denominator), points)
        require(attained, "claim.lower", "the polynomial's log-likelihood is not this high")
        _check_upper(arb(upper), _basis(degree - 2, polytope), polytope, tree, points)


def _loglik(A: fmpq_poly, points: list[tuple[arb, ...]]) -> arb:
    slope = A.derivative()
    a, b, h = (
        arb_poly(p.coeffs()) for p in (A - _T * slope, A + (1 - _T) * slope, slope.derivative())
    )
    total = arb(0)
    for x, y in points:
        t = y / (s := x + y)
        at, bt = a(t), b(t)
        total += x * (1 - at) + y * (1 - bt) + (at * bt + t * (x / s) * h(t) / s).log()
    return total


def _basis(m: int, polytope: bool) -> list[fmpq_poly]:
    if polytope:
        return [(m + 1) * comb(m, j) * _T**j * (1 - _T) ** (m - j) for j in range(m + 1)]
    return [fmpq_poly(fmpz_poly.chebyshev_t(j))(2 * _T - 1) for j in range(m + 1)]


def _check_upper(
    upper: arb, basis: list[fmpq_poly], polytope: bool, tree: _Tree, points: list[tuple[arb, ...]]
) -> None:
    # a = 1 − ∫₀ᵗ wh, b = 1 − ∫ₜ¹ (1 − w)h and sz = t(1 − t)h, each a row of polynomials times w.
    one, size = fmpq_poly([1]), len(basis) + 1
    of_a = [one, *(-(_T * h).integral() for h in basis)]
    of_b = [one, *(p - p(1) for p in (((1 - _T) * h).integral() for h in basis))]
    of_z = [0 * one, *(_T * (1 - _T) * h for h in basis)]
    units = [[arb(int(j == k)) for j in range(size)] for k in range(size)]
    faces = [units[0], [arb(p(0)) for p in of_b], [arb(p(1)) for p in of_a], *units[1:] * polytope]
    pieces = list(_pieces(tree, faces, basis))
    require_within("rows times leaves", len(points) * len(pieces), GLOBAL_ROWS_TIMES_PIECES)
    a, b, z = (
        arb_mat([[p[r] for r in range(size + 1)] for p in row]) for row in (of_a, of_b, of_z)
    )

    # Every sum over the rows is linear in the powers of t, so the data enter by their moments.
    densities = arb_mat([_density_coefficients(piece.lifted, a, b, z) for piece in pieces])
    top = 2 * size + 1
    moments, logs = arb_mat(len(pieces), top + size + 1), [arb(0)] * len(pieces)
    linear, total = arb_mat(size, 1), arb(0)
    step = _BLOCK_NUMBERS // (len(pieces) + top)
    for start in counted(range(0, len(points), step), "checking the rows"):
        block = points[start : start + step]
        powers = arb_mat([_powers(x, y, top, size + 1) for x, y in block])
        gammas = [[g.mid() for g in row] for row in (densities * powers.transpose()).tolist()]
        for k, (piece, row) in enumerate(zip(pieces, gammas, strict=True)):
            require(all(g > 0 for g in row), f"{piece.step}.lifted", "some γ is not positive")
            logs[k] += sum(g.log() - 1 for g in row)
        moments += arb_mat([[1 / g for g in row] for row in gammas]) * powers
        by_x, by_y = (arb_mat(list(zip(*block, strict=True))) * powers).tolist()
        linear -= a * _column(by_x[: size + 1]) + b * _column(by_y[: size + 1])
        total += by_x[0] + by_y[0]

    first = _column(units[0]).transpose()
    for piece, constant, moment in zip(
        counted(pieces, "checking the pieces"), logs, moments.tolist(), strict=True
    ):
        hankel = arb_mat([moment[r : r + size + 1] for r in range(size + 1)])
        form = a * hankel * b.transpose() + (z * _column(moment[top:]) + linear) * first
        form += _products(piece)
        form[0, 0] += constant + total - upper
        below = _positive_definite(-(form + form.transpose()))
        require(below, piece.step, "the quadratic above the likelihood is not below the bound")


def _pieces(tree: _Tree, faces: list[list[arb]], basis: list[fmpq_poly]) -> Iterator[_Piece]:
    """Yield the leaves, which cover the model, each with the faces on its way from the root."""
    size, pending = len(basis) + 1, [faces]
    for node in tree:
        step, faces = node.step, list(pending.pop())
        require_within("the number of faces", len(faces) + len(node.points), 1_000)
        for t in map(arb, node.points):
            require(t >= 0 and t <= 1, f"{step}.points", "a point is outside [0, 1]")
            at_t = (sum((c * t**r for r, c in enumerate(h.coeffs())), arb(0)) for h in basis)
            faces.append([arb(0), *at_t])
        if isinstance(node, Cut):
            cut = _balls(node.row, f"{step}.cut", size)
            pending += [[*faces, [-entry for entry in cut]], [*faces, cut]]
            continue
        lifted = arb_mat(size, size, _balls(node.lifted, f"{step}.lifted", size * size))
        weights = _balls(node.weights, f"{step}.weights", len(faces) * (len(faces) + 1) // 2)
        require(all(w >= 0 for w in weights), f"{step}.weights", "a weight is negative")
        yield _Piece(step, faces, lifted, weights)


def _density_coefficients(lifted: arb_mat, a: arb_mat, b: arb_mat, z: arb_mat) -> list[arb]:
    """Return aᵀXb and then zᵀXe₀, by powers of t. They only choose γ, which may be anything."""
    table, n = a.transpose() * lifted * b, a.ncols()
    product = [
        sum((table[r, k - r] for r in range(max(k - n + 1, 0), min(k + 1, n))), arb(0))
        for k in range(2 * n - 1)
    ]
    return product + [row[0] for row in (z.transpose() * lifted).tolist()]


def _powers(x: arb, y: arb, count: int, count_over_s: int) -> list[arb]:
    s, powers = x + y, [arb(1)]
    t = y / s
    for _ in range(count - 1):
        powers.append(powers[-1] * t)
    return powers + [power / s for power in powers[:count_over_s]]


def _products(piece: _Piece) -> arb_mat:
    """Return Σ weight · fₖfₗᵀ over the faces k ≤ l, with l running slowest."""
    count = len(piece.faces)
    weights = arb_mat(count, count)
    pairs = ((k, last) for last in range(count) for k in range(last + 1))
    for pair, weight in zip(pairs, piece.weights, strict=True):
        weights[pair] = weight
    faces = arb_mat(piece.faces)
    return faces.transpose() * weights * faces


def _positive_definite(matrix: arb_mat) -> bool:
    """Return whether elimination meets only pivots that are certainly positive."""
    rows = matrix.tolist()
    while rows:
        *above, pivot = rows.pop()
        if not pivot > 0:
            return False
        rows = [[x - row[-1] / pivot * y for x, y in zip(row, above, strict=False)] for row in rows]
    return True


def exponential(value: Fraction, margins: str) -> arb:
    exact = fmpq(value.numerator, value.denominator)
    if margins == "frechet":
        return arb(1 / exact)
    return arb(1 / exact - 1).log1p()


def _column(values: list[arb]) -> arb_mat:
    return arb_mat(len(values), 1, values)


def _balls(decimals: Sequence[str], step: str, count: int) -> list[arb]:
    require(len(decimals) == count, step, f"{count} numbers are expected")
    return list(map(arb, decimals))
