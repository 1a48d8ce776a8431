"""The kind that says between which bounds the greatest log-likelihood in a model lies."""

from __future__ import annotations

from dataclasses import dataclass

from polypick import limits
from polypick.certificates.check.blocks import Nonnegative
from polypick.certificates.check.fields import Field, require
from polypick.certificates.check.likelihood_blocks import Cover, Sample
from polypick.certificates.check.pickands import check_pickands
from polypick.certificates.check.polynomial import Polynomial, power_to_bernstein


@dataclass(frozen=True, eq=False)
class LikelihoodBound:
    """A is a member of the model that reaches `lower`, and the cover keeps all below `upper`."""

    sample: Sample
    A: Polynomial
    model: str
    degree: int
    lower: str
    upper: str
    convex: Nonnegative
    cover: Cover

    @property
    def is_polytope(self) -> bool:
        # Up to degree 3, h is linear, and h ≥ 0 says that both its Bernstein coefficients are.
        return self.model == "submodel" or self.degree <= 3

    def check(self) -> str:
        # Imported here, so that the other kinds start without Arb.
        from polypick.certificates.check.likelihood_balls import check_bounds

        require(self.A.degree <= self.degree, "polynomial", "its degree is above the model's")
        h = check_pickands(self.A, self.convex)
        polytope = self.is_polytope
        elevated = power_to_bernstein([*h.numerators, *[0] * (self.degree - 2 - h.degree)])
        require(not polytope or min(elevated) >= 0, "polynomial", "it is not in the submodel")
        check_bounds(self.sample, self.A, self.lower, self.upper, self.degree, polytope, self.cover)
        name = "submodel" if self.model == "submodel" else "full model"
        return (
            f"On the certificate's {self.sample}, no member of the {name} of degree {self.degree} "
            f"has a log-likelihood above {self.upper}, and the certificate's polynomial is a "
            f"member that reaches {self.lower}."
        )


def parse(document: Field) -> LikelihoodBound:
    """Return the proof in a certificate of kind ``likelihood``."""
    data, polynomial, claim, proof = document.body("data", "polynomial", "claim", "proof")
    name, size, lower, upper = claim.keys("model", "degree", "lower", "upper")
    model, degree = name.choice("submodel", "full"), size.whole()
    size.require(degree >= 2, "the degree must be 2 or more")
    limits.require_within("the degree of a likelihood bound", degree, limits.GLOBAL_DEGREE)
    has_basins = proof.peek("basins").value is not None
    convex, *cover = proof.keys("nonnegative", "tree", *["basins", "level"] * has_basins)
    return LikelihoodBound(
        Sample.parse(data),
        Polynomial.parse(polynomial),
        model,
        degree,
        lower.decimal(),
        upper.decimal(),
        Nonnegative.parse(convex),
        Cover.parse(*cover),
    )
