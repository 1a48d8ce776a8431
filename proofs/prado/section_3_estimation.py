"""Section 3: the A-plot, and the constraints that make its regression a Pickands function."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import linprog
from sympy import Function, Rational, exp, log, symbols

from polypick.algebra.bernstein import Bernstein
from polypick.estimation.a_plot import a_plot_points, bernstein_regression
from polypick.numerics.bernstein import bernstein_basis
from polypick.proofs.claims import (
    Evidence,
    Scope,
    claim,
    examples,
    numerical,
    partial,
    proved,
    require,
)
from polypick.proofs.identities import require_identity, require_nonnegative

from .every_degree import TERMWISE, Formula, n, t
from .section_2_bernstein import CONVEXITY, INSIDE, differences, prove_shape

_QUARTERS = [Fraction(index, 4) for index in range(5)]


@claim(
    "BR-Constraints",
    "If a(0) = a(n) = 1, Δ²a ≥ 0, a(1) - a(0) ≥ -1/n and a(n-1) - a(n) ≥ -1/n, then "
    "P = Σ a(k) b(k,n) is a Pickands function.",
    leans_on=(
        TERMWISE,
        *CONVEXITY,
        "a convex function lies above its tangents and below its chords",
    ),
)
def constraints(scope: Scope, row: Formula = lambda end, inner: inner - end) -> Evidence:
    for degree in (2, 3, 4):
        for inner in product(_QUARTERS, repeat=degree - 1):
            a = (1, *inner, 1)
            slopes_pass = min(row(1, a[1]), row(1, a[-2])) >= Fraction(-1, degree)
            if slopes_pass and min(differences(differences(a))) >= 0:
                _require_above_bound(a)
    prove_shape()
    # The two ends mirror each other: t is the distance from an end, and `slope` points inwards.
    neighbour, slack, degree = symbols("a", real=True), symbols("slack", nonnegative=True), n + 2
    slope = degree * (neighbour - 1)
    require_identity(row(1, neighbour) + 1 / degree, (slope + 1) / degree)
    require_nonnegative(1 + slope * t - (1 - t), INSIDE | {neighbour: 1 - 1 / degree + slack})
    _require_best_fits()
    return partial(
        "for every n, P is convex and 1 at both ends, and its tangents there are above 1 - t and t"
    )


def _require_best_fits(degree: int = 6) -> None:
    """Refute unless the library's regression is the least-squares point of the stated rows."""
    grid, identity = np.linspace(0, 1, 41), np.eye(degree + 1)
    X = bernstein_basis(grid, degree)
    steps = np.diff(identity, axis=0)
    rows = np.vstack([np.diff(steps, axis=0), steps[0], -steps[-1]])
    lower = np.r_[np.zeros(degree - 1), -1 / degree, -1 / degree]
    bounds = [(1, 1), *[(None, None)] * (degree - 1), (1, 1)]
    s = grid * (1 - grid)
    # A member with both slopes at their bounds; then too steep at each end, and not convex.
    for z in (
        1 - s,
        1 - s * (1.009 - grid / 4),
        1 - s * (0.759 + grid / 4),
        1 - s * (1 - 2.018 * s),
    ):
        a = bernstein_regression(grid, z, degree)
        slack = min((rows @ a - lower).min(), -abs(a[[0, -1]] - 1).max())
        require(slack > -1e-9, f"the library's fit breaks a row by {-slack:.3g}", "numerical")
        gradient = X.T @ (X @ a - z)
        gain = gradient @ a - linprog(gradient, -rows, -lower, bounds=bounds).fun
        require(
            gain < 1e-8, f"the library's fit can be lowered at the rate {gain:.3g}", "numerical"
        )


def _require_above_bound(a: Sequence[Any]) -> None:
    for x in _QUARTERS:
        value, bound = Bernstein(a)(x), max(x, 1 - x)
        require(
            value >= bound,
            f"a = ({', '.join(map(str, a))}) meets every row, but P({x}) = {value} < {bound}",
        )


constraints_printed = constraints.as_printed(
    "BR-Constraints-printed",
    "As we read the scan, the slope rows of section 3.1.1 are a(0) - a(1) ≥ -1/n and "
    "a(n) - a(n-1) ≥ -1/n, and make P a Pickands function.",
    row=lambda end, inner: end - inner,
).rated(
    "possible-misreading",
    "The right side of these rows is illegible in our copy, so -1/n is our guess. The text before "
    "them asks for the right slopes, -1 ≤ P′(0) and P′(1) ≤ 1.",
)


