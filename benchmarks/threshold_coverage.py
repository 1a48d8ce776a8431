"""How often the intervals of a threshold fit hold the truth, with and without clusters."""

import warnings
from collections import defaultdict

import numpy as np

import polypick as pp
from polypick.errors import UndecidedError

ALPHA, ROWS, SAMPLES, RESAMPLED, RESAMPLES = 0.6, 2000, 400, 120, 49
TRUTH = pp.JointModel(pp.families.Logistic(ALPHA), [pp.GPD(0, 0.05, 1, 0.1)] * 2)
LEVEL = TRUTH.margins[0].quantile(0.999)


def shares(cluster: int) -> dict[str, str]:
    """Return the share of each outcome, when each extreme lasts for `cluster` rows."""
    both = pp.risk(TRUTH, (LEVEL, LEVEL)).points[0].probabilities["and"].estimate
    found = defaultdict(list)
    for seed in range(SAMPLES):
        draws = -np.log(TRUTH.copula.rvs(ROWS + cluster - 1, rng=seed))
        moving = cluster * np.min([draws[k : k + ROWS] for k in range(cluster)], axis=0)
        data = TRUTH.margins[0].from_exponential(moving)
        for joint in (True, False):
            try:
                fit = pp.fit(data, model="logistic", margins="gpd", threshold=(0, 0), joint=joint)
            except UndecidedError:  # a degenerate joint fit, which the counts show
                continue
            if error := fit.standard_errors["alpha"]:
                miss = abs(fit.parameters["alpha"] - ALPHA) / error
                found[f"alpha within 1.96 s.e., {fit.estimation}"].append(miss < 1.96)
        found["warned of clusters"].append(any("clusters" in x for x in fit.data_cautions))
        if seed < RESAMPLED:
            asked = {"at": (LEVEL, LEVEL), "at_periods": (1000, 1000), "resamples": RESAMPLES}
            fixed, rare = pp.risk(fit, rng=seed, **asked).points
            chance = fixed.probabilities["and"]
            found["bootstrap, the probability of both"].append(chance.low <= both <= chance.high)
            found["bootstrap, the level"].append(rare.x.low <= LEVEL <= rare.x.high)
    return {name: f"{np.mean(hits):.1%} of {len(hits)}" for name, hits in found.items()}


if __name__ == "__main__":
    warnings.simplefilter("ignore", pp.PolypickWarning)
    alone, paired = shares(1), shares(2)
    print("| Outcome | Independent rows | Extremes last two rows |\n|---|--:|--:|")
    for name, share in alone.items():
        print(f"| {name} | {share} | {paired[name]} |")
