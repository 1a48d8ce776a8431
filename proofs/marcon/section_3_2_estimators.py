"""Section 3.2: the estimator of Hall and Tajvidi."""

from fractions import Fraction
from math import log, prod

import numpy as np

from polypick.estimation.estimators import raw_estimate
from polypick.proofs.claims import Evidence, Scope, claim, examples, numerical, require

from .library import require_close


@claim(
    "MA-Eq-3.7",
    "The Hall–Tajvidi estimate is Pickands's after each column of Y is scaled to mean 1. In any "
    "dimension it is 1 at the vertices and at least max w, but it may exceed 1.",
)
def hall_tajvidi(scope: Scope, method: str = "hall-tajvidi") -> Evidence:
    rng = np.random.default_rng(37)
    for dim in range(2, 6):
        w = np.vstack([np.eye(dim), rng.dirichlet(np.ones(dim), 100)])
        for size in (1, 3, 30):
            Y = rng.exponential(size=(size, 1)) + rng.exponential(size=(size, dim)) / 3
            found, place = raw_estimate(Y, w, method, corrected=False), f"d = {dim}, n = {size}"
            slack = found - w.max(axis=1)
            require(slack.min() > -1e-12, f"{place}: {-slack.min():.4f} below max w", "numerical")
            require(slack[:dim].max() < 1e-12, f"{place}: above 1 at a vertex", "numerical")
            least = ((Y / Y.mean(axis=0))[:, None] / w[dim:]).min(axis=2)
            require_close(place, found[dim:], 1 / least.mean(axis=0), 1e-12)
    u = np.arange(1, 5) / 5
    middle = raw_estimate(-np.log(np.c_[u, u[::-1]]), [0.5], method, corrected=False)[0]
    require(middle > 1, f"reversed ranks/5 give {middle:.4f} at 1/2", "numerical")
    return numerical(
        f"d = 2 to 5, three samples and 100 points each, to 1e-12; reversed ranks/5 give "
        f"{middle:.4f} at 1/2"
    )


@claim(
    "MA-Eq-3.7-printed",
    "(3.7) defines the Hall–Tajvidi estimate as P(w)/P(e_i) for any i, where P is Pickands's, and "
    "says that for d = 2 it lies between max w and 1.",
    corrected_by="MA-Eq-3.7",
)
def hall_tajvidi_printed(scope: Scope) -> Evidence:
    rows = ((1, 2), (3, 6))
    first, second = (Fraction(len(rows), sum(column)) for column in zip(*rows, strict=True))
    u = [Fraction(rank, 5) for rank in range(1, 5)]
    # Both sums of Y = −log u are logarithms of rationals, so they compare exactly.
    vertex, middle = 1 / prod(u), 1 / prod(map(max, u, reversed(u))) ** 2
    require(
        first == second and vertex <= middle,
        f"Y with rows (1, 2) and (3, 6) has P(e₁) = {first} but P(e₂) = {second}; reversed ranks/5 "
        f"with n = 4 give log({vertex})/log({middle}) = {log(vertex) / log(middle):.4f} at 1/2",
    )
    return examples("two small samples")


hall_tajvidi_printed = hall_tajvidi_printed.rated(
    "substantive",
    "The sentence after (3.7) asserts (C2), which includes the upper bound 1. The formula itself "
    "is right for ranks without ties, where every P(e_i) is the same.",
)
