from fractions import Fraction

import sympy

ALTERED = {
    "MA-Eq-2.11": {"divisor": lambda d: 2},
    "MA-Eq-3.2": {"ratio": lambda own, other: (own / other) ** 2},
    "MA-EST": {"ratio": lambda own, other: (own / other) ** 2},
    "MA-Tilt": {"factor": lambda m: m.mean() ** len(m)},
    "MA-Eq-3.4": {"shift": 0},
    "MA-Eq-3.7": {"method": "pickands"},
    "MA-Prop-4.1": {"factor": lambda d: Fraction(0)},
    "MA-Prop-4.2": {"mean": lambda a: 1 / (1 + a)},
    "MA-Lem-A.1": {"joint_weight": -1},
    "MA-MD-C2": {"divisor": lambda n: n},
    "MA-Rem-4.5-4.6": {"scale": lambda k: k},
    "MA-Prop-4.3": {"bound": lambda d, k: d / (2 * sympy.S(k))},
    "MA-Eq-A.9": {"weight": lambda a, j: a[j] - 1},
    "MA-R3": {"beside": (1, 4, 2, 7, 5, 8)},
    "MA-R1-order": {"sixteenths": (15, 15, 15)},
    "MA-R1-logistic": {"stated": {0.3: 8}},
    "MA-Ak-invalid": {"formula": "1"},
    "MA-Prop-4.4": {"least_slope": -2},
    "MA-Prop-4.5": {"weight": lambda entry: 1},
    "MA-Thm-4.1": {"power": 1},
    "MA-Prop-4.6": {"scale": lambda star: 0.5},
    "MA-Tab-4.2": {"rows": {"Pw": (1.53, 6.98, 13.9)}},
    "MA-Tab-4.4": {"divisor": 101},
}
