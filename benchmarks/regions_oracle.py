"""Regions of seeded random families against two oracles: QEPCAD B, and a test of single points.

Run ``python benchmarks/regions_oracle.py [COUNT]``. Any disagreement stops it with an error.
"""

import random
import shutil
import sys
from collections import Counter
from itertools import product

import sympy
from regions import attempt, script, t

import polypick as pp
from polypick.errors import LimitError

SECONDS = 3
GRID = [sympy.Rational(k, 2) for k in range(-2, 4)]


def random_family(seed: int) -> tuple[sympy.Expr, tuple[sympy.Symbol, ...]]:
    """Return a family of degree 3 to 6 in t, a third of them with a divisor, and its symbols."""
    rng = random.Random(seed)
    symbols = sympy.symbols("a b c")[: rng.choice([1, 2, 2, 2, 3])]
    pool = [*symbols, symbols[0] * symbols[-1], symbols[-1] ** 2, 0, 0, 1, sympy.Rational(1, 2)]
    own = [*symbols, *(rng.choice(pool) for _ in range(rng.randint(1, 5 - len(symbols))))]
    if rng.random() < 0.5:
        rng.shuffle(own)
    top = sum(rng.choice([1, 1, -1]) * x * t**k for k, x in enumerate(own))
    bottom = rng.choice([1, symbols[-1]]) + rng.choice([*symbols, 1]) * t
    return 1 - t * (1 - t) * top / (bottom if seed % 3 == 0 else 1), symbols


def is_member(A: sympy.Expr, values: dict[sympy.Symbol, sympy.Rational]) -> bool:
    """Decide one point from the definition, by SymPy's root counts alone."""
    top, bottom = (p.subs(values) for p in sympy.fraction(1 - A))
    if bottom == 0:
        return False
    N, D = (sympy.Poly(p, t) for p in sympy.fraction(sympy.cancel(1 - top / bottom)))
    slope = N.diff() * D - N * D.diff()
    h = (slope.diff() * D - 2 * slope * D.diff()) * D
    if D.count_roots(0, 1) or (N(0), N(1)) != (D(0), D(1)):
        return False
    odd = [f for f, n in h.sqf_list()[1] if n % 2]
    return bool(
        slope(0) >= -(D(0) ** 2)
        and slope(1) <= D(1) ** 2
        and all(f.count_roots(0, 1) == (f(0) == 0) + (f(1) == 0) for f in odd)
        and all(h(sympy.Rational(k, 29)) >= 0 for k in range(30))
    )


def examine(seed: int, tally: Counter[str]) -> None:
    A, symbols = random_family(seed)
    tally["families"] += 1
    try:
        found = pp.region(A, symbols, seconds=SECONDS)
    except (pp.UndecidedError, LimitError):
        tally["undecided or past a limit"] += 1
        return
    assert pp.recheck(found.certificate()), A
    grid = list(product(GRID, repeat=len(symbols)))
    for point in random.Random(seed).sample(grid, min(len(grid), 30)):
        values = dict(zip(symbols, point, strict=True))
        expected = is_member(A, values)
        assert (values in found) == expected, (A, values)
        tally["points inside" if expected else "points outside"] += 1
    if A.is_polynomial(t) and A.free_symbols == {t, *symbols} and shutil.which("qepcad"):
        conditions, _ = attempt(script(str(A)), 20_000_000, SECONDS)
        if conditions is None:
            tally["no answer from QEPCAD"] += 1
            return
        try:
            assert found.compare(conditions, seconds=5 * SECONDS), (A, conditions)
            tally["the same set as QEPCAD"] += 1
        except pp.UndecidedError:
            tally["not compared in time"] += 1


if __name__ == "__main__":
    tally = Counter[str]()
    for seed in range(int(sys.argv[1]) if sys.argv[1:] else 120):
        examine(seed, tally)
        print(dict(tally), end="\r", file=sys.stderr)
    print(dict(tally))
