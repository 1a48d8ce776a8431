"""The sign of a sum of rational powers on the unit square, by Bernstein subdivision."""

from collections import deque
from fractions import Fraction
from functools import cache
from math import comb, lcm

from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from polypick.algebra.numbers import to_fmpq

Powers = dict[tuple[Fraction, Fraction], Fraction]
Point = tuple[Fraction, Fraction]

MOST_DEGREE = 60
_MOST_COEFFICIENTS = 60_000
_MOST_BOXES = 1_500


def nonnegative_on_square(powers: Powers) -> bool | Point:
    """Return True if Σ c u^a v^b ≥ 0 is proved on (0, 1)², False if the budget runs out, and
    otherwise a point of the closed square that has negative values arbitrarily near."""
    powers = {key: c for key, c in powers.items() if c}
    if not powers:
        return True
    # With u = x^m and v = y^n, and a monomial taken out, the sum is a polynomial.
    m, n = (lcm(*(key[i].denominator for key in powers)) for i in (0, 1))
    least_a, least_b = (min(key[i] for key in powers) for i in (0, 1))
    whole: dict[tuple[int, ...], fmpq] = {
        (int((a - least_a) * m), int((b - least_b) * n)): to_fmpq(c) for (a, b), c in powers.items()
    }
    if max(map(max, whole)) > MOST_DEGREE:
        return False
    found = _subdivide(_bernstein_matrix(_without_plain_factors(whole)))
    return found if isinstance(found, bool) else (found[0] ** m, found[1] ** n)


def _without_plain_factors(terms: dict[tuple[int, ...], fmpq]) -> dict[tuple[int, int], fmpq]:
    """Return the polynomial without its square factors, whose zeros would stop subdivision."""
    context = fmpq_mpoly_ctx.get(("x", "y"), "lex")
    constant, factors = context.from_dict(terms).factor_squarefree()
    rest = context.constant(constant)
    for factor, multiplicity in factors:
        rest *= factor ** (multiplicity % 2)
    for edge in (1 - x for x in context.gens()):
        if rest % edge == 0:
            rest /= edge
    return {(int(i), int(j)): c for (i, j), c in rest.to_dict().items()}


def _bernstein_matrix(terms: dict[tuple[int, int], fmpq]) -> fmpq_mat:
    m, n = (max(key[i] for key in terms) for i in (0, 1))
    power = fmpq_mat([[terms.get((i, j), 0) for j in range(n + 1)] for i in range(m + 1)])
    left, right = (
        fmpq_mat([[fmpq(comb(i, j), comb(d, j)) for j in range(d + 1)] for i in range(d + 1)])
        for d in (m, n)
    )
    return left * power * right.transpose()


@cache
def _halves(size: int) -> tuple[fmpq_mat, fmpq_mat]:
    lower = [[fmpq(comb(i, j), 2**i) for j in range(size)] for i in range(size)]
    return fmpq_mat(lower), fmpq_mat([row[::-1] for row in lower[::-1]])


def _subdivide(whole: fmpq_mat) -> bool | Point:
    rows, columns = whole.nrows(), whole.ncols()
    boxes = deque([(whole, Fraction(0), Fraction(0), Fraction(1))])
    for _ in range(min(_MOST_BOXES, _MOST_COEFFICIENTS // (rows * columns))):
        matrix, x, y, side = boxes.popleft()
        if min(matrix.entries()) < 0:
            for i, j in ((0, 0), (0, 1), (1, 0), (1, 1)):
                if matrix[i * (rows - 1), j * (columns - 1)] < 0:
                    return x + i * side, y + j * side
            boxes.extend(
                (left * matrix * right.transpose(), x + i * side / 2, y + j * side / 2, side / 2)
                for i, left in enumerate(_halves(rows))
                for j, right in enumerate(_halves(columns))
            )
        if not boxes:
            return True
    return False
