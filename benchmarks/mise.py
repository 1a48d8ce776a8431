"""The MISE of the spectral projection beside its pilot's, on logistic samples of 100 rows.

The two are compared on the same samples, at fresh uniform points that the projection never saw.
"""

import argparse

import harness  # noqa: F401  (it sets the number of threads)
import numpy as np

from polypick.estimation.estimators import ESTIMATORS, raw_curve
from polypick.estimation.multivariate.spectral_projection import project_sample

ROWS = 100
POINTS = 2000


def logistic_exponentials(dim: int, alpha: float, rng: np.random.Generator) -> np.ndarray:
    """Return −log of the scaled ranks of a logistic sample, drawn with Kanter's stable variable."""
    logs = alpha * np.log(rng.exponential(size=(ROWS, dim)))
    if alpha < 1:
        angle = rng.uniform(0, np.pi, (ROWS, 1))
        logs -= alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
        logs -= (1 - alpha) * np.log(np.sin((1 - alpha) * angle) / rng.exponential(size=(ROWS, 1)))
    return -np.log(((-logs).argsort(axis=0).argsort(axis=0) + 1) / (ROWS + 1))


def squared_errors(dim: int, alpha: float, method: str, rng: np.random.Generator) -> list[float]:
    """Return the integrated squared errors of the pilot and its projection on one sample."""
    rows = logistic_exponentials(dim, alpha, rng)
    points = rng.dirichlet(np.ones(dim), POINTS)
    truth = (points ** (1 / alpha)).sum(axis=1) ** alpha
    model = project_sample(rows, lambda table: raw_curve(table, method))
    return [np.mean((A(points) - truth) ** 2) for A in (raw_curve(rows, method), model)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pilots", nargs="+", choices=ESTIMATORS, default=["cfg", "madogram"])
    parser.add_argument("--dims", nargs="+", type=int, default=[3, 4, 5, 7])
    parser.add_argument("--alphas", nargs="+", type=float, default=[0.3, 0.5, 0.7, 0.9, 1])
    parser.add_argument("--samples", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    worse = 0
    print("| Pilot | d | α | Pilot's MISE × 10⁵ | Projection's | Difference ± s.e. |")
    print("|---|--:|--:|--:|--:|--:|")
    for method in options.pilots:
        for dim in options.dims:
            for alpha in options.alphas:
                rng = np.random.default_rng([options.seed, dim, round(1000 * alpha)])
                errors = [squared_errors(dim, alpha, method, rng) for _ in range(options.samples)]
                before, after = 1e5 * np.transpose(errors)
                change = after - before
                error = change.std(ddof=1) / np.sqrt(len(change))
                worse += change.mean() > 0
                print(
                    f"| {method} | {dim} | {alpha:g} | {before.mean():.2f} | {after.mean():.2f} "
                    f"| {change.mean():+.3f} ± {error:.3f} |",
                    flush=True,
                )
    if worse:
        raise SystemExit(f"the projection's MISE was above its pilot's in {worse} settings")


if __name__ == "__main__":
    main()
