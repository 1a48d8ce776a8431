"""How often nominal 95% intervals hold the truth. The tables go in docs/evidence/coverage.md.

The methods were chosen on seeds from 10⁶ up, which these samples do not use. The whole run takes
about 80 CPU minutes.
"""

import argparse
from collections.abc import Callable, Iterator

import harness  # It sets NumPy's threads, so it comes first.
import numpy as np
from plain import logistic_sample

import polypick as pp
from polypick.settings import captured_warnings

F = pp.families
TRUTHS = {f"logistic {alpha}": F.Logistic(alpha) for alpha in (0.2, 0.25, 0.5, 0.75, 0.9)} | {
    "asymmetric logistic": F.AsymmetricLogistic(alpha=0.4, psi1=0.5, psi2=0.9),
    "Hüsler–Reiss": F.HuslerReiss(1),
    "cubic": pp.PolynomialPickands("1 - t/2 + t^3/2"),
}
SIZES, T = (50, 200), np.arange(101) / 100
# The fewest that a level of 95% allows. More would cover a little better.
RESAMPLES = 39
Rows = Iterator[list[str]]


def summary(limits: object, truth: float, digits: int = 3) -> str:
    """Return the coverage, the misses of a truth below and above, and the mean width."""
    low, high = np.array(limits).T
    below, above = 100 * np.mean(truth < low - 1e-9), 100 * np.mean(truth > high + 1e-9)
    return f"{100 - below - above:.1f} ({below:.1f}, {above:.1f}) {np.mean(high - low):.{digits}f}"


def cells(samples: int, *stream: int) -> Iterator[tuple[list[str], pp.Pickands, list[np.ndarray]]]:
    for n in SIZES:
        for k, (name, A) in enumerate(TRUTHS.items()):
            yield [name, str(n)], A, [A.copula.rvs(n, [k, n, i, *stream]) for i in range(samples)]


def fits(samples: int) -> Rows:
    yield ["Truth", "Rows", "Default fit", "Its A(1/4)", "Its whole curve", "Logistic fit"]
    for label, A, data in cells(samples):
        bands = [pp.fit(x, resamples=RESAMPLES, rng=i).bands for i, x in enumerate(data)]
        middle, quarter = (
            summary([(b.pointwise.low[j], b.pointwise.high[j]) for b in bands], A(T[j]))
            for j in (50, 25)
        )
        low, high = np.array([b.simultaneous for b in bands]).swapaxes(0, 1)
        whole = ((low - 1e-9 <= A(T)) & (A(T) <= high + 1e-9)).all(axis=1).mean()
        family = "–"
        if isinstance(A, F.Logistic):
            own = (
                pp.fit(x, model="logistic", resamples=RESAMPLES, rng=i) for i, x in enumerate(data)
            )
            family = summary([np.array(f.bands.pointwise)[:, 50] for f in own], A(0.5))
        yield [*label, middle, quarter, f"{100 * whole:.1f}", family]


def posteriors(samples: int) -> Rows:
    yield ["Truth", "Rows", "Posterior", "Its MISE × 10⁵", "The fit's", "Ratio", "Conflicts"]
    # The prior was changed after a look at the samples of `fits`, so these are others.
    for label, A, data in cells(samples, 1):
        limits, errors, conflicts = [], [], 0
        for i, x in enumerate(data):
            with captured_warnings() as said:
                posterior = pp.bayes(x, draws=500, rng=i)
            conflicts += any("conflict" in text for text in said)
            limits.append(np.quantile(posterior.traces["A_0.5"], [0.025, 0.975]))
            errors.append([np.mean((f.pickands(T) - A(T)) ** 2) for f in (posterior, pp.fit(x))])
        own, fit = 1e5 * np.mean(errors, axis=0)
        figures = f"{own:.1f}", f"{fit:.1f}", f"{own / fit:.2f}", f"{conflicts / samples:.1%}"
        yield [*label, summary(limits, A(0.5)), *figures]


def three_columns(samples: int) -> Rows:
    yield ["Logistic α", "Rows", "Extremal coefficient", "That of a pair"]
    for alpha, n in ((1, 50), (0.9, 50), (0.5, 50)):
        data = (logistic_sample(3, alpha, n, [n, i, 1]) for i in range(samples))
        bands = [pp.estimate(x, resamples=RESAMPLES, rng=i).bands for i, x in enumerate(data)]
        whole = summary([b.intervals["extremal_coefficient"][1:] for b in bands], 3**alpha)
        pair = summary([(b.pairwise_low[0][1], b.pairwise_high[0][1]) for b in bands], 2**alpha)
        yield [str(alpha), str(n), whole, pair]


def risks(samples: int) -> Rows:
    model = pp.JointModel(F.Logistic(0.6), (pp.GEV(0, 1, 0.1), pp.GEV(0, 1, -0.1)))
    at = [[margin.quantile(1 - 1 / years) for margin in model.margins] for years in (50, 200)]

    def figures(source: object, **options: int) -> dict[str, tuple[float, ...]]:
        near, far, periods = pp.risk(source, at, at_periods=(100, 100), **options).points
        return {
            "and, at the 50-year levels": near.probabilities["and"],
            "and, at the 200-year levels": far.probabilities["and"],
            "or, at the 50-year levels": near.probabilities["or"],
            "and, at periods of 100 years": periods.probabilities["and"],
            "100-year level, shape 0.1": periods.x,
            "100-year level, shape −0.1": periods.y,
        }

    def fit(seed: int, joint: bool) -> pp.Fit:
        return pp.fit(model.rvs(50, seed), model="logistic", margins="gev", joint=joint)

    yield ["Quantity", "Bootstrap", "Profile"]
    methods = (
        [figures(fit(i, False), resamples=79, rng=i) for i in range(samples)],
        [figures(fit(i, True)) for i in range(samples)],
    )
    for name, (truth, *_) in figures(model).items():
        digits = 2 if name.startswith("100") else 4
        yield [name, *(summary([x[name][1:] for x in found], truth, digits) for found in methods)]


def seeds(samples: int) -> Rows:
    """Yield the limits of the return periods of the sea levels' two-stage fit, for five seeds."""
    sea = pp.read_table(harness.ROOT / "examples" / "data" / "sealevel.csv")
    fit, events = pp.fit(sea, model="logistic", margins="gev"), ("and", "or", "x", "y")
    yield ["Seed", *events]
    for seed in range(5):
        periods = pp.risk(fit, (4.2, 3.3), rng=seed).points[0].return_periods
        yield [str(seed), *(f"{periods[k].low:.1f} to {periods[k].high:.0f}" for k in events)]


TABLES: dict[str, Callable[[int], Rows]] = {
    table.__name__: table for table in (fits, posteriors, three_columns, risks, seeds)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=400)
    parser.add_argument("--only", choices=TABLES)
    asked = parser.parse_args()
    for name in [asked.only] if asked.only else TABLES:
        with captured_warnings():
            for row in TABLES[name](asked.samples):
                print(f"| {' | '.join(row)} |", flush=True)
