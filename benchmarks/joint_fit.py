"""A joint fit of GEV margins and dependence beside evd's `fbvevd`, both with standard errors."""

import warnings
from functools import partial
from pathlib import Path

from harness import Comparison, best_time, report

# isort: split
from r_peer import r_seconds

import polypick as pp

SEA = Path(__file__).parents[1] / "examples" / "data" / "sealevel.csv"
MODELS = {"logistic": ("log", 2), "asymmetric-logistic": ("alog", 1)}
# R's clock counts whole milliseconds.
FITS = 10


def run() -> list[Comparison]:
    """Return the times, and raise if evd finds a higher likelihood."""
    warnings.simplefilter("ignore", pp.PolypickWarning)
    data, comparisons = pp.read_table(SEA).values[:, -2:], []
    for model, (name, target) in MODELS.items():
        ours = partial(pp.fit, data, model=model, margins="gev", joint=True)
        code = (
            f'for (i in 1:{FITS}) fit <- fbvevd(x, model = "{name}"); '
            f"stopifnot(-deviance(fit) / 2 <= {ours().total_loglik} + 1e-8)"
        )
        if (seconds := r_seconds("evd", code, data)) is None:
            return []
        own = best_time(lambda ours=ours: [ours() for _ in range(FITS)])
        job = f"`fit --joint`, {model}, `sealevel.csv`"
        comparisons.append(Comparison(job, "evd's `fbvevd`", seconds / FITS, own / FITS, target))
    return comparisons


if __name__ == "__main__":
    report(run())
