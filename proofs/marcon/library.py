"""Comparing the library's angular laws, samplers and sign conditions with what a claim states."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from polypick.algebra.simplex import SimplexPolynomial, multi_indices, multinomial
from polypick.bayesian.target import State, Target
from polypick.bayesian.thesis import PriorSampler
from polypick.decide.simplex.constraints import sign_conditions, signed_derivatives, subsets
from polypick.errors import NotPickandsError
from polypick.models.angular import AngularDistribution
from polypick.proofs.claims import require

NEAR = Fraction(9, 1000)
"""How far outside a set its near non-members lie."""


def require_equal(what: str, found: Any, stated: Any) -> None:
    """Refute the statement unless the library gives the stated answer."""
    require(found == stated, f"{what}: the library gives {found}, and the statement {stated}")


def require_close(what: str, found: Any, stated: Any, tolerance: float = 1e-9) -> None:
    """Refute the statement unless the library's floats are the stated values."""
    gap = np.abs(np.array(found, dtype=float) - np.array(stated, dtype=float)).max()
    require(gap <= tolerance, f"{what}: the library is {gap:.3g} off the statement", "numerical")


def is_beta_mixture(eta: Sequence[Any], p0: Any, p1: Any) -> bool:
    """Return whether the library finds that η and the atoms meet (R4)–(R6)."""
    try:
        return AngularDistribution(eta, p0, p1).is_beta_mixture
    except NotPickandsError:
        return False


def value_by_definition(p: SimplexPolynomial, w: Sequence[Any]) -> Any:
    """Return Σβ_α b_α(w), for weights with any sum."""
    terms = zip(p.indices, p.coefficients, strict=True)
    return sum(c * multinomial(a) * sympy.prod(map(pow, w, a)) for a, c in terms)


def require_sign_rows(dim: int, degree: int) -> None:
    """Refute unless the rows of `sign_conditions` give (−1)^(r−1) ∂_S ℓ, for one generic A."""
    x = sympy.symbols(f"x:{dim}")
    beta = np.random.default_rng(0).integers(1, 1000, len(multi_indices(dim, degree)))
    p = SimplexPolynomial(dim, degree, beta.tolist())
    tail = value_by_definition(p, x) / sum(x) ** (degree - 1)
    w = [Fraction(2 * (place + 1), dim * (dim + 1)) for place in range(dim)]
    conditions = sign_conditions(dim, degree)
    require_equal("the bounds of the sign conditions", set(conditions.lower), {0})
    blocks = (conditions.matrix @ beta).reshape(-1, len(beta)).tolist()
    searched = {subset: values.tolist() for subset, values in signed_derivatives(p)}
    for subset, block in zip(subsets(dim), blocks, strict=True):
        require_equal(f"what check searches for {subset}", searched.get(subset), block)
        derivative = tail.diff(*(x[i] for i in subset)).subs(dict(zip(x, w, strict=True)))
        found = value_by_definition(SimplexPolynomial(dim, degree, block), w)
        require_equal(f"∂ℓ in the variables {subset}", found, -((-1) ** len(subset)) * derivative)


def jump_ratios(degree_logs: dict[int, float]) -> dict[tuple[int, int], float]:
    """Return the ratio, less the likelihood, that the library's Algorithm 6.3 gives each move."""
    ratios = {}

    class Recorder(PriorSampler):
        def decide(self, move: str, state: State, proposed: State | None, log: float) -> State:
            if proposed is not None:
                ratios[state.degree, proposed.degree] = np.exp(log)
            return proposed or state

    sampler = Recorder(Target(None, degree_logs), np.random.default_rng(63))
    sampler.advance([sampler.start()], 200)
    return ratios
