"""The default test's level and power on short samples, by Student's law and by the normal law.

This script prints the short samples' tables of docs/evidence/test-levels.md.
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from statistics import NormalDist

import harness  # noqa: F401  (it sets NumPy's threads)
import numpy as np
from levels import ALTERNATIVES, LEVEL, NULLS, STEPS, Generator, logistic, rounded

from polypick.arrays import Floats
from polypick.errors import InputError, PolypickWarning
from polypick.hypotheses import default

Model = Callable[[int, Generator], Floats]
ROWS, MOST_REJECTED = (20, 40, 100), 6.5
LEVEL_SAMPLES, POWER_SAMPLES = 2000, 300
NORMAL_CUT = NormalDist().inv_cdf(1 - LEVEL / 2)
TRUE: dict[str, Model] = {
    "Independence": lambda n, rng: rng.uniform(size=(n, 2)),
    **NULLS,
    "Gumbel 0.9": partial(logistic, 0.1, 1, 1),
}
FALSE: dict[str, Model] = {
    name: ALTERNATIVES[name]
    for name in ("Clayton 0.25", "Clayton 0.5", "Frank 0.5", "Gaussian 0.75", "t4 0.5")
}


def rates(model: Model, n: int, step: float, samples: int, rng: Generator) -> tuple[Floats, int]:
    """Return the percentages of answers that reject, by each law, and the number of refusals."""
    rejected = []
    for _ in range(samples):
        try:
            result = default.run(rounded(model(n, rng), step))
        except InputError:
            continue
        rejected.append((result.p_value <= LEVEL, abs(result.statistic) >= NORMAL_CUT))
    return 100 * np.mean(rejected, axis=0), samples - len(rejected)


def table(models: dict[str, Model], samples: int, rng: Generator) -> float:
    """Print a table of rejection rates, and return the greatest by Student's law."""
    print("\n| Model | Rows | Not rounded | Rounded to 0.1 | Rounded to 0.5 |\n|-|-|-|-|-|")
    greatest, refused = 0.0, 0
    for n, name in product(ROWS, models):
        found = [rates(models[name], n, step, samples, rng) for step in STEPS]
        cells = (f"{student:.1f} ({normal:.1f})" for (student, normal), _ in found)
        print(f"| {name} | {n} | {' | '.join(cells)} |", flush=True)
        greatest = max(greatest, *(rate[0] for rate, _ in found))
        refused += sum(count for _, count in found)
    print(f"\n{refused} samples were refused.")
    return greatest


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=18)
    generator = np.random.default_rng(parser.parse_args().seed)
    warnings.simplefilter("ignore", PolypickWarning)
    level = table(TRUE, LEVEL_SAMPLES, generator)
    table(FALSE, POWER_SAMPLES, generator)
    if level > MOST_REJECTED:
        raise SystemExit(f"the default test's level reached {level}%, above {MOST_REJECTED}%")
