"""A million draws, against NumPy and the faster of R's `rCopula` and `rbvevd`."""

from collections.abc import Callable
from functools import partial

from harness import Comparison, Cost, best_time, report

# isort: split
import numpy as np
import plain
from r_peer import r_seconds

import polypick as pp

ROWS = 1_000_000
R_SEED = 1  # with some seeds, evd's root finder stops on one of a million draws
Sampler = Callable[[int, np.random.Generator], plain.Floats]


def against_numpy(job: str, build: Callable[[], pp.Pickands], sampler: Sampler) -> Comparison:
    """Return our time, building the model included, after checking the baseline's law."""
    rng = np.random.default_rng(0)
    x, y = -np.log(sampler(ROWS, rng).T)
    for t in (1e-9, 0.3, 0.7, 1 - 1e-9):
        mean = np.minimum(x / (1 - t), y / t).mean()
        np.testing.assert_allclose(1 / mean, build()(t), rtol=5 / ROWS**0.5)
    ours = best_time(lambda: build().copula.rvs(ROWS, rng=0))
    return Comparison(
        f"A million draws, {job}", "NumPy", best_time(lambda: sampler(ROWS, rng)), ours
    )


def against_r(
    ours: Comparison, calls: dict[str, str], target: float, other_model: str = ""
) -> list[Comparison]:
    """Return the same job against the fastest of these calls, which are listed by package."""
    theirs = {}
    for package, code in calls.items():
        if (
            seconds := r_seconds(package, f"set.seed({R_SEED}); {code}", [[0, 0]], repeats=2)
        ) is None:
            return []
        theirs[f"R's `{code.partition('(')[0]}`{other_model}"] = seconds
    fastest, kind = min(theirs, key=theirs.__getitem__), Cost if other_model else Comparison
    return [kind(ours.job, fastest, theirs[fastest], ours.seconds, target)]


def run() -> list[Comparison]:
    gumbel = against_numpy(
        "Gumbel", partial(pp.families.Logistic, theta=2.5), partial(plain.logistic_uniforms, 0.4)
    )
    gumbel_calls = {
        "copula": f"rCopula({ROWS}, gumbelCopula(2.5))",
        "evd": f'rbvevd({ROWS}, dep = 0.4, model = "log")',
    }
    husler_reiss = against_numpy(
        "Hüsler–Reiss",
        partial(pp.families.HuslerReiss, 1.7),
        partial(plain.husler_reiss_uniforms, 1.7),
    )
    # evd's sampler takes about twice as long here.
    husler_reiss_calls = {"copula": f"rCopula({ROWS}, huslerReissCopula(1.7))"}
    build = partial(pp.families.AsymmetricLogistic(0.3, 0.9, 0.5).approximation, 7)
    power = np.polynomial.Polynomial([float(c) for c in build().polynomial.power])
    polynomial = against_numpy("degree 7", build, partial(plain.polynomial_uniforms, power))
    cubic_calls = {"evd": f'rbvevd({ROWS}, alpha = 0.4, beta = 0.25, model = "amix")'}
    return [
        gumbel,
        *against_r(gumbel, gumbel_calls, 1),
        husler_reiss,
        *against_r(husler_reiss, husler_reiss_calls, 3),
        polynomial,
        *against_r(polynomial, cubic_calls, 1, " of another model, a cubic"),
    ]


if __name__ == "__main__":
    report(run())