@claim(
    "BR-Aplot",
    "For the extreme-value copula C = (uv)^A(log v / log uv), each point (log v / log uv, "
    "log C(u,v) / log uv) is on the graph of A. For Clayton's copula at θ = 2 the points lie on "
    "no graph.",
)
def a_plot(scope: Scope, abscissa: Formula = lambda u, v: log(v) / log(u * v)) -> Evidence:
    x, y = symbols("x y", positive=True)
    u, v = exp(-x), exp(-y)
    # An asymmetric example comes first, since only a known A can give a witness.
    for A in (lambda w: 1 - w / 2 + w**3 / 2, Function("A", real=True)):
        C = exp(-(x + y) * A(y / (x + y)))
        height = (log(C) / log(u * v)).expand(log=True).cancel()
        require_identity(height, A(abscissa(u, v).expand(log=True).cancel()))
    # On the diagonal t = 1/2, and z is above 3/4 just where C² < u³.
    low, high = Rational(1, 10), Rational(9, 10)
    squares = {w: 1 / (w**-2 + w**-2 - 1) for w in (low, high)}
    require(squares[low] > low**3 and squares[high] < high**3, "Clayton's heights do not part")
    z = [float(log(square) / log(w**4)) for w, square in squares.items()]
    return proved(
        f"with A a symbol; at t = 1/2 Clayton has z = {z[0]:.6f} < 3/4 at u = 0.1, and "
        f"z = {z[1]:.6f} > 3/4 at u = 0.9"
    )


@claim(
    "BR-Aplot-ranks",
    "With u = rank/(N+1) and C_N = count/(N+1), the point itself counted, the ranks (1,2), (2,1), "
    "(3,4), (4,3) give t = .36278, .63722, .30402, .69598 and z = .63722, .63722, .69598, .69598.",
)
def a_plot_of_ranks(scope: Scope, divisor: Formula = lambda N: N + 1) -> Evidence:
    ranks = [(1, 2), (2, 1), (3, 4), (4, 3)]
    stated = [(36278, 63722), (63722, 63722), (30402, 69598), (69598, 69598)]
    library = np.column_stack(a_plot_points(-np.log(np.array(ranks) / (len(ranks) + 1))))
    for (r, s), digits, floats in zip(ranks, stated, library, strict=True):
        count = sum(p <= r and q <= s for p, q in ranks)
        u, v, C = (Fraction(top, divisor(len(ranks))) for top in (r, s, count))
        for name, top, place, found in zip("tz", (v, C), digits, floats, strict=True):
            # log(top)/log(uv) rounds to place/10⁵ just when these powers are in order.
            require(
                (u * v) ** (2 * place + 1) < top**200_000 < (u * v) ** (2 * place - 1),
                f"at the ranks ({r}, {s}), {name} = log({top})/log({u * v}), not 0.{place}",
            )
            require(round(found * 10**5) == place, f"the library gives {name} = {found}")
    return examples("each logarithm is enclosed by comparing rational powers; the library agrees")


@claim(
    "BR-Degree",
    "Under these constraints the least P(1/2) is .6875, .6230 and .5881 at n = 5, 10 and 20, so "
    "Gumbel's A at τ = 3/4 needs n ≥ 18. Its noiseless fits are off by .093, .028 and .0006.",
)
def degree_needed(scope: Scope, needed: int = 18) -> Evidence:
    half = Fraction(1, 2)

    def least(degree: int) -> Any:
        # Convex coefficients stay above both slope rows' lines, and that bound is itself feasible.
        return Bernstein.approximation(lambda x: max(x, 1 - x), degree)(half)

    # Gumbel's A(1/2) is 2^(−3/4).
    first = next(degree for degree in range(2, 100) if least(degree) ** 4 <= Fraction(1, 8))
    require(first == needed, f"the first degree to reach 2^(-3/4) is {first}")
    grid = np.linspace(0, 1, 1001)
    A = (grid**4 + (1 - grid) ** 4) ** 0.25
    for degree, middle, stated in ((5, ".6875", 0.093), (10, ".6230", 0.028), (20, ".5881", 6e-4)):
        require(round(least(degree), 4) == Fraction(middle), f"n = {degree} has {least(degree)}")
        fit = bernstein_basis(grid, degree) @ bernstein_regression(grid, A, degree)
        error = np.abs(fit - A).max()
        require(abs(error / stated - 1) < 0.1, f"n = {degree} is off by {error:.4f}", "numerical")
    return numerical("the least values and the degree are exact; the errors to 10% on 1,001 points")
