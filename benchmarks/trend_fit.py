"""Joint fits with a trend in both locations beside evd's `fbvevd`, both with standard errors."""

import warnings
from functools import partial
from pathlib import Path

from harness import Comparison, best_time, report

# isort: split
import numpy as np
from r_peer import r_seconds

import polypick as pp

SEA = Path(__file__).parents[1] / "examples" / "data" / "sealevel.csv"
# R's clock counts whole milliseconds.
FITS = 5


def samples() -> dict[str, np.ndarray]:
    """Return two columns of maxima and then covariates, which are scaled as evd needs them."""
    year, *levels = pp.read_table(SEA, "year,dover,harwich", dim=3).values.T
    model = pp.JointModel(pp.families.Logistic(0.6), [pp.GEV(3, 1, 0.1), pp.GEV(0, 2, -0.1)])
    covariates = np.c_[np.linspace(-0.5, 0.5, 1000), np.random.default_rng(0).normal(size=1000)]
    drawn = model.rvs(1000, rng=1) + covariates @ [[1, 2], [0.3, -0.5]]
    return {
        "`sealevel.csv`": np.column_stack([*levels, (year - 1950) / 100]),
        "1,000 rows, two covariates": np.c_[drawn, covariates],
    }


def run() -> list[Comparison]:
    """Return the times, and raise if evd finds a higher likelihood."""
    warnings.simplefilter("ignore", pp.PolypickWarning)
    comparisons = []
    for name, data in samples().items():
        trend = list(range(3, data.shape[1] + 1))
        ours = partial(pp.fit, data, model="logistic", margins="gev", joint=True, trend=trend)
        for is_tested in (False, True):
            code = (
                f"z <- data.frame(x[, -(1:2)]); for (i in 1:{FITS}) {{ "
                "fit <- fbvevd(x[, 1:2], nsloc1 = z, nsloc2 = z); "
                f"{'flat <- fbvevd(x[, 1:2], std.err = FALSE)' * is_tested} }}; "
                f"stopifnot(-deviance(fit) / 2 <= {ours().total_loglik} + 1e-8)"
            )
            if (seconds := r_seconds("evd", code, data, repeats=3)) is None:
                return []
            wanted = "trend_test" if is_tested else "loglik"
            own = best_time(lambda f=ours, key=wanted: [getattr(f(), key) for _ in range(FITS)])
            job = f"`fit --joint --trend`{' with its test' * is_tested}, {name}"
            baseline = f"evd's `fbvevd`{', twice' * is_tested}"
            comparisons.append(Comparison(job, baseline, seconds / FITS, own / FITS, 2))
    return comparisons


if __name__ == "__main__":
    report(run())
