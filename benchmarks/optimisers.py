"""Our box Newton against SciPy's optimisers, each put in their place inside `fit`.

Every method gets the same starts, coordinates and likelihood. A fit falls short if it is refused
or its log-likelihood is more than 10⁻⁴ below the best that any method found.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from unittest.mock import patch

import harness  # noqa: F401  (it sets the number of threads)

# isort: split
import numpy as np
from scipy.optimize import Bounds, minimize

import polypick as pp
from polypick.numerics.box_ascent import Peak, climb

FAMILIES = "logistic husler-reiss asymmetric-logistic tilted-dirichlet extremal-t".split()  # noqa: SIM905
TRUTH = pp.JointModel(pp.families.AsymmetricLogistic(0.5, 0.7, 0.9), (pp.GEV(0, 1, 0.1),) * 2)
SAMPLES = [TRUTH.rvs(n, seed) for n in (50, 500) for seed in range(4)]
UNDEFINED = 1e10  # SciPy's line searches need a finite value


def scipy_climb(method, many, start, low, high, ceiling=np.inf):
    def f(x):
        return many(x[None]).item()

    start, box = np.clip(start, low, high), Bounds(low, high)
    found = minimize(lambda x: min(-f(x), UNDEFINED), start, method=method, bounds=box)
    return Peak(found.x, f(found.x), found.success)


def race(target: str, methods: dict[str, Callable], fits: list[Callable[[], float]]) -> None:
    values, seconds = np.full((len(methods), len(fits)), -np.inf), np.zeros(len(methods))
    for j, fit in enumerate(fits):
        for i, method in enumerate(methods.values()):
            with patch(target, method):
                start = time.process_time()
                try:
                    values[i, j] = fit()
                except pp.UndecidedError:
                    values[i, j] = -np.inf
                seconds[i] += time.process_time() - start
    best = values.max(axis=0)
    for name, row, spent in zip(methods, values, seconds, strict=True):
        print(
            f"{name:12} {1000 * spent / len(fits):6.1f} ms a fit; of {len(fits)},",
            f"{(row < best - 1e-4).sum()} fall short and {(row == values[0]).sum()} equal ours",
        )


def family_fit(data, name):
    return pp.fit(data, model=name).loglik


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    family_fit(SAMPLES[0], "extremal-t")  # the imports are not timed
    race(
        "polypick.fitting.families.maximum.climb",
        {"box Newton": climb} | {x: partial(scipy_climb, x) for x in ("L-BFGS-B", "SLSQP")},
        [partial(family_fit, data, name) for data in SAMPLES for name in FAMILIES],
    )
