"""From the search's floats to a certificate that the checker has accepted."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, isfinite
from typing import Any

from polypick import limits
from polypick.algebra.enclosure import Enclosure
from polypick.algebra.numbers import to_text
from polypick.certificates.certificate import Certificate
from polypick.certificates.check.checker import FORMAT, VERSION
from polypick.data.observations import Observations
from polypick.decide.certify import nonnegative_block
from polypick.errors import UndecidedError
from polypick.fitting.bound import DEFAULT_TOLERANCE, GlobalBound, tolerance_places
from polypick.fitting.global_bound.basin import Basin, find_basin
from polypick.fitting.global_bound.search import GlobalSearch, allowance
from polypick.fitting.polynomials.ascent import Summit
from polypick.fitting.polynomials.full_model import FullModel
from polypick.fitting.polynomials.likelihood import Likelihood
from polypick.fitting.polynomials.maximum import Maximum, rounded_best, sorted_rows
from polypick.fitting.precise.result import Refinement

DEFAULT_BUDGET = 500
_LOCATING_SHARE = 3
_FINEST_IN_FLOATS = Fraction(2, 10**7)


def require_provable(degree: int, n: int) -> None:
    """Refuse a problem that is too large for a global bound."""
    limits.require_within("the degree of a global fit", degree, limits.GLOBAL_DEGREE)
    limits.require_within("the number of rows of a global fit", n, limits.GLOBAL_ROWS)


def search_globally(
    sample: Observations,
    start: Maximum,
    budget: int = DEFAULT_BUDGET,
    tolerance: Fraction = DEFAULT_TOLERANCE,
    digits: int = 0,
    locates: bool = False,
) -> tuple[Maximum, GlobalSearch]:
    """Return the best fit met in at most `budget` relaxations, and the search that bounds it.

    Each basin has its maximum to at least `digits` places.
    """
    require_provable(start.pickands.degree, sample.n)
    space = start.space
    likelihood = Likelihood(sorted_rows(sample.exponentials), space)
    first = Summit(start.point, start.loglik, start.converged)

    def member(summit: Summit) -> Maximum:
        return start if summit is first else rounded_best(likelihood, space, [summit])

    def locate(summit: Summit) -> Basin | None:
        return find_basin(sample, likelihood, member(summit), max(places(tolerance), digits))

    # Only the full model has a gap, for the sake of which it locates its maximiser unasked.
    is_curved = isinstance(space, FullModel)
    locates |= tolerance < DEFAULT_TOLERANCE or (tolerance == DEFAULT_TOLERANCE and is_curved)
    needs_basin = tolerance < _FINEST_IN_FLOATS
    # A fifth of the tolerance is kept for rounding the fit and the bound.
    gap = 0.8 * float(DEFAULT_TOLERANCE if needs_basin else tolerance)
    search = GlobalSearch(likelihood, space, first, gap, locate if locates else None)
    budget = min(budget, limits.GLOBAL_ROWS_TIMES_PIECES // sample.n)
    if search.basins and not needs_basin:
        # The bound comes first, so locating gets only a share of the budget.
        search.run(budget // _LOCATING_SHARE)
        if search.bound > search.best.value + gap and search.solves < budget:
            budget, search = (
                budget - search.solves,
                GlobalSearch(likelihood, space, search.best, gap),
            )
        else:
            budget = 0
    search.run(budget)
    if not isfinite(search.bound):
        raise UndecidedError("no finite bound was found within the budget; try a lower degree")
    return member(search.best), search


def places(tolerance: Fraction) -> int:
    """Return the number of decimal places that the bounds are given to."""
    return max(tolerance_places(tolerance), 6) + 3


def best_refinement(search: GlobalSearch) -> Refinement | None:
    """Return the proved local maximum at the search's best point, if it found one."""
    found = [basin.refinement for basin in search.basins]
    best = max(found, key=lambda refinement: refinement.loglik_enclosure.low, default=None)
    return best if best and float(best.loglik_enclosure) > search.best.value - 1e-7 else None


def certify(
    sample: Observations,
    model: str,
    best: Maximum,
    search: GlobalSearch,
    tolerance: Fraction = DEFAULT_TOLERANCE,
    reached: Enclosure | None = None,
) -> GlobalBound:
    """Return the search's bound and the fit's value, once the checker has proved both.

    `reached` encloses the fit's log-likelihood, if that is known better than in floats.
    """
    # The floats are good to about this much, and the checker has the last word.
    slack = allowance(sample.n, best.loglik) + 1e-6 * max(search.bound - best.loglik, 0)
    count, basins = places(tolerance), search.basins
    lower = (
        _decimal(reached.low, count, floor) if reached else _decimal(best.loglik - slack, 9, floor)
    )
    upper = level = _decimal(search.bound + 3 * slack + 1e-8, 9, ceil)
    A, tree = best.pickands.polynomial, list(search.root.nodes())
    proof = {"nonnegative": nonnegative_block(A.derivative(2).reduce()), "tree": tree}
    if basins:
        top = max(basin.refinement.loglik_enclosure.high for basin in basins)
        upper = max(level, _decimal(top + Fraction(1, 10**count), count, ceil))
        proof |= {"basins": [basin.block for basin in basins], "level": f"{level:f}"}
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
            "proof": proof,
        }
    )
    if not (verdict := certificate.recheck()):
        raise UndecidedError(f"the bound that was found could not be proved. {verdict}")
    # Whatever reaches the fit lies in a basin, and each basin has a single maximiser.
    maximisers = tuple(
        basin.maximiser
        for basin in basins
        if level <= lower and basin.refinement.loglik_enclosure.high >= Fraction(lower)
    )
    pieces = (len(tree) + 1) // 2
    return GlobalBound(lower, upper, pieces, certificate, tolerance, maximisers=maximisers)


def _decimal(value: Fraction | float, count: int, rounding: Callable[[Fraction], int]) -> Decimal:
    return Decimal(f"{rounding(Fraction(value) * 10**count)}e-{count}")


def data_block(sample: Observations) -> dict[str, Any]:
    """Return the sample as a certificate states it, whatever the order of its rows."""
    rows: list[tuple[Fraction, ...]] = sorted(sample.exact_rows())
    return {"margins": sample.margins.name, "rows": [[to_text(x) for x in row] for row in rows]}
