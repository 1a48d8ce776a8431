"""The goodness-of-fit test against a loop in NumPy and R's gofEVCopula, on the same sample."""

from functools import partial

from harness import Comparison, best_time, report

# isort: split
import numpy as np
import plain
from r_peer import r_seconds

import polypick as pp

ROWS, RESAMPLES = 200, 200
T = np.arange(1000) / 1000


def statistic(data: plain.Floats) -> tuple[float, float]:
    """Return the distance of the CFG estimate from the fit, and the fit's α."""
    rows = plain.exponentials(data)
    alpha = plain.logistic_alpha(rows)
    fitted = (T ** (1 / alpha) + (1 - T) ** (1 / alpha)) ** alpha
    return len(rows) * np.mean((plain.estimate(rows, T, "cfg") - fitted) ** 2), alpha


def p_value(data: plain.Floats) -> float:
    rng, (observed, alpha) = np.random.default_rng(0), statistic(data)
    draws = (statistic(plain.logistic_uniforms(alpha, ROWS, rng))[0] for _ in range(RESAMPLES))
    return (1 + sum(draw >= observed for draw in draws)) / (1 + RESAMPLES)


def run() -> list[Comparison]:
    data = pp.families.Logistic(0.5).copula.rvs(ROWS, rng=0)
    ours = partial(pp.test, data, "gof", model="logistic", resamples=RESAMPLES)
    np.testing.assert_allclose(statistic(data)[0], ours().statistic, rtol=1e-2)
    job = f"`test`, goodness of fit of the logistic family, n = {ROWS}, {RESAMPLES} resamples"
    seconds = best_time(ours)
    rows = [Comparison(job, "NumPy and SciPy", best_time(partial(p_value, data)), seconds)]
    code = f'gofEVCopula(gumbelCopula(), x, N = {RESAMPLES}, estimator = "CFG", verbose = FALSE)'
    if (in_r := r_seconds("copula", code, data, repeats=2)) is not None:
        rows.append(Comparison(job, "R's `gofEVCopula`", in_r, seconds, 10))
    return rows


if __name__ == "__main__":
    report(run())
