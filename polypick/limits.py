"""The size limits, each checked before anything is expanded or allocated."""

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


def require_within(what: str, value: int, limit: int) -> None:
    """Raise a `LimitError` that names the limit if `value` is above it."""
    if value > limit:
        shown = f"{value:,}" if value < 10**18 else "more than 10^18"
        raise LimitError(f"{what} is {shown}, past the limit of {limit:,}")
