"""A million draws, against the faster of R's `rCopula` and `rbvevd`."""

from collections.abc import Callable

from harness import Comparison, best_time, report

# isort: split
from r_peer import r_seconds

import polypick as pp

ROWS = 1_000_000
R_SEED = 1  # with some seeds, evd's root finder stops on one of a million draws


def compare(
    job: str, build: Callable[[], pp.Pickands], calls: dict[str, str], target: float
) -> list[Comparison]:
    """Return our time, building the model included, against the fastest call by package."""
    theirs = {}
    for package, code in calls.items():
        if (
            seconds := r_seconds(package, f"set.seed({R_SEED}); {code}", [[0, 0]], repeats=2)
        ) is None:
            return []
        theirs[f"R's `{code.partition('(')[0]}`"] = seconds
    fastest = min(theirs, key=theirs.__getitem__)
    ours = best_time(lambda: build().copula.rvs(ROWS, rng=0), repeats=3)
    return [Comparison(f"A million draws, {job}", fastest, theirs[fastest], ours, target)]


def run() -> list[Comparison]:
    gumbel = {
        "copula": f"rCopula({ROWS}, gumbelCopula(2.5))",
        "evd": f'rbvevd({ROWS}, dep = 0.4, model = "log")',
    }
    # evd's sampler takes about twice as long here.
    husler_reiss = {"copula": f"rCopula({ROWS}, huslerReissCopula(1.7))"}
    cubic = {"evd": f'rbvevd({ROWS}, alpha = 0.4, beta = 0.25, model = "amix")'}
    skewed = pp.families.AsymmetricLogistic(0.3, 0.9, 0.5)
    return [
        *compare("Gumbel", lambda: pp.families.Logistic(theta=2.5), gumbel, 1),
        *compare("Hüsler–Reiss", lambda: pp.families.HuslerReiss(1.7), husler_reiss, 3),
        *compare("degree 7 against R's cubic", lambda: skewed.approximation(7), cubic, 1),
    ]


if __name__ == "__main__":
    report(run())
