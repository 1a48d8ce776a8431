import numpy as np
from polypick.proofs.marcon.every_degree import beta

ALTERED = {
    "MA-Eq-5.2": {"start": lambda w: 0 * w},
    "MA-Eq-5.5": {"total": lambda k: beta(k) - beta(k - 1) + beta(1) - beta(0)},
    "MA-Alg-5.1": {"angle": lambda x, y: x / (x + y)},
    "MA-Eq-6.6": {"atoms": lambda left, right: (1 + left, 1 - right)},
    "MA-Eq-6.9": {"means": lambda j, k: (j / k, (k - j) / k)},
    "MA-Eq-6.14": {"factor": lambda r: 1},
    "MA-Eq-6.15": {"stated": lambda r, a, z: (r * (2 - a - z), r * (1 - a), r * (1 - z))},
    "MA-Prop-6.1": {"beside_end": lambda k, atom: k / (k + 1)},
    "MA-Density": {"power": 2},
    "MA-Alg-6.1": {"limits": lambda b: (2 * b[1] - b[0], 2 * b[3] - b[4], (b[0] + b[4]) / 2)},
    "MA-Pseudo": {"log_likelihood": lambda A, rows: np.log(A.copula.cdf(*rows.T)).sum()},
    "MA-Eq-6.20": {"mean": lambda rate: rate},
    "MA-Eq-6.21": {"lower": lambda j, k, p0, p1, s: (2 * j + 1 - k) / 2 - k * p0 + p1 - s},
    "MA-Alg-6.3": {"down": 1},
}
