"""Section 5.3: drawing from a max-stable law."""

from itertools import product
from math import exp, sqrt

import numpy as np
from scipy.integrate import quad

from polypick.models.pickands import PolynomialPickands
from polypick.proofs.claims import Evidence, Scope, claim, numerical, require, simulation

from .every_degree import Formula, Q, T

TOLERANCE = 1e-8
LEVELS = (0.3, 0.7, 1)


@claim(
    "MA-Alg-5.1",
    "The sampler of Ghoudi, Khoudraji and Rivest (1998) draws (U, V) with "
    "C(u, v) = exp{−(x + y) A(y/(x + y))}, where x = −log u and y = −log v. Then −1/log U and "
    "−1/log V are max-stable with unit Fréchet margins.",
)
def sampler(scope: Scope, angle: Formula = lambda x, y: y / (x + y)) -> Evidence:
    size, found = 50_000 * scope.bound(8), {}
    for name, polynomial in (("1 − w(1 − w)", Q), ("β = (1, 2/3, 5/6, 1)", T)):
        A = PolynomialPickands(polynomial)
        U, V = A.copula.rvs(size, 51).T
        for u, v in list(product(LEVELS, LEVELS))[:-1]:
            x, y = -np.log([u, v])
            stated, drawn = exp(-(x + y) * A(angle(x, y))), np.mean((u >= U) & (v >= V))
            found[u, v] = f"{name}: C({u}, {v}) = {stated:.5f}, drawn {drawn:.5f}"
            error = sqrt(stated * (1 - stated) / size)
            require(abs(drawn - stated) <= 4 * error, found[u, v], "simulation")
    return simulation(
        f"two models, {size} draws, eight points with the margins among them, within 4 standard "
        f"errors; {found[0.3, 0.7]}"
    )


@claim(
    "MA-Alg-5.1-printed",
    "Draw w from (5.5) and, independently, M from the Fréchet law of scale 2A(1/2). Then "
    "M (w, 1 − w)/max(w, 1 − w) has the max-stable law of A.",
    corrected_by="MA-Alg-5.1",
)
def sampler_printed(scope: Scope) -> Evidence:
    h, scale = Q.derivative(2), 2 * float(Q("1/2"))

    def below_one(w: float) -> float:
        """Return the density of w times Pr(X₁ ≤ 1 | w)."""
        return float(h(w) / h.integral()) * exp(-scale * w / max(w, 1 - w))

    found = quad(below_one, 0, 1, points=[0.5], epsabs=TOLERANCE)[0]
    witness = (
        f"A = 1 − w(1 − w): the algorithm gives Pr(X₁ ≤ 1) = {found:.5f}, and a unit Fréchet "
        f"margin has {exp(-1):.5f} (quadrature to {TOLERANCE:g})"
    )
    require(abs(found - exp(-1)) <= 10 * TOLERANCE, witness, "numerical")
    return numerical(witness)


sampler_printed = sampler_printed.rated(
    "substantive",
    "The five steps are legible, and follow from the derivation before them, which treats the "
    "angle and the maximum as independent.",
)
