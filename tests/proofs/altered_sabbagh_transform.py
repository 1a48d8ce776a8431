from polypick.proofs.sabbagh.section_4_1_properties import K, a_c, a_d
from polypick.proofs.sabbagh.section_4_2_shared_properties import a, g, k, slope
from polypick.proofs.sabbagh.section_4_3_diagonal import z
from polypick.proofs.sabbagh.section_4_6_counterexamples import q
from polypick.proofs.sabbagh.section_4_tools import s, t, theta, u, v
from sympy import Rational

ALTERED = {
    "SA-Def-CFG": {"sign": 2},
    "SA-Sec-4-FGM": {"thetas": (0, 2)},
    "SA-Thm-4.2": {"mixture": theta * a_c + (1 - theta) * a_d},
    "SA-Ex-4.1a": {"formula": (4 + 2 * s) / (4 + (2 + 2 * theta) * s)},
    "SA-Ex-4.1b": {"formula": K * (K + s) / (K * (K + s) + 3 * theta * s)},
    "SA-Thm-4.3": {"falling": 1 - t, "rising": t},
    "SA-Thm-4.4": {"constant": 1},
    "SA-Thm-4.5": {"formula": k - g},
    "SA-Ex-4.2": {"first": a + t * slope},
    "SA-Thm-4.6": {"lowest": z ** Rational(3, 2)},
    "SA-Thm-4.6-scope": {"tilt": (5 - 5 * u - 5 * v) / 10},
    "SA-Thm-4.7": {"second": a + t * slope},
    "SA-Thm-4.8": {"scales": (t, 1 - t)},
    "SA-Thm-4.9": {"mirror": 1 - t**2},
    "SA-Thm-4.10": {"rising": 1},
    "SA-Lem-4.1": {"middle": Rational(3, 4)},
    "SA-Sec-4.6-Cstar": {"formula": 1 - s},
    "SA-Thm-4.11": {"at_a_third": 1 - theta / 9},
    "SA-Thm-4.12": {"formula": (4 * t - 2) / (q**2 * (1 + q))},
}
