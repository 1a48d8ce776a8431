"""Polynomials that vanish at sums, products and powers of the roots of others."""

from collections.abc import Callable, Sequence

from flint import acb, arb, arb_poly, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from polypick import limits
from polypick.precision import ball_bits

_COMBINED_DEGREE = 256

_RING = fmpq_mpoly_ctx.get(("x", "y"))
_X = fmpq_poly([0, 1])


def of_sums(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """Return a polynomial with the roots a + b, for p(a) = 0 and q(b) = 0."""
    if q.degree() == 1:
        return p(_X + q[0] / q[1])
    _require_small(p.degree() * q.degree())
    x, y = _RING.gens()
    return _eliminated(p, _in_y(q).compose(x, x - y))


def of_products(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """Return a polynomial with the roots ab, for p(a) = 0 and q(b) = 0; neither may be 0."""
    if q.degree() == 1:
        return p(_X * (-q[1] / q[0]))
    n = q.degree()
    _require_small(p.degree() * n)
    return _eliminated(p, _RING.from_dict({(j, n - j): c for j, c in enumerate(q.coeffs())}))


def of_powers(p: fmpq_poly, exponent: int, index: int) -> fmpq_poly:
    """Return a polynomial with the roots a^(exponent/index), for p(a) = 0 and exponent ≥ 0."""
    limits.require_within("the exponent", exponent, limits.FORMULA_DEGREE)
    _require_small(p.degree() * index)
    return _eliminated(p, _RING.gen(0) - _in_y(_X**exponent % p))(_X**index)


def of_conjugates(modulus: fmpq_poly, polynomial: Sequence[fmpq_poly]) -> fmpq_poly:
    """Return Π Σⱼ polynomial[j](a)·xʲ over the roots a of the modulus, up to a factor."""
    terms = (((j, i), c) for j, a in enumerate(polynomial) for i, c in enumerate(a.coeffs()))
    return _eliminated(modulus, _RING.from_dict(dict(terms)))


def vanishing_factor(polynomial: fmpq_poly, enclose: Callable[[], arb]) -> fmpq_poly:
    """Return the irreducible factor with the root that `enclose` gives at FLINT's precision."""
    factors = [factor for factor, _ in polynomial.factor()[1]]
    bits = 64
    while len(factors) > 1:
        with ball_bits(bits):
            ball = enclose()
            factors = [factor for factor in factors if value_on(factor, ball).contains(0)]
        bits *= 2
    return factors[0]


def distinct_roots(polynomial: fmpz_poly) -> list[acb]:
    """Return a ball around each complex root, with the real ones first and in order."""
    # FLINT gives each with its multiplicity, which its type information leaves out.
    return [root for root, _ in polynomial.complex_roots()]  # type: ignore[misc, has-type]


def value_on(polynomial: fmpq_poly, ball: arb) -> arb:
    """Return a ball that holds the polynomial's values on a ball."""
    return arb_poly(polynomial.coeffs())(ball)


def _require_small(degree: int) -> None:
    limits.require_within("the degree of the algebraic number", degree, _COMBINED_DEGREE)


def _in_y(p: fmpq_poly) -> fmpq_mpoly:
    return _RING.from_dict({(0, j): c for j, c in enumerate(p.coeffs())})


def _eliminated(p: fmpq_poly, relation: fmpq_mpoly) -> fmpq_poly:
    resultant = _in_y(p).resultant(relation, "y")
    return fmpq_poly([resultant[j, 0] for j in range(resultant.degrees()[0] + 1)])
