"""The parameters for which the quartic of Klüppelberg and May is a Pickands function."""

from polypick.decide.regions.question import Question, read_source
from polypick.formulas.conditions import read_conditions
from polypick.proofs.claims import Evidence, Scope, claim, proved, require

QUARTIC = "1 - (a + b + c) t + a t^2 + b t^3 + c t^4"
REGION = (
    "a >= 0 and a + 3b + 6c >= 0 and a + b + c <= 1 and a + 2b + 3c <= 1 "
    "and (2a + 3b >= 0 or 3b^2 <= 8a c)"
)


@claim(
    "PP-KM-region",
    "The quartic 1 - (a+b+c)t + at² + bt³ + ct⁴ of Klüppelberg and May is a Pickands function iff "
    "a ≥ 0, a + 3b + 6c ≥ 0, a + b + c ≤ 1, a + 2b + 3c ≤ 1, and 2a + 3b ≥ 0 or 3b² ≤ 8ac.",
)
def true_region(scope: Scope, conditions: str = REGION) -> Evidence:
    _, names, A, _ = read_source(QUARTIC, None)
    certificate = Question(A, names).certificate(read_conditions(conditions, names))
    checked = certificate.recheck()
    require(checked, str(checked.reason))
    return proved(
        "the conditions and the definition agree on every cell of a cylindrical decomposition of "
        "all (a, b, c), by Lazard's method"
    )
