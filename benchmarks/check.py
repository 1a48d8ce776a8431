"""`check` at degrees 100 and 500 against Descartes's rule on python-flint, and against SymPy.

All start from power coefficients. The baselines look only at A″, and SymPy isolates all its roots
in [0, 1]. Our complete answer is a larger job: it also has the Bernstein coefficients and the least
submodel degree, or the zero of A″, as JSON.
"""

import random
import signal
import time
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

import sympy
from flint import fmpq, fmpq_poly, fmpz_poly
from harness import Comparison, Cost, best_time, report

from polypick.algebra.bernstein import Bernstein
from polypick.decide.membership import check
from polypick.decide.spectral import pickands_from_h

# SymPy needs minutes on the closest roots. Stopping it early only understates the speed-up.
PATIENCE_SECONDS = 10


def time_or_give_up(job: Callable[[], object], repeats: int) -> float | None:
    """Return the best CPU time of a job, or None if it runs past the patience."""
    deadline = time.process_time() + PATIENCE_SECONDS * repeats

    def stop(*_: object) -> None:
        if time.process_time() > deadline:
            raise TimeoutError

    # A CPU-time alarm would coarsen the CPU clock itself, so a wall-clock one polls it.
    previous = signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, 0.5, 0.5)
    try:
        return best_time(job, repeats)
    except TimeoutError:
        return None
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def has_root_inside(p: fmpz_poly) -> bool:
    """Return whether a squarefree polynomial has a root in (0, 1), by Descartes's rule."""
    pieces, shift = [p], fmpz_poly([1, 1])
    while pieces:
        coefficients = pieces.pop().coeffs()[::-1]
        signs = [c > 0 for c in fmpz_poly(coefficients)(shift).coeffs() if c]
        changes = sum(a != b for a, b in pairwise(signs))
        if changes % 2:
            return True
        if changes:
            left = fmpz_poly([c << i for i, c in enumerate(coefficients)][::-1])
            if left(1) == 0:
                return True
            pieces += [left, left(shift)]
    return False


def is_convex(power: Sequence[Fraction]) -> bool:
    """Return whether A″ has a positive integral, and no root of odd order in (0, 1)."""
    slope = fmpq_poly([fmpq(c.numerator, c.denominator) for c in power]).derivative()
    _, factors = slope.derivative().numer().factor_squarefree()
    return slope(1) > slope(0) and not any(has_root_inside(p) for p, k in factors if k % 2)


def second_derivatives(m: int) -> dict[str, fmpq_poly]:
    """Return one polynomial of even degree m of each kind."""
    rng = random.Random(m)

    def draw(degree: int, least: int = -99) -> fmpq_poly:
        return Bernstein(rng.randint(least, 99) for _ in range(degree + 1)).to_flint()

    square = draw(m // 2) ** 2
    return {
        "submodel member": draw(m, least=1),
        "sum of squares": square + fmpq_poly([0, 1, -1]) * draw(m // 2 - 1) ** 2,
        "square + 10⁻⁶": square + fmpq(1, 10**6),
        "gap": square,
        "barely not convex": square - fmpq(1, 10**6),
    }


def compare(job: str, h: fmpq_poly) -> list[Comparison]:
    """Return the timings of the verdict and of the complete answer for A″ proportional to h."""
    A = pickands_from_h(Bernstein.from_flint(h / (2 * h.integral()(1))))
    power = A.power
    second = sympy.Poly(A.derivative(2).power[::-1], sympy.Symbol("t"))
    repeats = 3 if A.degree <= 100 else 1
    seconds = time_or_give_up(lambda: second.intervals(inf=0, sup=1), repeats)
    name, baseline = "SymPy's `Poly.intervals`", seconds or PATIENCE_SECONDS
    if is_convex(power) != bool(check(A)):
        raise AssertionError(f"{job}: the verdicts differ")
    descartes = best_time(lambda: is_convex(power), 3)
    verdict = best_time(lambda: check(Bernstein.from_power(power)), 3)
    complete = best_time(lambda: check(Bernstein.from_power(power)).to_dict(), 3)
    return [
        Comparison(f"{job}: verdict", "Descartes's rule on python-flint", descartes, verdict),
        Comparison(f"{job}: verdict", name, baseline, verdict, 1, seconds is None),
        Cost(f"{job}: complete answer", name, baseline, complete, 1, seconds is None),
    ]


def run() -> list[Comparison]:
    return [
        comparison
        for degree in (100, 500)
        for kind, h in second_derivatives(degree - 2).items()
        for comparison in compare(f"`check`, degree {degree}, {kind}", h)
    ]


if __name__ == "__main__":
    report(run())
