"""Examples and lemmas that the claims of sections 4 to 6 share."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb
from typing import Any

import sympy
from sympy import Rational, binomial, factorial

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import to_text
from polypick.errors import NotPickandsError, UndecidedError
from polypick.models.piecewise import PiecewiseLinearPickands
from polypick.proofs.claims import Scope, require
from polypick.proofs.identities import require_identity, require_nonnegative, require_positive

from .every_degree import Formula, b, k, m, n, require_same, t

s = t * (1 - t)
HALF = Fraction(1, 2)
GRID = tuple(Fraction(i, 24) for i in range(25))


def V(x: Fraction) -> Fraction:
    """Return the least Pickands function at x."""
    return max(x, 1 - x)


EXAMPLES: dict[str, Formula] = {
    "max(t, 1 − t)": V,
    "1 − t(1 − t)": lambda x: 1 - x * (1 - x),
    "the polynomial (4.1)": lambda x: 1 - x * (1 - x) * (1 - 2 * x * (1 - x)),
    "max(1 − t, (3 + t)/4)": lambda x: max(1 - x, (3 + x) / 4),
    "max(1 − t/2, 5/6, t)": lambda x: max(1 - x / 2, Fraction(5, 6), x),
}


def example_degrees(scope: Scope) -> range:
    """Return the degrees at which the statements are also tried on examples."""
    return range(1, scope.bound(30) + 1)


def and_examples(argument: str, scope: Scope) -> str:
    """Return the argument, with how far the examples were tried."""
    return f"{argument}; examples agree for m ≤ {example_degrees(scope)[-1]}"


def area_under_b(index: Any, degree: Any) -> Any:
    """Return the integral of `b` over [0, 1], by Euler's beta integral."""
    beta = factorial(index) * factorial(degree - index) / factorial(degree + 1)
    return binomial(degree, index) * beta


def probability(trials: int, successes: int, x: Fraction) -> Fraction:
    """Return the binomial probability P(S = successes), where one trial succeeds with chance x."""
    if successes > trials:
        return Fraction(0)
    return comb(trials, successes) * x**successes * (1 - x) ** (trials - successes)


def polynomial(expression: Any) -> Bernstein:
    """Return an expression in t in the Bernstein basis of its own degree."""
    return Bernstein.from_power(sympy.Poly(expression, t).all_coeffs()[::-1])


def shown(values: Iterable[Any]) -> str:
    """Return exact numbers as text in parentheses."""
    return f"({', '.join(map(to_text, values))})"


def polygon_fault(values: Sequence[Any], knots: Sequence[Any] | None = None) -> str | None:
    """Return why a broken line is not Pickands, if so; its knots are even unless given."""
    try:
        PiecewiseLinearPickands(
            knots or [Fraction(i, len(values) - 1) for i in range(len(values))], values
        )
    except NotPickandsError as error:
        return str(error)
    return None


def require_range(symbol: Any, nonnegative: Iterable[Any], ends: tuple[Any, Any]) -> None:
    """Prove that the polynomials in one symbol are all ≥ 0 exactly on a closed interval."""
    stated = sympy.Interval(*ends)
    found = sympy.Intersection(*(sympy.solveset(p >= 0, symbol, sympy.Reals) for p in nonnegative))
    if found.has(sympy.ConditionSet):
        raise UndecidedError(f"cannot solve the inequalities for {symbol}")
    disputed = sympy.Union(found - stated, stated - found)
    require(disputed.is_empty, f"the conditions and the statement differ at {symbol} in {disputed}")


def prove_samples_give_pickands_polygon(knot: Formula = lambda k, m: k / m) -> None:
    """Prove that the broken line through (knot(k), A(k/m)) has rising slopes, all in [−1, 1]."""
    left, right = sympy.symbols("left right", real=True)
    slack = sympy.Symbol("slack", nonnegative=True)
    middle = (left + right) / 2 - slack  # A is convex
    before, after = (knot(k + j + 1, m) - knot(k + j, m) for j in (0, 1))
    require_nonnegative((right - middle) / after - (middle - left) / before, {m: k + n + 2})
    next_to_end = 1 - 1 / m + slack  # A ≥ V
    for width in (knot(sympy.S.One, m), 1 - knot(m - 1, m)):
        require_nonnegative(1 - (1 - next_to_end) / width, {m: n + 1})


@cache
def prove_size_bias() -> None:
    """Prove E[(S_m/m) f(S_m)] = t E f(S_{m−1} + 1) and its mirror, term by term, for m ≥ 1."""
    require_identity(k / m * b(k, m), t * b(k - 1, m - 1), {m: n + 1})
    require_identity((1 - k / m) * b(k, m), (1 - t) * b(k, m - 1), {m: n + 1})


def prove_comonotone_excess(share: Formula = lambda V: 1 - V) -> None:
    """Prove B_m(V) − V = share(V) P(S_{m−1} = ⌊m/2⌋) − |1 − 2t| P(a tail), for every m ≥ 1."""
    # V(k/m) is 1 − k/m up to k = ⌊m/2⌋ and k/m after; size bias turns each part into a tail.
    prove_size_bias()
    below, above = sympy.symbols("below above", nonnegative=True)
    at = 1 - below - above
    approximation = (1 - t) * (below + at) + t * (at + above)
    for side, distance, tail in ((1 - t, 1 - 2 * t, above), (t, 2 * t - 1, below)):
        require_identity(approximation - side, share(side) * at - distance * tail)


def prove_mixed_range(psis: tuple[Any, Any] = (0, 1)) -> None:
    """Prove from the definitions that 1 − ψs is in A_2, and in A_2⁺, for just these ψ."""
    psi = sympy.Symbol("psi", real=True)
    (x, z), y = sympy.symbols("x z", nonnegative=True), sympy.Symbol("y", positive=True)
    A, middle, (low, high) = 1 - psi * s, 1 - psi / 2, psis
    # A is B₂ of just those functions that are 1 at the ends and `middle` at 1/2.
    require_identity(A, b(0, 2) + middle * b(1, 2) + b(2, 2))
    require_range(psi, [1 - middle, middle - HALF], psis)
    # Inside the range, A and the broken line with these values are both convex and within bounds.
    left, right = 1 - psi * t, 1 - psi * (1 - t)
    require_same(
        "the line",
        [left.subs(t, 0), left.subs(t, HALF), right.subs(t, HALF), right.subs(t, 1)],
        [1, middle, middle, 1],
    )
    margins = [A.diff(t, 2), 1 - A, A - t, A - (1 - t)]
    margins += [(right - left).diff(t), 1 - left, 1 - right, right - t, left - (1 - t)]
    share = x / (1 + x)
    for margin, value, point in product(
        margins, (low + (high - low) * share, high), (share.subs(x, z), 1)
    ):
        require_nonnegative(margin, {psi: value, t: point})
    # Outside it, A leaves its bounds at these points.
    for excess, value, point in ((A - 1, low - y, Rational(1, 2)), (t - A, high + y, 2 / (2 + y))):
        require_positive(point * (1 - point))
        require_positive(excess, {psi: value, t: point})
