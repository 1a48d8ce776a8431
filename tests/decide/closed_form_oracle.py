"""Seeded closed forms near the edge of validity, judged by mpmath on a grid and by nothing of ours.

Each is 1 − c·g for a random g that vanishes at both ends. The greatest valid c follows from the end
slopes, and the c that is drawn misses it by a small share, on either side.
"""

import random
from fractions import Fraction
from itertools import pairwise

import mpmath as mp

GRID = [mp.mpf(k) / 64 + mp.mpf(1) / 257 for k in range(64)] + [
    abs(end - mp.mpf(2) ** -k) for k in (9, 12, 20, 40) for end in (0, 1)
]
SHAPES = {
    "exp({a} t)": lambda t, a: mp.exp(a * t),
    "(2 + {a} t)^(-1)": lambda t, a: 1 / (2 + a * t),
    "sqrt(2 + {a} t^2)": lambda t, a: mp.sqrt(2 + a * t**2),
    "log(3 + {a} t)": lambda t, a: mp.log(3 + a * t),
    "cos({a} t)": lambda t, a: mp.cos(a * t),
    "cosh({a} (t - 1/3))": lambda t, a: mp.cosh(a * (t - mp.mpf(1) / 3)),
    "Phi({a} t)": lambda t, a: mp.ncdf(a * t),
    "(1 + t)^{a}": lambda t, a: (1 + t) ** a,
    "(2 + atan({a} t))": lambda t, a: 2 + mp.atan(a * t),
    "(4 + {a} t^(5/2))": lambda t, a: 4 + a * t**2.5,
    "min(1, 4/3 + {a} t)": lambda t, a: min(1, mp.mpf(4) / 3 + a * t),
    "(3 + {a} abs(t - 2/7))": lambda t, a: 3 + a * abs(t - mp.mpf(2) / 7),
}
ARCHES = {
    "t(1-t)": lambda t: t * (1 - t),
    "sin(pi t)": mp.sinpi,
    "(t - t^(3/2))": lambda t: t - t**1.5,
    "(1 - sqrt(t^2 + (1-t)^2))": lambda t: 1 - mp.hypot(t, 1 - t),
    "min(t, 2(1-t))": lambda t: min(t, 2 * (1 - t)),
}


def drawn(seed):
    """Return a formula, and whether the grid shows that it is no Pickands function."""
    rng = random.Random(seed)
    arch = rng.choice(list(ARCHES))
    factors = [
        (rng.choice(list(SHAPES)), Fraction(rng.randint(-12, 12), 10))
        for _ in range(rng.randint(1, 2))
    ]
    with mp.workdps(220):

        def g(t):
            values = (SHAPES[shape](t, mp.mpf(a.numerator) / a.denominator) for shape, a in factors)
            return ARCHES[arch](t) * mp.fprod(values)

        tiny = mp.mpf(10) ** -100
        steepest = max(abs(g(tiny)), abs(g(1 - tiny))) / tiny
        share = 1 + rng.choice([-1, -1, 1]) * mp.mpf(10) ** -rng.choice([1, 3, 12, 40])
        c = int(share / steepest * 10**45)
        points = sorted([mp.mpf(0), tiny, *GRID, 1 - tiny, mp.mpf(1)])
        values = [1 - c * g(t) / 10**45 for t in points]
        slopes = [
            (values[i + 1] - values[i]) / (points[i + 1] - points[i])
            for i in range(len(points) - 1)
        ]
        rising = [-1, *slopes, 1]
        fails = any(b < a - mp.mpf(10) ** -48 for a, b in pairwise(rising))
    shapes = " * ".join(shape.format(a=f"({a})") for shape, a in factors)
    return f"1 - ({c}/10^45) * {arch} * {shapes}", fails
