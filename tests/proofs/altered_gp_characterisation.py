from polypick.proofs.guillotte_perron.every_degree import k, m
from sympy import Integer, binomial, floor

ALTERED = {
    "GP-Eq-1.2": {"terms": lambda t, w: (t * w, (1 - t) * (1 - w))},
    "GP-Sec-1-KM": {"formula": "1 - t + t^2"},
    "GP-Prop-2.1": {"mass": lambda m: Integer(1) / (m + 2)},
    "GP-Prop-2.2": {"factor": lambda i, m, j, n: binomial(m, i) * binomial(n, j) / (m + n + 1)},
    "GP-Eq-2.1": {"chances": lambda t: (1 - t, t)},
    "GP-Eq-2.2": {"means": lambda m, t: (m * t, (m - 1) * (1 - t))},
    "GP-Thm-3.1": {"atoms": lambda at_0, at_1: (1 - at_1, 1 + at_0)},
    "GP-Eq-3.4": {"above": lambda t, A, derivative: 1 - A + (1 - t) * derivative},
    "GP-Prop-3.2": {"least": lambda n: 1 - 1 / (n + 1)},
    "GP-Ex-1": {"quadrilateral": ("1 1", "1 2/3", "2/3 2/3", "2/3 1")},
    "GP-Ex-2": {"formula": "1 - t + t^4"},
    "GP-Eq-3.7": {"weights": lambda j, m: ((m - j) / (m + 1) ** 2, j / (m + 1) ** 2)},
    "GP-Lem-3.3": {
        "terms": lambda k, j, m: (
            (m + 2 - k) * (j + 1) / (m + 2) ** 3,
            k * (m + 1 - j) / (m + 2) ** 3,
        )
    },
    "GP-Eq-3.10": {"split": lambda t, below, above, whole: below + t * above - whole},
    "GP-Ex-3": {"least": lambda p, q: -p * q / 2},
    "GP-Eq-3.11": {"degrees": lambda m: (floor(m / 2), floor(m / 2) - 1)},
    "GP-Lem-3.4": {"factors": (Integer(1), k * (m - k) / m**2, k / m, (m - k) / m)},
    "GP-Thm-3.5": {"largest_sum": 2},
    "GP-Thm-3.6": {"weights": lambda j, m: (1 / (m + 1), (j + 1) / (m + 1) / (m + 2))},
    "GP-Eq-6.1": {"ends": (-1, 1)},
    "GP-Sec-7-power": {"end_slope": lambda k: 1 / (k + 1)},
    "GP-Sec-7-signs": {"couples": lambda P, Q: ((Q, P),)},
}
