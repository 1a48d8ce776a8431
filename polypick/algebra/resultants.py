"""Resultants of polynomials in t and a parameter, in steps short enough to interrupt.

They are taken at whole values of the parameter and interpolated, which is also far quicker than
FLINT's multivariate resultant once that takes any time.
"""

from collections.abc import Callable, Sequence

from flint import fmpz, fmpz_poly

from polypick import progress

Rows = Sequence[fmpz_poly]
"""The coefficients of 1, t, t², …, as polynomials in the parameter; the last is not zero."""


def resultant(f: Rows, g: Rows, divisor: fmpz_poly | None = None) -> fmpz_poly:
    """Return the resultant in t, as a polynomial in the parameter.

    Given a primitive polynomial that is known to divide it, return the quotient, which is quicker.
    """
    known = fmpz_poly([1]) if divisor is None else divisor
    sylvester = (len(f) - 1) * _degree(g) + (len(g) - 1) * _degree(f)
    degree = min(sylvester, _total_degree(f) * _total_degree(g)) - known.degree()
    return _interpolated(
        lambda b: _at(f, b).resultant(_at(g, b)) / known(b), degree, f[-1] * g[-1] * known
    )


def discriminant(f: Rows) -> fmpz_poly:
    """Return the discriminant in t, as a polynomial in the parameter."""
    return _interpolated(lambda b: _at(f, b).discriminant(), 2 * (len(f) - 2) * _degree(f), f[-1])


def _degree(rows: Rows) -> int:
    return max(row.degree() for row in rows)


def _total_degree(rows: Rows) -> int:
    return max(j + row.degree() for j, row in enumerate(rows))


def _at(rows: Rows, b: int) -> fmpz_poly:
    return fmpz_poly([row(b) for row in rows])


def _interpolated(value: Callable[[int], fmpz], degree: int, leading: fmpz_poly) -> fmpz_poly:
    """Return the polynomial of at most this degree, from its values where `leading` is not zero."""
    start = -(degree // 2)
    while zeros := [b for b in range(start, start + degree + 1) if leading(b) == 0]:
        start = zeros[-1] + 1
    points = range(start, start + degree + 1)
    differences = fmpz_poly([value(b) for b in progress.counted(points, "values of a resultant")])
    # Newton's form. For a polynomial with whole coefficients, the divisions are exact.
    terms = []
    for k in range(degree + 1):
        terms.append(differences[0] // fmpz.fac_ui(fmpz(k)))
        differences = (differences.right_shift(1) - differences).truncate(degree - k)
    result = fmpz_poly()
    for b, term in zip(reversed(points), reversed(terms), strict=True):
        result = result.left_shift(1) - result * b + term
    return result
