"""The proofs that a request asks for about a fitted polynomial, which share their work."""

from dataclasses import replace

from polypick.data.observations import Observations
from polypick.fitting.bound import GlobalBound
from polypick.fitting.global_bound.proof import best_refinement, certify, search_globally
from polypick.fitting.global_bound.search import GlobalSearch
from polypick.fitting.polynomials.maximum import Maximum
from polypick.fitting.precise.refinement import refine
from polypick.fitting.precise.result import Refinement
from polypick.fitting.space import Request

_MIRROR = (
    "the optimum is not unique: swapping the columns leaves the data as they are, "
    "so the mirror image A(1 - t) of this fit has the same likelihood"
)


def prove(
    sample: Observations, model: str, found: Maximum, request: Request
) -> tuple[Maximum, Refinement | None, GlobalBound | None, list[str]]:
    """Return the fit, which a proof may have improved, both its proofs, and their cautions."""
    search = located = refinement = bound = None
    digits, tolerance = request.digits, request.tolerance
    if request.budget is not None:
        found, search = search_globally(
            sample, found, request.budget, tolerance, digits or 0, request.locates
        )
        refinement = located = best_refinement(search)
    if digits is not None and refinement is None:
        refinement = refine(sample, found, digits)
    if refinement:
        loglik = float(refinement.loglik_enclosure)
        found = replace(found, pickands=refinement.pickands, loglik=loglik, converged=True)
    cautions = [_MIRROR] if refinement and not refinement.unique else []
    if search:
        # A refinement to few digits says less than the floats do.
        reached = located.loglik_enclosure if located else None
        bound = certify(sample, model, found, search, tolerance, reached)
        cautions += [] if bound.closed else [_still_open(bound, search, request.budget or 0)]
    asked = replace(refinement, digits=digits) if refinement and digits else None
    return found, asked, bound, cautions


def _still_open(bound: GlobalBound, search: GlobalSearch, budget: int) -> str:
    cause = f"the gap did not close within the budget of {budget:,}"
    if search.is_finished:
        cause = "the tolerance needs an isolated maximum, and this one could not be shown to be so"
    return (
        f"{cause}: the global maximum is proved only to lie between "
        f"{bound.lower:f} and {bound.upper:f}"
    )
