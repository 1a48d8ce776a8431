"""How often the nominal 95% limits of `risk` hold the truth, with GEV margins and 50 rows."""

import argparse
import warnings

import harness  # noqa: F401  (one BLAS thread)
import numpy as np

import polypick as pp

MODEL = pp.JointModel(pp.families.Logistic(0.6), (pp.GEV(0, 1, 0.1), pp.GEV(0, 1, -0.1)))
QUESTION = {"at": [F.quantile(0.98) for F in MODEL.margins], "at_periods": (100, 100)}


def quantities(assessment):
    at_levels, at_periods = assessment.points
    return {
        "and, at fixed 50-year levels": at_levels.probabilities["and"],
        "or, at fixed 50-year levels": at_levels.probabilities["or"],
        "the 100-year level": at_periods.x,
        "and, at 100-year periods": at_periods.probabilities["and"],
    }


def main(samples: int) -> None:
    warnings.simplefilter("ignore", pp.PolypickWarning)
    truth, hits = quantities(pp.risk(MODEL, **QUESTION)), []
    for seed in range(samples):
        fit = pp.fit(MODEL.rvs(50, seed), model="logistic", margins="gev")
        found = quantities(pp.risk(fit, resamples=99, rng=seed, **QUESTION))
        hits.append([x.low <= truth[name].estimate <= x.high for name, x in found.items()])
    for name, share in zip(truth, np.mean(hits, axis=0), strict=True):
        print(f"{name}: {share:.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300)
    main(parser.parse_args().samples)
