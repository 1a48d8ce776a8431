"""The checker of a bound on the likelihood, in Arb's ball arithmetic and with no optimiser.

h = Σ cⱼhⱼ in a fixed basis, and w = (1, c). A face is a row f with f·w ≥ 0 on a piece of the model.
On each piece, log g ≤ log γ + g/γ − 1 puts a quadratic form in w above the likelihood. Adding
products of faces with nonnegative weights only raises it, and the result must lie below the bound.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import Any

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_poly, fmpz_poly

from polypick.certificates.check.blocks import check_nonnegative
from polypick.certificates.check.fields import Rejected, choice, items, keys, number, require, whole
from polypick.certificates.check.polynomial import Polynomial
from polypick.limits import (
    GLOBAL_DEGREE,
    GLOBAL_PIECES,
    GLOBAL_ROWS,
    GLOBAL_ROWS_TIMES_PIECES,
    require_within,
)
from polypick.precision import ball_bits
from polypick.progress import counted

_DECIMAL = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?(e[+-]?[0-9]{1,3})?")
_BLOCK_NUMBERS = 50_000
_T = fmpq_poly([0, 1])
_MARGINS = {
    "ranks": "pseudo-observations",
    "uniform": "uniform values",
    "frechet": "Fréchet values",
}


@dataclass
class _Piece:
    step: str
    faces: list[list[arb]]
    lifted: arb_mat
    weights: list[arb]


def check_likelihood(document: dict[str, Any]) -> str:
    """Return between which bounds the greatest log-likelihood in a model lies."""
    names = "format", "version", "kind", "data", "polynomial", "claim", "proof"
    *_, data, polynomial, claim, proof = keys(document, "format", *names)
    model, degree, lower, upper = keys(claim, "claim", "model", "degree", "lower", "upper")
    model, degree = choice(model, "claim.model", "submodel", "full"), whole(degree, "claim.degree")
    require(degree >= 2, "claim.degree", "the degree must be 2 or more")
    require_within("the degree of a likelihood bound", degree, GLOBAL_DEGREE)
    convex, tree = keys(proof, "proof", "nonnegative", "tree")
    margins, rows = _read_data(data)
    # Up to degree 3, h is linear, and h ≥ 0 says that both its Bernstein coefficients are.
    polytope = model == "submodel" or degree <= 3
    A = _check_member(polynomial, convex, degree, polytope)
    with ball_bits(192 + 12 * degree):
        points = [tuple(_exponential(value, margins) for value in row) for row in rows]
        attained = _decimal(lower, "claim.lower") <= _loglik(A, points)
        require(attained, "claim.lower", "the polynomial's log-likelihood is not this high")
        _check_bound(
            _decimal(upper, "claim.upper"), _basis(degree - 2, polytope), polytope, tree, points
        )
    name = "submodel" if model == "submodel" else "full model"
    return (
        f"On the certificate's {len(rows):,} rows of {_MARGINS[margins]}, no member of the {name} "
        f"of degree {degree} has a log-likelihood above {upper}, and the certificate's polynomial "
        f"is a member that reaches {lower}."
    )


def _read_data(data: Any) -> tuple[str, list[list[Fraction]]]:
    margins, listed = keys(data, "data", "margins", "rows")
    margins, step = choice(margins, "data.margins", *_MARGINS), "data.rows"
    require_within(
        "the number of rows of a likelihood bound", len(items(listed, step)), GLOBAL_ROWS
    )
    rows = [[number(value, step) for value in items(row, step)] for row in listed]
    require(bool(rows) and all(len(row) == 2 for row in rows), step, "pairs are expected")
    inside = all(value > 0 and (margins == "frechet" or value < 1) for row in rows for value in row)
    require(inside, step, "a value is outside its margin")
    return margins, rows


def _check_member(polynomial: Any, convex: Any, degree: int, polytope: bool) -> fmpq_poly:
    read = Polynomial.read(polynomial, "polynomial")
    require(read.degree <= degree, "polynomial", "its degree is above the model's")
    A = fmpq_poly([_rational(number(a, "polynomial")) for a in polynomial])
    slope = A.derivative()
    require(A(0) == 1 == A(1), "endpoints", "A(0) = A(1) = 1 does not hold")
    require(slope(0) >= -1 and slope(1) <= 1, "slopes", "A′(0) < -1 or A′(1) > 1")
    check_nonnegative(convex, read.derivative().derivative())
    h, m = slope.derivative(), degree - 2
    for k in range(m + 1 if polytope else 0):
        coefficient = sum(h[j] * comb(k, j) / comb(m, j) for j in range(k + 1))
        require(coefficient >= 0, "polynomial", "it is not in the submodel")
    return A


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


def _check_bound(
    upper: arb, basis: list[fmpq_poly], polytope: bool, tree: Any, points: list[tuple[arb, ...]]
) -> None:
    # a = 1 − ∫₀ᵗ wh, b = 1 − ∫ₜ¹ (1 − w)h and sz = t(1 − t)h, each a row of polynomials times w.
    one, size = fmpq_poly([1]), len(basis) + 1
    a = [one, *(-(_T * h).integral() for h in basis)]
    b = [one, *(p - p(1) for p in (((1 - _T) * h).integral() for h in basis))]
    z = [0 * one, *(_T * (1 - _T) * h for h in basis)]
    units = [[arb(int(j == k)) for j in range(size)] for k in range(size)]
    faces = [units[0], [arb(p(0)) for p in b], [arb(p(1)) for p in a], *units[1:] * polytope]
    pieces = list(_read_tree(tree, faces, basis))
    require_within("rows times leaves", len(points) * len(pieces), GLOBAL_ROWS_TIMES_PIECES)
    a, b, z = (arb_mat([[p[r] for r in range(size + 1)] for p in row]) for row in (a, b, z))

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


def _read_tree(tree: Any, faces: list[list[arb]], basis: list[fmpq_poly]) -> Iterator[_Piece]:
    """Yield the leaves, which cover the model: nodes are in preorder, and a cut has two sides."""
    size, pending = len(basis) + 1, [faces]
    require_within("the number of nodes", len(items(tree, "proof.tree")), 2 * GLOBAL_PIECES)
    for index, node in enumerate(tree):
        step = f"proof.tree.{index}"
        require(bool(pending), step, "the tree has ended before this node")
        is_cut = isinstance(node, dict) and "cut" in node
        places, *rest = keys(node, step, "points", *(["cut"] if is_cut else ["lifted", "weights"]))
        faces = list(pending.pop())
        require_within("the number of faces", len(faces) + len(items(places, step)), 1_000)
        for t in _decimals(places, f"{step}.points"):
            require(t >= 0 and t <= 1, f"{step}.points", "a point is outside [0, 1]")
            faces.append(
                [arb(0), *(sum(c * t**r for r, c in enumerate(h.coeffs())) for h in basis)]
            )
        if is_cut:
            cut = _decimals(rest[0], f"{step}.cut", size)
            pending += [[*faces, [-entry for entry in cut]], [*faces, cut]]
            continue
        lifted = arb_mat(size, size, _decimals(rest[0], f"{step}.lifted", size * size))
        weights = _decimals(rest[1], f"{step}.weights", len(faces) * (len(faces) + 1) // 2)
        require(all(w >= 0 for w in weights), f"{step}.weights", "a weight is negative")
        yield _Piece(step, faces, lifted, weights)
    require(not pending, "proof.tree", "a part of the model has no leaf")


def _density_coefficients(lifted: arb_mat, a: arb_mat, b: arb_mat, z: arb_mat) -> list[arb]:
    """Return aᵀXb and then zᵀXe₀, by powers of t. They only choose γ, which may be anything."""
    table, n = a.transpose() * lifted * b, a.ncols()
    product = [
        sum(table[r, k - r] for r in range(max(k - n + 1, 0), min(k + 1, n)))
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
        *rest, last = rows
        if not last[-1] > 0:
            return False
        rows = [
            [
                entry - row[-1] / last[-1] * above
                for entry, above in zip(row[:-1], last, strict=False)
            ]
            for row in rest
        ]
    return True


def _exponential(value: Fraction, margins: str) -> arb:
    exact = _rational(value)
    if margins == "frechet":
        return arb(1 / exact)
    return arb(1 / exact - 1).log1p()


def _rational(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _column(values: list[arb]) -> arb_mat:
    return arb_mat(len(values), 1, values)


def _decimal(value: Any, step: str) -> arb:
    if type(value) is not str or not _DECIMAL.fullmatch(value):
        raise Rejected(step, 'a decimal is expected, as a string such as "-1.25e-07"')
    return arb(value)


def _decimals(values: Any, step: str, count: int | None = None) -> list[arb]:
    require(count in (None, len(items(values, step))), step, f"{count} numbers are expected")
    return [_decimal(value, step) for value in values]
