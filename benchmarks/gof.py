"""The goodness-of-fit test against R's gofEVCopula, on the same sample."""

from harness import Comparison, best_time, report
from r_peer import r_seconds

import polypick as pp

ROWS, RESAMPLES = 200, 200


def run() -> list[Comparison]:
    data = pp.families.Logistic(0.5).copula.rvs(ROWS, rng=0)
    code = f'gofEVCopula(gumbelCopula(), x, N = {RESAMPLES}, estimator = "CFG", verbose = FALSE)'
    theirs = r_seconds("copula", code, data, repeats=2)
    if theirs is None:
        return []
    return [
        Comparison(
            f"`test`, goodness of fit of the logistic family, n = {ROWS}, {RESAMPLES} resamples",
            "R's `gofEVCopula`",
            theirs,
            best_time(lambda: pp.test(data, "gof", model="logistic", resamples=RESAMPLES)),
            10,
        )
    ]


if __name__ == "__main__":
    report(run())
