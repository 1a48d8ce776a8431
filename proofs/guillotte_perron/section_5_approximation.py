"""Section 5, first part: the error of a Bernstein approximation (Theorem 5.1)."""

from itertools import product
from math import floor

import sympy
from sympy import log, pi

from polypick.algebra.bernstein import Bernstein
from polypick.errors import UndecidedError
from polypick.proofs.claims import Evidence, Scope, claim, examples, partial, require
from polypick.proofs.formal import in_coq
from polypick.proofs.identities import require_identity

from .every_degree import Formula, b, k, m, n, t
from .library import and_tests
from .library_values import bound_is_mean_deviation, comonotone_bound_is_sharp
from .submodel_tools import (
    EXAMPLES,
    GRID,
    HALF,
    V,
    and_examples,
    example_degrees,
    probability,
    prove_comonotone_excess,
    prove_size_bias,
    s,
)


def prove_deviation(factor: int) -> None:
    """Prove E|S_m/m − t| = factor · s · P(S_{m−1} = ⌊mt⌋) for m ≥ 1, by telescoping."""

    def sum_up_to(last: sympy.Expr) -> sympy.Expr:
        return s * b(last, m - 1)

    require_identity(sum_up_to(k) - sum_up_to(k - 1), (t - k / m) * b(k, m), {m: n + 1})
    require_identity(sum_up_to(-1), 0, {m: n + 1})
    require_identity(sum_up_to(m), 0, {m: n + 1})
    # With k = ⌊mt⌋, the terms t − j/m are nonnegative up to j = k and negative after.
    deviation = (sum_up_to(k) - sum_up_to(-1)) - (sum_up_to(m) - sum_up_to(k))
    require_identity(deviation, factor * s * b(k, m - 1), {m: n + 1})


@in_coq("thm_5_1", "thm_5_1_at_1")
@claim(
    "GP-Eq-5.1",
    "For a Pickands function A and m ≥ 1, A ≤ B_m(A) ≤ A + 2t(1 − t) P(S_{m−1} = ⌊mt⌋), where "
    "S_n is binomial(n, t).",
)
def approximation_error(scope: Scope, factor: int = 2) -> Evidence:
    for degree in example_degrees(scope):
        bounds = {
            x: factor * x * (1 - x) * probability(degree - 1, floor(degree * x), x) for x in GRID
        }
        for name, A in EXAMPLES.items():
            approximation = Bernstein.approximation(A, degree)
            for x, bound in bounds.items():
                error = approximation(x) - A(x)
                require(
                    0 <= error <= bound,
                    f"A = {name}, m = {degree}, t = {x}: error {error}, bound {bound}",
                )
    prove_deviation(factor)
    argument = "that the bound is E|S_m/m − t|, term by term"
    return examples(and_tests(and_examples(argument, scope), bound_is_mean_deviation))


@in_coq("thm_5_1_deviation")
@claim(
    "GP-Thm-5.1-deviation",
    "For S_n binomial(n, t) and m ≥ 1, E|S_m/m − t| = 2t(1 − t) P(S_{m−1} = ⌊mt⌋) ≤ √(t(1 − t)/m).",
)
def mean_deviation(scope: Scope, factor: int = 2, variance: sympy.Expr = s / m) -> Evidence:
    prove_deviation(factor)
    weights = (t**2, (1 / m - 2 * t) * t, (1 - 1 / m) * t**2)
    term = sum(weight * b(k - lag, m - lag) for lag, weight in enumerate(weights))
    require_identity((k / m - t) ** 2 * b(k, m), term, {m: n + 2})
    require_identity(sum(weights), variance, {m: n + 2})
    require_identity(sum((j - t) ** 2 * b(j, 1) for j in (0, 1)), variance.subs(m, 1))
    return examples(
        "for every m, (t − k/m) b(k, m) = t(1 − t)(b(k, m − 1) − b(k − 1, m − 1)) telescopes on "
        "each side of mt, and the variance of S_m/m is t(1 − t)/m"
    )


