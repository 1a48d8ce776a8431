"""Lorentz degrees against a bisection on the degree, in integers.

The baseline assumes that there is a Lorentz degree, and would run for ever without one.
"""

from bisect import bisect_left
from fractions import Fraction
from math import lcm, perm

from flint import fmpz_poly
from harness import Comparison, best_time, report

from polypick.algebra.bernstein import Bernstein
from polypick.decide.lorentz import lorentz_degree


def by_bisection(power: list[Fraction]) -> int:
    """Return the least r at which no coefficient Σ aᵢ C(k, i)/C(r, i) is negative."""
    m, scale = len(power) - 1, lcm(*(a.denominator for a in power))

    def is_nonnegative(r: int) -> bool:
        in_k = fmpz_poly()
        for i in range(m, -1, -1):
            in_k = in_k * fmpz_poly([-i, 1]) + int(power[i] * scale) * perm(r - i, m - i)
        return all(in_k(k) >= 0 for k in range(r + 1))

    low = high = m
    while not is_nonnegative(high):
        low, high = high, 2 * high
    return bisect_left(range(high), True, low, key=is_nonnegative)


def compare(h: Bernstein) -> Comparison:
    power, answers = list(map(Fraction, h.power)), set()
    ours = best_time(lambda: answers.add(lorentz_degree(Bernstein.from_power(power)).degree), 20)
    theirs = best_time(lambda: answers.add(by_bisection(power)), 3 if max(answers) > 1000 else 20)
    (degree,) = answers
    job = f"`lorentz`, degree {h.degree}, r = {degree:,}"
    return Comparison(job, "Bisection in integers", theirs, ours)


def run() -> list[Comparison]:
    """Return rows for the family of Guillotte and Perron (2016, section 4), and for degree 20."""
    betas = [2 - Fraction(1, 10**k) for k in (1, 2, 3, 5)]
    square = Bernstein([(-1) ** k * (k % 3 + 1) for k in range(11)]).to_flint() ** 2
    return [
        *(compare(Bernstein([1 + beta, 1 - 2 * beta, 1 + beta])) for beta in betas),
        *(compare(Bernstein.from_flint(square * 10**k + 1)) for k in (3, 5)),
    ]


if __name__ == "__main__":
    report(run())
