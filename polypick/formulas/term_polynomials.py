"""Terms for polynomials and for their real roots."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, fmpq, fmpq_poly

from polypick import limits
from polypick.algebra.algebraic import AlgebraicNumber, minimal_root
from polypick.algebra.conversions import to_fmpq, to_fraction
from polypick.algebra.rings.expander import Expander
from polypick.algebra.root_arithmetic import value_on
from polypick.certificates.check.terms import BOUND, Term
from polypick.errors import InputError
from polypick.precision import ball_bits
from polypick.syntax.budget import magnitude
from polypick.syntax.formula import Formula
from polypick.syntax.grammar import parse_plain
from polypick.syntax.tokens import names_in

_ROOT_WIDTH = Fraction(1, 10**20)
_ROOT_SIZE = 400


def polynomial_term(coefficients: Sequence[Fraction], x: Term) -> Term:
    """Return the polynomial with these coefficients of 1, x, x², and so on."""
    parts: list[Term] = []
    for k, c in enumerate(coefficients):
        if c and k:
            power = x if k == 1 else ("^", x, Fraction(k))
            part = power if abs(c) == 1 else ("*", abs(c), power)
            parts.append(("-", part) if c < 0 else part)
        elif c:
            parts.append(c)
    return ("+", *parts) if parts[1:] else parts[0] if parts else Fraction(0)


def algebraic_term(number: AlgebraicNumber) -> Term:
    """Return a rational, or the zero of the minimal polynomial in a narrow interval."""
    simple = number.simplify()
    if isinstance(simple, Fraction):
        return simple
    narrow = simple.refine(_ROOT_WIDTH)
    low = narrow.low // _ROOT_WIDTH * _ROOT_WIDTH
    high = low + 2 * _ROOT_WIDTH
    # Decimal ends are shorter, and hold no second root if the polynomial is monotone between them.
    with ball_bits(128):
        ball = arb(to_fmpq(low)).union(arb(to_fmpq(high)))
        if value_on(simple.polynomial.to_flint().derivative(), ball).contains(0):
            low, high = narrow.low, narrow.high
    return "zero", polynomial_term(simple.polynomial.power, BOUND), low, high


def root_term(polynomial: str, place: int) -> Term:
    """Return the term for CRootOf in text, which counts a multiple root several times."""
    try:
        tree = parse_plain(polynomial, names_in(polynomial)[:1])
        power = Expander().power_coefficients(Formula(tree))
    except InputError as error:
        vars(error).pop("position", None)  # it counts from the polynomial's own start
        raise
    if not all(isinstance(c, Fraction) for c in power):
        raise InputError("the polynomial in CRootOf must have rational coefficients")
    p = fmpq_poly(list(map(to_fmpq, power))).numer()
    limits.require_within("the degree in CRootOf", p.degree(), limits.FIELD_DEGREE)
    size = p.degree() * (int(max(map(magnitude, p.coeffs()), default=0)) + 1)
    limits.require_within("the degree in CRootOf times a coefficient's digits", size, _ROOT_SIZE)
    with ball_bits(64):
        roots: list[tuple[Any, int]] = p.complex_roots()  # type: ignore[assignment]
    real = [root.real for root, count in roots if root.imag == 0 for _ in range(count)]
    if place >= len(real):
        raise InputError(f"CRootOf counts real roots from 0, and there are {len(real)}")
    middle, radius = (
        m * fmpq(2) ** int(e) for m, e in (real[place].mid().man_exp(), real[place].rad().man_exp())
    )
    # The ball holds no other root, so one factor changes sign on it.
    low, high = middle - radius, middle + radius
    factor = next(f for f, _ in fmpq_poly(p).factor()[1] if f(low) * f(high) <= 0)
    if factor.degree() == 1:
        return to_fraction(-factor[0] / factor[1])
    return algebraic_term(minimal_root(factor, to_fraction(low), to_fraction(high)))
