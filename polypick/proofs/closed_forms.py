"""Proofs that a formula is a Pickands function over a whole range, by the prover behind `check`."""

from functools import cache

from polypick.decide.closed_forms import membership
from polypick.models.stated import stated
from polypick.proofs.claims import require

# A paper's family is often a built-in one too, and is then proved once.
_check = cache(membership.check)


def require_pickands(source: object, given: str | None = None) -> None:
    """Prove that a formula in t, or a family, is a Pickands function wherever `given` holds."""
    A, conditions, formula = stated(source, given)
    result = _check(A, conditions)
    require(bool(result), f"A = {formula}: {result.witness}")
