from fractions import Fraction

from polypick.proofs.guillotte_perron.every_degree import m, t
from polypick.proofs.guillotte_perron.section_4_2_lorentz import alpha, beta
from polypick.proofs.guillotte_perron.submodel_tools import s
from sympy import Rational, floor, pi

ALTERED = {
    "GP-Lem-4.1": {"knot": lambda k, m: (k / m) ** 2},
    "GP-Prop-4.2": {"equal_up_to": 4},
    "GP-Eq-4.1": {"A": 1 - s * (1 - Rational(19, 10) * s)},
    "GP-Thm-4.3": {"weight": lambda j, m: (j + 1) / (m + 3)},
    "GP-Def-Lorentz": {"degrees": (((t - Rational(1, 3)) ** 2 + Rational(1, 100), 23),)},
    "GP-Sec-4-family": {"submodel_betas": (-1, 1)},
    "GP-Eq-4.4": {
        "coefficient": lambda k, m: 2 * alpha * (1 + beta - 6 * beta * k * (m - k) / m**2)
    },
    "GP-Eq-4.5": {"index": lambda m: floor((m / 2).expand()) - 1},
    "GP-Sec-4-Lorentz": {"formula": lambda j: 2 * j - 2},
    "GP-Sec-4-beta2": {"formula": lambda j: -6 * alpha / (2 * j + 1)},
    "GP-Eq-elevation": {"weights": lambda j, m: ((m + 1 - j) / (m + 1), j / (m + 1))},
    "GP-Thm-4.4": {"barred": lambda t: 0 <= t <= 1},
    "GP-Eq-5.1": {"factor": 1},
    "GP-Thm-5.1-deviation": {"variance": s / (m + 1)},
    "GP-Thm-5.1-rate": {"constant": Rational(3, 2) / pi},
    "GP-Eq-5.2": {"share": lambda V: (1 - V) / 2},
    "GP-Thm-5.1-mode": {"peak": lambda m, t: (m - 1) * t},
    "GP-Sec-5-tau": {"weight": 1 / (m + 2)},
    "GP-Prop-5.2": {"tau2": lambda half: half / (half + 1)},
    "GP-Eq-6.3": {"example": (Rational(1), Rational(1, 10), Rational(1, 2))},
    "GP-Eq-6.4": {"psis": (0, 2)},
    "GP-Eq-6.5": {"degree": 5},
    "GP-Eq-6.6": {"floors": (lambda t: t, lambda t: Fraction(1, 2))},
}
