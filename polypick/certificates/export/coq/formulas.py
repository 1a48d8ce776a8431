"""A rational function as it was typed, and whether it is a Pickands function."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from math import prod
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq_mpoly, fmpq_poly, fmpz_poly

from polypick.certificates.check.cells.space import Space, written_rational
from polypick.certificates.check.terms import TRUE, Term, variables, written
from polypick.certificates.export.coq import search
from polypick.certificates.export.coq.polynomials import failing_points
from polypick.certificates.export.coq.script import Script, by_test, integer, rationals
from polypick.errors import InputError

if TYPE_CHECKING:
    from polypick.certificates.check.closed_form.proof import Fails, Holds

_OPERATIONS = {"+": ("Sum", 1), "*": ("Product", 2), "/": ("Quotient", 2)}
_POWER, _ATOM = 3, 4


class Written(NamedTuple):
    """A formula as Coq's text and as a tree whose meaning is that text, symbol for symbol."""

    text: str
    tree: str
    binding: int = _ATOM
    divisors: tuple[str, ...] = ()

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def opposite(self) -> Written:
        if self.text == "0":
            return self
        return Written(f"- {self.within(_ATOM)}", f"(Opposite {self.tree})", 1, self.divisors)


def write(term: Term, parameter: str = "b") -> Written:
    """Return a rational function for Coq, or refuse any other term."""
    if isinstance(term, str):
        return Written("t", "Var_t") if term == "t" else Written(parameter, "Var_b")
    if isinstance(term, Fraction):
        if term.denominator > 1:
            return write(("/", *map(Fraction, term.as_integer_ratio())))
        size = integer(abs(term.numerator))
        number = Written(size, f"(Number {size})")
        return number.opposite() if term < 0 else number
    op, *parts = term
    if op == "-":
        return write(parts[0], parameter).opposite()
    if op == "^" and (n := written_rational(parts[1])) is not None and n.denominator == 1:
        if n < 0:
            return write(("/", Fraction(1), ("^", parts[0], -n)), parameter)
        x = write(parts[0], parameter)
        power = Written(f"{x.within(_ATOM)} ^ {n}", f"(Power {x.tree} {n})", _POWER, x.divisors)
        return x if n == 1 else power
    if op not in _OPERATIONS:
        raise InputError(
            "a Coq export needs a rational function with rational coefficients, in one piece, and "
            f"{written(term):.60} is none; --certificate and --latex would work"
        )
    name, binding = _OPERATIONS[op]

    def joined(x: Written, part: Term) -> Written:
        y = write(part, parameter)
        right = f"{op} {y.within(binding + 1)}"
        if op == "+" and isinstance(part, tuple) and part[0] == "-" and y.text != "0":
            right = f"- {write(part[1], parameter).within(2)}"
        divisors = (*[y.text] * (op == "/"), *x.divisors, *y.divisors)
        return Written(
            f"{x.within(binding)} {right}", f"({name} {x.tree} {y.tree})", binding, divisors
        )

    return reduce(joined, parts[1:], write(parts[0], parameter))


class Pencil(NamedTuple):
    """A formula as (U + bV)/D in lowest terms, with D(0) ≥ 0, and the product of its divisors."""

    U: fmpz_poly
    V: fmpz_poly
    D: fmpz_poly
    divisor: fmpz_poly

    @classmethod
    def of(cls, A: Term, parameter: str = "b") -> Pencil:
        divisors: list[fmpq_mpoly] = []
        top, bottom = Space([parameter], [A]).ratio(A, divisors)
        U, V, D = _row(top, 0), _row(top, 1), _row(bottom, 0)
        scale = U.denom().lcm(V.denom()).lcm(D.denom()) * (-1 if D(0) < 0 else 1)
        factors = {str(f): f for p in divisors for f in search.factors(_row(p, 0).numer())}
        product = prod(factors.values(), start=search.ONE)
        return cls((U * scale).numer(), (V * scale).numer(), (D * scale).numer(), product)


def slope(n: int, N: fmpz_poly, D: fmpz_poly) -> fmpz_poly:
    """Return the numerator of the derivative of N/Dⁿ⁺¹, over Dⁿ⁺²."""
    return N.derivative() * D - (n + 1) * N * D.derivative()


def require_scope(A: Term, given: Term) -> Written:
    """Return a closed form for Coq, or say why its verdict has no export."""
    formula = write(A)
    if given != TRUE or variables(A) - {"t"}:
        raise InputError(
            "a Coq export of check takes no parameters; put numbers in the formula, or, if it is "
            "affine in one parameter, export its whole range with region"
        )
    return formula


def closed_form(claim: Holds | Fails) -> str:
    """Return a proof that a rational function is, or is not, a Pickands function."""
    formula, script = require_scope(claim.A, claim.given), Script("formulas")
    N, _, D, divisor = Pencil.of(claim.A)
    script.function("A", "t", formula.text)
    data = [
        script.define(*pair)
        for pair in [
            ("formula", formula.tree),
            ("top", search.listed(N)),
            ("bottom", search.listed(D)),
        ]
    ]
    is_regular = not search.has_zero(divisor)
    statement = "pickands A"
    if not is_regular:
        # Coq gives x / 0 a value, but the question is about the limit.
        script.function("divisors", "t", f"[{'; '.join(formula.divisors)}]", "list R")
        statement = (
            r"exists F, pickands F /\ forall t, 0 <= t <= 1 -> ~ In 0 (divisors t) -> F t = A t"
        )
    if points := _failing_points(N, D, divisor):
        lemma = "rejects_ratio_sound" if is_regular else "no_extension_sound"
        script.theorem("verdict", f"~ {statement}", by_test(lemma, *data, points))
        return str(script)
    cuts = search.cuts(search.factors(divisor if is_regular else D))
    data.append(script.define("cuts", rationals(cuts)))
    data.append(script.define("factored", search.squares(slope(1, slope(0, N, D), D))))
    lemma = "accepts_ratio_sound" if is_regular else "extension_sound"
    script.theorem("verdict", statement, by_test(lemma, *data))
    return str(script)


def _failing_points(N: fmpz_poly, D: fmpz_poly, divisor: fmpz_poly) -> str | None:
    """Return points that show N/D to be no Pickands function. Near a pole it is out of bounds."""

    def A(x: Fraction) -> Fraction:
        return search.value(N * divisor, x) / search.value(D * divisor, x)

    t, bend = fmpz_poly([0, 1]), slope(1, slope(0, N, D), D)
    for place, p in enumerate([D - N, N - t * D, N - (1 - t) * D, bend]):
        if (point := search.negative_point(p * D, divisor)) is not None:
            return failing_points(A, point, is_concave=place == 3)
    return None


def _row(p: fmpq_mpoly, power: int) -> fmpq_poly:
    """Return the polynomial in t that multiplies a power of the parameter."""
    found = {j: c for (i, j), c in p.terms() if i == power}
    return fmpq_poly([found.get(j, 0) for j in range(max(found, default=0) + 1)])
