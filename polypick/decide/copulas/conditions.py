"""Exact proofs that a formula is a copula, or has a property of positive dependence."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import sympy

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.numbers import exact, to_text
from polypick.decide.copulas.rays import Terms, exponential_terms, is_power_sum, is_rational
from polypick.decide.copulas.square import Point, Powers, nonnegative_on_square
from polypick.decide.copulas.symbols import T, U, V, substitute
from polypick.decide.positivity import negative_point
from polypick.errors import InputError
from polypick.formulas import as_polynomial

_ONE, _ZERO = Fraction(1), Fraction(0)

# Each inequality is linear in C. An entry maps the term u^a v^b to its (weight, a, b) there,
# and gives the part that does not depend on C.
_INEQUALITIES: dict[str, tuple[Callable[..., list[tuple[Any, ...]]], Powers]] = {
    # uv ∂²C/∂u∂v
    "mass": (lambda a, b: [(a * b, a, b)], {}),
    # C − uv
    "pqd": (lambda a, b: [(1, a, b)], {(_ONE, _ONE): -_ONE}),
    # C − u ∂C/∂u
    "ltd": (lambda a, b: [(1 - a, a, b)], {}),
    # (1 − u) ∂C/∂u + C − v
    "rti": (lambda a, b: [(a, a - 1, b), (1 - a, a, b)], {(_ZERO, _ONE): -_ONE}),
    # −u² ∂²C/∂u²
    "si": (lambda a, b: [(a * (1 - a), a, b)], {}),
}


def rational_powers(terms: Terms | None) -> Powers | None:
    """Return the weights of u^a v^b, if the terms are that with rational a, b > 0."""
    if terms is None or not (is_power_sum(terms) and is_rational(terms)):
        return None
    return {(exact(rate.a), exact(rate.b)): exact(weight) for rate, weight in terms.items()}


def inequality(powers: Powers, name: str, transposed: bool = False) -> bool | Point:
    """Return `nonnegative_on_square` of the named condition, for C(u, v) or for C(v, u)."""
    image, constant = _INEQUALITIES[name]
    total = defaultdict(Fraction, constant)
    for key, c in powers.items():
        for weight, a, b in image(*(key[::-1] if transposed else key)):
            total[a, b] += c * weight
    return nonnegative_on_square(total)


def has_uniform_margins(powers: Powers) -> bool:
    """Return whether C(u, 1) = u and C(1, v) = v identically."""
    for side in (0, 1):
        margin = defaultdict(Fraction, {_ONE: -_ONE})
        for key, c in powers.items():
            margin[key[side]] += c
        if any(margin.values()):
            return False
    return True


def polynomial_diagonal(copula: sympy.Expr) -> Bernstein | None:
    """Return d, if the formula is min(u, v, (d(u) + d(v))/2) with d a rational polynomial."""
    if not isinstance(copula, sympy.Min) or len(rest := set(copula.args) - {U, V}) != 1:
        return None
    (mean,) = rest
    powers = exponential_terms(mean)
    if len(copula.args) != 3 or powers is None or not is_rational(powers):
        return None
    if any(r.a * r.b or powers.get(r._replace(a=r.b, b=r.a)) != c for r, c in powers.items()):
        return None
    try:
        return as_polynomial(substitute(mean, {U: T, V: T}))
    except InputError:
        return None


def diagonal_faults(d: Bernstein) -> Iterator[tuple[Fraction, str]]:
    """Return each reason why a polynomial is not the diagonal of a copula, after its point."""
    for end in (_ZERO, _ONE):
        if d(end) != end:
            yield end, f"d({end}) = {to_text(d(end))}, but it must be {end}"
    slope = d.derivative()
    for room, fault in (
        (slope, "d′({}) is negative"),
        (Bernstein([2]) - slope, "d′({}) is above 2"),
        (Bernstein([0, 1]) - d, "d({0}) is above {0}"),
    ):
        if (t := negative_point(room)) is not None:
            yield t, fault.format(to_text(t))


def proved_diagonal(copula: sympy.Expr) -> Bernstein | None:
    """Return `polynomial_diagonal` if it is a true diagonal, so that C(t, t) = d(t)."""
    d = polynomial_diagonal(copula)
    return None if d is None or any(diagonal_faults(d)) else d


def copula_proof(formula: sympy.Expr) -> str | None:
    """Return the argument that proves the formula to be a copula, or None if none was found."""
    if formula in (sympy.Min(U, V), sympy.Max(U + V - 1, 0)):
        return "it is a Fréchet–Hoeffding bound"
    if (powers := rational_powers(exponential_terms(formula))) is not None:
        proved = has_uniform_margins(powers) and inequality(powers, "mass") is True
        return "exact margins, and Bernstein subdivision of the density" if proved else None
    if proved_diagonal(formula) is not None:
        return "d is a diagonal (Sabbagh 2019, Theorem 3.7)"
    return "it is a mixture of copulas" if _is_mixture(formula) else None


def _is_mixture(formula: sympy.Expr) -> bool:
    split = [term.as_coeff_Mul() for term in sympy.Add.make_args(formula)]
    kinked = [(w, x) for w, x in split if isinstance(x, sympy.Min | sympy.Max)]
    if not formula.is_Add or not kinked or not all(w > 0 and copula_proof(x) for w, x in kinked):
        return False
    weight = 1 - sum(w for w, _ in kinked)
    rest = sympy.Add(*(w * x for w, x in split if (w, x) not in kinked))
    return rest == 0 if weight == 0 else bool(weight > 0 and copula_proof(rest / weight))