@claim(
    "GP-Thm-5.1-rate",
    "For fixed 0 < t < 1 and S_n binomial(n, t), 2t(1 − t) P(S_{m−1} = ⌊mt⌋) is "
    "√(2t(1 − t)/(mπ)) + O(m^(−3/2)).",
    leans_on=(
        "Stirling's formula with relative error O(1/n)",
        "Taylor's theorem, and the adding up of the errors",
    ),
)
def rate(scope: Scope, constant: sympy.Expr = 2 / pi) -> Evidence:
    # x = ⌊mt⌋/m, y = 1 − x and q = 1 − p: as positive symbols, they let the logarithms split.
    size, p, q, x, y = sympy.symbols("size p q x y", positive=True)

    def stirling(z: sympy.Expr) -> sympy.Expr:
        return z * log(z) - z + log(2 * pi * z) / 2

    prove_size_bias()  # hence the bound is 2py P(S_m = mx)
    log_binomial = stirling(size) - stirling(size * x) - stirling(size * y)
    log_bound = log(2 * p * y) + log_binomial + size * (x * log(p) + y * log(q))
    log_ratio = sympy.expand(log_bound - log(constant * p * q / size) / 2)
    log_ratio = sympy.expand(log_ratio.subs({y: 1 - x, q: 1 - p}))
    D, R = log_ratio.coeff(size, 1), log_ratio.coeff(size, 0)
    if not (D + R).free_symbols <= {x, p}:
        raise UndecidedError("the logarithm of the ratio is not linear in m")
    require_identity(log_ratio, size * D + R)
    require_identity(D.subs(x, p), 0)
    require_identity(D.diff(x).subs(x, p), 0)
    require_identity(sympy.exp(sympy.expand(2 * R.subs(x, p))), 1)
    return partial(
        "by Stirling's formula the logarithm of the ratio is m D(x) + R(x) + O(1/m) at "
        "x = ⌊mt⌋/m, with D(t) = D′(t) = R(t) = 0; as |x − t| < 1/m, it is O(1/m)"
    )


@in_coq("eq_5_2")
@claim(
    "GP-Eq-5.2",
    "For V = max(t, 1 − t), m ≥ 1 and S_n binomial(n, t), "
    "B_m(V) − V ≤ (1 − V) P(S_{m−1} = ⌊m/2⌋), with equality at t = 1/2.",
)
def comonotone_error(scope: Scope, share: Formula = lambda V: 1 - V) -> Evidence:
    for degree in example_degrees(scope):
        approximation = Bernstein.approximation(V, degree)
        for x in GRID:
            error = approximation(x) - V(x)
            bound = share(V(x)) * probability(degree - 1, degree // 2, x)
            require(
                error == bound if x == HALF else error <= bound,
                f"m = {degree}, t = {x}: error {error}, bound {bound}",
            )
    prove_comonotone_excess(share)
    argument = (
        "for every m, B_m(V) = (1 − t) P(S_{m−1} ≤ ⌊m/2⌋) + t P(S_{m−1} ≥ ⌊m/2⌋), so the bound "
        "exceeds the error by |1 − 2t| times the probability of a tail"
    )
    return examples(and_tests(and_examples(argument, scope), comonotone_bound_is_sharp))


@in_coq("thm_5_1_mode")
@claim(
    "GP-Thm-5.1-mode",
    "For S_n binomial(n, t), m ≥ 1 and 0 ≤ t < 1, P(S_{m−1} = ⌊m/2⌋) ≤ P(S_{m−1} = ⌊mt⌋).",
)
def mode(scope: Scope, peak: Formula = lambda m, t: m * t) -> Evidence:
    for degree, x in product(example_degrees(scope), GRID[:-1]):
        central = probability(degree - 1, degree // 2, x)
        highest = probability(degree - 1, floor(peak(degree, x)), x)
        require(central <= highest, f"m = {degree}, t = {x}: {central} exceeds {highest}")
    step = b(k, m - 1) - b(k - 1, m - 1)
    require_identity(m * s * step, (peak(m, t) - k) * b(k, m), {m: n + 1})
    argument = (
        "for every m and 0 < t < 1, P(S_{m−1} = k) − P(S_{m−1} = k − 1) has the sign of mt − k"
    )
    return examples(and_examples(argument, scope))
