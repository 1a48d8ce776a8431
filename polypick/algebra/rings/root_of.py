"""The algebraic number that SymPy writes as CRootOf(polynomial, place)."""

from fractions import Fraction
from itertools import combinations

import sympy
from flint import fmpq_poly

from polypick import limits
from polypick.algebra.conversions import Exact, to_fmpq
from polypick.algebra.root_arithmetic import distinct_roots
from polypick.errors import InputError, LimitError
from polypick.precision import ball_bits
from polypick.syntax.budget import magnitude

# SymPy takes minutes to isolate roots that are very large or very close together.
_MOST_SIZE = 400
_SCALE = 10_000


def real_root(power: list[Exact], place: int) -> sympy.Expr:
    """Return the real root at this place, from 0 upwards, given the power coefficients."""
    if not all(isinstance(c, Fraction) for c in power):
        raise InputError("the polynomial in CRootOf must have rational coefficients")
    p = fmpq_poly(list(map(to_fmpq, power))).numer()
    limits.require_within("the degree in CRootOf", p.degree(), limits.FIELD_DEGREE)
    digits = int(max(map(magnitude, p.coeffs()), default=0)) + 1
    size = p.degree() * digits
    limits.require_within("the degree in CRootOf times a coefficient's digits", size, _MOST_SIZE)
    with ball_bits(64):
        roots = distinct_roots(p)
        scales = [*map(abs, roots), *(1 / abs(x - y) for x, y in combinations(roots, 2))]
        if past := [scale for scale in scales if scale > _SCALE or not scale.is_finite()]:
            raise LimitError(
                f"the roots in CRootOf are past the limit: each must be within {_SCALE:,} of 0, "
                f"and 1/{_SCALE:,} from the others; give a SymPy expression in Python",
                value=float(past[0].abs_upper()),
                limit=_SCALE,
            )
    real = sympy.real_roots(sympy.Poly(power[::-1], sympy.Symbol("x")), radicals=False)
    if place >= len(real):
        raise InputError(f"CRootOf counts real roots from 0, and there are {len(real)}")
    return real[place]
