"""The size limits, each checked before anything is expanded or allocated."""

from math import comb

from polypick.errors import InputError, LimitError

FORMULA_BYTES = 1_000_000
FORMULA_NESTING = 200
FORMULA_DEGREE = 2_000
COEFFICIENT_DIGITS = 10_000
TABLE_ROWS = 10_000_000
TABLE_BYTES = 1_000_000_000
DOCUMENT_BYTES = 1_000_000_000
FIT_DEGREE = 200
GLOBAL_DEGREE = 30
GLOBAL_PARAMETERS = 3
GRAPH_NODES = 20_000
FAMILY_DIGITS_WORK = 2_000_000
GLOBAL_ROWS = 100_000
GLOBAL_PIECES = 5_000
GLOBAL_BASINS = 8
GLOBAL_ROWS_TIMES_PIECES = 5_000_000
TOLERANCE_PLACES = 30
EXACT_DEGREE = 3
EXACT_ROWS = 1_000
EXACT_DIGITS = 10_000_000
EXACT_DIGITS_TIMES_DEGREE = 500_000
PRECISION_DIGITS = 10_000
SIMPLEX_COEFFICIENTS = 20_000
SIMPLEX_VARIABLES = 200
SIMPLEX_LORENTZ_TERMS = 50_000
SIMPLEX_LORENTZ_DIGITS = 20_000
SIMPLEX_LORENTZ_BOXES = 200_000
SIMPLEX_ELEVATION_WORK = 50_000_000
SEARCH_SECONDS = 20.0
PROJECTION_COEFFICIENTS = 5_000
MARCON_CONSTRAINTS = 200_000

# Formulas. SymPy factors every radicand, and compares the arguments of min and max pairwise.
RADICAND_DIGITS = 300
ROOT_INDEX = 100
SURD_OPERATIONS = 4_000
MIN_MAX_ARGUMENTS = 20
MIN_MAX_INSIDE = 10

# Closed forms.
CLOSED_FORM_NESTING = 100
CLOSED_FORM_SIZE = 100_000
CLOSED_FORM_EXPONENT = 100_000
SPLINE_DEGREE = 20

# Parameter regions and ranges.
DISCRIMINANT_DEGREE = 1_500
DISCRIMINANT_DIGITS = 5_000_000
REGION_NORM_DEGREE = 150
SUBMODEL_ROOTS = 5_000
REGION_DEGREE = 200
REGION_PARAMETERS = 3
REGION_SURDS = 12
REGION_TERMS = 50_000
REGION_SECONDS = 60.0
STEPS_DEGREE = 1_000
FIELD_DEGREE = 64
FIELD_NORM_DEGREE = 4_000
RANGE_FULL_DEGREE = 100
RANGE_FULL_DIGITS = 2_000
RANGE_POINT_SIZE = 10_000
RANGE_SEARCH_SIZE = 250_000

# Statements about functionals.
ATTAINABLE_DEGREES = 8
ATTAINABLE_DIGITS = 300
STATEMENT_CASES = 64
STATEMENT_DEGREE = 100
STATEMENT_FUNCTIONALS = 24
STATEMENT_SECONDS = 60
TANGENT_DEGREE = 6

# Models.
FAMILY_CASES = 32
FAMILY_PARAMETERS = 8
KNOTS = 100_000
MODEL_COMPONENTS = 1_000
MODEL_NESTING = 20
MODEL_VARIABLES = 1_000
PARAMETER_ROWS = 50_000
PARAMETER_ENTRIES = 1_000_000
INTEGRATED_VARIABLES = 20
JOINT_EXCEEDANCES = 12
CONSTRAINT_ROWS = 5_000_000

# The transform of a copula.
COPULA_NESTING = 80
COPULA_OPERATIONS = 50_000
COPULA_PARAMETER = 1_000
TRANSFORM_POINTS = 10_000
INTEGRAL_DIGITS = 1_000
MODEL_DIGITS = 100

# Certificates.
CERTIFICATE_BYTES = 50_000_000
CERTIFICATE_DIGITS = 200_000
COQ_HALVINGS = 2_000


def require_within(what: str, value: int, limit: int) -> None:
    """Raise a `LimitError` that names the limit if `value` is above it."""
    if value > limit:
        shown = f"{value:,}" if value < 10**18 else "more than 10^18"
        raise LimitError(
            f"{what} is {shown}, past the limit of {limit:,}", value=value, limit=limit
        )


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
            f"{SIMPLEX_COEFFICIENTS:,}; a degree up to {highest:,} would work{other_way}",
            value=count,
            limit=SIMPLEX_COEFFICIENTS,
        )


def checked_seconds(seconds: object) -> float:
    """Return a time budget, or refuse it."""
    if isinstance(seconds, bool) or not isinstance(seconds, int | float) or not 0 < seconds < 1e9:
        raise InputError(f"seconds must be a number above 0 and below 10^9, not {seconds!r:.40}")
    return seconds
