"""Symbols, standard copulas and generic copulas shared by the claims of chapters 2 and 3."""

from functools import cache
from itertools import pairwise, product
from typing import Any

import sympy
from sympy import Matrix, Max, Min, Rational, Symbol, exp

from polypick.errors import UndecidedError
from polypick.proofs.claims import require
from polypick.proofs.identities import require_identity, require_nonnegative

HALF = Rational(1, 2)
u, v, t, w, x, y = sympy.symbols("u v t w x y", positive=True)
theta = Symbol("theta", real=True)
p, q = sympy.symbols("p q", nonnegative=True)
s = t * (1 - t)
STEPS = (x / (1 + x + y), (x + y) / (1 + x + y))
"""Any two points 0 < a < b < 1."""

PI, M, W = u * v, Min(u, v), Max(u + v - 1, 0)
FGM = u * v + theta * u * v * (1 - u) * (1 - v)

CONVEXITY = (
    "a function with A″ ≥ 0 is convex, so it lies below its chord and above its end tangents"
)
DENSITY = "a smooth C is a copula when its edges are right and its mixed derivative is nonnegative"
SMOOTH_DENSITY = "for smooth A, the mixed derivative of C_A carries all its mass"

# A Pickands function and its derivatives at t, and T(t) = ∫₀ᵗ s/A dA′, as free symbols.
A, A1, A2 = Symbol("A", positive=True), Symbol("A′", real=True), Symbol("A″", real=True)
T = Symbol("T", real=True)
Q = t + s * A1 / A


def at(copula: Any, first: Any, second: Any) -> Any:
    """Return a function of u and v at a point."""
    return copula.xreplace({u: sympy.S(first), v: sympy.S(second)})


def inside(*symbols: Any) -> dict[Any, Any]:
    """Return the substitution that confines positive symbols to (0, 1)."""
    return {symbol: symbol / (1 + symbol) for symbol in symbols}


def over_square(polynomial: Any) -> Any:
    """Return the integral of a polynomial in u and v over the unit square."""
    terms = sympy.Poly(polynomial, u, v).terms()
    return sum(value / ((i + 1) * (j + 1)) for (i, j), value in terms)


def closed_steps() -> tuple[tuple[Any, Any], ...]:
    """Return two pairs, in fresh symbols, that together range over all 0 ≤ a ≤ b ≤ 1 with a < 1."""
    first, gap = sympy.symbols("first gap", cls=sympy.Dummy, nonnegative=True)
    total = 1 + first + gap
    return (first / total, (first + gap) / total), (first / (1 + first), sympy.S.One)


def require_copula(polynomial: Any) -> None:
    """Prove that a polynomial has a copula's edges, and gives no rectangle a negative mass."""
    for point in ((0, v), (1, v), (u, 0), (u, 1)):
        require_identity(at(polynomial, *point), at(PI, *point))
    a, b, c, d = sympy.symbols("u₁ u₂ v₁ v₂", real=True)
    mass = at(polynomial, b, d) - at(polynomial, a, d) - at(polynomial, b, c) + at(polynomial, a, c)
    mean_density = sympy.cancel(mass / ((b - a) * (d - c)))
    for across, up in product(closed_steps(), closed_steps()):
        require_nonnegative(mean_density, dict(zip((a, b, c, d), (*across, *up), strict=True)))


def d_dt(value: Any) -> Any:
    """Return the derivative in t of an expression in t, A, A′ and T."""
    return value.diff(t) + A1 * value.diff(A) + A2 * value.diff(A1) + s * A2 / A * value.diff(T)


@cache
def extreme_value_density() -> Any:
    """Return the density of C_A = exp(-yA(t)) in the coordinates y = -ln uv, t = ln v/ln uv."""
    jacobian = Matrix([y * (1 - t), y * t]).jacobian([y, t])
    inverse = jacobian.inv()
    value = exp(-y * A)
    for axis in range(2):
        value = inverse[0, axis] * value.diff(y) + inverse[1, axis] * d_dt(value)
    return sympy.expand(value * jacobian.det())


def over_y(value: Any) -> Any:
    """Return the integral over y > 0 of a sum of terms c·yⁿ·exp(-ky), each n!·c/kⁿ⁺¹."""
    total = sympy.S.Zero
    for term in sympy.Add.make_args(sympy.expand(value)):
        power, slope = sympy.Poly(sympy.cancel(y * term.diff(y) / term), y).all_coeffs()[::-1]
        if not slope.is_negative:
            raise UndecidedError(f"{term} is not known to decay")
        total += (term / y**power).subs(y, 0) * sympy.factorial(power) / (-slope) ** (power + 1)
    return total


def require_close(name: str, value: Any, stated: Any, tolerance: float = 1e-9) -> None:
    """Refute the statement unless a number is within the tolerance of its stated value."""
    value, stated = float(value), float(stated)
    witness = f"{name} is {value:.9g}, but the statement gives {stated:.9g}"
    require(abs(value - stated) <= tolerance, witness, "numerical")


class AnyCopula:
    """Every copula at once, seen at 0 ≤ u₁ ≤ u₂ ≤ 1 and 0 ≤ v₁ ≤ v₂ ≤ 1.

    The cuts make nine cells, whose masses are nonnegative symbols. Any such masses, scaled to
    sum to 1, come from a checkerboard copula; so nothing is assumed and nothing is left out.
    """

    def __init__(self, symmetric: bool = False) -> None:
        self.mass = {
            cell: Symbol("m{}{}".format(*sorted(cell) if symmetric else cell), nonnegative=True)
            for cell in product((1, 2, 3), repeat=2)
        }
        self.total = self(3, 3)
        self.u = [self(i, 3) for i in range(4)]
        self.v = [self(3, j) for j in range(4)]

    def __call__(self, i: int, j: int) -> Any:
        """Return C(uᵢ, vⱼ), with u₀ = v₀ = 0 and u₃ = v₃ = `total`, which stands for 1."""
        return sympy.Add(*(m for (row, column), m in self.mass.items() if row <= i and column <= j))

    def require_order(self, *chain: Any) -> None:
        """Prove that linear forms in the masses stand in rising order."""
        for low, high in pairwise(chain):
            slack = sympy.expand(high - low)
            for mass in self.mass.values():
                require(slack.coeff(mass) >= 0, f"{low} exceeds {high} if all the mass is {mass}")
