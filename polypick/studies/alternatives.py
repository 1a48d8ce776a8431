"""Samplers of copulas that are not extreme-value copulas, each set by Kendall's tau."""

from dataclasses import dataclass
from functools import cache
from math import expm1, pi, sin, sqrt

import numpy as np

from polypick.arrays import Floats
from polypick.errors import InputError
from polypick.studies.keys import is_between

ALTERNATIVES = ("clayton", "frank", "gaussian", "t")
_TAUS = (0.001, 0.95)


@dataclass(frozen=True)
class Alternative:
    """A sampler of two uniform columns. Only "t" has degrees of freedom `nu`."""

    family: str
    tau: float
    nu: float = 4

    def __post_init__(self) -> None:
        for name, (low, high) in (("tau", _TAUS), ("nu", (1, 1e6))):
            value = getattr(self, name)
            if not is_between(value, low, high):
                raise InputError(f"{name} must be from {low:g} to {high:g}, not {value!r:.40}")

    def __call__(self, n: int, rng: np.random.Generator) -> Floats:
        from scipy import special

        if self.family == "clayton":
            theta = 2 * self.tau / (1 - self.tau)
            ratio = rng.exponential(size=(n, 2)) / rng.gamma(1 / theta, size=(n, 1))
            return np.exp(-np.log1p(ratio) / theta)
        if self.family == "frank":
            theta, (u, w) = _frank_parameter(self.tau), rng.random((2, n))
            # The conditional quantile as a ratio of sums, which do not cancel at a large theta.
            rest = (1 - w) * np.exp(-theta * u)
            return np.c_[u, np.log((w + rest) / (w * np.exp(-theta) + rest)) / theta]
        rho, (x, y) = sin(pi * self.tau / 2), rng.standard_normal((2, n))
        normals = np.c_[x, rho * x + sqrt(1 - rho**2) * y]
        if self.family == "gaussian":
            return special.ndtr(normals)
        return special.stdtr(self.nu, normals / np.sqrt(rng.chisquare(self.nu, (n, 1)) / self.nu))


@cache
def _frank_parameter(tau: float) -> float:
    from scipy.integrate import quad
    from scipy.optimize import brentq

    def excess(theta: float) -> float:
        debye = quad(lambda x: x / expm1(x), 0, theta)[0] / theta
        return 1 - 4 * (1 - debye) / theta - tau

    return brentq(excess, 1e-3, 100)
