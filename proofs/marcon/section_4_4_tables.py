"""Section 4.4: Tables 4.2 and 4.4, for samples of 100."""

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from polypick.estimation.multivariate.polynomial_projection import marcon_projector
from polypick.proofs.claims import Evidence, Scope, claim, require, simulation

from .experiments import CENTROIDS, ROWS, estimate, integrated_squares, logistic_ranks

ALPHAS = (0.3, 0.7, 1)
MISE = {
    "P": (1.53, 6.98, 13.9),
    "Pw": (0.636, 6.51, 15.1),
    "CFG": (0.954, 8.66, 21.5),
    "CFGw": (0.432, 6.35, 13.9),
    "MD": (0.702, 7.91, 10.9),
}
"""Times 10⁴, for each of `ALPHAS`."""
GAINS = ((1, 3, 87.46), (0.9, 6, 26.72), (0.7, 16, 2.74))
"""α, the degree and the percentage."""


@cache
def _mise(name: str, alpha: float, samples: int) -> tuple[float, float]:
    values = np.array([estimate(name, r, CENTROIDS) for r in logistic_ranks(alpha, samples)])
    squares = 1e4 * integrated_squares(values, alpha)
    return squares.mean(), squares.std(ddof=1) / np.sqrt(samples)


@claim(
    "MA-Tab-4.2",
    "For n = 100 and α = 0.3, 0.7 and 1, the rows P, Pw, CFG, CFGw and MD of Table 4.2 are right "
    "within 15%, given d = 3, the Lebesgue integral and ranks/(n + 1), or ranks/n for MD. The MISE "
    "of HT is as near to the row Pw.",
)
def mise(scope: Scope, rows: Mapping[str, Sequence[float]] = MISE | {"HT": MISE["Pw"]}) -> Evidence:
    samples, found, agree = 50 * scope.bound(8), [], True
    for name, row in rows.items():
        cells = []
        for alpha, printed in zip(ALPHAS, row, strict=True):
            mean, error = _mise(name, alpha, samples)
            cells.append(f"{mean:.3g} ± {error:.2g} for {printed}")
            agree &= abs(mean - printed) <= 0.15 * printed + 3 * error
        found.append(f"{name} {', '.join(cells)}")
    detail = (
        f"MISE × 10⁴ at α = 0.3, 0.7 and 1, from {samples} samples of {ROWS}, allowing 15% and 3 "
        f"standard errors: {'; '.join(found)}"
    )
    require(agree, detail, "simulation")
    return simulation(detail)


mise_printed = mise.as_printed(
    "MA-Tab-4.2-printed",
    "The row HT of Table 4.2, which hardly falls as n grows, is the MISE of the Hall–Tajvidi "
    "estimate.",
    rows={"HT": (2.61, 21.6, 52.7)},
).rated(
    "substantive",
    "We had to infer the design, but it reproduces the other five rows. In any design the MISE of "
    "a consistent estimator falls with n, and this row hardly does.",
)


def _gain(alpha: float, degree: int, samples: int, divisor: int) -> tuple[float, float]:
    """Return the percentage of the MISE that projecting saves, and its standard error."""
    projector, pairs = marcon_projector(3, degree), []
    for sample in logistic_ranks(alpha, samples):
        coefficients = projector.project_floats(estimate("MD", sample, projector.points, divisor))
        raw = estimate("MD", sample, CENTROIDS, divisor)
        pairs.append([raw, projector.evaluate(coefficients, CENTROIDS)])
    before, after = integrated_squares(np.array(pairs), alpha).T
    ratio = after.mean() / before.mean()
    error = np.std(after - ratio * before, ddof=1) / before.mean() / np.sqrt(samples)
    return 100 * (1 - ratio), 100 * error


@claim(
    "MA-Tab-4.4",
    "For n = 100 and ranks/n, projecting the madogram estimate lowers its MISE by the percentages "
    "of Table 4.4, within 3 points: 87.46 at α = 1 and k = 3, 26.72 at α = 0.9 and k = 6, and 2.74 "
    "at α = 0.7 and k = 16.",
)
def gains(scope: Scope, divisor: int = ROWS) -> Evidence:
    found = []
    for alpha, degree, printed in GAINS:
        samples = scope.bound(8) * (25 if degree < 10 else 3)
        gain, error = _gain(alpha, degree, samples, divisor)
        found.append(f"α = {alpha}: {gain:.1f} ± {error:.1f} for {printed}, {samples} samples")
        require(abs(gain - printed) <= 3 + 3 * error, found[-1], "simulation")
    return simulation("; ".join([*found, "allowing 3 points and 3 standard errors"]))
