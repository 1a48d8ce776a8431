"""The built-in families that have a closed form, over their whole ranges."""

from collections.abc import Mapping

from polypick.models.families.registry import FAMILIES
from polypick.proofs.claims import Evidence, Scope, claim, proved
from polypick.proofs.closed_forms import require_pickands

WITHOUT_CLOSED_FORM = ("extremal-skew-t", "bilogistic", "negative-bilogistic")


@claim(
    "PP-Families",
    "The formula of each built-in family of two variables is a Pickands function for all the "
    "parameters that the family admits. The skew-t and both bilogistic families have no closed "
    "form, and are left out.",
)
def valid_families(scope: Scope, other_ranges: Mapping[str, str] | None = None) -> Evidence:
    names = [name for name in FAMILIES if name not in WITHOUT_CLOSED_FORM]
    for name in names:
        require_pickands(name, (other_ranges or {}).get(name))
    return proved(
        "from the formula alone, on every cell of its parameters, A is convex, is 1 at the ends "
        f"and has slopes in [-1, 1]: {', '.join(names)}"
    )
