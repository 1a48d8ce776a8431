"""The polynomial models at degrees 2 and 3, with their maximum found by algebra."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from polypick import limits
from polypick.arrays import Seed
from polypick.data.margins import margins_named
from polypick.data.observations import Observations
from polypick.errors import InputError, LimitError
from polypick.fitting.exact.maximum import solve
from polypick.fitting.exact.result import ExactMaximum
from polypick.fitting.polynomial_result import PolynomialFit
from polypick.fitting.polynomial_space import PolynomialSpace
from polypick.fitting.polynomials.maximum import Maximum
from polypick.fitting.space import JointSpread, ModelSpace, Request

_INSTEAD = "--digits and --global enclose the maximum instead"


@dataclass(frozen=True)
class _Solved(Maximum):
    exact: ExactMaximum


class ExactSpace(PolynomialSpace):
    """The sample's own maximum is exact. Those of its resamples are numerical, as ever."""

    least_rows: ClassVar[int] = 1

    @classmethod
    def of(cls, space: ModelSpace[Any], margins: str) -> Self:
        """Return the same space, or say why its maximiser cannot be given exactly."""
        if not isinstance(space, PolynomialSpace):
            raise InputError(
                f"an exact fit needs a polynomial model, not the family {space.name!r:.60}; the "
                "degree 2 is the family 'mixed', and the degree 3 is 'asymmetric-mixed'"
            )
        if margins_named(margins).is_fitted:
            raise InputError("an exact fit needs the margins 'frechet': fitted ones are numerical")
        if margins != "frechet":
            raise InputError(
                f"an exact fit needs the margins 'frechet': with {margins!r} the score equations "
                f"hold −log u, which is transcendental, so algebra cannot solve them; {_INSTEAD}"
            )
        if space.degree is None:
            raise InputError("an exact fit does not choose its degree; give the degree 2 or 3")
        if space.degree > limits.EXACT_DEGREE:
            raise LimitError(
                f"the degree of an exact fit is {space.degree}, past the limit of "
                f"{limits.EXACT_DEGREE}: its elimination takes two unknowns, and h has "
                f"{space.degree - 1}; {_INSTEAD}",
                value=space.degree,
                limit=limits.EXACT_DEGREE,
            )
        return cls(**vars(space))

    def search(self, observations: Observations, request: Request, rng: Seed) -> Maximum:
        assert self.degree
        if request.budget is not None:  # its limits are checked by the numerical search
            super().search(observations, replace(request, digits=None), rng)
        exact = solve(observations, self.degree, request.digits)
        masses = np.array(exact.pickands.h.coefficients, float) / (self.degree - 1)
        loglik, space = float(exact.loglik_enclosure), self.coordinates(self.degree)
        return _Solved(exact.pickands, loglik, True, space, masses, exact)

    def describe(
        self,
        found: Maximum,
        observations: Observations,
        request: Request,
        joint: JointSpread | None,
    ) -> tuple[PolynomialFit, list[str]]:
        assert isinstance(found, _Solved)
        fit, cautions = super().describe(found, observations, replace(request, digits=None), joint)
        if not found.exact.unique:
            cautions.append(
                "the maximiser is not unique: swapping the columns leaves the data unchanged, so "
                "its mirror image A(1 - t) is as likely"
            )
        # The search for a certificate may have moved to a model of its own.
        own = replace(fit, pickands=found.pickands, loglik=found.loglik, converged=True)
        return replace(own, exact=found.exact, _estimator=request), cautions
