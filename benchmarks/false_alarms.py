"""How often a fit warns of a trend or of serial dependence, for docs/evidence/test-levels.md."""

import warnings

import numpy as np
from scipy.signal import lfilter

import polypick as pp
from polypick.arrays import Floats
from polypick.data.observations import as_observations
from polypick.data.series.cautions import series_cautions

SIZES = (20, 50, 100, 500)
SAMPLES = 5000


def autoregressive(rows: Floats) -> Floats:
    return lfilter([1], [1, -0.5], rows - np.euler_gamma, axis=0)


CASES = {
    "Clean": lambda rows: rows,
    "Clean, rounded to whole numbers": np.round,
    "One location rises by 2": lambda rows: rows + np.linspace(0, [2, 0], len(rows)),
    "AR(1) with coefficient 0.5": autoregressive,
}


def main() -> None:
    warnings.simplefilter("ignore", pp.PolypickWarning)
    print("| Data | " + " | ".join(f"n = {n}" for n in SIZES) + " |\n|---|" + "--:|" * len(SIZES))
    copula = pp.families.Logistic(0.6).copula
    draws = {n: -np.log(-np.log(copula.rvs(n * SAMPLES, rng=n))) for n in SIZES}
    for name, spoil in CASES.items():
        cells = []
        for n in SIZES:
            samples = (as_observations(spoil(rows)) for rows in draws[n].reshape(SAMPLES, n, 2))
            said = [" ".join(series_cautions(sample)) for sample in samples]
            shares = (np.mean([word in text for text in said]) for word in ("a trend", "serial"))
            cells.append(" / ".join(f"{100 * share:.2f}" for share in shares))
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
