"""A wrong version of each claim of Sabbagh's chapters 2 and 3, and of Theorem 4.1."""

from polypick.proofs.sabbagh.background import A1, A2, HALF, A, Q, T, s, t, theta, u, w, x, y
from sympy import log

ALTERED = {
    "SA-Thm-2.1": {"lipschitz": HALF / 2},
    "SA-Thm-2.5": {"attractor_of_fgm": u},
    "SA-Cor-2.1": {"atoms": ((2, ("1/2", "1/4", "1/4")), (1, (0, 1, 0)))},
    "SA-Thm-2.7": {"sign": y * (A - t * A1) * (A - (1 - t) * A1) + s * A2},
    "SA-Thm-2.8": {"order": 0},
    "SA-Thm-2.9": {"law": (w - w * log(w)) * Q + w * T},
    "SA-Cor-2.2": {"weight": s * A2 / A},
    "SA-Tab-2.1": {"gumbel": "theta >= 1 - 10^-30"},
    "SA-Sec-2.5-mean": {"log_mean": -log(A)},
    "SA-Thm-2.10": {"sign": 2},
    "SA-Thm-2.11": {"corrected": True},
    "SA-Thm-2.12": {"corrected": False},
    "SA-Ex-3.2": {"of_fgm": theta / 3},
    "SA-Ex-3.3": {"shift": -1},
    "SA-Ex-3.4": {"least": -HALF},
    "SA-Thm-3.5": {"floor": (x + y) / 2},
    "SA-Thm-3.6": {"lipschitz": 3 * HALF},
    "SA-Thm-3.7": {"divisor": 3},
    "SA-Thm-3.8": {"floor": t**3},
    "SA-Thm-3.9": {"symmetric": False},
    "SA-Thm-3.10": {"denominator": 1 + u},
    "SA-Rem-3.2": {"bump": u * (1 - u)},
    "SA-Thm-3.11": {"bend": 1},
    "SA-Thm-3.12": {"constant": 1},
    "SA-Thm-3.13": {"tau": s * A2},
    "SA-Sec-3.5-tails": {"upper": 1 - A},
    "SA-Thm-4.1": {"corrected": False},
}
