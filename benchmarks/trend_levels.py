"""Print the level of the test of a fitted trend, and how often limits for the last year cover."""

import argparse
import warnings
from contextlib import suppress

import numpy as np

import polypick as pp

MARGIN, PERIOD = pp.GEV(0, 1, 0.1), 50


def drawn(alpha: float, n: int, slope: float, seed: int) -> dict[str, np.ndarray]:
    """Return logistic maxima whose locations are 0 in the last year."""
    year = np.arange(1.0 - n, 1)
    x, y = pp.JointModel(pp.families.Logistic(alpha), [MARGIN] * 2).rvs(n, rng=seed).T
    return {"year": year, "x": x + slope * year, "y": y + slope * year}


def fitted(data: dict[str, np.ndarray], joint: bool) -> pp.Fit:
    """Return the fit of the true family."""
    return pp.fit(data, model="logistic", margins="gev", trend="year", joint=joint)


def rejections(alpha: float, n: int, joint: bool, samples: int) -> str:
    """Return the percentage of p-values below 0.05, where there is no trend."""
    found = []
    for seed in range(samples):
        with suppress(pp.PolypickError):
            found.append(fitted(drawn(alpha, n, 0, seed), joint).trend_test.p_value)
    found = [p < 0.05 for p in found if p is not None]
    return f"{100 * np.mean(found):.1f} (of {len(found)})"


def coverage(joint: bool, samples: int) -> str:
    """Return the percentage of 95% limits that hold the last year's level of `PERIOD` years."""
    found, truth = [], MARGIN.quantile(1 - 1 / PERIOD)
    asked = {"at_periods": (PERIOD, PERIOD), "resamples": None if joint else 39}
    for seed in range(samples):
        with suppress(pp.PolypickError):
            fit = fitted(drawn(0.6, 60, 0.03, seed), joint)
            (point,) = pp.risk(fit, when={"year": 0}, **asked).points
            found += [level.low <= truth <= level.high for level in (point.x, point.y)]
    return f"{100 * np.mean(found):.1f} (of {len(found) // 2} pairs)"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=500, help="a fifth as many for the limits")
    samples = parser.parse_args().samples
    warnings.simplefilter("ignore", pp.PolypickWarning)
    for joint in (False, True):
        cells = [rejections(*case, joint, samples) for case in ((0.9, 40), (0.3, 40), (0.6, 100))]
        row = ["Joint" if joint else "Two stages", *cells, coverage(joint, samples // 5)]
        print(f"| {' | '.join(row)} |", flush=True)
