"""Simulation-based calibration of the default sampler (Talts et al. 2018).

Draw a model from the prior and a sample from the model: the truth's rank among posterior draws is
then uniform. The prior of a GEV's location and scale is improper, but it is the right Haar measure,
so the ranks are uniform at any fixed location and scale.
"""

import sys
import warnings
from contextlib import suppress

from harness import Comparison  # isort: skip

import numpy as np
from scipy import stats

from polypick.bayesian.draws import Draws
from polypick.bayesian.priors import draw_masses, read_degree_prior
from polypick.bayesian.sampling import sample_posterior
from polypick.bayesian.target import LEAST_SHAPE, SHAPE_DEVIATION, Target
from polypick.data.observations import as_observations
from polypick.errors import InputError, PolypickWarning
from polypick.fitting.polynomials.submodel import Submodel
from polypick.models.gev import GEV

SETTINGS = [
    ("uniform", 100, "poisson:5", 500),
    ("uniform", 1000, "negative-binomial:4,8", 200),
    ("gev", 60, "poisson:3", 150),
]
KEPT, THINNING, BINS = 99, 4, 10
FALSE_ALARM = 0.01


def quantities(draws: Draws) -> dict[str, np.ndarray]:
    """Return the quantities that are ranked, for one chain."""
    found = {
        "A(1/2)": draws.values(0.5),
        "A(1/10)": draws.values(0.1),
        "h(1/2)": draws.values(0.5, 2),
        "atom at 0": draws.masses[..., 0],
        "degree": draws.degrees,
        "log-likelihood": draws.loglik,
    }
    if draws.margins is not None:
        for k, name in enumerate(("location", "scale", "shape")):
            found[name] = draws.margins[..., 0, k]
    return {name: values[0, ::THINNING] for name, values in found.items()}


def ranks(margins: str, n: int, prior: str, rng: np.random.Generator) -> dict[str, int]:
    """Return the ranks of one truth, from 0 to `KEPT`, with ties broken at random."""
    logs = read_degree_prior(prior).log_probabilities
    degree = int(rng.choice(list(logs), p=np.exp(list(logs.values()))))
    masses = draw_masses(degree, 1, rng)[0]
    rows = Submodel(degree).rounded(masses[1:-1], 12)[0].copula.rvs(n, rng=rng)
    shapes = stats.truncnorm(LEAST_SHAPE / SHAPE_DEVIATION, np.inf, scale=SHAPE_DEVIATION)
    laws = [GEV(10, 2, shape) for shape in shapes.rvs(2, random_state=rng).tolist()]
    if margins == "gev":
        rows = np.column_stack([F.quantile(u) for F, u in zip(laws, rows.T, strict=True)])
        rows[:5, 0] = rows[5:10, 1] = np.nan
    sample = as_observations(rows, margins)
    target, point, parameters = Target(sample, logs), np.empty(0), None
    if target.margins is not None:
        point = target.margins.point(laws)
        parameters = target.margins.parameters(point[None, None])
    loglik = np.array([[target.state(masses, point).loglik]])
    truth = quantities(Draws(np.array([[degree]]), masses[None, None], loglik, parameters, {}))
    draws = sample_posterior(sample, degree_prior=prior, chains=1, draws=KEPT * THINNING, rng=rng)
    return {
        name: int((x < truth[name]).sum() + rng.integers((x == truth[name]).sum() + 1))
        for name, x in quantities(draws).items()
    }


def run() -> list[Comparison]:
    """Print the table, and stop with an error if a rank is not uniform. Nothing is timed."""
    rng, p_values = np.random.default_rng(0), []
    print("| Margins | n | Prior | Samples | Quantity | In the 90% interval | p of χ² |")
    print("|---|--:|---|--:|---|--:|--:|")
    for margins, n, prior, repeats in SETTINGS:
        found = []
        for _ in range(repeats):
            # A sample with no GEV fit is left out. That depends on the data alone, so is no bias.
            with (
                suppress(InputError),
                warnings.catch_warnings(action="ignore", category=PolypickWarning),
            ):
                found.append(ranks(margins, n, prior, rng))
        for name in found[0]:
            shares = (np.array([row[name] for row in found]) + 0.5) / (KEPT + 1)
            p_values.append(stats.chisquare(np.histogram(shares, BINS, (0, 1))[0]).pvalue)
            print(
                f"| {margins} | {n:,} | {prior} | {len(found)} | {name} "
                f"| {(np.abs(shares - 0.5) < 0.45).mean():.1%} | {p_values[-1]:.3f} |",
                flush=True,
            )
    if min(p_values) < FALSE_ALARM / len(p_values):
        sys.exit("The ranks are not uniform.")
    return []


if __name__ == "__main__":
    run()
