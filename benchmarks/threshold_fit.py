"""A joint fit above thresholds beside evd's `fbvpot`, both with standard errors."""

import warnings
from functools import partial

from harness import ROOT, Comparison, best_time, report

# isort: split
import numpy as np
from r_peer import r_seconds

import polypick as pp

MODELS = {
    "logistic": "log",
    "galambos": "neglog",
    "husler-reiss": "hr",
    "bilogistic": "bilog",
    "asymmetric-logistic": "alog",
}
# R's clock counts whole milliseconds.
FITS = 3


def run() -> list[Comparison]:
    """Return the times, and raise if evd finds a higher likelihood."""
    warnings.simplefilter("ignore", pp.PolypickWarning)
    # evd's search needs values of the order of 1.
    claims = pp.read_table(ROOT / "examples/data/lossalae.csv", "loss,alae").values / 1e5
    days = pp.sample(pp.families.Logistic(0.6), 20_000, margins="frechet", rng=0) ** 0.2
    jobs = [(model, claims, 0.9, "`lossalae.csv`") for model in MODELS]
    comparisons = []
    for model, data, share, source in [*jobs, ("logistic", days, 0.95, "20,000 rows")]:
        levels = np.quantile(data, share, axis=0).tolist()
        ours = partial(pp.fit, data, model=model, margins="gpd", threshold=levels, joint=True)
        code = (
            f'for (i in 1:{FITS}) fit <- fbvpot(x, c{tuple(levels)}, model = "{MODELS[model]}"); '
            f"stopifnot(-deviance(fit) / 2 <= {ours().total_loglik} + 1e-8)"
        )
        if (seconds := r_seconds("evd", code, data)) is None:
            return []
        own = best_time(lambda ours=ours: [ours() for _ in range(FITS)])
        job = f"`fit --margins gpd --joint`, {model}, {source}"
        comparisons.append(Comparison(job, "evd's `fbvpot`", seconds / FITS, own / FITS, 2))
    return comparisons


if __name__ == "__main__":
    report(run())
