"""From the search's floats to a certificate that the checker has accepted."""

from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, isfinite
from typing import Any

from polypick import limits
from polypick.algebra.numbers import to_text
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.data.observations import Observations
from polypick.decide.certify import nonnegative_block
from polypick.errors import UndecidedError
from polypick.fitting.bound import GlobalBound
from polypick.fitting.global_bound.search import GlobalSearch
from polypick.fitting.polynomials.ascent import Summit
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Maximum, rounded_best, sorted_rows

DEFAULT_BUDGET = 500


def require_provable(degree: int, n: int) -> None:
    """Refuse a problem that is too large for a global bound."""
    limits.require_within("the degree of a global fit", degree, limits.GLOBAL_DEGREE)
    limits.require_within("the number of rows of a global fit", n, limits.GLOBAL_ROWS)


def search_globally(
    sample: Observations, start: Maximum, budget: int = DEFAULT_BUDGET
) -> tuple[Maximum, GlobalSearch]:
    """Return the best fit met in at most `budget` relaxations, and the search that bounds it."""
    require_provable(start.pickands.degree, sample.n)
    space = start.space
    likelihood = Likelihood(sorted_rows(sample.exponentials), space)
    first = Summit(start.point, start.loglik, start.converged)
    search = GlobalSearch(likelihood, space, first)
    search.run(min(budget, limits.GLOBAL_ROWS_TIMES_PIECES // sample.n))
    if not isfinite(search.bound):
        raise UndecidedError("no finite bound was found within the budget; try a lower degree")
    best = start if search.best is first else rounded_best(likelihood, space, [search.best])
    return best, search


def certify(sample: Observations, model: str, best: Maximum, search: GlobalSearch) -> GlobalBound:
    """Return the search's bound and the fit's value, once the checker has proved both."""
    # The floats are good to about this much, and the checker has the last word.
    allowance = 2e-9 + 1e-13 * (sample.n + abs(best.loglik)) + 1e-6 * (search.bound - best.loglik)
    lower = Decimal(f"{floor((best.loglik - allowance) * 1e9)}e-9")
    upper = Decimal(f"{ceil((search.bound + 3 * allowance + 1e-8) * 1e9)}e-9")
    A, tree = best.pickands.polynomial, list(search.root.nodes())
    certificate = Certificate(
        {
            "format": FORMAT,
            "version": VERSION,
            "kind": "likelihood",
            "data": data_block(sample),
            "polynomial": [to_text(a) for a in A.power],
            "claim": {
                "model": model,
                "degree": str(A.degree),
                "lower": f"{lower:f}",
                "upper": f"{upper:f}",
            },
            "proof": {"nonnegative": nonnegative_block(A.derivative(2).reduce()), "tree": tree},
        }
    )
    if not (verdict := certificate.recheck()):
        raise UndecidedError(f"the bound that was found could not be proved. {verdict}")
    return GlobalBound(lower, upper, (len(tree) + 1) // 2, certificate)


def data_block(sample: Observations) -> dict[str, Any]:
    """Return the sample as a certificate states it, whatever the order of its rows."""
    rows: list[tuple[Fraction, ...]] = sorted(sample.exact_rows())
    return {"margins": sample.margins.name, "rows": [[to_text(x) for x in row] for row in rows]}
