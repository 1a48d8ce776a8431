"""Section 4.1: the multivariate madogram, with Lemma A.1."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
import sympy
from sympy import Rational

from polypick.estimation.estimators import raw_estimate
from polypick.estimation.multivariate.polynomial_projection import marcon_projector
from polypick.proofs.claims import (
    Evidence,
    Scope,
    bounded,
    claim,
    examples,
    numerical,
    partial,
    require,
)
from polypick.proofs.identities import require_identity

from .library import NEAR, require_close


def _spread(values: Sequence[Any]) -> Any:
    return max(values) - sum(values) / len(values)


def _powers(u: Sequence[Any], w: Sequence[Any]) -> list[Any]:
    return [a ** (1 / b) if b else Rational(0) for a, b in zip(u, w, strict=True)]


def _estimate(rows: Sequence[Sequence[Any]], w: Sequence[Any]) -> Any:
    """Return (4.7) exactly."""
    total = sum(_spread(_powers(u, w)) for u in rows) / len(rows)
    total += sum(b / (1 + b) for b in w) / len(w)
    return total / (1 - total)


def _ranks(size: int, divisor: int, reverse: bool = False) -> list[tuple[Any, Any]]:
    u = [Rational(rank, divisor) for rank in range(1, size + 1)]
    return list(zip(u, u[::-1] if reverse else u, strict=True))


@claim(
    "MA-Prop-4.1",
    "For U ≥ 0, ρ(U) = E(max U − mean U) is at most Σρ(Y, U_i) + (d/2 − 1) E(Y + mean U), and at "
    "most ρ(U + Y) + Σ E max(Y, U_i) − E max(U + Y).",
    leans_on=(
        "both sides are linear on each cone of one order of Y and the U_i, so its edges suffice",
    ),
)
def inequalities(
    scope: Scope, factor: Callable[[int], Fraction] = lambda d: Fraction(d, 2) - 1
) -> Evidence:
    top, zero, one = scope.bound(12), Fraction(0), Fraction(1)
    for d in range(2, top + 1):
        # For a fixed order of Y and the U_i each side is linear, and these vectors span that cone.
        cases = [([one] * n + [zero] * (d - n), Y) for n in range(d + 1) for Y in (zero, one)]
        for U, Y in [*cases, ([zero] * d, -one)]:
            shifted = [u + Y for u in U]
            first = sum(_spread([Y, u]) for u in U) + factor(d) * (Y + sum(U) / d)
            second = _spread(shifted) + sum(max(Y, u) for u in U) - max(shifted)
            require(
                _spread(U) <= min(first, second),
                f"U = {list(map(int, U))}, Y = {Y}: {_spread(U)} > {min(first, second)}",
            )
    return bounded(f"pointwise for all U ≥ 0, all Y and d ≤ {top}, on each order cone's edges")


@claim(
    "MA-Prop-4.2",
    "The madogram is ν(w) = A/(1 + A) − c, with A = A(w) = V(1/w) and c the mean of w_i/(1 + w_i). "
    "So A = (ν + c)/(1 − ν − c).",
    leans_on=(
        "ℓ is homogeneous, so max U_i^(1/w_i) has the cdf x^A",
        "the mean of a variable in [0, 1] is the integral of its survival function",
    ),
)
def madogram(scope: Scope, mean: Callable[[Any], Any] = lambda a: a / (1 + a)) -> Evidence:
    x, A, w, c = sympy.symbols("x A w c", positive=True)
    largest, single = (sympy.integrate(1 - F, (x, 0, 1)) for F in (x**A, x**w))
    require_identity(largest, mean(A))
    require_identity(single, mean(w))
    nu = largest - c
    require_identity((nu + c) / (1 - nu - c), A)
    rows = [[Rational(n, 10) for n in u] for u in ((3, 8, 5), (9, 2, 6), (7, 7, 1))]
    for tenths in ((2, 3, 5), (5, 0, 5)):
        found = raw_estimate(
            -np.log(np.array(rows, float)), [np.divide(tenths, 10)], "madogram", False
        )
        require_close("(4.7)", found, _estimate(rows, [Rational(n, 10) for n in tenths]))
    return partial("the means under the cdfs x^A and x^w are integrated, and the formula inverted")


def _path_integral(atoms: Sequence[Sequence[Any]], w: Sequence[Any]) -> Any:
    """Return the integral over x of H(x^w₁, …, x^w_d), a step function, for equal atoms."""
    steps = sorted({Rational(0), Rational(1), *(p for u in atoms for p in _powers(u, w))})
    total = 0
    for low, high in pairwise(steps):
        x = Rational(float((low + high) / 2))
        require(low < x < high, f"{x} is not between two steps")
        below = [all(a**b.q <= x**b.p for a, b in zip(u, w, strict=True)) for u in atoms]
        total += (high - low) * Rational(sum(map(bool, below)), len(atoms))
    return total


@claim(
    "MA-Lem-A.1",
    "For any cdf H on the unit cube, the mean of max u_i^(1/w_i) − mean u_i^(1/w_i) is the mean "
    "over i of ∫H(1, …, x^w_i, …, 1) dx, less ∫H(x^w₁, …, x^w_d) dx.",
)
def integrals(scope: Scope, joint_weight: int = 1) -> Evidence:
    tenths = [[Rational(n, 10) for n in u] for u in ((3, 8, 5), (9, 2, 6), (7, 7, 10))]
    found = []
    for weights in ((2, 3, 5), (5, 0, 5)):
        w = [Rational(n, 10) for n in weights]
        for atoms in (tenths[:1], tenths):
            left = sum(_spread(_powers(u, w)) for u in atoms) / len(atoms)
            margins = [_path_integral([[u[i]] for u in atoms], [w[i]]) for i in range(3)]
            require_identity(left, sum(margins) / 3 - joint_weight * _path_integral(atoms, w))
            found.append(float(left))
    return examples(
        f"one atom and three, at two points; the atom (0.3, 0.8, 0.5) gives {found[0]:.6f} at "
        "(0.2, 0.3, 0.5)"
    )


@claim(
    "MA-MD-C2",
    "With ranks/(n + 1) the madogram estimate is 1 at the vertices. It is its projection that lies "
    "between max w and 1.",
)
def bounds(scope: Scope, divisor: Callable[[int], int] = lambda n: n + 1) -> Evidence:
    projector = marcon_projector(2, 6)
    for size in (2, 4, 25):
        for reverse in (False, True):
            rows = _ranks(size, divisor(size), reverse)
            vertex = _estimate(rows, (Rational(1), Rational(0)))
            require(vertex == 1, f"n = {size}: the estimate is {vertex} at a vertex")
            Y = -np.log(np.array(rows, dtype=float))
            pilot = raw_estimate(Y, projector.points, "madogram", corrected=False)
            fitted = projector.evaluate(projector.project_floats(pilot), projector.points)
            outside = np.maximum(projector.points.max(axis=1) - fitted, fitted - 1).max()
            require(outside < 1e-9, f"n = {size}: the projection is {outside:g} out", "numerical")
    depth = projector.points.prod(axis=1)
    for factor in (1 - NEAR, 1):
        pilot = 1 - float(factor) * depth
        fitted = projector.evaluate(projector.project_floats(pilot), projector.points)
        require_close("the projection of a member", fitted, pilot, 1e-5)
    steep = projector.project_floats(1 - float(1 + NEAR) * depth)
    require_close("the projection of a pilot that is too steep", steep[[1, -2]], 5 / 6, 1e-5)
    return numerical(
        "equal and reversed ranks with n = 2, 4 and 25: the vertex exactly, and the projection of "
        "degree 6 to 1e-9"
    )


@claim(
    "MA-MD-C2-printed",
    "The madogram estimate (4.7) automatically lies between max w and 1.",
    corrected_by="MA-MD-C2",
)
def bounds_printed(scope: Scope) -> Evidence:
    cases = (
        ("reversed ranks/5, n = 4", _ranks(4, 5, reverse=True), Rational(1, 2)),
        ("ranks/n, n = 100", _ranks(100, 100), Rational(0)),
        ("equal ranks/n, n = 2", _ranks(2, 2), Rational(1, 10)),
    )
    outside = []
    for name, rows, t in cases:
        value = _estimate(rows, (t, 1 - t))
        if not max(t, 1 - t) <= value <= 1:
            outside.append(f"{name}: A({t}) = {value if value.is_Rational else value.n(4)}")
    require(not outside, "; ".join(outside))
    return examples("three small samples")


bounds_printed = bounds_printed.rated(
    "substantive",
    "The thesis says this in words, as the advantage of its madogram over the earlier one. "
    "Its own section 3.2 is right: there (C1)–(C2) need not hold for this estimate.",
)
