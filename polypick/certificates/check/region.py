"""The kind that says for which parameters a rational function of t is a Pickands function.

The certificate holds only the claim. The checker cuts the parameters' space into cells on which
neither the conditions nor the verdict can change, and compares the two at one point of each.
"""

from __future__ import annotations

from dataclasses import dataclass

from polypick import limits
from polypick.certificates.check.fields import Field, Rejected
from polypick.certificates.check.terms import Term, parse_term, variables, written
from polypick.errors import InputError, LimitError


@dataclass(frozen=True)
class RegionClaim:
    """The conditions are sufficient for a property of A, and if `is_exact` also necessary."""

    A: Term
    names: tuple[str, ...]
    nonnegative: bool
    degree: int | None
    conditions: Term
    is_exact: bool

    def check(self) -> str:
        # FLINT is loaded only for the kinds that need it.
        from polypick.certificates.check.cells.family import Family, disagreements
        from polypick.certificates.check.cells.space import Space

        try:
            space = Space(self.names, [self.A, self.conditions])
            family = Family(space, self.A, self.nonnegative, self.degree)
            wrong = next(
                disagreements(space, family, self.conditions, both_ways=self.is_exact), None
            )
        except LimitError:
            raise
        except InputError as error:
            raise Rejected("formula", str(error)) from error
        if wrong is not None:
            near = (
                x.coordinate(64).str(6, radius=False) for x in wrong.point.path[-len(self.names) :]
            )
            place = ", ".join(map(" ≈ ".join, zip(self.names, near, strict=False)))
            raise Rejected("claim.conditions", f"the claim is false at {place}")
        subject = f"{'f' if self.nonnegative else 'A'}(t) = {written(self.A)} {self.predicate}"
        names, conditions = ", ".join(self.names), written(self.conditions)
        statement = f"For all {names} with {conditions}, {subject}"
        if self.is_exact:
            statement = f"{subject} exactly for the {names} with {conditions}"
        return f"{statement}. The check trusts FLINT and Lazard's projection theorem."

    @property
    def predicate(self) -> str:
        """The property, as the end of a sentence about A."""
        if self.degree is None:
            return "is nonnegative on [0, 1]" if self.nonnegative else "is a Pickands function"
        if self.nonnegative:
            return f"has nonnegative Bernstein coefficients at degree {self.degree}"
        return f"is in the submodel of degree {self.degree}"


def parse(document: Field) -> RegionClaim:
    """Return the claim in a certificate of kind ``region``."""
    formula, parameters, claim = document.body("formula", "parameters", "claim")
    what, degree, conditions, extent = claim.keys("property", "degree", "conditions", "extent")
    terms = [parse_term(x) for x in parameters.items()]
    names = tuple(dict.fromkeys(x for x in terms if isinstance(x, str) and x not in ("t", "_")))
    parameters.require(0 < len(names) == len(terms), "distinct names other than t are expected")
    limits.require_within("the number of parameters", len(names), limits.REGION_PARAMETERS)
    A, given = parse_term(formula), parse_term(conditions, is_condition=True)
    formula.require(variables(A) <= {*names, "t"}, "a symbol is no parameter")
    conditions.require(variables(given) <= {*names}, "a symbol is no parameter")
    nonnegative = what.choice("pickands", "nonnegative") == "nonnegative"
    m = None if degree.value is None else degree.whole()
    degree.require(nonnegative or m != 0, "a submodel's degree is at least 1")
    is_exact = extent.choice("exactly", "sufficient") == "exactly"
    return RegionClaim(A, names, nonnegative, m, given, is_exact)
