"""What the maximiser costs as algebraic numbers, beside its first 30 digits."""

import warnings

from harness import Cost, report, timed

# isort: split
import numpy as np

import polypick as pp


def run() -> list[Cost]:
    warnings.simplefilter("ignore", pp.PolypickWarning)
    copula, costs = pp.PolynomialPickands.from_h([1]).copula, []
    for degree, n in [(2, 100), (3, 5)]:
        rows = (-1 / np.log(copula.rvs(n, rng=3))).round(2)
        # Other fits need ten rows. Repeating each row leaves the maximiser where it is.
        padded = np.tile(rows, (2 if n < 10 else 1, 1))
        local, exact = (
            min(timed(pp.fit, data, degree, margins="frechet", **how)[1] for _ in range(2))
            for data, how in [(padded, {"digits": 30}), (rows, {"exact": True})]
        )
        job = f"`fit --exact`, degree {degree}, n = {n}, two decimals"
        costs.append(Cost(job, "`--digits 30`, which proves a local maximum", local, exact))
    return costs


if __name__ == "__main__":
    report(run())
