"""The level of the tests, and the logistic fit's standard error, in three or more variables.

This script prints the tables of docs/evidence/test-levels.md and coverage.md for many variables.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial

import harness  # noqa: F401  (it sets NumPy's threads)
import numpy as np
from scipy.special import ndtr

import polypick as pp
from polypick.arrays import Floats

Generator = np.random.Generator
Sampler = Callable[[int, Generator], Floats]


def gaussian(rho: float, dim: int, n: int, rng: Generator) -> Floats:
    return ndtr(rho**0.5 * rng.normal(size=(n, 1)) + (1 - rho) ** 0.5 * rng.normal(size=(n, dim)))


def clayton(theta: float, dim: int, n: int, rng: Generator) -> Floats:
    return (1 + rng.exponential(size=(n, dim)) / rng.gamma(1 / theta, size=(n, 1))) ** (-1 / theta)


ASYMMETRIC = pp.multivariate.AsymmetricLogistic([0.3, 0.5], [[0.6, 0.8, 0, 0.2], [0.2, 0, 1, 0.7]])
MODELS: dict[str, Sampler] = {
    "Logistic 0.75, d = 3": pp.multivariate.Logistic(0.75, 3).rvs,
    "Logistic 0.25, d = 3": pp.multivariate.Logistic(0.25, 3).rvs,
    "Asymmetric, d = 4": ASYMMETRIC.rvs,
    "Logistic 0.5, d = 8": pp.multivariate.Logistic(0.5, 8).rvs,
    "Gaussian 0.7, d = 3": partial(gaussian, 0.7, 3),
    "Clayton 0.7, d = 3": partial(clayton, 0.7, 3),
}


def rejections(model: str, method: str, n: int, step: float, samples: int) -> str:
    """Return the percentage rejected at 5%, after rounding on the Gumbel scale."""
    rng, rejected = np.random.default_rng([list(MODELS).index(model), n, int(10 * step)]), 0
    for _ in range(samples):
        rows = -np.log(-np.log(MODELS[model](n, rng)))
        rows = np.round(rows / step) if step else rows
        rejected += pp.test(rows, method, resamples=99, rng=rng).p_value <= 0.05
    return f"{100 * rejected / samples:.1f}"


def levels(samples: int) -> None:
    columns = [("kendall-ties", 30, 0), ("kendall-ties", 100, 0), ("kendall-ties", 100, 0.5)]
    columns.append(("max-stability", 100, 0))
    print("| Model |", " | ".join(f"{m}, {n} rows, step {step}" for m, n, step in columns), "|")
    for model in MODELS:
        count = samples // (4 if model.startswith(("Gaussian", "Clayton")) else 1)
        cells = (rejections(model, *column, count) for column in columns)
        print(f"| {model} | {' | '.join(cells)} |", flush=True)


def errors(samples: int) -> None:
    print("| Margins | d | α | Bias | Spread | Mean s.e. | Coverage |")
    for margins, dim, alpha in [
        ("ranks", 3, 0.5),
        ("ranks", 20, 0.3),
        ("ranks", 20, 0.8),
        ("ranks", 100, 0.5),
        ("gev", 5, 0.5),
    ]:
        rng, model = np.random.default_rng(dim), pp.multivariate.Logistic(alpha, dim)
        fits = [
            pp.fit(-np.log(-np.log(model.rvs(100, rng))), model="logistic", margins=margins)
            for _ in range(samples // 2)
        ]
        misses = np.array([fit.parameters["alpha"] - alpha for fit in fits])
        stated = np.array([fit.standard_errors["alpha"] for fit in fits])
        figures = f"{misses.mean():.4f} | {misses.std():.4f} | {stated.mean():.4f}"
        covered = np.mean(abs(misses) < 1.96 * stated)
        print(f"| {margins} | {dim} | {alpha} | {figures} | {covered:.1%} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["levels", "errors"])
    parser.add_argument("--samples", type=int, default=400)
    options = parser.parse_args()
    warnings.simplefilter("ignore", pp.PolypickWarning)
    {"levels": levels, "errors": errors}[options.table](options.samples)
