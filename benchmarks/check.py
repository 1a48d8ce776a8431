"""`check` at degrees 100 and 500 against SymPy's root isolation of A″ on [0, 1].

Both sides start from power coefficients. SymPy only isolates the roots; our complete answer also
has the Bernstein coefficients and the least submodel degree, or the zero of A″, as JSON.
"""

import random
import signal
import time
from collections.abc import Callable

import sympy
from flint import fmpq, fmpq_poly
from harness import Comparison, best_time, report

from polypick.exact.bernstein import Bernstein
from polypick.exact.membership import check
from polypick.exact.spectral import pickands_from_h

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
    name = "`Poly.intervals`" if seconds else "`Poly.intervals`, stopped unfinished"
    baseline = seconds or PATIENCE_SECONDS
    verdict = best_time(lambda: check(Bernstein.from_power(power)), repeats)
    complete = best_time(lambda: check(Bernstein.from_power(power)).to_dict(), repeats)
    return [
        Comparison(f"{job}: verdict", name, baseline, verdict, 1),
        Comparison(f"{job}: complete answer", name, baseline, complete, 1),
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
