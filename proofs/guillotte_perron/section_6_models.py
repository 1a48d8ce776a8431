"""Section 6: the three models of the simulation, and the repair of an estimate."""

from fractions import Fraction
from itertools import pairwise, product
from random import Random
from typing import Any

import sympy
from flint import fmpq
from sympy import Rational

from polypick.algebra.bernstein import Bernstein
from polypick.algebra.minorant import convex_minorant
from polypick.algebra.numbers import to_sympy
from polypick.decide.membership import check
from polypick.errors import InputError, UndecidedError
from polypick.models import families
from polypick.proofs.claims import Evidence, Scope, claim, examples, proved, require
from polypick.proofs.closed_forms import require_pickands

from . import reference
from .every_degree import Formula, require_same, t
from .library import and_tests
from .library_sets import minorant_is_greatest
from .reference import T
from .submodel_tools import polygon_fault, prove_mixed_range, s, shown

Point = tuple[Fraction, Fraction]


def require_family(family: Any, A: Any, example: dict[Any, Any]) -> None:
    """Test that polypick's family is A at the example, and that each parameter stops at 0 and 1."""
    fault = f"polypick's {family.__name__} is at fault, not the paper"
    found, right = (
        family(*example.values())(Fraction(1, 3)),
        A.subs(example).subs(t, Rational(1, 3)),
    )
    require(
        sympy.simplify(to_sympy(found) - right) == 0, f"{fault}: A(1/3) is {found}, not {right}"
    )
    tiny = Rational(1, 10**30)
    for parameter, value in product(example, (-tiny, 1, 1 + tiny)):
        try:
            family(*(example | {parameter: value}).values())
        except InputError:
            require(value != 1, f"{fault}: it refuses {parameter} = 1")
        else:
            require(value == 1, f"{fault}: it accepts {parameter} = {value}")


@claim(
    "GP-Eq-6.3",
    "(1 − ψ₁)t + (1 − ψ₂)(1 − t) + ((ψ₁t)^(1/α) + (ψ₂(1 − t))^(1/α))^α is a Pickands function for "
    "0 < α ≤ 1 and ψ₁, ψ₂ in [0, 1], and no polynomial at α = 1/2, ψ = (1/10, 1/2).",
)
def asymmetric_logistic(
    scope: Scope,
    example: tuple[Any, Any, Any] = (Rational(1, 2), Rational(1, 10), Rational(1, 2)),
    most_psi: Any = 1,
) -> Evidence:
    alpha, psi1, psi2 = sympy.symbols("alpha psi1 psi2")
    norm = ((psi1 * t) ** (1 / alpha) + (psi2 * (1 - t)) ** (1 / alpha)) ** alpha
    A = (1 - psi1) * t + (1 - psi2) * (1 - t) + norm
    require_pickands(A, f"0 < alpha <= 1 and 0 <= psi1 <= {most_psi} and 0 <= psi2 <= {most_psi}")

    values = dict(zip((alpha, psi1, psi2), example, strict=True))
    square = sympy.factor(A.subs(values).diff(t, 2)) ** 2
    if not square.is_rational_function(t):
        raise UndecidedError(f"the square of A″ is not rational at (α, ψ₁, ψ₂) = {example}")
    require(
        sympy.denom(sympy.cancel(square)).has(t),
        f"at (α, ψ₁, ψ₂) = {example}, the square of A″ is the polynomial {square}",
    )
    require_family(families.AsymmetricLogistic, A, values)
    return proved(
        "for all α and ψ, A is convex, is 1 at the ends and has slopes in [−1, 1]; in the "
        f"example, the square of A″ is {square}"
    )


@claim("GP-Eq-6.4", "1 − ψt + ψt² lies in A_2, and in A_2⁺, exactly for 0 ≤ ψ ≤ 1.")
def mixed_model(scope: Scope, psis: tuple[Any, Any] = (0, 1)) -> Evidence:
    prove_mixed_range(psis)
    psi = sympy.Symbol("psi", real=True)
    require_family(families.Mixed, 1 - psi * s, {psi: Rational(9, 10)})
    return proved(
        "from the definition: in the range, A is a Pickands function, and is B₂ of one; outside "
        "it, A leaves its bounds at a given point, and so would A(1/2) of a preimage"
    )


@claim(
    "GP-Eq-6.5",
    "h with coefficients (2, −1/3, 1/5) has Lorentz degree 6, and gives the Pickands function "
    "1 − 83t/180 + t² − 7t³/9 + 43t⁴/180.",
)
def quartic_model(
    scope: Scope,
    power: tuple[str, ...] = ("1", "-83/180", "1", "-7/9", "43/180"),
    degree: int = 6,
) -> Evidence:
    h = reference.from_coefficients([fmpq(2), fmpq(-1, 3), fmpq(1, 5)])
    A = reference.pickands(h)
    require_same("the coefficients of A", reference.fractions(A.coeffs()), map(Fraction, power))
    found = reference.lorentz_degree(h)
    require(found == degree, f"h first has no negative coefficient in degree {found}")
    for name, margin in (("1 − A", 1 - A), ("A − t", A - T), ("A − (1 − t)", A - (1 - T))):
        require(min(reference.coefficients(margin, degree)) >= 0, f"{name} may be negative")
    least = check(Bernstein.from_power(power)).submodel_degree
    require(least == degree + 2, f"polypick's check is at fault: its submodel degree is {least}")
    return proved(
        f"by exact computation: h has a negative coefficient in degrees 2 to {degree - 1}; "
        f"in degree {degree}, h, 1 − A, A − t and A − (1 − t) have none"
    )


def clipped(points: list[Point], line: Formula, choose: Formula) -> list[Point]:
    """Return the broken line that is the `min` or `max` of a broken line and a straight one."""
    crossings = []
    for (x0, y0), (x1, y1) in pairwise(points):
        before, after = y0 - line(x0), y1 - line(x1)
        if before * after < 0:
            x = x0 + (x1 - x0) * before / (before - after)
            crossings.append((x, line(x)))
    return sorted([(x, choose(y, line(x))) for x, y in points] + crossings)


@claim(
    "GP-Eq-6.6",
    "The greatest convex minorant of min(1, max(f, t, 1 − t)) is a Pickands function.",
)
def repaired_estimate(
    scope: Scope, floors: tuple[Formula, ...] = (lambda t: t, lambda t: 1 - t)
) -> Evidence:
    random, count = Random(66), 50
    for _ in range(count):
        pieces = random.randint(1, 12)
        heights = [Fraction(random.randint(8, 24), 20) for _ in range(pieces + 1)]
        f = [(Fraction(i, pieces), height) for i, height in enumerate(heights)]
        for line in floors:
            f = clipped(f, line, max)
        knots, values = zip(*convex_minorant(clipped(f, lambda t: Fraction(1), min)), strict=True)
        fault = polygon_fault(values, knots)
        require(fault is None, f"f through {shown(heights)} at even steps: the result is {fault}")
    return examples(
        and_tests(
            f"{count} seeded rational broken lines f, with up to 12 pieces", minorant_is_greatest
        )
    )
