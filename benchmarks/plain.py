"""Baselines in a few lines of NumPy and SciPy. They check no input, and assume no ties.

Rows are (x, y) = (−log u, −log v) unless they are called uniform, and t is the weight of y.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

Floats = NDArray[np.float64]


def exponentials(data: Floats) -> Floats:
    """Return −log(rank/(n + 1))."""
    n, result = len(data), np.empty(data.shape[::-1])
    scores = -np.log(np.arange(1, n + 1) / (n + 1))
    for target, column in zip(result, data.T, strict=True):
        target[np.argsort(column)] = scores
    return result.T


def estimate(rows: Floats, t: Floats, method: str) -> Floats:
    """Return the CFG or Pickands estimate, corrected to 1 at both ends, from running sums."""
    x, y = rows.T
    share = y / (x + y)
    order = np.argsort(share)
    n, inner = len(x), np.clip(t, 1e-300, 1 - 1e-16)
    # min(x/(1 − t), y/t) is y/t for the rows with a share below t.
    k = np.searchsorted(share[order], inner)
    scale: Callable[[Floats], Floats] = np.log if method == "cfg" else np.asarray
    sum_x, sum_y = (np.r_[0, np.cumsum(scale(z[order]))] / n for z in (x, y))
    below, above, ends = sum_y[k], sum_x[-1] - sum_x[k], sum_x[-1]
    if method == "cfg":
        return np.exp(ends - below - above + (k * np.log(inner) + (n - k) * np.log1p(-inner)) / n)
    return 1 / (below / inner + above / (1 - inner) - ends + 1)


def logistic_alpha(rows: Floats) -> float:
    """Return the maximum-likelihood α of the logistic family."""
    log_x, log_y = np.log(rows.T)
    both = (log_x + log_y).sum()

    def loss(alpha: float) -> float:
        log_sum = np.logaddexp(log_x / alpha, log_y / alpha)
        norm = np.exp(alpha * log_sum)
        terms = norm + (2 - alpha) * log_sum - np.log(norm + 1 / alpha - 1)
        return terms.sum() - (1 / alpha - 1) * both

    return minimize_scalar(loss, bounds=(0.01, 1), method="bounded").x


def logistic_uniforms(alpha: float, n: int, rng: np.random.Generator) -> Floats:
    """Return draws by the radius and angle of Ghoudi, Khoudraji and Rivest (1998)."""
    z = rng.random(n)
    radius = rng.standard_exponential(n) + (rng.random(n) < alpha) * rng.standard_exponential(n)
    return np.exp(-radius * np.array([z, 1 - z]) ** alpha).T


def polynomial_uniforms(A: Polynomial, n: int, rng: np.random.Generator) -> Floats:
    """Return draws by the same method, with the angle's law inverted only in a table."""
    cells, t = 4096, np.linspace(0, 1, 8193)
    slope = A.deriv()(t) / A(t)
    cdf = t + t * (1 - t) * slope
    single = t * (1 - t) * A.deriv(2)(t) / A(t) / np.gradient(cdf, t)
    angles = np.interp(np.linspace(0, 1, cells + 1), cdf, t)
    position = cells * rng.random(n)
    k = position.astype(int)
    angle = angles[k] + (position - k) * np.diff(angles)[k]
    is_double = rng.random(n) > np.interp(angles, t, single)[k]
    radius = (rng.standard_exponential(n) + is_double * rng.standard_exponential(n)) / A(angle)
    return np.exp(-radius * np.array([1 - angle, angle])).T


def husler_reiss_uniforms(theta: float, n: int, rng: np.random.Generator) -> Floats:
    """Return draws by the extremal functions of Dombry, Engelke and Oesting (2016)."""
    a = 2 / theta
    x = rng.standard_exponential(n)
    y = x * np.exp(rng.normal(a * a / 2, a, n))
    rows, arrival = np.arange(n), np.zeros(n)
    while rows.size:
        arrival = arrival + rng.standard_exponential(rows.size)
        is_open = arrival < y[rows]
        rows, arrival = rows[is_open], arrival[is_open]
        is_new = arrival * np.exp(rng.normal(a * a / 2, a, rows.size)) > x[rows]
        y[rows[is_new]] = arrival[is_new]
        rows, arrival = rows[~is_new], arrival[~is_new]
    return np.exp(-np.array([x, y])).T


def logistic_sample(dim: int, alpha: float, n: int = 100, seed: object = 0) -> np.ndarray:
    """Return maxima with logistic dependence, from Kanter's positive stable variable."""
    rng = np.random.default_rng(seed)
    u, e = rng.uniform(0, np.pi, (n, 1)), rng.exponential(size=(n, 1))
    stable = np.sin(alpha * u) / np.sin(u) ** (1 / alpha)
    stable *= (np.sin((1 - alpha) * u) / e) ** (1 / alpha - 1)
    return (stable / rng.exponential(size=(n, dim))) ** alpha
