"""The checker of a bound on the likelihood, in Arb's ball arithmetic and with no optimiser.

On each piece, log g ≤ log γ + g/γ − 1 puts a quadratic form in w above the likelihood. Adding
products of faces with nonnegative weights only raises it, and the result must lie below the bound.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_poly

from polypick.certificates.check.fields import require
from polypick.certificates.check.likelihood_basins import check_basin
from polypick.certificates.check.likelihood_blocks import Cover, Cut, Leaf, Sample
from polypick.certificates.check.likelihood_model import (
    Model,
    Points,
    T,
    balls,
    column,
    positive_definite,
)
from polypick.certificates.check.polynomial import Polynomial
from polypick.limits import GLOBAL_ROWS_TIMES_PIECES, require_within
from polypick.precision import ball_bits
from polypick.progress import counted

_BLOCK_NUMBERS = 50_000


@dataclass
class _Piece:
    step: str
    faces: list[list[arb]]
    lifted: arb_mat
    weights: list[arb]
    excess: arb_mat
    """Added to the likelihood, it is negative only in a basin, which has its own bound."""


def check_bounds(
    sample: Sample, A: Polynomial, lower: str, upper: str, degree: int, polytope: bool, cover: Cover
) -> None:
    """Check that A's log-likelihood reaches `lower`, and that none in the model passes `upper`."""
    with ball_bits(checking_bits(degree)):
        points = [tuple(exponential(x, sample.margins) for x in row) for row in sample.rows]
        attained = arb(lower) <= _loglik(fmpq_poly(list(A.numerators), A.denominator), points)
        require(attained, "claim.lower", "the polynomial's log-likelihood is not this high")
        parts = sum(isinstance(node, Leaf) for node in cover.tree)
        require_within("rows times leaves", len(points) * parts, GLOBAL_ROWS_TIMES_PIECES)
        level = upper if cover.level is None else cover.level
        require(Fraction(level) <= Fraction(upper), "proof.level", "it is above the upper bound")
        model = Model(degree, polytope)
        excesses = [check_basin(basin, model, points, arb(upper)) for basin in cover.basins]
        _check_pieces(model, list(_pieces(cover.tree, model, excesses)), points, arb(level))


def checking_bits(degree: int) -> int:
    """Return the precision at which a bound is checked."""
    return 192 + 12 * degree


def _loglik(A: fmpq_poly, points: Points) -> arb:
    slope = A.derivative()
    a, b, h = (
        arb_poly(p.coeffs()) for p in (A - T * slope, A + (1 - T) * slope, slope.derivative())
    )
    total = arb(0)
    for x, y in points:
        t = y / (s := x + y)
        at, bt = a(t), b(t)
        total += x * (1 - at) + y * (1 - bt) + (at * bt + t * (x / s) * h(t) / s).log()
    return total


def _check_pieces(model: Model, pieces: list[_Piece], points: Points, level: arb) -> None:
    size, a, b, z = model.size, model.a, model.b, model.z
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
        linear -= a * column(by_x[: size + 1]) + b * column(by_y[: size + 1])
        total += by_x[0] + by_y[0]

    first = column(model.faces[0]).transpose()
    for piece, constant, moment in zip(
        counted(pieces, "checking the pieces"), logs, moments.tolist(), strict=True
    ):
        hankel = arb_mat([moment[r : r + size + 1] for r in range(size + 1)])
        form = a * hankel * b.transpose() + (z * column(moment[top:]) + linear) * first
        form += _products(piece) + piece.excess
        form[0, 0] += constant + total - level
        below = positive_definite(-form)
        require(below, piece.step, "the quadratic above the likelihood is not below the bound")


def _pieces(tree: Sequence[Cut | Leaf], model: Model, excesses: list[arb_mat]) -> Iterator[_Piece]:
    """Yield the leaves, which cover the model, each with the faces on its way from the root."""
    size, pending = model.size, [model.faces]
    for node in tree:
        step, faces = node.step, list(pending.pop())
        require_within("the number of faces", len(faces) + len(node.points), 1_000)
        faces += [model.face_at(arb(t), f"{step}.points") for t in node.points]
        if isinstance(node, Cut):
            cut = balls(node.row, f"{step}.cut", size)
            pending += [[*faces, [-entry for entry in cut]], [*faces, cut]]
            continue
        lifted = arb_mat(size, size, balls(node.lifted, f"{step}.lifted", size * size))
        weights = balls(node.weights, f"{step}.weights", len(faces) * (len(faces) + 1) // 2)
        require(all(w >= 0 for w in weights), f"{step}.weights", "a weight is negative")
        excess = arb_mat(size, size) if node.basin is None else excesses[node.basin]
        yield _Piece(step, faces, lifted, weights, excess)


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


def exponential(value: Fraction, margins: str) -> arb:
    """Return −log u for one value of a sample."""
    exact = fmpq(value.numerator, value.denominator)
    if margins == "frechet":
        return arb(1 / exact)
    return arb(1 / exact - 1).log1p()
