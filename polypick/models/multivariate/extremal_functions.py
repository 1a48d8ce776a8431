"""Exact draws by extremal functions (Dombry, Engelke and Oesting 2016, Algorithm 2)."""

from collections.abc import Callable

import numpy as np

from polypick.arrays import Floats


def draw_by_extremal_functions(
    log_profiles: Callable[[int, int, np.random.Generator], Floats],
    dim: int,
    n: int,
    rng: np.random.Generator,
) -> Floats:
    """Return n rows of −log U, using `dim` profiles for each on average.

    ``log_profiles(j, count, rng)`` draws rows log(W/Wⱼ), for a spectral vector W weighted by Wⱼ.
    """
    result = np.full((n, dim), np.inf)
    for j in range(dim):
        rows, arrivals = np.arange(n), rng.standard_exponential(n)
        while (waiting := arrivals < result[rows, j]).any():
            rows, arrivals = rows[waiting], arrivals[waiting]
            candidates = arrivals[:, None] * np.exp(-log_profiles(j, rows.size, rng))
            candidates[:, j] = arrivals
            # A function that wins at an earlier variable has been counted there.
            new = (candidates[:, :j] > result[rows, :j]).all(axis=1)
            result[rows[new]] = np.minimum(result[rows[new]], candidates[new])
            arrivals = arrivals + rng.standard_exponential(rows.size)
    return result
