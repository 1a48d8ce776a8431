"""The size limits, each checked before anything is expanded or allocated."""

from math import comb

from polypick.errors import LimitError

FORMULA_BYTES = 1_000_000
FORMULA_NESTING = 200
FORMULA_DEGREE = 2_000
COEFFICIENT_DIGITS = 10_000
TABLE_ROWS = 10_000_000
TABLE_BYTES = 1_000_000_000
DOCUMENT_BYTES = 1_000_000_000
FIT_DEGREE = 200
GLOBAL_DEGREE = 30
GLOBAL_ROWS = 100_000
GLOBAL_PIECES = 5_000
GLOBAL_ROWS_TIMES_PIECES = 5_000_000
PRECISION_DIGITS = 10_000
SIMPLEX_COEFFICIENTS = 20_000
SIMPLEX_VARIABLES = 200
SEARCH_SECONDS = 20.0
PROJECTION_COEFFICIENTS = 5_000
MARCON_CONSTRAINTS = 200_000


def require_within(what: str, value: int, limit: int) -> None:
    """Raise a `LimitError` that names the limit if `value` is above it."""
    if value > limit:
        shown = f"{value:,}" if value < 10**18 else "more than 10^18"
        raise LimitError(f"{what} is {shown}, past the limit of {limit:,}")


def require_simplex_size(dim: int, degree: int, other_way: str = "") -> None:
    """Refuse a polynomial on the simplex that is too large, naming a degree that would work.

    `other_way` ends the message, as in ``", or a spectral projection"``.
    """
    require_within("the number of variables", dim, SIMPLEX_VARIABLES)
    count = comb(min(degree, 10**18) + dim - 1, dim - 1)
    if count > SIMPLEX_COEFFICIENTS:
        highest = 0
        while comb(highest + dim, dim - 1) <= SIMPLEX_COEFFICIENTS:
            highest += 1
        shown = [f"{n:,}" if n < 10**18 else "more than 10^18" for n in (degree, count)]
        raise LimitError(
            f"degree {shown[0]} in {dim} variables has {shown[1]} coefficients, past the limit of "
            f"{SIMPLEX_COEFFICIENTS:,}; a degree up to {highest:,} would work{other_way}"
        )
