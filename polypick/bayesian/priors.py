"""The priors: on the degree, and uniform on the polytope of each degree.

The running sums of half the masses are `degree` points of [0, 1] with mean 1/2, the Bernstein
coefficients η of the angular distribution. Under the prior they are independent and uniform, given
their mean, and then sorted.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import comb, factorial, log, sqrt

import numpy as np

from polypick.arrays import Floats
from polypick.caching import cached_property
from polypick.errors import InputError

LEAST_DEGREE, MOST_DEGREE = 2, 60
DEFAULT_DEGREE_PRIOR = "poisson:5"
_LEAST_MEAN, _MOST_VARIANCE = 0.001, 1e6


@dataclass(frozen=True)
class DegreePrior:
    """The law of degree − 2 before the cap: Poisson if the variance is the mean."""

    mean: float
    variance: float

    def __str__(self) -> str:
        if self.variance == self.mean:
            return f"poisson:{self.mean:.15g}"
        return f"negative-binomial:{self.mean:.15g},{self.variance:.15g}"

    @cached_property
    def log_probabilities(self) -> dict[int, float]:
        """The log-probability of each degree up to the cap."""
        k, share = np.arange(MOST_DEGREE - LEAST_DEGREE), self.mean / self.variance
        logs = np.r_[0, np.log((self.mean * share + k * (1 - share)) / (k + 1)).cumsum()]
        return dict(enumerate((logs - np.logaddexp.reduce(logs)).tolist(), LEAST_DEGREE))


def read_degree_prior(text: "str | DegreePrior") -> DegreePrior:
    """Return the prior written as ``poisson:MEAN`` or ``negative-binomial:MEAN,VARIANCE``.

    >>> read_degree_prior("negative-binomial:4,12")
    DegreePrior(mean=4.0, variance=12.0)
    """
    if isinstance(text, DegreePrior):
        return text
    name, _, rest = str(text).partition(":")
    try:
        numbers = [float(part) for part in rest.split(",")]
    except ValueError:
        numbers = []
    if (name.strip().lower(), len(numbers)) not in (("poisson", 1), ("negative-binomial", 2)):
        raise InputError(
            "the degree prior must be poisson:MEAN or negative-binomial:MEAN,VARIANCE, "
            f"such as poisson:5, not {text!r:.40}"
        )
    mean, variance = numbers[0], numbers[-1]
    if not _LEAST_MEAN <= mean <= MOST_DEGREE - LEAST_DEGREE:
        raise InputError(
            f"the prior mean of degree − 2 must lie between {_LEAST_MEAN} and "
            f"{MOST_DEGREE - LEAST_DEGREE}, not {mean:g}"
        )
    if len(numbers) == 2 and not mean < variance <= _MOST_VARIANCE:
        raise InputError(
            f"a negative binomial needs a variance above its mean {mean:g} and at most "
            f"{_MOST_VARIANCE:,.0f}, not {variance:g}"
        )
    return DegreePrior(mean, variance)


def volume(degree: int) -> Fraction:
    """Return the volume of the polytope of the pⱼ.

    >>> volume(2), volume(3)
    (Fraction(2, 1), Fraction(3, 2))
    """
    terms = (
        (-1) ** k * comb(degree, k) * (degree - 2 * k) ** (degree - 1)
        for k in range(degree // 2 + 1)
    )
    return Fraction(sum(terms), factorial(degree - 1) ** 2)


@cache
def log_volume(degree: int) -> float:
    """Return the logarithm of the volume."""
    return log(volume(degree))


def masses_of(eta: Floats) -> Floats:
    """Return the masses, atoms included, of points η in any order along the last axis."""
    edge = np.zeros((*eta.shape[:-1], 1))
    padded = np.concatenate([edge, np.sort(eta), edge + 1], axis=-1)
    return 2 * (padded[..., 1:] - padded[..., :-1])


def draw_masses(degree: int, count: int, rng: np.random.Generator) -> Floats:
    """Return rows of masses drawn exactly from the uniform prior."""
    kept = np.empty((0, degree))
    while len(kept) < count:
        eta = rng.random((int((count - len(kept)) * 0.8 * sqrt(degree)) + 4, degree))
        eta[:, 0] = degree / 2 - eta[:, 1:].sum(axis=1)
        kept = np.vstack([kept, eta[np.abs(eta[:, 0] - 0.5) < 0.5]])
    return masses_of(kept[:count])
